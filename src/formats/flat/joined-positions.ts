import { bisect } from '../../bisect.js';
import type { Positions } from '../core/member-index.js';

/** Ascending indexes in a run, and the position of that run's first item. */
export interface PositionsInRun {
  readonly first: number;
  readonly indexes: readonly number[];
}

/** The positions in consecutive runs, taken as one list without being copied. */
export class JoinedPositions implements Positions {
  readonly length: number = 0;
  /** How many positions stand before those of each run. */
  readonly #before: number[] = [];

  constructor(private readonly runs: readonly PositionsInRun[]) {
    for (const { indexes } of runs) {
      this.#before.push(this.length);
      this.length += indexes.length;
    }
  }

  at(index: number): number | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const run = bisect(this.runs.length, (at) => (this.#before[at] as number) <= index) - 1;
    const { first, indexes } = this.runs[run] as PositionsInRun;
    return first + (indexes[index - (this.#before[run] as number)] as number);
  }

  countBelow(position: number): number {
    return bisect(this.length, (index) => (this.at(index) as number) < position);
  }

  *[Symbol.iterator](): Iterator<number> {
    for (const { first, indexes } of this.runs) for (const index of indexes) yield first + index;
  }
}
