import { diffArrays } from 'diff';

/** How one list becomes another. Positions in `removed`, `changed` and `inserted` are those of the old list. */
export interface Alignment<T> {
  readonly removed: number[];
  readonly changed: { index: number; value: T }[];
  /** New elements, to go ahead of the old element at `index`, which may itself be removed or be the list's length. */
  readonly inserted: { index: number; values: T[] }[];
}

/** Bounds the search for moved runs, which costs the length of the lists times this. */
const longestEditScript = 200;

/**
 * Matches the elements of `wanted` to those of `stored`, so that a list edit leaves unchanged elements, and the
 * comments and padding around them, alone. Elements that differ are paired in order as far as they go.
 */
export function align<T>(
  stored: readonly T[],
  wanted: readonly T[],
  same: (stored: T, wanted: T) => boolean,
): Alignment<T> {
  const alignment: Alignment<T> = { removed: [], changed: [], inserted: [] };
  const runs = diffArrays([...stored], [...wanted], { comparator: same, maxEditLength: longestEditScript });
  let [from, to, dropped, added] = runs ? [0, 0, 0, 0] : [0, 0, stored.length, wanted.length];

  const pairUp = (): void => {
    const values = wanted.slice(to, to + added);
    for (const [offset, value] of values.slice(0, dropped).entries()) {
      if (!same(stored[from + offset] as T, value)) alignment.changed.push({ index: from + offset, value });
    }
    for (let offset = added; offset < dropped; offset += 1) alignment.removed.push(from + offset);
    if (added > dropped) alignment.inserted.push({ index: from + dropped, values: values.slice(dropped) });
    [from, to, dropped, added] = [from + dropped, to + added, 0, 0];
  };

  for (const run of runs ?? []) {
    if (run.removed) dropped += run.count;
    else if (run.added) added += run.count;
    else {
      pairUp();
      from += run.count;
      to += run.count;
    }
  }
  pairUp();
  return alignment;
}
