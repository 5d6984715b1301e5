import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { WikiError } from '../../errors.js';
import { codeOf, isBusy, isDenied, isMissing } from '../../store/folder/files/file-errors.js';
import { createFile } from '../../store/folder/files/permissions.js';
import { Sqlite } from '../../store/folder/state/sqlite.js';

const patienceMs = 30_000;

/**
 * Runs work while no other command does under the same lock file. The file exists only for that long. As in a wiki, the
 * lock is SQLite's, which ends with its process, so the file that a killed command leaves holds nobody up.
 */
export async function withFileLock<T>(lockFile: string, work: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + patienceMs;
  let release = tryLock(lockFile);
  while (!release) {
    if (performance.now() > deadline) {
      const mend = `Try again, or if no other command is running, delete ${lockFile}.`;
      throw new WikiError('unavailable', `The file has been locked for ${patienceMs / 1000} s. ${mend}`);
    }
    await sleep(1 + Math.random() * 10);
    release = tryLock(lockFile);
  }
  try {
    return await work();
  } finally {
    release();
  }
}

/** Answers with the function that releases the lock, or with undefined if another command has it or has just had it. */
function tryLock(lockFile: string): (() => void) | undefined {
  const fd = openOrCreate(lockFile);
  if (fd === undefined) return undefined;
  // A holder deletes the file before it lets go, and a lock on a deleted file keeps nobody out. While this process has
  // the file open, no other file can get its inode number.
  const isStillThere = (): boolean => fs.lstatSync(lockFile, { throwIfNoEntry: false })?.ino === fs.fstatSync(fd).ino;
  let database: Sqlite | undefined;
  const close = (): void => {
    database?.close();
    fs.closeSync(fd);
  };
  try {
    database = new Sqlite(lockFile, 'mode=rw');
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE; PRAGMA user_version = 1');
    if (isStillThere()) return () => release(lockFile, close);
  } catch (error) {
    if (!isBusy(error) && isStillThere()) {
      close();
      throw error;
    }
  }
  close();
  return undefined;
}

function openOrCreate(lockFile: string): number | undefined {
  try {
    return createFile(lockFile);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  try {
    return fs.openSync(lockFile, fs.constants.O_RDWR | fs.constants.O_NOFOLLOW);
  } catch (error) {
    // Its holder has just deleted it, or is another user, who will.
    if (isMissing(error) || isDenied(error)) return undefined;
    throw error;
  }
}

/** Windows deletes no file that SQLite has open. There the last command to close the file deletes it. */
function release(lockFile: string, close: () => void): void {
  const deletesFirst = process.platform !== 'win32';
  if (!deletesFirst) close();
  try {
    fs.unlinkSync(lockFile);
  } catch {
    // The write is done, and the next one takes the file over.
  }
  if (deletesFirst) close();
}
