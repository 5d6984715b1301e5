import { quote, WikiError } from '../../errors.js';
import { getKey, isRecord, scalarText } from '../../formats/core/data.js';
import { keyFinder } from '../../formats/core/names.js';
import type { Body } from '../../formats/core/node.js';
import type { NodePath } from '../model/node-path.js';
import { resourceOf } from './canonical-address.js';

export const columnNames = (table: NodePath): string[] => table.body.columns?.list.map(({ name }) => name) ?? [];

/** The position of a table's column, or -1. */
export function columnIndex(table: NodePath, name: string): number {
  const names = columnNames(table);
  return names.indexOf(names.includes(name) ? name : (keyFinder(names)(name) ?? name));
}

export function noSuchColumn(table: NodePath, name: string): WikiError {
  const resource = resourceOf(table);
  const detail = `${resource} has no column ${quote(name)}. Its columns are: ${columnNames(table).join(', ')}.`;
  return new WikiError('not_found', detail, { resource, candidates: [] });
}

/** The positions of the rows of a list whose `column` is `value`. */
export function rowsWith(list: NodePath, column: string, value: string): readonly number[] {
  const { columns } = list.body;
  if (!columns) return rowsByValue(list.body, column).get(value) ?? [];
  const index = columnIndex(list, column);
  if (index < 0) return [];
  const exact = columns.rowsWith(index, value);
  if (exact.length) return exact;
  const spellings = new Set([value.normalize('NFC'), value.normalize('NFD')]);
  return [...spellings].flatMap((spelling) => columns.rowsWith(index, spelling));
}

/** The value of `column` in each row, as text. */
export function columnValues(body: Body, column: string): (string | undefined)[] {
  const rows = body.data();
  return (Array.isArray(rows) ? rows : []).map((row) => {
    const value = isRecord(row) ? getKey(row, column) : undefined;
    return value === undefined ? undefined : scalarText(value);
  });
}

const indexes = new WeakMap<Body, { column: string; rows: Map<string, number[]> }>();

/** The rows by their value in a column. Each list keeps one index: that of the column last asked for. */
function rowsByValue(body: Body, column: string): Map<string, number[]> {
  const known = indexes.get(body);
  if (known?.column === column) return known.rows;
  const rows = new Map<string, number[]>();
  for (const [index, value] of columnValues(body, column).entries()) {
    if (value === undefined) continue;
    const same = rows.get(value);
    if (same) same.push(index);
    else rows.set(value, [index]);
  }
  indexes.set(body, { column, rows });
  return rows;
}
