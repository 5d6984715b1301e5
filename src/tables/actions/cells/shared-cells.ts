/*
 * A value around a row is shared by other rows, and has several names: `page.board`, `__page.board`, often
 * `parent.board`.
 */

import type { Data, DataRecord } from '../../../formats/core/data.js';
import type { TableRecord } from '../../records/table-record.js';
import { valueIn } from '../../values/cell-values.js';
import { outerValuesOf } from '../../values/outer-values.js';

/** A row as an action leaves it. `place` has the changes to the values around it. */
export interface ChangedRow {
  readonly data: DataRecord;
  readonly place?: DataRecord;
}

/** Text that is the same for all rows that share one cell of the column. */
export function cellIdOf({ data, resource }: TableRecord, column: string): string {
  const outer = outerValuesOf(data);
  return outer?.covers(column) ? outer.idOf(column) : resource;
}

/**
 * What a row's changes give to a column around it, under any name. It is null if removed, and undefined if untouched.
 */
export function placedValue({ data, place }: ChangedRow, column: string): Data | undefined {
  if (!place) return undefined;
  if (Object.hasOwn(place, column)) return place[column];
  const outer = outerValuesOf(data);
  // A new row lies nowhere yet, and its key is the only such value that it writes.
  if (!outer) return column === '__key' ? place.key : column === 'key' && !('key' in data) ? place.__key : undefined;
  if (!outer.covers(column)) return undefined;
  const wanted = outer.idOf(column);
  for (const [name, value] of Object.entries(place)) {
    const written = outer.idOf(name);
    if (written === wanted) return value;
    // A new `page.meta` also sets `page.meta.state`.
    if (wanted.startsWith(`${written}.`)) return valueIn({ value }, `value${wanted.slice(written.length)}`) ?? null;
  }
  return undefined;
}

/** A column's value once the row's changes are made. */
export function valueAfter(row: ChangedRow, column: string): Data | undefined {
  const placed = placedValue(row, column);
  return placed === undefined ? valueIn(row.data, column) : placed;
}
