import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, WikiError } from '../../../errors.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import type { StoredPage } from '../../page-store.js';
import type { FolderCommitter } from '../commit/folder-committer.js';
import type { Folder } from '../files/folder.js';
import { type PageFile, readPageFile } from '../files/page-file.js';
import { stampAt } from '../files/stamp.js';
import type { State } from '../state/state.js';

/** How long a reader waits for another process's write before it asks for the lock, which loads SQLite. */
const graceMs = 100;
/** How long it waits in all if it cannot take the lock. */
const readOnlyGraceMs = 2000;

/** Reads pages, and keeps the pages of an unfinished write from being seen. */
export class FolderReader {
  readonly #folder: Folder;
  readonly #state: State;
  readonly #writer: FolderCommitter;
  readonly #pageBytes: number;
  readonly #onError: (error: unknown) => void;

  constructor(
    folder: Folder,
    state: State,
    writer: FolderCommitter,
    pageBytes: number,
    onError: (error: unknown) => void,
  ) {
    this.#folder = folder;
    this.#state = state;
    this.#writer = writer;
    this.#pageBytes = pageBytes;
    this.#onError = onError;
  }

  isUnchanged(page: string, { stamp }: StoredPage & { stamp?: number }): boolean {
    return stamp !== undefined && stamp === stampAt(this.#folder.pathOf(page));
  }

  async read(page: string, known?: StoredPage & { stamp?: number }): Promise<StoredPage | undefined> {
    if (known && this.isUnchanged(page, known)) return known;
    const found = await this.#readFinished(page);
    if (!found || !known || !sameBytes(found.bytes, known.bytes)) return found;
    known.stamp = found.stamp;
    return known;
  }

  /** Waits for a write of another process to end, and ends it if that process is gone. */
  async settle(): Promise<void> {
    const start = performance.now();
    while (this.#state.marker.raised && !this.#writer.busy) {
      if (performance.now() - start < graceMs) await sleep(1);
      else if (await this.#whileLocked(start, async () => {})) return;
    }
  }

  async #readFinished(page: string): Promise<PageFile | undefined> {
    for (let start: number | undefined; ; ) {
      const place = this.#folder.locate(page);
      const found = await readPageFile(place, this.#pageBytes);
      if (this.#writer.busy) {
        const step = this.#writer.stepOn(place);
        if (!step || !sameBytes(found?.bytes, step.after)) return found;
        return step.before && { bytes: step.before, stamp: undefined };
      }
      if (!this.#state.marker.covers(place)) return found;
      start ??= performance.now();
      if (performance.now() - start < graceMs) await sleep(1);
      else {
        const locked = await this.#whileLocked(start, () => readPageFile(this.#folder.locate(page), this.#pageBytes));
        if (locked) return locked.result;
      }
    }
  }

  /** Runs work after recovery. Where no recovery is possible it answers `undefined`, and in time gives up on it. */
  async #whileLocked<T>(start: number, work: () => Promise<T>): Promise<{ result: T } | undefined> {
    let recovered = false;
    try {
      return await this.#state.exclusive(async () => {
        recovered = true;
        return { result: await work() };
      });
    } catch (error) {
      if (recovered || !hasCode(error, 'read_only', 'forbidden', 'storage_failed')) throw error;
      if (error.code === 'read_only' && performance.now() - start < readOnlyGraceMs) return sleep(10, undefined);
      this.#state.marker.ignore();
      const detail = `A write is taking long or was cut short, and this process cannot end it, so its pages are read as they are. ${error.message}`;
      this.#onError(new WikiError(error.code, detail, {}, { cause: error }));
      return undefined;
    }
  }
}
