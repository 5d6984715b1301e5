import fs from 'node:fs';
import { promisify } from 'node:util';
import { Mutex } from '../../../mutex.js';
import { TimeSlice } from '../../../time-slice.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import { pageTooLarge } from '../../refusals.js';
import { explainFileError, isMissing } from './file-errors.js';
import type { FileLocation } from './folder.js';
import { settledStamp } from './stamp.js';

export interface PageFile {
  readonly bytes: Buffer;
  /** While the file has this stamp it has these bytes. Absent for a file that changed only just now. */
  stamp: number | undefined;
}

/** Up to this size, a trip through the thread pool costs more than the reading itself. */
const smallFileBytes = 256 * 1024;

// If the file is swapped after it was located, these flags keep a read from following a link or waiting on a pipe.
const readFlags = fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK;

const read = promisify(fs.read);

/** Large files are read one at a time, which bounds the open files however many reads are waiting. */
const largeReads = new Mutex();

/** Reads a file in one call, and answers `undefined` if the file turns out to have another size. */
function readSmall(file: string, size: number): Buffer | undefined {
  const fd = fs.openSync(file, readFlags);
  try {
    const buffer = Buffer.allocUnsafe(size + 1);
    return fs.readSync(fd, buffer, 0, size + 1, 0) === size ? buffer.subarray(0, size) : undefined;
  } finally {
    fs.closeSync(fd);
  }
}

async function readLarge({ page, file }: FileLocation, mostBytes: number): Promise<PageFile | undefined> {
  const fd = fs.openSync(file, readFlags);
  try {
    const stats = fs.fstatSync(fd);
    if (!stats.isFile()) return undefined;
    if (stats.size > mostBytes) throw pageTooLarge(page, stats.size, mostBytes);
    const stamp = settledStamp(stats);
    const bytes = Buffer.allocUnsafe(stats.size);
    for (let length = 0; length < bytes.length; ) {
      const { bytesRead } = await read(fd, bytes, length, bytes.length - length, length);
      if (bytesRead === 0) return { bytes: bytes.subarray(0, length), stamp: undefined };
      length += bytesRead;
    }
    return { bytes, stamp };
  } finally {
    fs.closeSync(fd);
  }
}

/** One buffer serves all comparisons, since each is done with it before it pauses. */
let piece: Buffer | undefined;

/** Compares a large file piece by piece. Memory for all of it would cost many times more than the reading does. */
async function largeFileHolds(file: string, bytes: Buffer): Promise<boolean> {
  piece ??= Buffer.allocUnsafeSlow(smallFileBytes);
  const fd = fs.openSync(file, readFlags);
  try {
    const timeSlice = new TimeSlice();
    for (let at = 0; ; ) {
      const length = fs.readSync(fd, piece, 0, piece.length, at);
      if (length === 0) return at === bytes.length;
      if (!piece.subarray(0, length).equals(bytes.subarray(at, at + length))) return false;
      at += length;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * Reads a page's file, and answers `undefined` unless there is a regular file.
 * @param expected the bytes that it probably has. A large file that has them is answered with that very buffer.
 */
export async function readPageFile(
  location: FileLocation,
  mostBytes: number,
  expected?: Buffer,
): Promise<PageFile | undefined> {
  const { page, file, stats } = location;
  if (!stats?.isFile()) return undefined;
  if (stats.size > mostBytes) throw pageTooLarge(page, stats.size, mostBytes);
  try {
    const stamp = settledStamp(stats);
    const bytes = stats.size <= smallFileBytes ? readSmall(file, stats.size) : undefined;
    if (bytes) return { bytes, stamp };
    if (expected?.length === stats.size && (await largeFileHolds(file, expected))) return { bytes: expected, stamp };
    return await largeReads.run(() => readLarge(location, mostBytes));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw explainFileError(error, 'read', page);
  }
}

/** Whether a file has exactly these bytes, or for `undefined`, whether there is no such file. */
export async function fileHolds(location: FileLocation, bytes: Buffer | undefined): Promise<boolean> {
  if (location.stats?.size !== bytes?.length) return false;
  return sameBytes((await readPageFile(location, Number.POSITIVE_INFINITY, bytes))?.bytes, bytes);
}
