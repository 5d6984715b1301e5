import { type Command, Option } from 'commander';
import type { ReadOptions, WikiApi } from '../../../client/api.js';
import { WikiError } from '../../../errors.js';
import { requireNoConflictAmong } from '../../../formats/core/conflict-markers.js';
import type { Data } from '../../../formats/core/data.js';
import { stringifyJson } from '../../../formats/data-json.js';
import type { ItemDescription } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { formatOption } from '../../format-option.js';
import { wholeNumber } from '../../options.js';
import { isTerminal, print, printBytes, printJson } from '../../output/print.js';
import { isTypedScalar } from '../../values.js';

const views = {
  json: 'print its data as JSON',
  raw: 'print its source text, to the byte',
  bytes: "print a page's file as it is stored, in its own encoding",
  full: 'print all about it as JSON, with its version',
  html: 'print it as HTML',
  evaluated: "print the result of a block's processor",
};

type GetFlags = Partial<Record<keyof typeof views | 'outer', boolean>> & Pick<ReadOptions, 'as' | 'rev'>;

export function declareGet(program: Command): void {
  const command = program
    .command('get')
    .description('print an item: a plain value as it is, and anything else as it is written')
    .summary('print an item')
    .argument('<resource>', "such as Lab, 'Lab#Boards' or Lab:Data/id=bbb/status");
  for (const [view, description] of Object.entries(views)) {
    const otherViews = Object.keys(views).filter((other) => other !== view);
    command.addOption(new Option(`--${view}`, description).conflicts(otherViews));
  }
  command
    .option('--outer', 'with its heading, fences or name')
    .option('--rev <n>', 'as of this revision', wholeNumber)
    .addOption(formatOption());
  addWhereFlags(command).action((resource: string, flags: GetFlags) =>
    withWiki(command, (api) => get(api, resource, flags)),
  );
}

async function get(api: WikiApi, resource: string, flags: GetFlags): Promise<void> {
  const options: ReadOptions = { as: flags.as, rev: flags.rev, part: flags.outer ? 'outer' : undefined };
  if (flags.json) return printJson(await api.data(resource, options));
  if (flags.html) return print(await api.html(resource, options));
  if (flags.evaluated) {
    const result = plainOf(await api.evaluate(resource, options));
    return print(result.endsWith('\n') ? result : `${result}\n`);
  }
  const item = await api.get(resource, options);
  if (flags.full) return printJson(item);
  // Only a binary page is described with a media type.
  if (flags.bytes || item.mediaType !== undefined) return printFile(api, item, flags);
  const wantsSource = flags.raw || flags.outer;
  // A whole page shows its conflict markers, but a part of it may show just one side.
  if (!wantsSource && item.kind !== 'page') requireNoConflictAmong(item.problems);
  return print(wantsSource ? item.content : await textOf(item));
}

async function printFile(api: WikiApi, { kind, name, resource }: ItemDescription, { rev }: GetFlags): Promise<void> {
  if (kind !== 'page')
    throw new WikiError('bad_request', `--bytes is for a whole page, and ${resource} is inside one.`);
  if (isTerminal()) {
    throw new WikiError(
      'bad_request',
      `The bytes of ${resource} could garble the terminal. Send them to a file or a pipe.`,
    );
  }
  return printBytes(await api.getFile(name, { rev }));
}

const plainOf = (data: Data): string => (typeof data === 'string' ? data : stringifyJson(data, 2));

/** The item's text in the form that `set` takes back from standard input without a change. */
async function textOf(item: ItemDescription): Promise<string> {
  if (item.kind !== 'field' && item.kind !== 'row') return item.content;
  // Most values are written as they read, and then the format need not be looked up.
  const plain = plainOf(item.data);
  if (plain !== item.content && (await isTypedScalar(item))) return `${plain}\n`;
  return `${item.content}\n`;
}
