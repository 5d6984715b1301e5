/* Spells the filters that controls make, and says in plain words what a filter does. */

import type { FilterParts, TableColumn } from '../../../../tables/index.js';

/** A setting is one line, and finds a column whatever white space its name has. */
export const settingName = (column: string): string => column.trim().replace(/\s/g, ' ');

const isPlain = (value: string): boolean => /^(?:[\p{L}\p{N}][^\p{C}"*=<>~]*)?$/u.test(value) && value === value.trim();

/** A value that has marks of the filter language is quoted, so that it stays a value. */
export function comparisonFilter(column: string, operator: string, value: string): string {
  const isBare = operator === '=~' || isPlain(value) || /^-[\d.,]+$/.test(value);
  return `${settingName(column)}${operator}${isBare ? value : `"${value}"`}`;
}

/**
 * The filter for the rows of some groups.
 * @param key the groups' column: `status`, or `tags.*`
 * @param isEqualExact whether `=`, which is easier to read, finds no more than a group. It finds more in lists and
 *   dates.
 */
export function groupsFilter(key: string, values: readonly string[], isEqualExact: boolean): string {
  const [only, other] = values;
  if (isEqualExact && only !== undefined && other === undefined && isPlain(only)) return `${settingName(key)}=${only}`;
  return `${settingName(key)} in [${values.map((value) => JSON.stringify(value)).join(', ')}]`;
}

export const labelOf = ({ name, label }: TableColumn): string => label || name;

export function valueInWords({ states }: TableColumn, value: string): string {
  if (value === '') return 'blank';
  if (states?.includes(value)) return value === states[0] ? 'ticked' : 'not ticked';
  if (value === 'blank' || value !== value.trim()) return `“${value}”`;
  return /^\[\[(?:[^[\]|]+\|)?([^[\]|]+)\]\]$/.exec(value)?.[1] ?? value;
}

const verbs: Readonly<Record<string, string>> = {
  '~': 'contains',
  '=~': 'matches',
  '<': 'is less than',
  '<=': 'is at most',
  '>': 'is more than',
  '>=': 'is at least',
};
const dateVerbs: typeof verbs = {
  ...verbs,
  '<': 'is before',
  '<=': 'is on or before',
  '>': 'is after',
  '>=': 'is on or after',
};

export function filterInWords({ column, byElement, operator, values }: FilterParts): string {
  const label = labelOf(column);
  const [first = ''] = values;
  const isNegated = operator.startsWith('not ');
  if (operator.endsWith('like')) {
    const verb = first.endsWith('*') ? (first.startsWith('*') ? 'contain' : 'start') : 'end';
    const phrase = `${isNegated ? `does not ${verb}` : `${verb}s`}${verb === 'contain' ? '' : ' with'}`;
    return `${label} ${phrase} ${first.replace(/^\*|\*$/g, '')}`;
  }
  if (!operator.endsWith('in')) return `${label} ${(column.type === 'Date' ? dateVerbs : verbs)[operator]} ${first}`;
  const list = values.map((value) => valueInWords(column, value)).join(' or ');
  if (byElement && !values.includes('')) return `${label} ${isNegated ? 'lacks' : 'has'} ${list}`;
  return `${label} ${isNegated ? 'is not' : 'is'} ${list}`;
}
