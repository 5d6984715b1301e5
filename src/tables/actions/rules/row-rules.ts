/* The attributes `required` and `unique`. Whether a single value fits its field is decided in action-values.ts. */

import { quote, WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { RowChanges } from '../../sources/table-source.js';
import { textOf, valueIn } from '../../values/cell-values.js';
import type { Reading } from '../../values/reading.js';
import type { ActionContext } from '../action-plan.js';
import { liesOutsideRows } from '../action-values.js';
import { type ChangedRow, cellIdOf, valueAfter } from '../cells/shared-cells.js';

/** The value by which rows are told apart. It is empty for a blank, and white space around a value does not count. */
export const ruleKeyOf = (value: Data | undefined, reading: Reading): string =>
  reading.keyOf(typeof value === 'string' ? value.trim() : value);

export const requiredDetail = (column: string): string =>
  `The column ${quote(column)} is required, and cannot be blank.`;

export const uniqueDetail = (column: string, value: Data | undefined, holder: string): string =>
  `The column ${quote(column)} must be unique, and ${quote(textOf(value))} is also in ${holder}.`;

/** A value that an action gives to a row, and that row's position in the request. */
interface WrittenValue {
  readonly value: Data | undefined;
  readonly at?: number;
  /** Set for a stored row. Rows that share a cell, such as `page.id`, are no duplicates of one another. */
  readonly cell?: string;
}

/**
 * Throws unless the table obeys `required` and `unique` once all the changes are made, so two rows may swap their
 * values. A stored value that already breaks a rule may stay, or no other field of its row could be changed.
 * @param stored the rows that the changes apply to
 */
export async function checkRowRules(
  changes: RowChanges,
  stored: readonly TableRecord[],
  { schema, writer, isDraft }: ActionContext,
): Promise<void> {
  const columns = [...schema.ruled].filter((column) => {
    const { isRequired, isUnique } = schema.rulesOf(column) ?? {};
    return (isRequired || isUnique) && !schema.added(column);
  });
  if (columns.length === 0 || isDraft) return;
  const template = changes.added.length > 0 ? await writer.templateData?.() : undefined;
  for (const column of columns) {
    const reading = schema.readingOf(column);
    const writtenIn = (row: ChangedRow): Data | undefined => valueAfter(row, column);
    const edited = changes.edited.filter(
      (row) => ruleKeyOf(writtenIn(row), reading) !== ruleKeyOf(valueIn(row.record.data, column), reading),
    );
    // A new row that is given no value has that of the page around it, which is not its to answer for, or its template's.
    const added = changes.added.filter((row) => writtenIn(row) !== undefined || !liesOutsideRows(column, schema));
    const written: WrittenValue[] = [
      ...edited.map((row) => ({ value: writtenIn(row), at: row.at, cell: cellIdOf(row.record, column) })),
      ...added.map((row) => ({ value: writtenIn(row) ?? (template && valueIn(template, column)), at: row.at })),
    ];
    const blank = schema.rulesOf(column)?.isRequired && written.find(({ value }) => ruleKeyOf(value, reading) === '');
    if (blank) throw new WikiError('invalid', requiredDetail(column), { field: column, edit: blank.at });
    if (!schema.rulesOf(column)?.isUnique || written.length === 0) continue;
    const leaving = new Set([
      ...changes.removed.map(({ record }) => record.resource),
      ...edited.map(({ record }) => cellIdOf(record, column)),
    ]);
    await checkUnique(column, written, stored, leaving, schema);
  }
}

/** @param leaving the resources of the rows that are removed, and the ids of the cells that give up their value */
async function checkUnique(
  column: string,
  written: readonly WrittenValue[],
  stored: readonly TableRecord[],
  leaving: ReadonlySet<string>,
  schema: TableSchema,
): Promise<void> {
  const reading = schema.readingOf(column);
  const refuse = ({ value, at }: WrittenValue, holder: string): WikiError =>
    new WikiError('invalid', uniqueDetail(column, value, holder), { field: column, edit: at });
  const timeSlice = new TimeSlice();
  const writtenByKey = new Map<string, WrittenValue>();
  for (const row of written) {
    const key = ruleKeyOf(row.value, reading);
    const earlier = writtenByKey.get(key);
    if (earlier && (row.cell === undefined || row.cell !== earlier.cell))
      throw refuse(row, 'another row of this change');
    if (key !== '') writtenByKey.set(key, row);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  // The list is copied, since it may be spliced while this yields.
  for (const record of stored.slice()) {
    const row = writtenByKey.get(ruleKeyOf(valueIn(record.data, column), reading));
    if (row && !leaving.has(record.resource) && !leaving.has(cellIdOf(record, column)))
      throw refuse(row, record.resource);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}
