import { setTimeout as sleep } from 'node:timers/promises';
import { WikiError } from '../../../errors.js';
import { isBusy } from '../files/file-errors.js';
import { Sqlite } from './sqlite.js';
import type { StateFolder } from './state-folder.js';

const patienceMs = 30_000;

/** SQLite's write lock on an empty database. It works on every platform, and ends with the process that holds it. */
class FileLock {
  readonly #folder: StateFolder;
  readonly #name: string;
  #database: Sqlite | undefined;

  constructor(folder: StateFolder, name: string) {
    this.#folder = folder;
    this.#name = name;
  }

  get held(): boolean {
    return this.#database?.inTransaction === true && !this.#database.orphaned;
  }

  /** Polls for the lock, since waiting inside SQLite would stop the event loop. */
  async take(deadline: number): Promise<void> {
    while (!this.#tryTake()) {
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

  #tryTake(): boolean {
    if (this.#database?.orphaned) this.close();
    try {
      if (!this.#database) {
        this.#folder.prepareFile(this.#name);
        this.#database = new Sqlite(this.#folder.pathOf(this.#name), 'mode=rw');
      }
      // SQLite falls back to reading a file that it may not write, and then `BEGIN IMMEDIATE` succeeds without a lock.
      // A change, which is rolled back in the end, proves that the lock is held. Its journal is kept off the disk.
      this.#database.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE; PRAGMA user_version = 1');
      return true;
    } catch (error) {
      if (isBusy(error)) return false;
      this.close();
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
  #reservedUntil = 0;
  #reservation: NodeJS.Timeout | undefined;

  constructor(folder: StateFolder) {
    this.#turnstile = new FileLock(folder, 'turnstile');
    this.#lock = new FileLock(folder, 'lock');
  }

  /** Runs work while holding the lock. The caller makes sure that no two calls overlap. */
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
    await this.#turnstile.take(deadline);
    try {
      await this.#lock.take(deadline);
    } finally {
      this.#turnstile.release();
    }
  }
}
