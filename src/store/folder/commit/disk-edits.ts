import type { Stats } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../../../errors.js';
import { TimeSlice } from '../../../time-slice.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import type { Transaction } from '../../page-store.js';
import type { Folder } from '../files/folder.js';
import { readPageFile } from '../files/page-file.js';
import { stampOf } from '../files/stamp.js';
import type { Ledger } from '../state/ledger.js';
import type { State } from '../state/state.js';
import { editorPauseMs } from './stillness.js';

/** A page as it was found on disk. */
export interface Sighting {
  readonly page: string;
  readonly bytes: Buffer | undefined;
  readonly stats: Stats | undefined;
  readonly stamp: number | undefined;
}

const mostPagesAtOnce = 250;
const mostBytesAtOnce = 2 * 1024 * 1024;

const isHollow = (stats: Stats | undefined): boolean => !stats?.isFile() || stats.size === 0;

/** Brings history in line with what was found, one revision an edited page. Answers whether there were any. */
export function recordSightings(ledger: Ledger, sightings: readonly Sighting[]): Promise<boolean> {
  return ledger.atomically(() => {
    const { surveyed } = ledger.state();
    const edits: Transaction[] = [];
    for (const { page, bytes, stats } of sightings) {
      const head = ledger.head(page);
      let before = head?.bytes;
      if (sameBytes(before, bytes)) continue;
      // Until the survey is through, a file that history has not met may simply be older than history.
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
    for (const { page, stamp } of sightings) ledger.setStamp(page, stamp);
    return edits.length > 0;
  });
}

/** Finds and records the edits that were made on disk. Under the write lock, so each is recorded once. */
export class DiskEdits {
  readonly #folder: Folder;
  readonly #state: State;
  readonly #pageBytes: number;

  constructor(folder: Folder, state: State, pageBytes: number) {
    this.#folder = folder;
    this.#state = state;
    this.#pageBytes = pageBytes;
  }

  async record(pages: Iterable<string>, timeSlice = new TimeSlice()): Promise<void> {
    /** For each page that may differ from history, whether it was empty or absent. */
    const suspects = new Map<string, boolean>();
    let mayBeMidSave = false;
    let ledger = await this.#state.peek();
    for (const page of pages) {
      const stats = this.#folder.reach(page)?.stats;
      const recorded = ledger?.stamp(page);
      if (recorded !== (stats?.isFile() ? stampOf(stats) : undefined)) {
        suspects.set(page, isHollow(stats));
        mayBeMidSave ||= isHollow(stats) && recorded !== undefined;
      }
      if (timeSlice.isUsedUp) ledger = await timeSlice.yield().then(() => this.#state.peek());
    }
    if (mayBeMidSave) await sleep(editorPauseMs);
    while (suspects.size > 0) {
      if (!(await this.#state.ifWritable((locked) => this.#recordSome(locked, suspects)))) return;
      if (suspects.size > 0) await timeSlice.yield();
    }
  }

  /** Takes as many suspects as keep the lock and the event loop for only a moment. */
  async #recordSome(ledger: Ledger, suspects: Map<string, boolean>): Promise<true> {
    const sightings: Sighting[] = [];
    const slice = new TimeSlice();
    let size = 0;
    for (const [page, wasHollow] of suspects) {
      suspects.delete(page);
      const sighting = await this.#sight(page);
      // A page that has become hollow only now may be in mid-save. That change will bring it here again.
      if (sighting && (wasHollow || sighting.bytes?.length)) sightings.push(sighting);
      size += sighting?.bytes?.length ?? 0;
      if (slice.isUsedUp || size > mostBytesAtOnce || sightings.length >= mostPagesAtOnce) break;
    }
    if (await recordSightings(ledger, sightings)) await ledger.flush();
    return true;
  }

  /** `undefined` for a page that cannot be read. History then keeps what it saw last. */
  async #sight(page: string): Promise<Sighting | undefined> {
    try {
      const place = this.#folder.reach(page);
      if (!place && this.#folder.isOutOfSight(page)) return undefined;
      const found = place && (await readPageFile(place, this.#pageBytes));
      return { page, bytes: found?.bytes, stats: place?.stats, stamp: found?.stamp };
    } catch (error) {
      if (hasCode(error, 'too_large', 'forbidden')) return undefined;
      throw error;
    }
  }
}
