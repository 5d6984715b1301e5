/* How `<` and `>` read a column of lists, in which each element is compared by itself. */

import { TimeSlice } from '../../time-slice.js';
import type { ColumnIndex } from '../records/column-index.js';
import type { TableSchema } from '../records/table-schema.js';
import { Tally } from '../records/tally.js';
import { Reading } from '../values/reading.js';

/** The reading of a column's elements, or undefined if it is no column of lists. */
export async function elementReadingOf(column: string, schema: TableSchema): Promise<Reading | undefined> {
  const reading = schema.readingOf(column);
  const { kind, isDeclared } = reading.notation;
  if (!isDeclared && (kind === 'number' || kind === 'date')) return undefined;
  const index = await schema.indexOf(column);
  if (kind !== 'list' && !hasLists(index)) return undefined;
  if (isDeclared && kind !== 'list') return reading;
  const settled = schema.added(column)?.elementReading;
  if (settled && settled.kind !== 'list') return settled;

  const tally = new Tally();
  const timeSlice = new TimeSlice();
  for (let position = 0; position < index.codes.length; position += 1) {
    for (const element of reading.elementsOf(index.cellAt(position).value)) tally.count(element, 1);
    if (position % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  const { decimal = tally.verdict.decimal, dateFormat } = schema.rulesOf(column) ?? {};
  return new Reading({ ...tally.verdict, decimal, dateFormat, ...(dateFormat && { kind: 'date' }) });
}

/** The distinct values are few, but may include some that no record has any longer. */
const hasLists = ({ values, codes }: ColumnIndex): boolean =>
  values.some(Array.isArray) && codes.some((code) => Array.isArray(values[code]));
