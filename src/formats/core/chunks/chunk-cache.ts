import { bisect } from '../../../bisect.js';
import { withoutSharedEnds } from '../shared-ends.js';
import { type Source, SourceMemo } from '../source.js';
import type { Range, Splice } from '../splice.js';
import type { Steps } from './steps.js';

/*
 * A format reads a long text as a series of chunks, each of which parses alone. That serves two ends. A first read can
 * pause between chunks. And a spliced text inherits the chunks that no splice touched, so only the others are parsed
 * again.
 */

/** A range of a text, and what a format made of it. */
export interface Chunk<Parsed> extends Range {
  /**
   * This is shared by all texts that inherit the chunk. So it depends on the chunk's own text alone, and its offsets
   * count from the chunk's start. It must not keep the page's text alive, as a `Source` or a slice of that text would.
   */
  readonly parsed: Parsed;
}

/**
 * Parses one chunk that starts at `start` and is not empty, or returns undefined if the text cannot be read in chunks.
 * @param limit where the next known chunk starts, or else the range ends. A chunk may end after a known one's start,
 *   but
 *   that one is then lost.
 * @param earlier the chunks of the range so far
 */
export type ChunkReader<Parsed> = (
  start: number,
  limit: number,
  earlier: readonly Chunk<Parsed>[],
) => Chunk<Parsed> | undefined;

/** For each text, the chunks that each cache knows in it, in order and without overlap. */
const chunksBySource = new SourceMemo<Map<object, readonly Chunk<unknown>[]>>();

/** The chunks that one parser has found in each text. */
export class ChunkCache<Parsed> {
  /**
   * Covers a range with chunks, and parses only those that are not known yet, one in each step.
   * @param fits whether a known chunk may be used after these others, for a format in which that can matter
   */
  *read(
    source: Source,
    range: Range,
    readChunk: ChunkReader<Parsed>,
    fits?: (chunk: Chunk<Parsed>, earlier: readonly Chunk<Parsed>[]) => boolean,
  ): Steps<Chunk<Parsed>[] | undefined> {
    const known = this.#knownIn(source);
    const chunks: Chunk<Parsed>[] = [];
    let next = bisect(known.length, (index) => (known[index] as Chunk<Parsed>).start < range.start);
    let offset = range.start;
    let followsKnownChunk = false;
    while (offset < range.end) {
      while ((known[next]?.start ?? Infinity) < offset) next += 1;
      let chunk = known[next];
      if (chunk?.start === offset && chunk.end <= range.end && fits?.(chunk, chunks) !== false)
        followsKnownChunk = true;
      else {
        const following = chunk?.start === offset ? known[next + 1] : chunk;
        const limit = Math.min(following?.start ?? range.end, range.end);
        chunk = readChunk(offset, limit, chunks);
        if (!chunk && followsKnownChunk) {
          // An edit may have made the start of this chunk a place where none can start.
          offset = (chunks.pop() as Chunk<Parsed>).start;
          chunk = readChunk(offset, limit, chunks);
        }
        if (!chunk) break;
        followsKnownChunk = false;
        // A chunk may keep a node for every few characters.
        source.noteUse((chunk.end - chunk.start) >> 2);
        yield;
      }
      chunks.push(chunk);
      offset = chunk.end;
    }
    this.#keep(source, { start: range.start, end: offset }, chunks);
    return offset < range.end ? undefined : chunks;
  }

  #knownIn(source: Source): readonly Chunk<Parsed>[] {
    return (chunksBySource.get(source)?.get(this) ?? []) as readonly Chunk<Parsed>[];
  }

  #keep(source: Source, { start, end }: Range, chunks: readonly Chunk<Parsed>[]): void {
    const known = this.#knownIn(source);
    const all = [
      ...known.filter((chunk) => chunk.end <= start),
      ...chunks,
      ...known.filter((chunk) => chunk.start >= end),
    ];
    chunksBySource.set(source, (chunksBySource.get(source) ?? new Map()).set(this, all));
  }
}

/** Hands a spliced text the chunks that no splice touches or borders on, each at its new place. */
export function carryChunks(before: Source, after: Source, splices: readonly Splice[]): void {
  const caches = chunksBySource.get(before);
  if (!caches) return;
  // A text that is replaced as a whole, as by a save from an editor, is mostly what it was.
  const narrowed = splices.length === 1 ? splices.map((splice) => withoutSharedEnds(before.text, splice)) : splices;
  const sorted = narrowed.toSorted((a, b) => a.start - b.start || a.end - b.end);
  chunksBySource.set(after, new Map([...caches].map(([cache, chunks]) => [cache, untouched(chunks, sorted)])));
}

function untouched(chunks: readonly Chunk<unknown>[], splices: readonly Splice[]): Chunk<unknown>[] {
  const kept: Chunk<unknown>[] = [];
  let next = 0;
  let growth = 0;
  for (const chunk of chunks) {
    let splice = splices[next];
    while (splice && splice.end < chunk.start) {
      growth += splice.text.length - (splice.end - splice.start);
      next += 1;
      splice = splices[next];
    }
    if (splice && splice.start <= chunk.end) continue;
    kept.push(growth === 0 ? chunk : { start: chunk.start + growth, end: chunk.end + growth, parsed: chunk.parsed });
  }
  return kept;
}

/** A copy of a range's text that does not keep the whole text alive, as a slice does in V8. */
export const copyOfRange = (source: Source, range: Range): string => structuredClone(source.slice(range));
