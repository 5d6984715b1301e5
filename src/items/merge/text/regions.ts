import { none, type Pairing } from '../match/align.js';
import { type Branch, branches } from '../sides.js';

/** One side has these of its own elements in the place of the base's elements from `start` up to `end`. */
export interface Hunk {
  readonly branch: Branch;
  readonly start: number;
  readonly end: number;
  readonly added: readonly number[];
}

/** A stretch of the base, with the hunks that overlap in it. */
export interface Region {
  readonly start: number;
  end: number;
  readonly hunks: Hunk[];
}

/**
 * The stretches of a sequence that either side changed. Changes to neighbouring elements stay apart,
 * while two insertions at one place share a region.
 * @param kept for each side, the ascending pairing of the elements that it left in their places
 */
export function changedRegions(baseLength: number, kept: Record<Branch, Pairing>): Region[] {
  const hunks: Hunk[] = [];
  for (const branch of branches) {
    let start = 0;
    let added: number[] = [];
    for (const [index, end] of [...kept[branch], baseLength].entries()) {
      if (end === none) {
        added.push(index);
        continue;
      }
      if (end > start || added.length > 0) {
        hunks.push({ branch, start, end, added });
        added = [];
      }
      start = end + 1;
    }
  }
  const regions: Region[] = [];
  for (const hunk of hunks.sort((a, b) => a.start - b.start || a.end - b.end)) {
    const last = regions.at(-1);
    if (last && (hunk.start < last.end || hunk.end === last.start)) {
      last.end = Math.max(last.end, hunk.end);
      last.hunks.push(hunk);
    } else {
      regions.push({ start: hunk.start, end: hunk.end, hunks: [hunk] });
    }
  }
  return regions;
}
