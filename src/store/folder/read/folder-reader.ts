import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, WikiError } from '../../../errors.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import type { StoredPage } from '../../page-store.js';
import type { FolderCommitter } from '../commit/folder-committer.js';
import type { Folder } from '../files/folder.js';
import { type PageFile, readPageFile } from '../files/page-file.js';
import { stampAt } from '../files/stamp.js';
import type { WikiState } from '../state/wiki-state.js';

/** How long a reader waits for another process's write before it asks for the lock, which loads SQLite. */
const graceMs = 100;
/** How long a reader that cannot take the lock waits in all. */
const readOnlyGraceMs = 2000;

/** Reads pages, and keeps the pages of an unfinished write from being seen. */
export class FolderReader {
  readonly #folder: Folder;
  readonly #state: WikiState;
  readonly #committer: FolderCommitter;
  readonly #pageBytes: number;
  readonly #onError: (error: unknown) => void;

  constructor(
    folder: Folder,
    state: WikiState,
    committer: FolderCommitter,
    pageBytes: number,
    onError: (error: unknown) => void,
  ) {
    this.#folder = folder;
    this.#state = state;
    this.#committer = committer;
    this.#pageBytes = pageBytes;
    this.#onError = onError;
  }

  isUnchanged(page: string, { stamp }: StoredPage & { stamp?: number }): boolean {
    return stamp !== undefined && stamp === stampAt(this.#folder.pathOf(page));
  }

  /** A file that is missing during a write may have been deleted by it, and may yet come back. */
  areAbsent(pages: readonly string[]): boolean {
    const isMissing = (page: string): boolean => {
      const location = this.#folder.tryLocate(page);
      return location !== undefined && !location.stats && !location.nameFault && !this.#committer.stepOn(location);
    };
    return pages.every(isMissing) && (this.#committer.isWriting || !this.#state.marker.exists);
  }

  async read(page: string, known?: StoredPage & { stamp?: number }): Promise<StoredPage | undefined> {
    if (known && this.isUnchanged(page, known)) return known;
    const found = await this.#readFinished(page, known?.bytes);
    if (!found || !known || !sameBytes(found.bytes, known.bytes)) return found;
    known.stamp = found.stamp;
    return known;
  }

  /** Waits for a write of another process to end, and ends it if that process is gone. */
  async awaitForeignWrite(): Promise<void> {
    const start = performance.now();
    while (this.#state.marker.raised && !this.#committer.isWriting) {
      if (performance.now() - start < graceMs) await sleep(1);
      else if (await this.#afterRecovery(start, async () => {})) return;
    }
  }

  /** Reads a page as the latest finished write left it. */
  async #readFinished(page: string, expected: Buffer | undefined): Promise<PageFile | undefined> {
    let waitingSince: number | undefined;
    for (;;) {
      const location = this.#folder.locate(page);
      const file = await readPageFile(location, this.#pageBytes, expected);
      if (this.#committer.isWriting) {
        // Until this process's own write is finished, a page that it has replaced reads as it was before.
        const step = this.#committer.stepOn(location);
        if (!step || !sameBytes(file?.bytes, step.after)) return file;
        return step.before && { bytes: step.before, stamp: undefined };
      }
      if (!this.#state.marker.covers(location)) return file;

      waitingSince ??= performance.now();
      if (performance.now() - waitingSince < graceMs) {
        await sleep(1);
        continue;
      }
      const readAgain = (): Promise<PageFile | undefined> => readPageFile(this.#folder.locate(page), this.#pageBytes);
      const locked = await this.#afterRecovery(waitingSince, readAgain);
      if (locked) return locked.result;
    }
  }

  /**
   * Runs work under the write lock, whose taking ends any write that was cut short. Where this process cannot do that,
   * it answers `undefined`, and the caller looks again. After a while it stops heeding that write's marker.
   */
  async #afterRecovery<T>(waitingSince: number, work: () => Promise<T>): Promise<{ result: T } | undefined> {
    let recovered = false;
    try {
      return await this.#state.withWriteLock(async () => {
        recovered = true;
        return { result: await work() };
      });
    } catch (error) {
      if (recovered || !hasCode(error, 'read_only', 'forbidden', 'storage_failed')) throw error;
      if (error.code === 'read_only' && performance.now() - waitingSince < readOnlyGraceMs) {
        await sleep(10);
        return undefined;
      }
      this.#state.marker.ignore();
      const detail =
        'A write is taking long or was cut short, and this process cannot end it, so its pages are read as they are. ' +
        error.message;
      this.#onError(new WikiError(error.code, detail, {}, { cause: error }));
      return undefined;
    }
  }
}
