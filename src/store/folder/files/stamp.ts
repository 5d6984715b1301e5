import fs, { type Stats } from 'node:fs';

const fields = new Float64Array(4);
const words = new Uint32Array(fields.buffer);

/** A 53-bit digest of a file's identity, size and times. One number a page keeps a large wiki's index small. */
export function stampOf(stats: Stats): number {
  fields[0] = stats.ino;
  fields[1] = stats.size;
  fields[2] = stats.mtimeMs;
  fields[3] = stats.ctimeMs;
  let low = 0;
  let high = 0;
  for (const word of words) {
    low = Math.imul(low ^ word, 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ word, 0x85ebca77);
    high ^= high >>> 13;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

/** The stamp of whatever a path leads to, at the cost of one system call; `undefined` for any failure. */
export function stampAt(file: string): number | undefined {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats && stampOf(stats);
  } catch {
    return undefined;
  }
}

/**
 * File times come from a clock that moves in ticks. Where times have fractions of a second, a tick is shorter than
 * this.
 */
export const fineTickMs = 25;
/** FAT counts in steps of two seconds. */
const coarseTickMs = 2000 + fineTickMs;

export const tickOf = (stats: Stats): number => (stats.mtimeMs % 1000 === 0 ? coarseTickMs : fineTickMs);

/**
 * A file's stamp, provided that any later edit is sure to change it. Within the tick of the file's last change, another
 * edit of the same size would leave the stamp as it is, so then only the bytes can tell. Call it before reading them.
 */
export function settledStamp(stats: Stats): number | undefined {
  const now = Date.now();
  const tick = tickOf(stats);
  return now - stats.ctimeMs > tick && Math.abs(now - stats.mtimeMs) > tick ? stampOf(stats) : undefined;
}

/** Whether a file may have changed since a moment. It errs towards yes by one tick. */
export const mayHaveChangedSince = (stats: Stats, time: number): boolean => stats.ctimeMs >= time - tickOf(stats);
