import type { TableSchema } from '../records/table-schema.js';

export const commaSeparated = (list: string): string[] =>
  list
    .split(/[,\n]/)
    .map((part) => part.trim())
    .filter((part) => part !== '');

/**
 * The columns of `a:b:c` or `a,b,c`, where `*` is every column. A name with a colon needs commas around it.
 * @param figures names that are known besides the columns
 */
export function parseColumnList(list: string, schema: TableSchema, figures: readonly string[] = []): string[] {
  const names = commaSeparated(list).flatMap((part) =>
    schema.find(part) === undefined ? commaSeparated(part.replaceAll(':', ',')) : part,
  );
  const resolve = (name: string): string => (figures.includes(name) ? name : schema.resolve(name));
  return [...new Set(names.flatMap((name) => (name === '*' ? schema.names : resolve(name))))];
}
