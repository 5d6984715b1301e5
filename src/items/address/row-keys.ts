import { quote, WikiError } from '../../errors.js';
import { getKey, isRecord, scalarText } from '../../formats/core/data.js';
import { keyFinder } from '../../formats/core/names.js';
import type { Body } from '../../formats/core/node.js';
import type { NodePath } from '../model/node-path.js';
import { resourceOf } from './canonical-address.js';

/** The position of a moin table's column, or -1. */
export function columnIndex({ body }: NodePath, name: string): number {
  const names = body.columns?.list.map((column) => column.name) ?? [];
  return names.indexOf(names.includes(name) ? name : (keyFinder(names)(name) ?? name));
}

export function noSuchColumn(table: NodePath, name: string): WikiError {
  const [resource, names] = [resourceOf(table), table.body.columns?.list.map((column) => column.name)];
  const detail = `${resource} has no column ${quote(name)}. Its columns are: ${names?.join(', ')}.`;
  return new WikiError('not_found', detail, { resource, candidates: [] });
}

/** The positions of the rows of a list whose `column` is `value`. */
export function rowsWith(list: NodePath, column: string, value: string): readonly number[] {
  const { columns } = list.body;
  if (!columns) return indexOf(list.body, column).get(value) ?? [];
  const index = columnIndex(list, column);
  if (index < 0) return [];
  const exact = columns.rowsWith(index, value);
  if (exact.length) return exact;
  const spellings = new Set([value.normalize('NFC'), value.normalize('NFD')]);
  return [...spellings].flatMap((spelling) => columns.rowsWith(index, spelling));
}

/** The value of `column` in each row, as text. */
export function columnValues({ body }: Pick<NodePath, 'body'>, column: string): (string | undefined)[] {
  const rows = body.data();
  return (Array.isArray(rows) ? rows : []).map((row) => {
    const value = isRecord(row) ? getKey(row, column) : undefined;
    return value === undefined ? undefined : scalarText(value);
  });
}

const indexes = new WeakMap<Body, { column: string; rows: Map<string, number[]> }>();

/** One index a list is kept: that of the column last asked for. */
function indexOf(body: Body, column: string): Map<string, number[]> {
  const known = indexes.get(body);
  if (known?.column === column) return known.rows;
  const rows = new Map<string, number[]>();
  for (const [index, value] of columnValues({ body }, column).entries()) {
    if (value === undefined) continue;
    const same = rows.get(value);
    if (same) same.push(index);
    else rows.set(value, [index]);
  }
  indexes.set(body, { column, rows });
  return rows;
}
