import { bisect } from '../../bisect.js';
import { TimeSlice } from '../../time-slice.js';

/** Orders two records by their positions. It gives 0 for a tie. */
export type Compare = (a: number, b: number) => number;

export function everyPosition(count: number): Int32Array {
  const positions = new Int32Array(count);
  for (let index = 0; index < count; index += 1) positions[index] = index;
  return positions;
}

/** A run of this length sorts, or merges, in about a millisecond. */
const runLength = 2048;

/** The positions of all records, sorted, and kept so as single records come and go. Ties keep source order. */
export class SortOrder {
  positions: Int32Array = new Int32Array();

  constructor(private readonly compare: Compare) {}

  /** Sorts by merging, because the built-in sort cannot yield to other work. */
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

  /** Updates the order after a record has been replaced. */
  moved(position: number): void {
    const from = this.positions.indexOf(position);
    this.positions.copyWithin(from, from + 1);
    this.#place(position);
  }

  /** Updates the order after a record has been inserted. */
  inserted(position: number): void {
    const grown = new Int32Array(this.positions.length + 1);
    grown.set(this.positions);
    this.positions = grown;
    this.#shift(position, 1);
    this.#place(position);
  }

  /** Updates the order after a record has been removed. */
  removed(position: number): void {
    const from = this.positions.indexOf(position);
    this.positions = this.positions.copyWithin(from, from + 1).subarray(0, -1);
    this.#shift(position, -1);
  }

  /** Merges the two sorted parts of `runs`, which meet at `middle`. */
  async #merge(runs: Int32Array, middle: number, into: Int32Array, timeSlice: TimeSlice): Promise<void> {
    let left = 0;
    let right = middle;
    for (let index = 0; index < runs.length; index += 1) {
      const isLeftFirst =
        right >= runs.length || (left < middle && this.compare(runs[left] as number, runs[right] as number) <= 0);
      into[index] = runs[isLeftFirst ? left++ : right++] as number;
      if (index % runLength === 0 && timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  #shift(from: number, step: number): void {
    const { positions } = this;
    for (let index = 0; index < positions.length; index += 1) {
      const position = positions[index] ?? 0;
      if (position >= from) positions[index] = position + step;
    }
  }

  /** Inserts a position where it belongs in the order. The last slot of the array must be free. */
  #place(position: number): void {
    const { positions } = this;
    const to = bisect(positions.length - 1, (index) => {
      const other = positions[index] ?? 0;
      return (this.compare(other, position) || other - position) < 0;
    });
    positions.copyWithin(to + 1, to, -1);
    positions[to] = position;
  }
}
