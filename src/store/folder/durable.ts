import fs, { type Stats } from 'node:fs';
import { promisify } from 'node:util';
import { codeOf, isDenied, isMissing } from './faults.js';
import { smallFileBytes } from './page-file.js';

const mostOpenFiles = 32;

const write = promisify(fs.write);

const fsync = (fd: number): Promise<void> =>
  new Promise((resolve, reject) => fs.fsync(fd, (error) => (error ? reject(error) : resolve())));

/** Starts jobs in order, to run side by side. After a failure it starts no more, and throws once those that run have ended. */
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

/** Only root can give a file away, and some file systems have neither owners nor modes. */
function wherePossible(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (isDenied(error) || ['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error))) return false;
    throw error;
  }
}

function copyPermissions(fd: number, { uid, gid, mode }: Stats): void {
  const own = fs.fstatSync(fd);
  if (own.uid !== uid || own.gid !== gid) {
    if (!wherePossible(() => fs.fchownSync(fd, uid, gid))) wherePossible(() => fs.fchownSync(fd, own.uid, gid));
  }
  if (own.mode !== mode) wherePossible(() => fs.fchmodSync(fd, mode & 0o7777));
}

/** Makes a new file, with the owner and mode of the one that it is to replace, and flushes it to the disk. */
export async function writeFlushed(file: string, bytes: Buffer, replaces: Stats | undefined): Promise<void> {
  const fd = fs.openSync(file, 'wx', replaces ? replaces.mode & 0o777 : 0o666);
  try {
    if (replaces) copyPermissions(fd, replaces);
    if (bytes.length <= smallFileBytes) fs.writeFileSync(fd, bytes);
    else for (let at = 0; at < bytes.length; ) at += (await write(fd, bytes, at)).bytesWritten;
    await fsync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/**
 * Renames a file over another. The system frees a file's space when its last user lets go, which for a large one takes
 * milliseconds. So that this happens off the event loop, the old file is held open across the rename.
 */
export function replaceFile(target: string, replacement: string, targetBytes: number): void {
  const hold = targetBytes > smallFileBytes && process.platform !== 'win32';
  const fd = hold ? fs.openSync(target, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK) : undefined;
  try {
    fs.renameSync(replacement, target);
  } finally {
    if (fd !== undefined) fs.close(fd, () => {});
  }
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
