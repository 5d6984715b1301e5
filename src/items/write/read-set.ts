import type { PageSnapshot } from '../model/page-snapshot.js';

/** Pages by name, as they were read. `undefined` stands for a page that did not exist. */
export type ReadSet = Map<string, PageSnapshot | undefined>;

/**
 * Collects the read set of a write that is given as a callback. Its edits are then staged on the very texts that the
 * callback saw, so the store notices if one of those pages has changed since, and the callback is run again.
 *
 * The callback is handed no reader of its own: it calls the wiki, or a table, like any other code. So the recorder
 * takes every read of the wiki while the callback runs. A read by another request does no harm, since at worst it
 * makes the callback run once more. `AsyncLocalStorage` could not narrow this down, because a callback may wait for
 * a table that another request began to load.
 */
export class ReadSetRecorder {
  #current: ReadSet | undefined;

  /** Notes a page that the wiki has read. Only the first read of a page counts. */
  record(page: string, snapshot: PageSnapshot | undefined): void {
    if (this.#current && !this.#current.has(page)) this.#current.set(page, snapshot);
  }

  /** Fills `readSet` for as long as the callback runs. The write queue runs one callback at a time. */
  async during<T>(readSet: ReadSet, callback: () => T | Promise<T>): Promise<T> {
    this.#current = readSet;
    try {
      return await callback();
    } finally {
      this.#current = undefined;
    }
  }
}
