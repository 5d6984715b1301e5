import type { Stats } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../../../errors.js';
import type { Ignored } from '../../../settings/ignore-rules.js';
import { TimeSlice } from '../../../time-slice.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import type { Transaction } from '../../page-store.js';
import type { Folder } from '../files/folder.js';
import { readPageFile } from '../files/page-file.js';
import { stampOf } from '../files/stamp.js';
import type { Ledger } from '../state/ledger.js';
import type { WikiState } from '../state/wiki-state.js';
import { findMovedFiles, knownPages } from './moved-files.js';
import { editorPauseMs } from './stillness.js';

/** A page as it was found on disk. */
export interface ObservedPage {
  readonly page: string;
  readonly bytes: Buffer | undefined;
  readonly stats: Stats | undefined;
  readonly stamp: number | undefined;
  /** The page whose file this one seems to be. That page's file is gone. */
  readonly movedFrom?: string;
}

/** What a store knows of the pages on disk. */
export interface DiskView {
  ignored(): Promise<Ignored>;
  list(): Promise<readonly string[]>;
  /** Where the folder is watched: the pages that have changed on disk, and may not have been recorded yet. */
  unrecorded(): readonly string[] | undefined;
}

const mostPagesAtOnce = 250;
const mostBytesAtOnce = 2 * 1024 * 1024;

const isEmptyOrMissing = (stats: Stats | undefined): boolean => !stats?.isFile() || stats.size === 0;

/** Adds a revision for each page that differs from its history, and answers whether there were any. */
export function recordObservedPages(ledger: Ledger, observed: readonly ObservedPage[]): Promise<boolean> {
  return ledger.atomically(() => {
    const { surveyed } = ledger.state();
    const edits: Transaction[] = [];
    for (const { page, bytes, stats, movedFrom } of observed) {
      const head = ledger.head(page);
      let before = head?.bytes;
      if (sameBytes(before, bytes)) continue;
      if (movedFrom !== undefined && !before && sameBytes(ledger.head(movedFrom)?.bytes, bytes)) {
        const changes = [
          { page: movedFrom, before: bytes, after: undefined, resources: undefined },
          { page, before: undefined, after: bytes, resources: undefined, renamedFrom: movedFrom },
        ];
        edits.push({ changes, author: undefined, message: undefined });
        continue;
      }
      // Until the first survey is complete, a file that history does not know may simply be older than history. It is
      // then stored as the page's baseline, and counts as edited only if it has changed since history was opened.
      if (!head && !surveyed && bytes && stats && Math.floor(stats.birthtimeMs) <= ledger.openedAt) {
        ledger.addBaseline(page, bytes);
        if (Math.floor(stats.ctimeMs) <= ledger.openedAt) continue;
        before = bytes;
      }
      const change = { page, before, after: bytes, resources: undefined };
      edits.push({ changes: [change], author: undefined, message: undefined });
    }
    if (edits.length > 0) {
      ledger.journal(edits, 'disk');
      ledger.finish();
    }
    for (const { page, stamp } of observed) ledger.setStamp(page, stamp);
    return edits.length > 0;
  });
}

/** Finds the edits that were made on disk. It records them under the write lock, so that each is recorded once. */
export class DiskEdits {
  readonly #folder: Folder;
  readonly #state: WikiState;
  readonly #pageBytes: number;
  readonly #view: DiskView;

  constructor(folder: Folder, state: WikiState, pageBytes: number, view: DiskView) {
    this.#folder = folder;
    this.#state = state;
    this.#pageBytes = pageBytes;
    this.#view = view;
  }

  /**
   * Brings the history of these pages up to date with their files. That of an ignored page stays as it is.
   * @param isReported whether the watcher named the pages, and so names both ends of a move. If not, the other end is
   * looked for in the whole folder.
   */
  async record(pages: Iterable<string>, timeSlice = new TimeSlice(), isReported = false): Promise<void> {
    /** The pages whose files have changed since history saw them, each with whether it was empty or missing. */
    const changed = new Map<string, boolean>();
    let mayBeMidSave = false;
    let mayHaveMoved = false;
    const ignored = await this.#view.ignored();
    let ledger = await this.#state.readableLedger();
    for (const page of pages) {
      if (ignored.hasPage(page)) continue;
      const stats = this.#folder.tryLocate(page)?.stats;
      const recordedStamp = ledger?.stamp(page);
      if (recordedStamp !== (stats?.isFile() ? stampOf(stats) : undefined)) {
        changed.set(page, isEmptyOrMissing(stats));
        mayBeMidSave ||= isEmptyOrMissing(stats) && recordedStamp !== undefined;
        mayHaveMoved ||= recordedStamp === undefined || !stats?.isFile();
      }
      if (timeSlice.isUsedUp) {
        await timeSlice.yield();
        ledger = await this.#state.readableLedger();
      }
    }
    if (mayBeMidSave) await sleep(editorPauseMs);
    const suspects = isReported ? [...changed.keys(), ...(this.#view.unrecorded() ?? [])] : undefined;
    if (mayHaveMoved) await this.recordMoves(suspects, timeSlice);
    await this.#recordAll(changed, new Map(), timeSlice);
  }

  /** Records the moves among some pages, or in the whole folder. Each becomes one revision that renames its page. */
  async recordMoves(suspects: readonly string[] | undefined, timeSlice: TimeSlice): Promise<void> {
    const ledger = await this.#state.readableLedger();
    if (!ledger) return;
    const moves = await findMovedFiles(
      { folder: this.#folder, ledger, ignored: await this.#view.ignored(), pageBytes: this.#pageBytes, timeSlice },
      suspects ? new Set(suspects) : knownPages(ledger),
      async () => suspects ?? this.#view.list(),
    );
    await this.#recordAll(new Map([...moves.keys()].map((page) => [page, false])), moves, timeSlice);
  }

  /** Records the moves that may have brought a page which history does not know, before it is written. */
  recordRecentMoves(page: string): Promise<void> {
    const unrecorded = this.#view.unrecorded();
    return this.recordMoves(unrecorded && [page, ...unrecorded], new TimeSlice());
  }

  async #recordAll(
    changed: Map<string, boolean>,
    moves: ReadonlyMap<string, string>,
    timeSlice: TimeSlice,
  ): Promise<void> {
    while (changed.size > 0) {
      const isWritable = await this.#state.withWriteLockIfWritable((locked) =>
        this.#recordSome(locked, changed, moves),
      );
      if (!isWritable) return;
      if (changed.size > 0) await timeSlice.yield();
    }
  }

  /** Records and removes the first of the changed pages, so few that the lock and the event loop are soon free. */
  async #recordSome(ledger: Ledger, changed: Map<string, boolean>, moves: ReadonlyMap<string, string>): Promise<true> {
    const observed: ObservedPage[] = [];
    const timeSlice = new TimeSlice();
    let size = 0;
    for (const [page, wasEmptyOrMissing] of changed) {
      changed.delete(page);
      const observedPage = await this.#observe(page);
      const oldName = moves.get(page);
      // An editor may have put the old file back since the move was found.
      const movedFrom =
        oldName !== undefined && !this.#folder.tryLocate(oldName)?.stats?.isFile() ? oldName : undefined;
      // A file that was emptied only just now may be in mid-save. The rest of that save will bring it here again.
      if (observedPage && (wasEmptyOrMissing || observedPage.bytes?.length))
        observed.push({ ...observedPage, movedFrom });
      size += observedPage?.bytes?.length ?? 0;
      if (timeSlice.isUsedUp || size > mostBytesAtOnce || observed.length >= mostPagesAtOnce) break;
    }
    if (await recordObservedPages(ledger, observed)) await ledger.flush();
    return true;
  }

  /** Answers `undefined` for a page that cannot be read. History then keeps what it saw last. */
  async #observe(page: string): Promise<ObservedPage | undefined> {
    try {
      const location = this.#folder.tryLocate(page);
      if (!location && this.#folder.isOutOfSight(page)) return undefined;
      const found = location && (await readPageFile(location, this.#pageBytes));
      return { page, bytes: found?.bytes, stats: location?.stats, stamp: found?.stamp };
    } catch (error) {
      if (hasCode(error, 'too_large', 'forbidden')) return undefined;
      throw error;
    }
  }
}
