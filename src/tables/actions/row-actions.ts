import { counted } from '../../counted.js';
import { quote, WikiError } from '../../errors.js';
import { type DataRecord, holds, isRecord, withKeyOrder } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import type { Sequence } from '../../sequence.js';
import { TimeSlice } from '../../time-slice.js';
import type { RowChanges } from '../sources/table-source.js';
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

export async function planRows(requests: Sequence<RowRequest>, context: ActionContext): Promise<ActionPlan> {
  const changes: RowChanges = { edited: [], removed: [], added: [] };
  const find = await context.writer.finder();
  const withoutComputed = computedValueDropper(context.schema);
  const elsewhere = new ReferredValues(context);
  const seen = new Set<string>();
  const timeSlice = new TimeSlice();
  const planRow = async (request: RowRequest): Promise<void> => {
    const { id, version, remove, page, at } = request;
    const { local: data, referred } = elsewhere.part(request.data ?? {});
    if (id === undefined) {
      if (remove) throw new WikiError('bad_request', 'A row to remove needs its "id".');
      context.checkCondition();
      const { own, place } = partNewValues(data, page, context);
      const after = newRecord(own, context);
      await elsewhere.note(referred, { after: { data: after, place } }, request);
      changes.added.push({ data: after, place, page, at });
      return;
    }
    const { record, item } = await find(id);
    if (version !== undefined && version !== record.version && !item.hasVersion([version])) throw staleError(item);
    context.checkCondition(requests.length === 1 ? { record, item } : undefined);
    const key = item.kind === 'page' ? item.pageName : id;
    if (seen.has(key)) throw new WikiError('bad_request', `The row ${quote(id)} is listed twice.`);
    seen.add(key);
    if (remove) {
      changes.removed.push({ record, at });
      return;
    }
    const { own, place } = partEditedValues(record, { ...request, data: withoutComputed(record.id, data) }, context);
    const edited = recordWith(record.data, own, context);
    const changesOthers = await elsewhere.note(
      referred,
      { before: record.data, after: { data: edited, place } },
      request,
    );
    // When a request lists several rows, those that would not change are left out.
    if (at === undefined || place || changesOthers || !holds(record.data, edited)) {
      changes.edited.push({ record, data: edited, place, at });
    }
  };
  for (const request of requests) {
    await planRow(request).catch((error) => {
      throw error instanceof WikiError ? error.withFacts({ edit: request.at }) : error;
    });
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  await checkRowRules(changes, context.schema.records.list, context);
  checkReferences(changes, context.schema);
  // The row's own edits come last, since the answer is made from the item that the last edit leaves.
  const edits = [...(await elsewhere.edits(changes, planRows)), ...(await context.writer.changeRows(changes))];
  return { changes, edits };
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
  checkReplacement(records, context.schema);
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
