import { counted } from '../../counted.js';
import { quote, WikiError } from '../../errors.js';
import { type DataRecord, holds, isRecord, withKeyOrder } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import { GuardedTimeSlice } from '../../memory/heap-guard.js';
import { mapLazily, type Sequence } from '../../sequence.js';
import type { TableRecord } from '../records/table-record.js';
import type { LazyRowChanges, RowChanges } from '../sources/table-source.js';
import type { SavedRow } from '../table-types.js';
import { textOf } from '../values/cell-values.js';
import type { ActionContext, ActionPlan } from './action-plan.js';
import { recordWith } from './action-values.js';
import { partEditedValues, partNewValues } from './cells/place-values.js';
import { ReferredValues } from './cells/referred-values.js';
import { computedValueDropper } from './computed-values.js';
import { checkReferences, checkReplacement } from './rules/check-references.js';
import { checkRowRules } from './rules/row-rules.js';

/** A row to add, edit or remove, and its position in the request if there are several. */
export type RowRequest = SavedRow & { readonly page?: string; readonly at?: number };

export function staleError(item: Item): WikiError {
  const detail = `${item.resource} is not what it was when it was read. Read the table again, and redo the change.`;
  return new WikiError('stale', detail, { resource: item.resource, current: item.describe() });
}

/** A new record has its fields in the order given, or in the table's where JavaScript has lost that. */
const newRecord = (values: DataRecord, context: ActionContext): DataRecord =>
  withKeyOrder(recordWith(undefined, values, context), context.columnOrder ?? context.schema.names);

/** Past this many requests, the plan keeps no rows if the table's writer can do without, and makes each again. */
const mostKeptRows = 2000;

type EditedRow = RowChanges['edited'][number];
type AddedRow = RowChanges['added'][number];

/** @param requests must give the same request each time that one is asked for */
export async function planRows(requests: Sequence<RowRequest>, context: ActionContext): Promise<ActionPlan> {
  const { schema, writer } = context;
  const find = await writer.finder();
  const withoutComputed = computedValueDropper(schema);
  const elsewhere = new ReferredValues(context);
  const addedRow = ({ data = {}, page, at }: RowRequest): AddedRow => {
    const { own, place } = partNewValues(elsewhere.part(data).local, page, context);
    return { data: newRecord(own, context), place, page, at };
  };
  const editedRow = (request: RowRequest, record: TableRecord): EditedRow => {
    const data = withoutComputed(record.id, elsewhere.part(request.data ?? {}).local);
    const { own, place } = partEditedValues(record, { ...request, data }, context);
    return { record, data: recordWith(record.data, own, context), place, at: request.at };
  };

  const isLazy = requests.length > mostKeptRows && writer.changeRowsLazily !== undefined;
  const kept: RowChanges = { edited: [], removed: [], added: [] };
  // A lazy plan notes which request each row comes from, and the record that an edited one replaces.
  const addedFrom = new Int32Array(isLazy ? requests.length : 0);
  let addedCount = 0;
  const editedFrom: number[] = [];
  const editedRecords: TableRecord[] = [];
  const seen = new Set<string>();

  const planStoredRow = async (request: RowRequest, id: string, index: number): Promise<void> => {
    const { version, remove, at } = request;
    const { record, item } = await find(id);
    if (version !== undefined && version !== record.version && !item.hasVersion([version])) throw staleError(item);
    context.checkCondition(requests.length === 1 ? { record, item } : undefined);
    const key = item.kind === 'page' ? item.pageName : id;
    if (seen.has(key)) throw new WikiError('bad_request', `The row ${quote(id)} is listed twice.`);
    seen.add(key);
    if (remove) {
      kept.removed.push({ record, at });
      return;
    }
    const row = editedRow(request, record);
    const before = record.data;
    const { referred } = elsewhere.part(request.data ?? {});
    const changesOthers = referred.length > 0 && (await elsewhere.note(referred, { before, after: row }, request));
    // When a request lists several rows, those that would not change are left out.
    if (at !== undefined && !row.place && !changesOthers && holds(before, row.data)) return;
    if (isLazy) {
      editedFrom.push(index);
      editedRecords.push(record);
    } else kept.edited.push(row);
  };

  const timeSlice = new GuardedTimeSlice();
  for (let index = 0; index < requests.length; index += 1) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const request = requests.at(index) as RowRequest;
    try {
      if (request.id !== undefined) {
        await planStoredRow(request, request.id, index);
        continue;
      }
      if (request.remove) throw new WikiError('bad_request', 'A row to remove needs its "id".');
      context.checkCondition();
      const row = addedRow(request);
      const { referred } = elsewhere.part(request.data ?? {});
      if (referred.length > 0) await elsewhere.note(referred, { after: row }, request);
      if (isLazy) addedFrom[addedCount] = index;
      else kept.added.push(row);
      addedCount += 1;
    } catch (error) {
      throw error instanceof WikiError ? error.withFacts({ edit: request.at }) : error;
    }
  }
  seen.clear();

  const requestAt = (index: number): RowRequest => requests.at(index) as RowRequest;
  const changes: LazyRowChanges = isLazy
    ? {
        edited: mapLazily(editedFrom, (from, row) => editedRow(requestAt(from), editedRecords[row] as TableRecord)),
        removed: kept.removed,
        added: mapLazily(addedFrom.subarray(0, addedCount), (from) => addedRow(requestAt(from))),
      }
    : kept;
  await checkRowRules(changes, schema.records.list, context);
  await checkReferences(changes, schema);
  const otherEdits = await elsewhere.edits(changes, planRows);
  const ownEdits = await (writer.changeRowsLazily?.(changes) ?? writer.changeRows(kept));
  // The row's own edits come last, since the answer is made from the item that the last edit leaves.
  return { changes, edits: [...otherEdits, ...ownEdits] };
}

const savedRowKeys = new Set(['id', 'version', 'data', 'remove', 'resource', 'colors', 'cells']);

/**
 * A row from a query's result may be sent back as it is, so `resource` and `colors` are allowed.
 */
const isSavedRow = (row: SavedRow | DataRecord): row is SavedRow =>
  (row.remove === true || (isRecord(row.data) && !row.remove)) &&
  (row.version === undefined || typeof row.version === 'string') &&
  Object.keys(row).every((key) => savedRowKeys.has(key));

export async function planSaveAll(
  rows: readonly (SavedRow | DataRecord)[],
  context: ActionContext,
): Promise<ActionPlan> {
  if (rows.every(isSavedRow)) return planRows(rows.map(toRowRequest), context);
  const { writer } = context;
  const looksSaved = (row: SavedRow | DataRecord): boolean =>
    isSavedRow(row) || ['id', 'data'].some((key) => Object.hasOwn(row, key) && !context.schema.find(key));
  if (!writer.replaceRows || rows.some(looksSaved)) {
    const forms = '{id, data} to edit, {data} to add, or {id, remove: true}, with an optional version';
    throw new WikiError('bad_request', `Each row of save_all is ${forms}.`, {
      edit: rows.findIndex((row) => !isSavedRow(row)),
    });
  }
  context.checkCondition();
  const records = (rows as DataRecord[]).map((row, edit) => {
    try {
      return newRecord(row, context);
    } catch (error) {
      throw error instanceof WikiError ? error.withFacts({ edit }) : error;
    }
  });
  await checkRowRules({ edited: [], removed: [], added: records.map((data, at) => ({ data, at })) }, [], context);
  await checkReplacement(records, context.schema);
  return {
    edits: writer.replaceRows(records),
    message: `Saved ${counted(records.length, 'record', { grouped: false })}.`,
  };
}

const toRowRequest = ({ id, ...row }: SavedRow, at: number): RowRequest => ({
  ...row,
  id: id === undefined || id === null ? undefined : textOf(id),
  at,
});
