import { diffArrays } from 'diff/lib/diff/array.js';
import { bisect } from '../bisect.js';

/** How one list becomes another. Positions in `removed`, `changed` and `inserted` are those of the old list. */
export interface Alignment<T> {
  readonly removed: number[];
  readonly changed: { index: number; value: T }[];
  /** New elements, to go ahead of the old element at `index`, which may itself be removed or be the list's length. */
  readonly inserted: { index: number; values: T[] }[];
}

type Same<T> = (stored: T, wanted: T) => boolean;

/** A position in the old list and one in the new that hold the same element. */
type Match = readonly [stored: number, wanted: number];

/** Bounds the search for the shortest edit, which costs the length of the lists times this. */
const longestEditScript = 200;

/**
 * Matches the elements of `wanted` to those of `stored`, so that a list edit leaves unchanged elements, and the
 * comments and padding around them, alone. Elements that differ are paired in order as far as they go.
 */
export function align<T>(stored: readonly T[], wanted: readonly T[], same: Same<T>): Alignment<T> {
  const alignment: Alignment<T> = { removed: [], changed: [], inserted: [] };
  const matches = shortestEdit(stored, wanted, same) ?? uniqueMatches(stored, wanted, same);
  let [from, to] = [0, 0];
  for (const [storedEnd, wantedEnd] of [...matches, [stored.length, wanted.length]]) {
    for (; from < storedEnd && to < wantedEnd; from += 1, to += 1) {
      const value = wanted[to] as T;
      if (!same(stored[from] as T, value)) alignment.changed.push({ index: from, value });
    }
    for (; from < storedEnd; from += 1) alignment.removed.push(from);
    if (to < wantedEnd) alignment.inserted.push({ index: from, values: wanted.slice(to, wantedEnd) });
    [from, to] = [storedEnd + 1, wantedEnd + 1];
  }
  return alignment;
}

function shortestEdit<T>(stored: readonly T[], wanted: readonly T[], comparator: Same<T>): Match[] | undefined {
  const runs = diffArrays([...stored], [...wanted], { comparator, maxEditLength: longestEditScript });
  if (!runs) return undefined;
  const matches: Match[] = [];
  let [from, to] = [0, 0];
  for (const { added, removed, count } of runs) {
    for (let step = 0; step < count && !added && !removed; step += 1) matches.push([from + step, to + step]);
    if (!added) from += count;
    if (!removed) to += count;
  }
  return matches;
}

/** For lists that differ a lot: the longest run, in order, of elements that the old list holds just once. */
function uniqueMatches<T>(stored: readonly T[], wanted: readonly T[], same: Same<T>): Match[] {
  const positions = new Map<string, number>();
  for (const [index, value] of stored.entries()) {
    const key = JSON.stringify(value);
    positions.set(key, positions.has(key) ? -1 : index);
  }

  type Chain = { match: Match; earlier: Chain | undefined };
  const chainsByLength: Chain[] = [];
  for (const [to, value] of wanted.entries()) {
    const from = positions.get(JSON.stringify(value)) ?? -1;
    if (from < 0 || !same(stored[from] as T, value)) continue;
    const shorter = bisect(chainsByLength.length, (at) => (chainsByLength[at] as Chain).match[0] < from);
    chainsByLength[shorter] = { match: [from, to], earlier: chainsByLength[shorter - 1] };
  }
  const matches: Match[] = [];
  for (let chain = chainsByLength.at(-1); chain; chain = chain.earlier) matches.push(chain.match);
  return matches.reverse();
}
