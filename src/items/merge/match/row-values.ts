import { type Data, getKey, isRecord, scalarText } from '../../../formats/core/data.js';
import { type Body, eachChild } from '../../../formats/core/node.js';
import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';

/* A merge asks for the values of a list's rows several times, so they are read once for each list. */

const dataByList = new WeakMap<Body, readonly Data[]>();
const cellsByTable = new WeakMap<Body, readonly (readonly string[])[]>();

/** The data of each child. */
export function rowDataOf({ body }: NodePath): readonly Data[] {
  let rows = dataByList.get(body);
  if (!rows) {
    rows = Array.from(eachChild(body.children), (row) => row.body.data());
    dataByList.set(body, rows);
  }
  return rows;
}

/** For each row of a table with a header, the text of its cell in each column. */
export function cellsOf(table: NodePath): readonly (readonly string[])[] {
  let rows = cellsByTable.get(table.body);
  if (!rows) {
    const names = columnNames(table);
    rows = rowDataOf(table).map((row) => names.map((name) => valueIn(row, name) ?? ''));
    cellsByTable.set(table.body, rows);
  }
  return rows;
}

/** The text of a row's field, if it has that field and the value is a scalar. */
export function valueIn(row: Data, name: string): string | undefined {
  const value = isRecord(row) ? getKey(row, name) : undefined;
  return value === undefined ? undefined : scalarText(value);
}
