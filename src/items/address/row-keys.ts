import { quote, WikiError } from '../../errors.js';
import { finish, type Steps } from '../../formats/core/chunks/steps.js';
import { type Data, getKey, isRecord, scalarText } from '../../formats/core/data.js';
import { type KeyAt, KeyIndex } from '../../formats/core/key-index.js';
import { keyFinder } from '../../formats/core/names.js';
import type { Body, KeptChildren } from '../../formats/core/node.js';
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
  if (!columns) return indexOf(list.body, column).rowsWith(value, keyAt(list.body, column));
  const index = columnIndex(list, column);
  if (index < 0) return [];
  const exact = columns.rowsWith(index, value);
  if (exact.length) return exact;
  const spellings = new Set([value.normalize('NFC'), value.normalize('NFD')]);
  return [...spellings].flatMap((spelling) => columns.rowsWith(index, spelling));
}

function keyOf(row: Data | undefined, column: string): string | undefined {
  const value = isRecord(row) ? getKey(row, column) : undefined;
  return value === undefined ? undefined : scalarText(value);
}

const keyAt =
  ({ children }: Body, column: string): KeyAt =>
  (row) =>
    keyOf(children.at(row)?.body.data(), column);

/** The value of `column` in each row, as text. */
export function columnValues(body: Body, column: string): (string | undefined)[] {
  const rows = body.data();
  return (Array.isArray(rows) ? rows : []).map((row) => keyOf(row, column));
}

/** Each list without a header keeps one index: that of the column last asked for. */
const indexes = new WeakMap<Body, { column: string; index: KeyIndex }>();

function indexOf(list: Body, column: string): KeyIndex {
  const known = indexes.get(list);
  if (known?.column === column) return known.index;
  const values = columnValues(list, column);
  const index = finish(KeyIndex.build(values.length, (row) => values[row]));
  indexes.set(list, { column, index });
  return index;
}

/** Hands the indexes of a list on to the list that an edit has made of it. */
export function* inheritRowKeys(before: Body, after: Body, kept: readonly KeptChildren[]): Steps {
  if (before.columns && after.columns) yield* after.columns.inherit(before.columns, kept);
  const known = indexes.get(before);
  if (!known) return;
  const index = yield* known.index.afterEdit(after.children.length, kept, keyAt(after, known.column));
  if (index) indexes.set(after, { column: known.column, index });
}
