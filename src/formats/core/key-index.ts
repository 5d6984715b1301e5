import { finish, type Steps } from './chunks/steps.js';
import type { KeptChildren } from './node.js';

/** A row's key, or undefined for a row that has none. */
export type KeyAt = (row: number) => string | undefined;

/** The seed is random, so that a table cannot be written to make its keys collide. */
const seed = (Math.random() * 2 ** 32) | 0;

const noKey = 0;

function hashOf(key: string | undefined): number {
  if (key === undefined) return noKey;
  let hash = seed;
  for (let offset = 0; offset < key.length; offset += 1) {
    hash = Math.imul(hash ^ key.charCodeAt(offset), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash === noKey ? 1 : hash;
}

const rowsPerStep = 1024;

/**
 * Sorting the rows into buckets costs about as much as this many searches of all hashes, and an edit makes only a few.
 */
const searchesBeforeBuckets = 32;

/** Rows count from 1 here, so that 0 can stand for none. */
interface Buckets {
  /** The first row of each bucket. */
  readonly first: Int32Array;
  /** For each row, the next row in its bucket. */
  readonly next: Int32Array;
}

/**
 * Rows by the value of one column. It holds only hashes: those build many times faster than a Map of strings, keep no
 * text alive, and can be handed on to the table that an edit makes. The keys themselves come from a `KeyAt`.
 */
export class KeyIndex {
  readonly #hashes: Int32Array;
  #buckets: Buckets | undefined;
  #searches = 0;
  /** The hash of a key that several rows have, or `noKey` if there is none. It is undefined until that is known. */
  #repeat: number | undefined;

  private constructor(hashes: Int32Array) {
    this.#hashes = hashes;
  }

  static *build(rowCount: number, keyAt: KeyAt): Steps<KeyIndex> {
    const index = new KeyIndex(new Int32Array(rowCount));
    for (let row = 0; row < rowCount; row += 1) {
      index.#hashes[row] = hashOf(keyAt(row));
      if (row % rowsPerStep === 0) yield;
    }
    yield* index.#fillBuckets(keyAt);
    return index;
  }

  /** The positions of the rows that have this key, in ascending order. */
  rowsWith(key: string, keyAt: KeyAt): number[] {
    return this.#rowsWithHash(hashOf(key), keyAt).filter((row) => keyAt(row) === key);
  }

  /** Whether no two rows have the same key. */
  isUnique(keyAt: KeyAt): boolean {
    if (this.#repeat === undefined) finish(this.#fillBuckets(keyAt));
    return this.#repeat === noKey;
  }

  /**
   * The index of the rows after an edit. It reads only the keys of those that were not kept.
   * @param keyAt gives the keys after the edit
   * @returns undefined if most rows are new, since nobody may ever ask for their keys
   */
  *afterEdit(rowCount: number, kept: readonly KeptChildren[], keyAt: KeyAt): Steps<KeyIndex | undefined> {
    const keptCount = kept.reduce((sum, { length }) => sum + length, 0);
    if (2 * keptCount < rowCount) return undefined;
    const freshHashes = new Map<number, number>();
    let row = 0;
    for (const { newIndex, length } of [...kept, { newIndex: rowCount, length: 0 }]) {
      for (; row < newIndex; row += 1) {
        freshHashes.set(row, hashOf(keyAt(row)));
        if (freshHashes.size % rowsPerStep === 0) yield;
      }
      row += length;
    }

    const staysInPlace = rowCount === this.#hashes.length && kept.every(({ index, newIndex }) => index === newIndex);
    const isSame = staysInPlace && [...freshHashes].every(([row, hash]) => this.#hashes[row] === hash);
    const next = new KeyIndex(isSame ? this.#hashes : new Int32Array(rowCount));
    if (isSame) next.#buckets = this.#buckets;
    else {
      for (const { index, newIndex, length } of kept) {
        next.#hashes.set(this.#hashes.subarray(index, index + length), newIndex);
      }
      for (const [row, hash] of freshHashes) next.#hashes[row] = hash;
    }
    if (this.#repeat === undefined || freshHashes.size > searchesBeforeBuckets) return next;

    // A repeat is the one that was known, or involves a fresh row. If the known one is gone, there may be another.
    const suspects = [this.#repeat, ...freshHashes.values()].filter((hash) => hash !== noKey);
    for (const hash of suspects) {
      const [first, second] = next.#rowsWithHash(hash, keyAt, 2);
      if (first === undefined || second === undefined) continue;
      if (keyAt(first) === keyAt(second)) next.#repeat = hash;
      return next;
    }
    if (this.#repeat === noKey) next.#repeat = noKey;
    return next;
  }

  #rowsWithHash(hash: number, keyAt: KeyAt, most = Infinity): number[] {
    const hashes = this.#hashes;
    const rows: number[] = [];
    this.#searches += 1;
    if (!this.#buckets && this.#searches > searchesBeforeBuckets) finish(this.#fillBuckets(keyAt));
    if (this.#buckets) {
      const { first, next } = this.#buckets;
      for (let row = first[hash & (first.length - 1)] ?? 0; row > 0 && rows.length < most; row = next[row - 1] ?? 0) {
        if (hashes[row - 1] === hash) rows.push(row - 1);
      }
    } else {
      for (let row = hashes.indexOf(hash); row >= 0 && rows.length < most; row = hashes.indexOf(hash, row + 1)) {
        rows.push(row);
      }
    }
    return rows;
  }

  /** Also finds a repeat. Rows are added from last to first, so that each bucket lists them in ascending order. */
  *#fillBuckets(keyAt: KeyAt): Steps {
    const hashes = this.#hashes;
    const first = new Int32Array(2 ** Math.ceil(Math.log2(hashes.length + 1)));
    const next = new Int32Array(hashes.length);
    let repeat = noKey;
    for (let row = hashes.length - 1; row >= 0; row -= 1) {
      if (row % (16 * rowsPerStep) === 0) yield;
      const hash = hashes[row] as number;
      if (hash === noKey) continue;
      const bucket = hash & (first.length - 1);
      for (let other = first[bucket] ?? 0; other > 0 && repeat === noKey; other = next[other - 1] ?? 0) {
        if (hashes[other - 1] === hash && keyAt(other - 1) === keyAt(row)) repeat = hash;
      }
      next[row] = first[bucket] ?? 0;
      first[bucket] = row + 1;
    }
    this.#buckets = { first, next };
    this.#repeat = repeat;
  }
}
