import { type Data, type DataRecord, getKey, isRecord, scalarText } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import { outerValuesOf } from './outer-values.js';

/** A value as a cell shows it. A list or a record is shown as JSON. */
export function textOf(value: Data | undefined): string {
  if (typeof value === 'string') return value;
  return value === undefined ? '' : (scalarText(value) ?? stringifyJson(value));
}

const decimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The number that `text` spells in decimal, or NaN. */
export const numberOf = (text: string): number => (decimal.test(text) ? Number(text) : Number.NaN);

/** Text with its letters composed, so that `é` is equal to `e` followed by an accent. */
export const composed = (text: string): string => (/[^\p{ASCII}]/u.test(text) ? text.normalize('NFC') : text);

/** Text without its case and accents. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  return /[^\p{ASCII}]/u.test(lower) ? lower.normalize('NFD').replace(/[\u0300-\u036f]/g, '') : lower;
}

/** The keys that lead to `metadata.board` or `tests.0.name` in `data`. A key may itself hold dots; the longest wins. */
export function columnPath(data: Data | undefined, column: string): string[] | undefined {
  for (let end = column.length; end > 0; end = column.lastIndexOf('.', end - 1)) {
    const key = column.slice(0, end);
    const child = childOf(data, key);
    if (child === undefined) continue;
    const rest = end === column.length ? [] : columnPath(child, column.slice(end + 1));
    if (rest) return [key, ...rest];
  }
  return undefined;
}

export function childOf(data: Data | undefined, key: string): Data | undefined {
  if (isRecord(data)) return getKey(data, key);
  return Array.isArray(data) && /^\d+$/.test(key) ? data[Number(key)] : undefined;
}

/** A record's value in a column, which may be nested, or lie outside the record. */
export function valueIn(data: DataRecord, column: string): Data | undefined {
  const outer = outerValuesOf(data);
  if (outer?.covers(column)) return outer.valueIn(column);
  const own = getKey(data, column);
  if (own !== undefined || !column.includes('.')) return own;
  return columnPath(data, column)?.reduce<Data | undefined>(childOf, data);
}

/** The columns inside a record's records, such as `metadata.board`. */
export const nestedColumns = (data: DataRecord, prefix = ''): string[] =>
  Object.entries(data).flatMap(([key, value]) => {
    if (isRecord(value)) return nestedColumns(value, `${prefix}${key}.`);
    return prefix === '' ? [] : prefix + key;
  });
