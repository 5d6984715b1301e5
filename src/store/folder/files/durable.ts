import fs, { type Stats } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf, isMissing } from './file-errors.js';
import { createFile } from './permissions.js';

const mostOpenFiles = 32;
/** Up to this size a file is written at once, so that its flush is under way while the event loop does other work. */
const mostBytesAtOnce = 1024 * 1024;

const write = promisify(fs.write);

const fsync = (fd: number): Promise<void> =>
  new Promise((resolve, reject) => fs.fsync(fd, (error) => (error ? reject(error) : resolve())));

/**
 * Starts jobs in order, to run side by side. After a failure it starts no more, and throws once those that run have
 * ended.
 */
export async function inParallel(jobs: readonly (() => Promise<void>)[]): Promise<void> {
  const waiting = jobs.toReversed();
  const failures: unknown[] = [];
  const work = async (): Promise<void> => {
    for (let job = waiting.pop(); job && failures.length === 0; job = waiting.pop()) {
      await job().catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs.length, mostOpenFiles) }, work));
  if (failures.length > 0) throw failures[0];
}

/**
 * Makes a new file and flushes it to the disk.
 * @param replaces the file whose owner, group and mode it takes; without one, it takes those of its folder
 */
export async function writeFlushed(file: string, bytes: Buffer, replaces: Stats | undefined): Promise<void> {
  const fd = createFile(file, replaces);
  try {
    if (bytes.length <= mostBytesAtOnce) fs.writeFileSync(fd, bytes);
    else for (let at = 0; at < bytes.length; ) at += (await write(fd, bytes, at)).bytesWritten;
    await fsync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** How many replaced files are still being closed. */
let closing = 0;

/**
 * Renames a file over another. The system frees a file's space when its last user lets go, which takes longer than the
 * rename itself, and milliseconds for a large file. So that this happens off the event loop, the old file is held open
 * across the rename.
 */
export function replaceFile(target: string, replacement: string): void {
  const hold = closing < mostOpenFiles && process.platform !== 'win32';
  const fd = hold ? fs.openSync(target, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK) : undefined;
  try {
    fs.renameSync(replacement, target);
  } finally {
    if (fd !== undefined) {
      closing += 1;
      fs.close(fd, () => {
        closing -= 1;
      });
    }
  }
}

/** The pauses between attempts on Windows, about two seconds in all. */
const retryPausesMs = [10, 20, 40, 80, 160, 320, 640, 640];

/**
 * Runs a rename or a removal. Windows refuses one while another program, such as a virus scanner or an indexer, has the
 * file open, so there it is tried again. The operation must repeat any check that has to come right before it.
 */
export async function retryWhileInUse(operation: () => void): Promise<void> {
  for (const pauseMs of process.platform === 'win32' ? retryPausesMs : []) {
    try {
      return operation();
    } catch (error) {
      if (!['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error))) throw error;
    }
    await sleep(pauseMs);
  }
  operation();
}

async function flush(target: string, flags: string): Promise<void> {
  let fd: number | undefined;
  try {
    fd = fs.openSync(target, flags);
    await fsync(fd);
  } catch (error) {
    // Someone deleted it, or the file system cannot flush folders: either way nothing more can be done.
    if (!isMissing(error) && !['EINVAL', 'ENOTSUP'].includes(codeOf(error))) throw error;
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}

export const flushFile = (file: string): Promise<void> => flush(file, 'r+');

/** Makes a folder's entries durable. Windows has no call for this. */
export async function flushFolder(folder: string): Promise<void> {
  if (process.platform !== 'win32') await flush(folder, 'r');
}
