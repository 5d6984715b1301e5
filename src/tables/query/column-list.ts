import type { TableSchema } from '../records/table-schema.js';

export const commaSeparated = (list: string): string[] =>
  list
    .split(/[,\n]/)
    .map((part) => part.trim())
    .filter((part) => part !== '');

/** A name may have this many separators in it. */
const mostSeparatorsInName = 16;

/**
 * Splits a list at each of some characters, except within a name: at each place, the longest run of pieces that
 * `isWhole` accepts is one part. So `Length, mm` needs no quotes.
 */
function splitAroundNames(list: string, separators: string, isWhole: (part: string) => boolean): string[] {
  const ends: number[] = [];
  for (let at = 0; at < list.length; at += 1) if (separators.includes(list.charAt(at))) ends.push(at);
  ends.push(list.length);
  const parts: string[] = [];
  for (let first = 0; first < ends.length; ) {
    const start = (ends[first - 1] ?? -1) + 1;
    let last = Math.min(first + mostSeparatorsInName, ends.length - 1);
    while (last > first && !isWhole(list.slice(start, ends[last]).trim())) last -= 1;
    parts.push(list.slice(start, ends[last]).trim());
    first = last + 1;
  }
  return parts.filter((part) => part !== '');
}

/**
 * The parts of a `sortby` or a `summary`. Each is a column, alone or as in `column:word`, `word:column` or
 * `word(column)`.
 */
export function partsAroundColumns(list: string, schema: TableSchema): string[] {
  return splitAroundNames(list, ',\n', (part) => {
    const names = [part, part.replace(/:\s*\w+$/, ''), part.replace(/^\w+:/, ''), part.replace(/^\w+\((.*)\)$/, '$1')];
    return names.some((name) => schema.findListed(name) !== undefined);
  });
}

/** The names in `a:b:c` or `a,b,c`, as they are written. */
export function namesInList(list: string, schema: TableSchema, figures: readonly string[] = []): string[] {
  const isListed = (name: string): boolean => figures.includes(name) || schema.findListed(name) !== undefined;
  // A nested column with a colon in its name needs commas around it.
  const nested = new Set(commaSeparated(list).filter((part) => part.includes(':') && schema.find(part) !== undefined));
  return splitAroundNames(list, ',:\n', (name) => isListed(name) || nested.has(name));
}

/**
 * The columns of `a:b:c` or `a,b,c`, where `*` is every column.
 * @param figures names that are known besides the columns
 */
export function parseColumnList(list: string, schema: TableSchema, figures: readonly string[] = []): string[] {
  const resolve = (name: string): string => (figures.includes(name) ? name : schema.resolve(name));
  return [
    ...new Set(namesInList(list, schema, figures).flatMap((name) => (name === '*' ? schema.names : resolve(name)))),
  ];
}
