import { hasCode, quote, WikiError } from '../errors.js';
import { sameOnRetry, withoutKey } from '../items/index.js';
import { pageResource } from '../resource/resource.js';
import type { FuegoCall } from './fuego-call.js';
import { boardOf, required } from './fuego-form.js';
import { binaryPackages, runPackages, testPackages } from './package-kinds.js';
import { putPackage } from './put-package.js';
import { binaryTests, boards, query, requests, runs, tests } from './queries.js';
import {
  boardPage,
  jsonOf,
  putRecord,
  requestPage,
  requireBoard,
  requireRequest,
  updateRecord,
} from './record-pages.js';
import { expireRequests, nextTimestamp } from './request-times.js';
import { getRunUrl, removeRun } from './stored-runs.js';

export interface FuegoAction {
  readonly writes: boolean;
  /** Returns the payload, which follows the `OK` line in the reply. */
  run(call: FuegoCall): Promise<string>;
}

const reading = (run: FuegoAction['run']): FuegoAction => ({ writes: false, run });
const writing = (run: FuegoAction['run']): FuegoAction => ({ writes: true, run });
const listing = (kind: typeof boards): FuegoAction =>
  reading(async ({ wiki, form }) => (await query(wiki, kind, form)).map((id) => `${id}\n`).join(''));

const updatable = ['state', 'run_id', 'start_time', 'done_time', 'reason'];

const actions = new Map(
  Object.entries({
    put_board: writing(async ({ form, write }) => {
      await write(() => [putRecord(boardPage(boardOf(form)), form)]);
      return '';
    }),
    update_board: writing(async ({ wiki, form, write }) => {
      await write(async () => updateRecord(await requireBoard(wiki, boardOf(form)), form));
      return '';
    }),
    get_board: reading(async ({ wiki, form }) => jsonOf(await requireBoard(wiki, boardOf(form)))),
    query_boards: listing(boards),
    put_request: writing(putRequest),
    query_requests: reading(async (call) => {
      if (!call.readOnly) await withoutKey(() => expireRequests(call.wiki));
      return listing(requests).run(call);
    }),
    get_request: reading(async ({ wiki, form }) => jsonOf(await requireRequest(wiki, required(form, 'request_id')))),
    update_request: writing(updateRequest),
    remove_request: writing(async ({ wiki, form, write }) => {
      const id = required(form, 'request_id');
      await write(async () => [{ op: 'remove', resource: pageResource((await requireRequest(wiki, id)).pageName) }]);
      return `The request ${id} was removed.\n`;
    }),
    put_run: writing((call) => putPackage(runPackages, call)),
    query_runs: listing(runs),
    get_run_url: reading(getRunUrl),
    remove_run: writing(removeRun),
    put_test: writing((call) => putPackage(testPackages, call)),
    query_tests: listing(tests),
    put_binary_package: writing((call) => putPackage(binaryPackages, call)),
    query_binary_tests: listing(binaryTests),
  }),
);

export const actionNames = [...actions.keys()];

export function actionNamed(name: string | undefined): FuegoAction {
  const action = actions.get(name ?? '');
  if (action) return action;
  const fault = name === undefined ? 'The action is missing.' : `The action ${quote(name)} is not supported.`;
  throw new WikiError('bad_request', `${fault} The actions are: ${actionNames.join(', ')}.`);
}

async function putRequest({ wiki, form, write }: FuegoCall): Promise<string> {
  const board = boardOf(form);
  await requireBoard(wiki, board);
  for (;;) {
    const time = sameOnRetry('request_time', nextTimestamp);
    const id = `request-${time}-${board}`;
    const record = new Map([...form, ['state', 'pending'], ['request_time', time]]);
    try {
      await write(() => [{ ...putRecord(requestPage(id), record), createOnly: true }]);
      return `request_id=${id}\n`;
    } catch (error) {
      // Another server took this hundredth of a second.
      if (!hasCode(error, 'stale')) throw error;
    }
  }
}

async function updateRequest({ wiki, form, write }: FuegoCall): Promise<string> {
  const id = required(form, 'request_id');
  const changes = new Map([...form].filter(([name]) => name !== 'request_id'));
  const fixed = [...changes.keys()].find((name) => !updatable.includes(name));
  if (fixed !== undefined) {
    throw new WikiError(
      'invalid',
      `A request's ${quote(fixed)} cannot be changed. These can: ${updatable.join(', ')}.`,
    );
  }
  return jsonOf(await write(async () => updateRecord(await requireRequest(wiki, id), changes)));
}
