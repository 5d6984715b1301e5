import { quote, WikiError } from '../../errors.js';
import type { IndexedValue } from '../records/column-index.js';
import type { ColumnValues } from '../records/column-values.js';
import type { Compare } from '../records/sort-order.js';
import type { TableSchema } from '../records/table-schema.js';
import type { SortKey } from '../table-types.js';
import { composed } from '../values/cell-values.js';
import { monthOf } from '../values/dates.js';
import type { ValueKind } from '../values/reading.js';
import { partsAroundColumns } from './column-list.js';
import { reportDoubts } from './reading-doubts.js';

const mostKeys = 32;

/** What a cell is sorted by; NaN if the type cannot read it. */
type Rank = number | string;

/** Each run of digits gets its length in front, so that `board9` comes before `board10`. */
const naturalRank = (text: string): string =>
  text.replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return String(digits.length).padStart(4, '0') + digits;
  });

const sortTypes = ['alpha', 'int', 'float', 'month', 'date', 'natural', 'choice'] as const;

type SortType = (typeof sortTypes)[number];
type SortMode = Omit<SortKey, 'column'>;

const isSortType = (word: string | undefined): word is SortType => sortTypes.some((type) => type === word);

/** The sort types that read a column as one kind, whatever most of its values are. */
const kindBySortType: Partial<Record<SortType, ValueKind>> = { int: 'number', float: 'number', date: 'date' };

function sortModeOf(word: string): SortMode | undefined {
  if (word === 'rev' || word === 'desc' || word === 'asc') return { type: undefined, descending: word !== 'asc' };
  const type = word.replace(/^rev_/, '');
  return isSortType(type) ? { type, descending: type !== word } : undefined;
}

/** Reads `a:alpha,b:rev_int`, and the older `a,int`. `a:rev` reverses whatever order the data suggests. */
export function parseSort(sortby: string, schema: TableSchema): SortKey[] {
  const keys: SortKey[] = [];
  let untypedKey: SortKey | undefined;
  for (const part of partsAroundColumns(sortby, schema)) {
    // In `year,month`, "month" is a column if there is one of that name.
    const mode = untypedKey && (schema.find(part) === undefined || part === untypedKey.column) && sortModeOf(part);
    if (untypedKey && mode) Object.assign(untypedKey, mode);
    else keys.push(parseKey(part, schema));
    untypedKey = mode || part.includes(':') ? undefined : keys.at(-1);
  }
  return keys;
}

function parseKey(part: string, schema: TableSchema): SortKey {
  const colon = schema.find(part) === undefined ? part.lastIndexOf(':') : -1;
  if (colon < 0) return { column: schema.resolve(part), type: undefined, descending: false };
  const column = schema.resolve(part.slice(0, colon).trim());
  const word = part.slice(colon + 1).trim();
  const mode = sortModeOf(word);
  if (mode) return { column, ...mode };
  const types = `${sortTypes.join(', ')}, each also with rev_ in front, and rev`;
  throw new WikiError('bad_request', `${quote(word)} is no sort type. The types are: ${types}.`);
}

function typeFor({ column, type }: SortKey, schema: TableSchema): SortType {
  if (isSortType(type)) return type;
  const { kind } = schema.readingOf(column);
  if (kind === 'date') return 'date';
  return kind === 'number' ? 'float' : 'alpha';
}

/** The values of a key's column, read as its sort type reads them. */
const valuesToSort = (key: SortKey, schema: TableSchema): Promise<ColumnValues> =>
  schema.valuesOf(key.column, kindBySortType[typeFor(key, schema)]);

/** The values that `choice` follows. */
const choicesFor = ({ column, type }: SortKey, schema: TableSchema): readonly string[] =>
  (type === 'choice' && schema.rulesOf(column)?.possibleValues) || [];

/** A sort puts a row without a date at the end, where it would pass for the newest. This test finds such rows. */
export async function placeTest(
  [key]: readonly SortKey[],
  schema: TableSchema,
): Promise<(position: number) => boolean> {
  if (!key) return () => true;
  const values = await valuesToSort(key, schema);
  const isReadAsText = key.type !== undefined && !['int', 'float', 'date'].includes(key.type);
  return (position) => !values.isBlankAt(position) && (isReadAsText || !values.isPassedOverAt(position));
}

/** Reports the values that a sort of these records could not place. */
export async function reportSortDoubts(
  keys: readonly SortKey[],
  positions: Int32Array,
  schema: TableSchema,
): Promise<void> {
  for (const key of keys) {
    const { column, type } = key;
    if (!isSortType(type) || kindBySortType[type]) reportDoubts(await valuesToSort(key, schema), positions, schema);
    if (type === 'choice' && choicesFor(key, schema).length === 0) {
      const detail = `The sort type choice follows possible_values, and ${quote(column)} has none. It is sorted as alpha.`;
      schema.report(`choice ${column}`, detail);
    }
  }
}

/** Returns every position in sorted order. All queries share the array, so the caller must not change it. */
export async function sortedPositions(keys: readonly SortKey[], schema: TableSchema): Promise<Int32Array> {
  if (keys.length === 0) return schema.records.positions;
  if (keys.length > mostKeys) {
    throw new WikiError('too_large', `A sort may have ${mostKeys} keys.`, { limit: mostKeys });
  }
  const comparers: Compare[] = [];
  for (const key of keys) comparers.push(await comparerFor(key, schema));
  const name = JSON.stringify(
    keys.map((key) => {
      const type = typeFor(key, schema);
      const reading = schema.readingOf(key.column);
      return [
        key.column,
        type,
        key.descending,
        reading.as(kindBySortType[type] ?? reading.kind).id,
        choicesFor(key, schema),
      ];
    }),
  );
  const columns = keys.map(({ column }) => column);
  return schema.ordersFor(columns).order(name, columns, comparers.reduce(thenBy));
}

const thenBy =
  (first: Compare, second: Compare): Compare =>
  (a, b) =>
    first(a, b) || second(a, b);

/** Makes the function that ranks a value which is not blank, for a type that does not go by the measures. */
function rankerFor(type: SortType, choices: readonly string[]): (cell: IndexedValue) => Rank {
  if (type === 'month') return ({ text }) => monthOf(text);
  if (type === 'natural') return ({ folded }) => naturalRank(folded);
  if (choices.length === 0) return ({ folded }) => folded;
  const places = new Map(choices.map((choice, place) => [composed(choice), place]));
  return ({ text }) => places.get(text) ?? Number.NaN;
}

/** In either direction, values that the type cannot read follow the others, and blanks come last. */
export async function comparerFor(key: SortKey, schema: TableSchema): Promise<Compare> {
  const values = await valuesToSort(key, schema);
  const type = typeFor(key, schema);
  const rankAt = kindBySortType[type]
    ? measuredRanks(values)
    : keptRanks(values, rankerFor(type, choicesFor(key, schema)));
  return comparerOf(values, rankAt, key.descending ? -1 : 1);
}

/** Gives the rank of the value with a code, or undefined for a blank. */
type RankAt = (code: number) => Rank | undefined;

const measuredRanks =
  ({ index, reading, measures }: ColumnValues): RankAt =>
  (code) => {
    const measure = measures.at(code);
    return Number.isNaN(measure) && reading.isBlank(index.values[code]) ? undefined : measure;
  };

function keptRanks({ index, reading }: ColumnValues, rankOf: (cell: IndexedValue) => Rank): RankAt {
  const rankByCode = new Array<Rank | undefined>(index.values.length);
  return (code) => {
    rankByCode[code] ??= reading.isBlank(index.values[code]) ? undefined : rankOf(index.cellOf(code));
    return rankByCode[code];
  };
}

/** The comparer is kept with the records, so it must not hold on to the schema of one query. */
function comparerOf({ index: { values, codes }, reading }: ColumnValues, rankAt: RankAt, direction: 1 | -1): Compare {
  return (a, b) => {
    const first = codes[a] as number;
    const second = codes[b] as number;
    if (first === second) return 0;
    const firstRank = rankAt(first);
    const secondRank = rankAt(second);
    if (firstRank === undefined || secondRank === undefined)
      return Number(firstRank === undefined) - Number(secondRank === undefined);
    if (firstRank < secondRank) return -direction;
    if (firstRank > secondRank) return direction;
    if (firstRank === secondRank) {
      return typeof firstRank === 'number' ? direction * reading.breakTie(values[first], values[second]) : 0;
    }
    return Number(Number.isNaN(firstRank)) - Number(Number.isNaN(secondRank));
  };
}
