import { type DataRecord, getKey } from '../../formats/core/data.js';
import { guard } from '../../formats/spreadsheet.js';
import { textOf } from '../values/cell-values.js';

interface Grid {
  readonly columns: readonly { readonly name: string }[];
  readonly rows: readonly { readonly data: DataRecord }[];
}

/** RFC 4180, with the columns' names as the header. With `bom`, Excel too knows that it is UTF-8. */
export function toCsv({ columns, rows }: Grid, { bom = false } = {}): string {
  return [...csvLines({ columns, rows }, bom)].join('');
}

/** The lines of `toCsv`. Each row is read only when its line is asked for. */
export function* csvLines(
  { columns, rows }: Pick<Grid, 'columns'> & { readonly rows: Iterable<Grid['rows'][number]> },
  bom = false,
): Generator<string> {
  yield (bom ? '\uFEFF' : '') + lineOf(columns.map(({ name }) => name));
  for (const { data } of rows) yield lineOf(columns.map(({ name }) => textOf(getKey(data, name))));
}

const lineOf = (cells: readonly string[]): string => `${cells.map(cellOf).join(',') || '""'}\r\n`;

/** Semicolons and tabs are quoted too: a spreadsheet that splits at them would find a new cell there. */
function cellOf(value: string): string {
  const text = guard(value);
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
