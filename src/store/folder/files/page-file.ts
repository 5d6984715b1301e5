import fs from 'node:fs';
import { promisify } from 'node:util';
import { Mutex } from '../../../mutex.js';
import { pageTooLarge } from '../../refusals.js';
import { explain, isMissing } from './file-errors.js';
import type { FileLocation } from './folder.js';
import { settledStamp } from './stamp.js';

export interface PageFile {
  readonly bytes: Buffer;
  /** While the file has this stamp it has these bytes. Absent for a file that changed only just now. */
  stamp: number | undefined;
}

/** Up to this size, a trip through the thread pool costs more than the reading or writing itself. */
export const smallFileBytes = 256 * 1024;

// Should the file be swapped after it was located, neither follow a link nor wait on a pipe.
const readFlags = fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK;

const read = promisify(fs.read);

/** One at a time, which bounds the open files however many reads are waiting. */
const largeReads = new Mutex();

/** Reads in one call; `undefined` if the file turns out to have another size. */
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

/** The bytes at a place; `undefined` unless it holds a regular file. */
export async function readPageFile(place: FileLocation, mostBytes: number): Promise<PageFile | undefined> {
  const { page, file, stats } = place;
  if (!stats?.isFile()) return undefined;
  if (stats.size > mostBytes) throw pageTooLarge(page, stats.size, mostBytes);
  try {
    const stamp = settledStamp(stats);
    const bytes = stats.size <= smallFileBytes ? readSmall(file, stats.size) : undefined;
    return bytes ? { bytes, stamp } : await largeReads.run(() => readLarge(place, mostBytes));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw explain(error, 'read', page);
  }
}
