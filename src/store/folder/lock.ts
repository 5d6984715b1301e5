import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WikiError } from '../../errors.js';
import { codeOf } from './faults.js';
import { Sqlite } from './sqlite.js';

const patienceMs = 30_000;

/** SQLite's write lock on an empty database. It works on every platform, and ends with the process that holds it. */
class FileLock {
  readonly #file: string;
  #database: Sqlite | undefined;

  constructor(file: string) {
    this.#file = file;
  }

  get held(): boolean {
    return this.#database?.inTransaction === true && !this.#database.orphaned;
  }

  /** Polls, since waiting inside SQLite would stop the event loop. */
  async take(deadline: number, prepareFolder: () => void): Promise<void> {
    while (!this.#tryTake(prepareFolder)) {
      if (performance.now() > deadline) {
        throw new WikiError(
          'unavailable',
          `Another process has kept this wiki locked for ${patienceMs / 1000} s. Try again, or end that process.`,
        );
      }
      await sleep(1);
    }
  }

  release(): void {
    this.#database?.exec('ROLLBACK');
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #tryTake(prepareFolder: () => void): boolean {
    if (this.#database?.orphaned) this.close();
    try {
      if (!this.#database) {
        prepareFolder();
        this.#database = new Sqlite(this.#file, 'mode=rwc');
        // Otherwise each taking of the lock would make a journal file.
        this.#database.exec('PRAGMA journal_mode = MEMORY');
      }
      this.#database.exec('BEGIN IMMEDIATE');
      return true;
    } catch (error) {
      if (codeOf(error).startsWith('SQLITE_BUSY')) return false;
      throw error;
    }
  }
}

/**
 * Lets one process at a time write to a wiki. Whoever waits holds a turnstile that everyone must pass on the way to
 * the lock, so a busy writer cannot take the lock again ahead of one that is waiting.
 */
export class WriteLock {
  readonly #turnstile: FileLock;
  readonly #lock: FileLock;
  readonly #prepareFolder: () => void;
  #reservedUntil = 0;
  #reservation: NodeJS.Timeout | undefined;

  /** `prepareFolder` makes the folder of the lock files. It is called again if they are deleted. */
  constructor(folder: string, prepareFolder: () => void) {
    this.#turnstile = new FileLock(path.join(folder, 'turnstile'));
    this.#lock = new FileLock(path.join(folder, 'lock'));
    this.#prepareFolder = prepareFolder;
  }

  /** One call at a time. */
  async hold<T>(work: () => Promise<T>, waitMs = patienceMs): Promise<T> {
    clearTimeout(this.#reservation);
    if (!this.#lock.held) await this.#take(performance.now() + waitMs);
    try {
      return await work();
    } finally {
      const reservedMs = this.#reservedUntil - performance.now();
      if (reservedMs > 0) this.#reservation = setTimeout(() => this.#lock.close(), reservedMs).unref();
      else this.#lock.release();
    }
  }

  /** Keeps the lock for this long even after the work that holds it has ended. */
  reserve(ms: number): void {
    this.#reservedUntil = performance.now() + ms;
  }

  close(): void {
    clearTimeout(this.#reservation);
    this.#turnstile.close();
    this.#lock.close();
  }

  async #take(deadline: number): Promise<void> {
    await this.#turnstile.take(deadline, this.#prepareFolder);
    try {
      await this.#lock.take(deadline, this.#prepareFolder);
    } finally {
      this.#turnstile.release();
    }
  }
}
