import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { LRUCache } from 'lru-cache';
import { unlessMissing } from '../files/file-errors.js';
import type { FileLocation } from '../files/folder.js';
import { fineTickMs, stampOf, tickOf } from '../files/stamp.js';

/** How long an editor may pause in the middle of saving a file. */
export const editorPauseMs = 250;

/**
 * Many editors save by emptying a file, or moving it away, and then writing it anew. A file that has just changed may
 * therefore hold only a part of its page, and an edit of that part would lose the rest. This class tells when a file
 * has been still for long enough to build on.
 */
export class Stillness {
  /** When each file was first seen in its present state. This bounds the wait where a file's time is of no use. */
  #firstSeen: LRUCache<string, { stamp: number | undefined; time: number }> | undefined;

  /** In how many milliseconds the file will count as still, unless it changes again. 0 means that it is still. */
  remainingMs({ file, stats }: FileLocation): number {
    // The removal of a file shows in the time of its folder.
    const changed = stats ?? unlessMissing(() => fs.statSync(path.dirname(file)));
    const age = changed ? leastAgeOf(changed) : editorPauseMs;
    if (age >= editorPauseMs) return 0;

    // With `max` in place of a size, the cache would allocate all its room at once.
    this.#firstSeen ??= new LRUCache({ maxSize: 100_000, sizeCalculation: () => 1, ttl: editorPauseMs * 20 });
    const stamp = stats && stampOf(stats);
    let seen = this.#firstSeen.get(file);
    if (!seen || seen.stamp !== stamp) {
      seen = { stamp, time: performance.now() };
      this.#firstSeen.set(file, seen);
    }
    return Math.max(Math.ceil(editorPauseMs - Math.max(age, performance.now() - seen.time)), 0);
  }
}

/**
 * Whether a file that holds the bytes of a write is the one that this write made, and so is complete. An editor's file
 * may hold just those bytes for a moment, with more to come. A write fills its file at about the time of its revision,
 * and renames it afterwards, which sets the change time alone.
 */
export const isFromWrite = (stats: Stats | undefined, writeTime: string | undefined): boolean =>
  stats !== undefined &&
  writeTime !== undefined &&
  (stats.mtimeMs <= Date.parse(writeTime) + fineTickMs || stats.ctimeMs > stats.mtimeMs);

/** A file's time is rounded down to a tick of its file system, so the change may be that much younger. */
const leastAgeOf = (stats: Stats): number => Date.now() - stats.mtimeMs - tickOf(stats);
