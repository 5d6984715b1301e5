import type { Figure, SortKey, TableColumn } from '../table-types.js';

/** The sort type that a control offers for a column: the declared order of its choices, or else none. */
export const offeredSortType = ({ type, possible_values: values }: TableColumn): string | undefined =>
  (type === 'Select' || type === 'Radio') && values.length > 0 ? 'choice' : undefined;

/** Spells sort keys as `sortby` takes them. */
export function printSort(keys: readonly SortKey[]): string {
  const parts = keys.map(({ column, type, descending }) => {
    if (descending) return type ? `${column}:rev_${type}` : `${column}:rev`;
    if (type) return `${column}:${type}`;
    // After a bare name, the next column could be taken for its sort type, as in `year,month`.
    return keys.length > 1 ? `${column}:asc` : column;
  });
  return parts.join(',');
}

/** Spells figures as `summary` takes them. */
export function printSummary(figures: readonly Figure[]): string {
  const parts = figures.map(({ column, operation }) => (column === undefined ? operation : `${column}:${operation}`));
  return parts.join(',');
}
