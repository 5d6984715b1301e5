import { bisect } from '../../bisect.js';
import type { Range } from '../core/splice.js';

/** Where each row of a table starts, in ascending order. */
export type RowOffsets = readonly number[] | Int32Array;

/** The rows in which a range of the text lies: from the last that starts at or before it, up to the first after it. */
export function rowsAround(starts: RowOffsets, { start, end }: Range): { from: number; to: number } {
  const countUpTo = (offset: number): number => bisect(starts.length, (row) => (starts[row] as number) <= offset);
  return { from: Math.max(countUpTo(start) - 1, 0), to: countUpTo(end) };
}

/**
 * The offsets after an edit.
 * @param fresh where the rows start that have replaced those from `from` up to `to`
 * @param growth how far the later rows have moved
 */
export function splicedOffsets(
  starts: RowOffsets,
  { from, to }: { from: number; to: number },
  fresh: readonly number[],
  growth: number,
): Int32Array {
  const shift = fresh.length - (to - from);
  const spliced = new Int32Array(starts.length + shift);
  spliced.set(starts instanceof Int32Array ? starts.subarray(0, from) : starts.slice(0, from));
  spliced.set(fresh, from);
  for (let row = to; row < starts.length; row += 1) spliced[row + shift] = (starts[row] as number) + growth;
  return spliced;
}
