import { quote, WikiError } from '../../errors.js';
import type { IndexedValue } from '../records/column-index.js';
import { type Compare, everyPosition } from '../records/sort-order.js';
import type { TableSchema } from '../records/table-schema.js';
import type { SortKey } from '../table-types.js';
import { compareDigits } from '../values/cell-values.js';
import { monthOf, timeOf } from '../values/dates.js';
import { commaSeparated } from './column-list.js';

const mostKeys = 32;

/** What a cell is sorted by; NaN if the type cannot read it. */
type Rank = number | string;

/** Each run of digits gets its length in front, so that `board9` comes before `board10`. */
const naturalRank = (text: string): string =>
  text.replace(/\d+/g, (run) => {
    const digits = run.replace(/^0+/, '');
    return String(digits.length).padStart(4, '0') + digits;
  });

const ranks = {
  alpha: (cell) => cell.folded,
  int: (cell) => cell.number,
  float: (cell) => cell.number,
  month: (cell) => monthOf(cell.text),
  date: (cell) => timeOf(cell.text),
  natural: (cell) => naturalRank(cell.folded),
} satisfies Record<string, (cell: IndexedValue) => Rank>;

type SortType = keyof typeof ranks;
type SortMode = Omit<SortKey, 'column'>;

const isSortType = (word: string | undefined): word is SortType => word !== undefined && Object.hasOwn(ranks, word);

function sortModeOf(word: string): SortMode | undefined {
  if (word === 'rev' || word === 'desc' || word === 'asc') return { type: undefined, descending: word !== 'asc' };
  const type = word.replace(/^rev_/, '');
  return isSortType(type) ? { type, descending: type !== word } : undefined;
}

/** Reads `a:alpha,b:rev_int`, and the older `a,int`. `a:rev` reverses whatever order the data suggests. */
export function parseSort(sortby: string, schema: TableSchema): SortKey[] {
  const keys: SortKey[] = [];
  let untypedKey: SortKey | undefined;
  for (const part of commaSeparated(sortby)) {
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
  const types = `${Object.keys(ranks).join(', ')}, each also with rev_ in front, and rev`;
  throw new WikiError('bad_request', `${quote(word)} is no sort type. The types are: ${types}.`);
}

function typeFor({ column, type }: SortKey, schema: TableSchema): SortType {
  if (isSortType(type)) return type;
  const types = [schema.rulesOf(column)?.type, schema.records.tally(column)?.type];
  if (types.includes('Date')) return 'date';
  return types.includes('Number') ? 'float' : 'alpha';
}

/** Returns every position in sorted order. The array is a copy, which the caller may change. */
export async function sortedPositions(keys: readonly SortKey[], schema: TableSchema): Promise<Int32Array> {
  const { list, indexes } = schema.records;
  if (keys.length === 0) return everyPosition(list.length);
  if (keys.length > mostKeys) {
    throw new WikiError('too_large', `A sort may have ${mostKeys} keys.`, { limit: mostKeys });
  }
  const comparers: Compare[] = [];
  for (const key of keys) comparers.push(await comparerFor(key, schema));
  const name = JSON.stringify(keys.map((key) => [key.column, typeFor(key, schema), key.descending]));
  const columns = keys.map(({ column }) => column);
  return (await indexes.order(name, columns, comparers.reduce(thenBy))).slice();
}

const thenBy =
  (first: Compare, second: Compare): Compare =>
  (a, b) =>
    first(a, b) || second(a, b);

/** In either direction, values that the type cannot read follow the others, and blanks come last. */
export async function comparerFor(key: SortKey, schema: TableSchema): Promise<Compare> {
  const { cells, codes } = await schema.indexOf(key.column);
  const type = typeFor(key, schema);
  const direction = key.descending ? -1 : 1;
  const rankByCode: (Rank | undefined)[] = [];
  const rankAt = (code: number): Rank | undefined => {
    while (rankByCode.length <= code) {
      const cell = cells[rankByCode.length] as IndexedValue;
      rankByCode.push(cell.text === '' ? undefined : ranks[type](cell));
    }
    return rankByCode[code];
  };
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
      return direction * compareDigits((cells[first] as IndexedValue).text, (cells[second] as IndexedValue).text);
    }
    return Number(Number.isNaN(firstRank)) - Number(Number.isNaN(secondRank));
  };
}
