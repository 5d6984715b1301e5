import { bisect } from '../../bisect.js';
import type { Positions } from '../core/member-index.js';

/** Ascending indexes in a chunk, and the position of that chunk's first item. */
export interface PositionsInChunk {
  readonly first: number;
  readonly indexes: readonly number[];
}

/** The positions in consecutive chunks, taken as one list without being copied. */
export class JoinedPositions implements Positions {
  readonly length: number = 0;
  /** How many positions stand before those of each chunk. */
  readonly #before: number[] = [];

  constructor(private readonly chunks: readonly PositionsInChunk[]) {
    for (const { indexes } of chunks) {
      this.#before.push(this.length);
      this.length += indexes.length;
    }
  }

  at(index: number): number | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const chunk = bisect(this.chunks.length, (at) => (this.#before[at] as number) <= index) - 1;
    const { first, indexes } = this.chunks[chunk] as PositionsInChunk;
    return first + (indexes[index - (this.#before[chunk] as number)] as number);
  }

  countBelow(position: number): number {
    return bisect(this.length, (index) => (this.at(index) as number) < position);
  }

  *[Symbol.iterator](): Iterator<number> {
    for (const { first, indexes } of this.chunks) for (const index of indexes) yield first + index;
  }
}
