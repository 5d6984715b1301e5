/* Splits records into groups by the values of some columns, or by the elements of those values. */

import { counted } from '../../../counted.js';
import { quote, WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import type { ColumnValues } from '../../records/column-values.js';
import type { TableSchema } from '../../records/table-schema.js';
import { namesInList } from '../column-list.js';
import { reportDoubts, reportNotation } from '../reading-doubts.js';

/** One name of a `group_by`, or a `pivot`. */
export interface GroupKey {
  /** The name of the groups' column: `arch`, or `tags.*`. */
  readonly name: string;
  readonly column: string;
  readonly byElement: boolean;
}

export interface Group {
  /** A value for each key, spelled as in the group's first record. */
  readonly values: readonly Data[];
  /** The positions of the group's records. */
  readonly members: number[];
}

/** A group's value for one key. Values that are the same have the same `id`. */
type KeyValue = readonly [id: string, value: Data];

const blank: KeyValue = ['', ''];
const mostKnown = 50_000;

/** The names of a `group_by` as they are written. Each may end in `.*`. */
export function groupNamesIn(list: string, schema: TableSchema): string[] {
  const elementNames = list.includes('.*') ? schema.names.map((name) => `${name}.*`) : [];
  return namesInList(list, schema, elementNames);
}

/** A column that is itself named `tags.*` wins over the elements of `tags`. */
export function parseGroupKey(name: string, schema: TableSchema): GroupKey {
  const byElement = name.endsWith('.*') && schema.find(name) === undefined;
  const column = schema.resolve(byElement ? name.slice(0, -2) : name);
  return { name: byElement ? `${column}.*` : column, column, byElement };
}

export function parseGroupKeys(list: string, schema: TableSchema): GroupKey[] {
  const names = groupNamesIn(list, schema).flatMap((name) => (name === '*' ? schema.names : name));
  const keys = names.map((name) => parseGroupKey(name, schema));
  return [...new Map(keys.map((key) => [key.name, key])).values()];
}

/** One text for a list of texts, which differs for different lists of the same length. */
export const joined = (texts: readonly string[]): string =>
  texts.length === 1 ? texts.join('') : JSON.stringify(texts);

/**
 * The groups in the order of their first records. A record is in one group for each combination of its elements.
 * @param mostCells bounds those combinations, since a few short lists can have very many
 */
export async function partition(
  positions: Iterable<number>,
  keys: readonly GroupKey[],
  schema: TableSchema,
  mostCells: number,
): Promise<Map<string, Group>> {
  const columns = await Promise.all(keys.map(({ column }) => schema.valuesOf(column)));
  const groups = new Map<string, Group>();
  const timeSlice = new TimeSlice();
  let repeats = 0;

  const findGroups = async (position: number): Promise<Group[]> => {
    const choices = columns.map((values, index) =>
      keys[index]?.byElement ? elementsAt(values, position) : [wholeValueAt(values, position)],
    );
    const combinations = choices.reduce((product, { length }) => product * length, 1);
    if ((combinations - 1) * keys.length > mostCells) throw tooManyElements(keys, mostCells);
    const found: Group[] = [];
    for (let number = 0; number < combinations; number += 1) {
      const combination = combinationOf(choices, number);
      const groupId = joined(combination.map(([id]) => id));
      const group = groups.get(groupId) ?? { values: combination.map(([, value]) => value), members: [] };
      groups.set(groupId, group);
      found.push(group);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return found;
  };

  // Records with the same values are in the same groups, which are therefore worked out once.
  const known = new Map<number, Group[]>();
  let count = 0;
  for (const position of positions) {
    const code = combinedCode(columns, position);
    let found = known.get(code);
    if (!found) {
      found = await findGroups(position);
      if (Number.isSafeInteger(code) && known.size < mostKnown) known.set(code, found);
    }
    repeats += found.length - 1;
    if (repeats * keys.length > mostCells) throw tooManyElements(keys, mostCells);
    for (const { members } of found) members.push(position);
    count += 1;
    if (count % 1024 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return groups;
}

/** One number for a record's values in these columns. It tells them from all others as long as it is a safe integer. */
function combinedCode(columns: readonly ColumnValues[], position: number): number {
  let combined = 0;
  for (const { index } of columns) combined = combined * index.values.length + (index.codes[position] as number);
  return combined;
}

export const wholeValueAt = (values: ColumnValues, position: number): KeyValue =>
  values.isBlankAt(position) ? blank : [values.keyAt(position), values.valueAt(position) ?? ''];

/** An element that a list repeats counts once, and a record without elements is in the blank group. */
export function elementsAt(values: ColumnValues, position: number): KeyValue[] {
  const { reading } = values;
  const value = values.valueAt(position);
  if (reading.kind !== 'list' && !Array.isArray(value)) return [wholeValueAt(values, position)];
  const elements = new Map<string, Data>();
  for (const element of reading.elementsOf(value)) {
    const id = reading.keyOfElement(element);
    if (id !== '' && !elements.has(id)) elements.set(id, element);
  }
  return elements.size > 0 ? [...elements] : [blank];
}

/** Reads `number` as one digit for each list of choices. */
function combinationOf(choices: readonly KeyValue[][], number: number): KeyValue[] {
  let rest = number;
  return choices.map((values) => {
    const value = values[rest % values.length] ?? blank;
    rest = Math.floor(rest / values.length);
    return value;
  });
}

function tooManyElements(keys: readonly GroupKey[], limit: number): WikiError {
  const names = keys.flatMap(({ name, byElement }) => (byElement ? quote(name) : [])).join(' and ');
  const detail = `The elements of ${names} make more than ${counted(limit, 'cell')} (--max-result-cells).`;
  return new WikiError('too_large', `${detail} Add a filter, or group by fewer lists.`, { limit });
}

/** Reports the values that may be in the wrong group. */
export async function reportGroupDoubts(
  keys: readonly GroupKey[],
  positions: readonly number[],
  schema: TableSchema,
): Promise<void> {
  for (const { column, byElement } of keys) {
    const values = await schema.valuesOf(column);
    const { kind } = values.reading;
    // A value that is no number still gets its group, but a date that is not read may belong to another one.
    (kind === 'date' ? reportDoubts : reportNotation)(values, positions, schema);
    if (!byElement || kind === 'list') continue;
    const unsplit = positions.find((position) => {
      const value = values.valueAt(position);
      return typeof value === 'string' && value.includes(',');
    });
    if (unsplit === undefined) continue;
    const detail = `${quote(column)} is no list, so ${quote(String(values.valueAt(unsplit)))} is one element.`;
    schema.report(`elements ${column}`, `${detail} Write type=List under field=${column} to split at commas.`, unsplit);
  }
}
