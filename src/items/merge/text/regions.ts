import { alignTexts, none } from '../core/align.js';
import { type Branch, branches, type Sides } from '../core/sides.js';

/** One side has these of its own elements in the place of the base's elements from `start` up to `end`. */
export interface SideHunk {
  readonly branch: Branch;
  readonly start: number;
  readonly end: number;
  readonly added: readonly number[];
}

/** A stretch of the base, with the hunks that overlap in it. */
export interface Region {
  readonly start: number;
  end: number;
  readonly hunks: SideHunk[];
}

/**
 * The stretches of a sequence that either side changed. Changes to neighbouring elements stay apart,
 * while two insertions at one place share a region.
 */
export function changedRegions(keys: Sides<readonly string[]>): Region[] {
  const hunks = branches.flatMap((branch) => hunksOf(keys, branch));
  hunks.sort((a, b) => a.start - b.start || a.end - b.end);

  /** Whether the other side makes the same insertion, at the edge of a replacement. */
  const isRepeated = ({ branch, start, end, added }: SideHunk, neighbour: SideHunk | undefined): boolean => {
    if (start < end || !neighbour || neighbour.start === neighbour.end) return false;
    if (neighbour.start !== start && neighbour.end !== start) return false;
    const offset = neighbour.start === start ? 0 : neighbour.added.length - added.length;
    return added.every(
      (index, at) => keys[branch][index] === keys[neighbour.branch][neighbour.added[offset + at] ?? none],
    );
  };

  const regions: Region[] = [];
  for (const [index, hunk] of hunks.entries()) {
    if (isRepeated(hunk, hunks[index - 1]) || isRepeated(hunk, hunks[index + 1])) continue;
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

/** The changes that one side made, in their order. */
export function hunksOf(keys: Sides<readonly string[]>, branch: Branch): SideHunk[] {
  const hunks: SideHunk[] = [];
  let start = 0;
  let added: number[] = [];
  for (const [index, end] of [...alignTexts(keys.base, keys[branch]), keys.base.length].entries()) {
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
  return hunks;
}
