import { counted } from '../../counted.js';
import { quote, WikiError } from '../../errors.js';
import { type DataRecord, holds, isRecord } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import { TimeSlice } from '../../time-slice.js';
import type { RowChanges } from '../sources/table-source.js';
import type { SavedRow } from '../types.js';
import { textOf } from '../values/cell-values.js';
import type { ActionPlan, Situation } from './action-plan.js';
import { recordWith } from './action-values.js';

/** A row to add, edit or remove, and its position in the request if there are several. */
export type RowRequest = SavedRow & { readonly page?: string; readonly at?: number };

export function staleError(item: Item): WikiError {
  const detail = `${item.resource} is not what it was when it was read. Read the table again, and redo the change.`;
  return new WikiError('stale', detail, { resource: item.resource, current: item.describe() });
}

export async function planRows(requests: readonly RowRequest[], situation: Situation): Promise<ActionPlan> {
  const changes: RowChanges = { edited: [], removed: [], added: [] };
  const find = await situation.writer.finder();
  const seen = new Set<string>();
  const timeSlice = new TimeSlice();
  const take = async ({ id, version, data = {}, remove, page, at }: RowRequest): Promise<void> => {
    if (id === undefined) {
      if (remove) throw new WikiError('bad_request', 'A row to remove needs its "id".');
      situation.checkCondition();
      changes.added.push({ data: recordWith(undefined, data, situation), page, at });
      return;
    }
    const { record, item } = await find(id);
    if (version !== undefined && !item.hasVersion([version])) throw staleError(item);
    situation.checkCondition(requests.length === 1 ? item : undefined);
    const key = item.kind === 'page' ? item.pageName : id;
    if (seen.has(key)) throw new WikiError('bad_request', `The row ${quote(id)} is listed twice.`);
    seen.add(key);
    const edited = remove ? undefined : recordWith(record.data, data, situation);
    if (!edited) changes.removed.push({ record, at });
    else if (at === undefined || !holds(record.data, edited)) changes.edited.push({ record, data: edited, at });
  };
  for (const request of requests) {
    await take(request).catch((error) => {
      throw error instanceof WikiError ? error.withFacts({ edit: request.at }) : error;
    });
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return { changes, edits: await situation.writer.changeRows(changes) };
}

const savedRowKeys = new Set(['id', 'version', 'data', 'remove', 'resource', 'colors']);

/** A row as a query answers it will do, with its `resource` and `colors`. */
const isSavedRow = (row: SavedRow | DataRecord): row is SavedRow =>
  (row.remove === true || (isRecord(row.data) && !row.remove)) &&
  (row.version === undefined || typeof row.version === 'string') &&
  Object.keys(row).every((key) => savedRowKeys.has(key));

export async function planSaveAll(rows: readonly (SavedRow | DataRecord)[], situation: Situation): Promise<ActionPlan> {
  if (rows.every(isSavedRow)) return planRows(rows.map(numbered), situation);
  const { writer } = situation;
  const looksSaved = (row: SavedRow | DataRecord): boolean =>
    isSavedRow(row) || ['id', 'data'].some((key) => Object.hasOwn(row, key) && !situation.schema.find(key));
  if (!writer.replaceRows || rows.some(looksSaved)) {
    const forms = '{id, data} to edit, {data} to add, or {id, remove: true}, with an optional version';
    throw new WikiError('bad_request', `Each row of save_all is ${forms}.`, {
      edit: rows.findIndex((it) => !isSavedRow(it)),
    });
  }
  situation.checkCondition();
  const records = (rows as DataRecord[]).map((row, edit) => {
    try {
      return recordWith(undefined, row, situation);
    } catch (error) {
      throw error instanceof WikiError ? error.withFacts({ edit }) : error;
    }
  });
  return {
    edits: writer.replaceRows(records),
    message: `Saved ${counted(records.length, 'record', { grouped: false })}.`,
  };
}

const numbered = ({ id, ...row }: SavedRow, at: number): RowRequest => ({
  ...row,
  id: id === undefined || id === null ? undefined : textOf(id),
  at,
});
