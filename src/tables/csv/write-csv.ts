import { type DataRecord, getKey } from '../../formats/core/data.js';
import { guard } from '../../formats/spreadsheet.js';
import { textOf } from '../values/cell-values.js';

interface Grid {
  readonly columns: readonly { readonly name: string }[];
  readonly rows: readonly { readonly data: DataRecord }[];
}

/** RFC 4180, with the columns' names as the header. With `bom`, Excel too knows that it is UTF-8. */
export function toCsv({ columns, rows }: Grid, { bom = false } = {}): string {
  const header = lineOf(columns.map(({ name }) => name));
  const lines = rows.map(({ data }) => lineOf(columns.map(({ name }) => textOf(getKey(data, name)))));
  return (bom ? '\uFEFF' : '') + header + lines.join('');
}

const lineOf = (cells: readonly string[]): string => `${cells.map(cellOf).join(',') || '""'}\r\n`;

/** Semicolons and tabs are quoted too: a spreadsheet that splits at them would find a new cell there. */
function cellOf(value: string): string {
  const text = guard(value);
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
