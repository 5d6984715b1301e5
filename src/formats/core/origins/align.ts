import { diffArrays } from 'diff/lib/diff/array.js';
import { bisect } from '../../../bisect.js';
import { WikiError } from '../../../errors.js';
import { type Data, fingerprint, holds } from '../data.js';
import { hasMembers } from '../data-path.js';
import { closestRows, isHalfFoundIn, rowNameOf, sharesValues } from './likeness.js';

/** The stored row that a wanted row is, or was made from. The rows that are not `moved` are in their old order. */
export interface RowMatch {
  readonly index: number;
  readonly moved: boolean;
}

/** For each wanted row, the position of a stored one. */
type Pairing = (number | undefined)[];

/** Positions in the stored list, and positions in the wanted list. */
interface Positions {
  readonly stored: number[];
  readonly wanted: number[];
}

/** Whether a stored row has source text, such as a comment or a tag, that its data does not show. */
type IsAnnotated = (index: number) => boolean;

/** Bounds the search for the shortest edit, which costs the length of the lists times this. */
const longestEditScript = 200;

/**
 * Tells which stored row each wanted row is, so that a row's source text stays with it: first the rows that are equal,
 * then those that their values identify, and last those that stand in the same place. A new row has no match.
 * @throws WikiError `unrepresentable` if a guess could lose a comment or a tag, or give it to another row
 */
export function align(
  stored: readonly Data[],
  wanted: readonly Data[],
  isAnnotated: IsAnnotated,
): (RowMatch | undefined)[] {
  const pairing = equalInOrder(stored, wanted);
  const isSingleEdit = stored.length === wanted.length && isOneRowInPlace(pairing);
  if (!isSingleEdit) {
    pairEqualRows(stored, wanted, pairing);
    for (const [to, from] of closestRows(stored, wanted, unpaired(stored, pairing))) pairing[to] = from;
  }
  const staying = longestAscending(pairing);
  const matches = pairing.map((index, to) => (index === undefined ? undefined : { index, moved: !staying.has(to) }));

  const gone = new Set<number>();
  const added: Data[] = [];
  for (const gap of gapsBetween(stored.length, pairing, staying)) {
    const count = countPairsInGap(gap, stored, wanted, isAnnotated);
    for (const [offset, to] of gap.wanted.slice(0, count).entries()) {
      const index = gap.stored[offset] as number;
      if (isAnotherRow(stored[index] as Data, wanted[to] as Data) && isAnnotated(index)) throw doubtAbout(index);
      matches[to] = { index, moved: false };
    }
    const goneHere = gap.stored.slice(count);
    const addedHere = gap.wanted.slice(count).map((to) => wanted[to] as Data);
    const doubtful = goneHere.filter(isHalfFoundIn(addedHere, stored)).find(isAnnotated);
    if (doubtful !== undefined) throw doubtAbout(doubtful);
    for (const index of goneHere) gone.add(index);
    for (const row of addedHere) added.push(row);
  }

  const mayHaveMoved = isHalfFoundIn(added, stored);
  for (const index of gone) {
    const row = stored[index] as Data;
    // Of two equal neighbours, either may be the one that was removed.
    const twin = [index - 1, index + 1].find((other) => !gone.has(other) && holds(stored[other], row));
    if (twin !== undefined && (isAnnotated(index) || isAnnotated(twin))) throw doubtAbout(index);
    // A row without a name may have been both moved and edited.
    if (mayHaveMoved(index) && rowNameOf(row) === undefined && isAnnotated(index)) throw doubtAbout(index);
  }
  return matches;
}

/** How many rows at the start of a gap are taken to be edits of the rows that stood there. */
function countPairsInGap(
  gap: Positions,
  stored: readonly Data[],
  wanted: readonly Data[],
  isAnnotated: IsAnnotated,
): number {
  if (gap.stored.length === gap.wanted.length || !gap.stored.some(isAnnotated)) {
    return Math.min(gap.stored.length, gap.wanted.length);
  }
  if (gap.wanted.length > gap.stored.length) {
    // A scalar has nothing to be recognised by, so any of the new scalars may be an edit of it.
    const scalar = gap.stored.find((index) => !hasMembers(stored[index]) && isAnnotated(index));
    const gainsScalar = gap.wanted.some((to) => !hasMembers(wanted[to]));
    if (scalar !== undefined && gainsScalar) throw doubtAbout(scalar);
  }
  return 0;
}

const doubtAbout = (index: number): WikiError =>
  new WikiError(
    'unrepresentable',
    `The new list does not show what became of row ${index}, so a comment, tag or attribute could be lost or pass to another row. Edit, move or remove rows by their own addresses, or with a JSON Patch.`,
  );

/** Whether a named row would have to change in every value to become the wanted one. */
const isAnotherRow = (stored: Data, wanted: Data): boolean =>
  rowNameOf(stored) !== undefined && Object.keys(stored as object).length > 1 && !sharesValues(stored, wanted);

const isOneRowInPlace = (pairing: Pairing): boolean =>
  pairing.filter((from, to) => from !== to).length === 1 && pairing.includes(undefined);

/** Pairs the equal rows at both ends, and those that the shortest edit of the rest leaves alone. */
function equalInOrder(stored: readonly Data[], wanted: readonly Data[]): Pairing {
  const pairing: Pairing = wanted.map(() => undefined);
  const isEqual = (from: number, to: number): boolean => holds(stored[from], wanted[to] as Data);
  let start = 0;
  let storedEnd = stored.length;
  let wantedEnd = wanted.length;
  while (start < Math.min(storedEnd, wantedEnd) && isEqual(start, start)) {
    pairing[start] = start;
    start += 1;
  }
  while (start < Math.min(storedEnd, wantedEnd) && isEqual(storedEnd - 1, wantedEnd - 1)) {
    storedEnd -= 1;
    wantedEnd -= 1;
    pairing[wantedEnd] = storedEnd;
  }

  const options = { comparator: holds, maxEditLength: longestEditScript };
  const runs = diffArrays(stored.slice(start, storedEnd), wanted.slice(start, wantedEnd), options);
  let from = start;
  let to = start;
  for (const { added, removed, count } of runs ?? []) {
    for (let step = 0; step < count && !added && !removed; step += 1) pairing[to + step] = from + step;
    if (!added) from += count;
    if (!removed) to += count;
  }
  // Lists that differ too much for that search may still have many rows in their old places.
  if (!runs) {
    for (let index = start; index < Math.min(storedEnd, wantedEnd); index += 1) {
      if (isEqual(index, index)) pairing[index] = index;
    }
  }
  return pairing;
}

/** The positions of the rows that have no partner yet. */
function unpaired(stored: readonly Data[], pairing: Pairing): Positions {
  const taken = new Set(pairing);
  return {
    stored: [...stored.keys()].filter((from) => !taken.has(from)),
    wanted: [...pairing.keys()].filter((to) => pairing[to] === undefined),
  };
}

/** Pairs the remaining rows that are equal, wherever they stand. Twins keep their order. */
function pairEqualRows(stored: readonly Data[], wanted: readonly Data[], pairing: Pairing): void {
  const left = unpaired(stored, pairing);
  if (left.wanted.length === 0) return;
  const twins = new Map<string, number[]>();
  for (const from of left.stored.reverse()) {
    const key = fingerprint(stored[from] as Data);
    const positions = twins.get(key) ?? [];
    positions.push(from);
    twins.set(key, positions);
  }
  for (const to of left.wanted) pairing[to] = twins.get(fingerprint(wanted[to] as Data))?.pop();
}

/** The wanted positions of the most rows that can stay where they are. */
function longestAscending(pairing: Pairing): Set<number> {
  type Chain = { from: number; to: number; earlier: Chain | undefined };
  const chainsByLength: Chain[] = [];
  for (const [to, from] of pairing.entries()) {
    if (from === undefined) continue;
    const shorter = bisect(chainsByLength.length, (at) => (chainsByLength[at] as Chain).from < from);
    chainsByLength[shorter] = { from, to, earlier: chainsByLength[shorter - 1] };
  }
  const staying = new Set<number>();
  for (let chain = chainsByLength.at(-1); chain; chain = chain.earlier) staying.add(chain.to);
  return staying;
}

/** The rows without a partner, grouped by the staying rows that they lie between. */
function* gapsBetween(storedCount: number, pairing: Pairing, staying: ReadonlySet<number>): Generator<Positions> {
  const taken = new Set(pairing);
  let from = 0;
  let wanted: number[] = [];
  for (let to = 0; to <= pairing.length; to += 1) {
    const partner = to < pairing.length ? pairing[to] : storedCount;
    if (partner === undefined) wanted.push(to);
    else if (staying.has(to) || to === pairing.length) {
      const stored: number[] = [];
      for (; from < partner; from += 1) if (!taken.has(from)) stored.push(from);
      if (stored.length + wanted.length > 0) yield { stored, wanted };
      wanted = [];
    }
  }
}
