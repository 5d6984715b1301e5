import { bisect } from '../../bisect.js';
import { TimeSlice } from '../../time-slice.js';

/** Orders two records by their positions. It gives 0 for a tie. */
export type Compare = (a: number, b: number) => number;

export function everyPosition(count: number): Int32Array {
  const positions = new Int32Array(count);
  for (let at = 0; at < count; at += 1) positions[at] = at;
  return positions;
}

/** A run of this length sorts, or merges, in about a millisecond. */
const runLength = 2048;

/** The positions of all records, sorted, and kept so as single records come and go. Ties keep source order. */
export class SortOrder {
  positions: Int32Array = new Int32Array();

  constructor(private readonly compare: Compare) {}

  /** A merge sort, because the built-in one cannot take turns with other work. */
  async sort(count: number): Promise<void> {
    const timeSlice = new TimeSlice();
    let from = everyPosition(count);
    let to: Int32Array = new Int32Array(count);
    for (let start = 0; start < count; start += runLength) {
      from.subarray(start, start + runLength).sort((a, b) => this.compare(a, b) || a - b);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    for (let width = runLength; width < count; width *= 2) {
      for (let start = 0; start < count; start += 2 * width) {
        await this.#merge(from.subarray(start, start + 2 * width), width, to.subarray(start), timeSlice);
      }
      [from, to] = [to, from];
    }
    this.positions = from;
  }

  /** Follows a record that has been replaced. */
  moved(position: number): void {
    const from = this.positions.indexOf(position);
    this.positions.copyWithin(from, from + 1);
    this.#place(position);
  }

  /** Follows a record that has been inserted. */
  inserted(position: number): void {
    const grown = new Int32Array(this.positions.length + 1);
    grown.set(this.positions);
    this.positions = grown;
    this.#shift(position, 1);
    this.#place(position);
  }

  /** Follows a record that has been removed. */
  removed(position: number): void {
    const from = this.positions.indexOf(position);
    this.positions = this.positions.copyWithin(from, from + 1).subarray(0, -1);
    this.#shift(position, -1);
  }

  /** `runs` is sorted up to `middle`, and again from there. */
  async #merge(runs: Int32Array, middle: number, into: Int32Array, timeSlice: TimeSlice): Promise<void> {
    let left = 0;
    let right = middle;
    for (let at = 0; at < runs.length; at += 1) {
      const isLeftFirst =
        right >= runs.length || (left < middle && this.compare(runs[left] as number, runs[right] as number) <= 0);
      into[at] = runs[isLeftFirst ? left++ : right++] as number;
      if (at % runLength === 0 && timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  #shift(from: number, step: number): void {
    const { positions } = this;
    for (let at = 0; at < positions.length; at += 1) {
      const position = positions[at] ?? 0;
      if (position >= from) positions[at] = position + step;
    }
  }

  /** Inserts a position where it belongs in the order. The last slot of the array must be free. */
  #place(position: number): void {
    const { positions } = this;
    const to = bisect(positions.length - 1, (at) => {
      const other = positions[at] ?? 0;
      return (this.compare(other, position) || other - position) < 0;
    });
    positions.copyWithin(to + 1, to, -1);
    positions[to] = position;
  }
}
