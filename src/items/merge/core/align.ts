import { diffArrays } from 'diff/lib/diff/array.js';
import { bisect } from '../../../bisect.js';

/** For each position in a later sequence, the position of its partner in an earlier one, or `none`. */
export type Pairing = number[];

export const none = -1;

/** A stretch of both sequences. The ends are exclusive. */
interface Stretch {
  readonly beforeStart: number;
  readonly beforeEnd: number;
  readonly afterStart: number;
  readonly afterEnd: number;
}

/** Bounds the search for the shortest edit, which costs the length of a stretch times this. */
const longestEditScript = 200;
/** Bounds how often a text is looked at, as stretches are cut into shorter ones. */
const deepestCut = 8;

/**
 * Pairs equal texts, in their order. This is a patience diff: texts that occur once on each side cut
 * the sequences into stretches, and only a stretch without such a text gets the shortest edit. So
 * the time is linear, but for one sort, however much the sequences differ.
 */
export function alignTexts(before: readonly string[], after: readonly string[]): Pairing {
  const pairing: Pairing = after.map(() => none);

  const alignStretch = (stretch: Stretch, depth: number): void => {
    let { beforeStart, beforeEnd, afterStart, afterEnd } = stretch;
    const hasBoth = (): boolean => beforeStart < beforeEnd && afterStart < afterEnd;
    while (hasBoth() && before[beforeStart] === after[afterStart]) pairing[afterStart++] = beforeStart++;
    while (hasBoth() && before[beforeEnd - 1] === after[afterEnd - 1]) pairing[--afterEnd] = --beforeEnd;
    if (!hasBoth()) return;

    const earlier = before.slice(beforeStart, beforeEnd);
    const later = after.slice(afterStart, afterEnd);
    const anchors = depth < deepestCut ? keepAscending(pairUnique(earlier, later)) : [];
    if (anchors.every((from) => from === none)) {
      for (const [to, from] of shortestEdit(earlier, later).entries()) {
        if (from !== none) pairing[afterStart + to] = beforeStart + from;
      }
      return;
    }
    let next = { beforeStart, afterStart };
    for (const [to, from] of anchors.entries()) {
      if (from === none) continue;
      pairing[afterStart + to] = beforeStart + from;
      alignStretch({ ...next, beforeEnd: beforeStart + from, afterEnd: afterStart + to }, depth + 1);
      next = { beforeStart: beforeStart + from + 1, afterStart: afterStart + to + 1 };
    }
    alignStretch({ ...next, beforeEnd, afterEnd }, depth + 1);
  };

  alignStretch({ beforeStart: 0, beforeEnd: before.length, afterStart: 0, afterEnd: after.length }, 0);
  return pairing;
}

/** The position of each text that occurs once. A text that is repeated has `none`. */
export function uniquePositions(texts: readonly (string | undefined)[]): Map<string, number> {
  const positions = new Map<string, number>();
  for (const [index, text] of texts.entries()) {
    if (text !== undefined) positions.set(text, positions.has(text) ? none : index);
  }
  return positions;
}

/** Pairs the texts that occur exactly once on each side, wherever they stand. */
export function pairUnique(before: readonly (string | undefined)[], after: readonly (string | undefined)[]): Pairing {
  const earlier = uniquePositions(before);
  const pairing: Pairing = after.map(() => none);
  for (const [text, to] of uniquePositions(after)) {
    if (to !== none) pairing[to] = earlier.get(text) ?? none;
  }
  return pairing;
}

/** The most pairs that are in the same order on both sides. The others are those that moved. */
export function keepAscending(pairing: Pairing): Pairing {
  const lastByLength: number[] = [];
  const previous: number[] = pairing.map(() => none);
  for (const [to, from] of pairing.entries()) {
    if (from === none) continue;
    const isBelow = (length: number): boolean => (pairing[lastByLength[length] as number] as number) < from;
    const longest = lastByLength.length;
    const length = longest === 0 || isBelow(longest - 1) ? longest : bisect(longest, isBelow);
    previous[to] = lastByLength[length - 1] ?? none;
    lastByLength[length] = to;
  }
  const kept: Pairing = pairing.map(() => none);
  for (let to = lastByLength.at(-1) ?? none; to !== none; to = previous[to] as number) {
    kept[to] = pairing[to] as number;
  }
  return kept;
}

/** The same pairs, seen from the earlier sequence. */
export function invert(pairing: Pairing, beforeLength: number): Pairing {
  const inverse: Pairing = new Array(beforeLength).fill(none);
  for (const [to, from] of pairing.entries()) if (from !== none) inverse[from] = to;
  return inverse;
}

/** The positions without a partner that lie between the same two pairs. */
export interface UnpairedStretch {
  readonly before: number[];
  readonly after: number[];
}

export function gapsIn(pairing: Pairing, beforeLength: number): UnpairedStretch[] {
  const partners = invert(pairing, beforeLength);
  const gaps: UnpairedStretch[] = [];
  let gap: UnpairedStretch = { before: [], after: [] };
  let from = 0;
  for (const [to, anchor] of [...keepAscending(pairing), beforeLength].entries()) {
    if (pairing[to] === none) gap.after.push(to);
    if (anchor === none) continue;
    for (; from < anchor; from += 1) if (partners[from] === none) gap.before.push(from);
    if (gap.before.length + gap.after.length === 0) continue;
    gaps.push(gap);
    gap = { before: [], after: [] };
  }
  return gaps;
}

/** Pairs nothing if the sequences differ in too many places. */
function shortestEdit(before: string[], after: string[]): Pairing {
  const pairing: Pairing = after.map(() => none);
  const known = new Set(before);
  if (!after.some((text) => known.has(text))) return pairing;
  let from = 0;
  let to = 0;
  for (const { added, removed, count } of diffArrays(before, after, { maxEditLength: longestEditScript }) ?? []) {
    for (let step = 0; step < count && !added && !removed; step += 1) pairing[to + step] = from + step;
    if (!added) from += count;
    if (!removed) to += count;
  }
  return pairing;
}
