import type { Steps } from '../core/chunks/steps.js';
import type { Range } from '../core/splice.js';

/** The seed is random, so that a table cannot be written to make its keys collide. */
const seed = (Math.random() * 2 ** 32) | 0;

function hashOf(text: string, { start, end }: Range): number {
  let hash = seed;
  for (let offset = start; offset < end; offset += 1) {
    hash = Math.imul(hash ^ text.charCodeAt(offset), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

export const rowsPerStep = 1024;

/** Where a row's key is in the text. */
export type KeyAt = (row: number) => Range;

/**
 * Rows by the value of one column. It holds only numbers: that builds many times faster than a Map of strings, and
 * stays true for a later text of the table in which no key has changed.
 */
export class KeyIndex {
  isUnique = true;
  readonly #hashes: Int32Array;
  /** The first row of each bucket. Rows count from 1 here, so that 0 can stand for none. */
  readonly #first: Int32Array;
  /** For each row, the next row in its bucket. */
  readonly #next: Int32Array;

  private constructor(rowCount: number) {
    this.#hashes = new Int32Array(rowCount);
    this.#next = new Int32Array(rowCount);
    this.#first = new Int32Array(2 ** Math.ceil(Math.log2(rowCount + 1)));
  }

  static *build(text: string, rowCount: number, keyAt: KeyAt): Steps<KeyIndex> {
    const index = new KeyIndex(rowCount);
    for (let end = rowCount; end > 0; end -= rowsPerStep) {
      index.#add(text, Math.max(end - rowsPerStep, 0), end, keyAt);
      yield;
    }
    return index;
  }

  /** Rows are added from last to first, so that each bucket lists them in ascending order. */
  #add(text: string, from: number, to: number, keyAt: KeyAt): void {
    const keyOf = (row: number): string => text.slice(keyAt(row).start, keyAt(row).end);
    for (let row = to - 1; row >= from; row -= 1) {
      const hash = hashOf(text, keyAt(row));
      const bucket = hash & (this.#first.length - 1);
      const head = this.#first[bucket] ?? 0;
      for (let other = head; other > 0 && this.isUnique; other = this.#next[other - 1] ?? 0) {
        if (this.#hashes[other - 1] === hash && keyOf(other - 1) === keyOf(row)) this.isUnique = false;
      }
      this.#hashes[row] = hash;
      this.#next[row] = head;
      this.#first[bucket] = row + 1;
    }
  }

  /** The positions of the rows that have this key, in ascending order. */
  rowsWith(key: string, text: string, keyAt: KeyAt): number[] {
    const hash = hashOf(key, { start: 0, end: key.length });
    const rows: number[] = [];
    for (let row = this.#first[hash & (this.#first.length - 1)] ?? 0; row > 0; row = this.#next[row - 1] ?? 0) {
      if (this.#hashes[row - 1] !== hash) continue;
      const { start, end } = keyAt(row - 1);
      if (text.slice(start, end) === key) rows.push(row - 1);
    }
    return rows;
  }
}
