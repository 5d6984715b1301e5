import { getKey } from '../../../../formats/core/data.js';
import { type TableColumn, type TableQuery, textOf } from '../../../../tables/index.js';
import { comparisonFilter, groupsFilter, settingName } from './filter-text.js';
import type { ViewVisit } from './view-visit.js';

export interface ValueCounts {
  /** How many rows have each value, in the order to show them. */
  readonly counts: ReadonlyMap<string, number>;
  /** How many rarer values are left out. */
  readonly omitted: number;
  filterFor(values: readonly string[]): string;
}

interface Question {
  readonly column: TableColumn;
  /** The view whose rows count, which has no groups. */
  readonly rows: TableQuery & { readonly filter: readonly string[] };
  /** These values are listed even if no row has them. */
  readonly chosen: readonly string[];
  /** If this is not empty, only the values that contain it are listed. */
  readonly part: string;
}

const mostValues = 50;

/** Counts a column's commonest values, or the elements of its lists. */
export async function countValues(table: ViewVisit, question: Question): Promise<ValueCounts> {
  const { column, rows, chosen, part } = question;
  const isList = column.type === 'List';
  const key = isList ? `${column.name}.*` : column.name;
  const filter = part ? [...rows.filter, comparisonFilter(column.name, '~', part)] : rows.filter;
  const sortby = key === 'count' ? 'count___2:rev' : 'count:rev';
  // A list that contains the part has other elements too, which must not crowd out those that are asked for.
  const limit = isList && part ? Infinity : mostValues;
  const groups = await table.queryView({ ...rows, filter, group_by: settingName(key), sortby, limit });
  const [valueName = '', countName = ''] = groups.columns.map(({ name }) => name);
  // The lists of JSON and YAML need no declaration, so only the values show them.
  if (!isList && groups.rows.some(({ data }) => Array.isArray(getKey(data, valueName)))) {
    return countValues(table, { ...question, column: { ...column, type: 'List' } });
  }
  const found = groups.rows
    .map(({ data }) => [textOf(getKey(data, valueName)), Number(getKey(data, countName))] as const)
    .filter(([value]) => !isList || loosely(value).includes(loosely(part)));
  const total = limit === Infinity ? found.length : groups.total;

  const choices = part ? [] : (column.states ?? column.possible_values);
  const counts = new Map([...choices.map((value) => [value, 0] as const), ...found.slice(0, mostValues)]);
  const isComplete = !part && total <= mostValues;
  const listed = new Set(found.slice(0, mostValues).map(([value]) => value));
  let omitted = total - listed.size;
  for (const value of new Set([...chosen, ...(isComplete || part ? [] : [...choices, ''])])) {
    if (listed.has(value)) continue;
    const only = groupsFilter(key, [value], false);
    const count = (await table.queryView({ ...rows, filter: [...rows.filter, only], limit: 0 })).total;
    if (count > 0 || value !== '' || chosen.includes(value)) counts.set(value, count);
    if (count > 0 && !part) omitted -= 1;
  }

  const isEqualExact = isComplete && !isList && column.type !== 'Date';
  const blankLast = [...counts].sort(([a], [b]) => Number(a === '') - Number(b === ''));
  return {
    counts: new Map(blankLast),
    omitted: Math.max(omitted, 0),
    filterFor: (values) => groupsFilter(key, values, isEqualExact),
  };
}

const loosely = (text: string): string => text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
