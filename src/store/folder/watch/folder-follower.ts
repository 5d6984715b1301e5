import fs from 'node:fs';
import { Mutex } from '../../../mutex.js';
import type { Ignored } from '../../../settings/ignore-rules.js';
import { TimeSlice } from '../../../time-slice.js';
import type { Background } from '../../background.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import { Listeners } from '../../listeners.js';
import type { CommitStep } from '../commit/commit-step.js';
import { unlessMissing } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import type { FolderReader } from '../read/folder-reader.js';
import { PageIndex } from '../read/page-index.js';
import type { WikiState } from '../state/wiki-state.js';
import { FolderMonitor } from './folder-monitor.js';

const listingLastsMs = 500;
/**
 * A temporary file this old belongs to no write. Only a power cut, or deleting `.tbitems` after a crash, leaves one.
 */
const abandonedTempFileMs = 60 * 60 * 1000;

export interface FollowerOptions {
  readonly folder: Folder;
  readonly state: WikiState;
  readonly reader: FolderReader;
  readonly background: Background;
  readonly readOnly: boolean;
  readonly ignored: () => Promise<Ignored>;
  /** Takes the pages that others have changed. */
  readonly onForeignChange: (pages: readonly string[]) => void;
}

/** Knows which pages there are, and tells listeners of those that change. */
export class FolderFollower {
  readonly index: PageIndex;
  readonly listeners: Listeners;
  readonly #options: FollowerOptions;
  readonly #listings = new Mutex();
  #listedAt = Number.NEGATIVE_INFINITY;
  #monitor: FolderMonitor | undefined;
  #started: Promise<void> | undefined;
  /** What this store wrote lately, so that the notice of its own write is not passed on as another change. */
  readonly #written = new Map<string, Buffer>();

  constructor(options: FollowerOptions) {
    this.#options = options;
    this.index = new PageIndex(options.folder);
    this.listeners = new Listeners(options.background.report);
  }

  get watching(): boolean {
    return this.#started !== undefined;
  }

  async list(): Promise<readonly string[]> {
    if (this.#started) {
      await this.#started;
      await this.applyIgnored();
    } else await this.#listings.run(() => this.#relistIfOld());
    return this.index.names.all;
  }

  /** Brings the index and the watches in line with what is ignored now. The follower must have been started. */
  applyIgnored(): Promise<void> {
    return this.#listings.run(async () => {
      const ignored = await this.#options.ignored();
      const earlier = this.index.ignored;
      if (ignored.key === earlier.key) return;
      this.index.ignored = ignored;
      await this.#monitor?.relist().catch((error) => {
        this.index.ignored = earlier;
        throw error;
      });
      // Nobody has followed these pages, so any of them may have been edited.
      const uncovered = this.index.names.all.filter((page) => earlier.hasPage(page));
      this.#options.onForeignChange(uncovered);
      this.listeners.notify(uncovered);
    });
  }

  start(): Promise<void> {
    this.#started ??= this.#listings.run(async () => {
      const { folder, background } = this.#options;
      const onChange = (pages: ReadonlySet<string>): Promise<void> => this.#passOn(pages);
      const onTempFile = (file: string): void => this.#sweep(file);
      this.#monitor ??= new FolderMonitor({ folder, index: this.index, background, onChange, onTempFile });
      try {
        this.index.ignored = await this.#options.ignored();
        await this.#monitor.start();
      } catch (error) {
        this.#started = undefined;
        throw error;
      }
    });
    return this.#started;
  }

  /** Updates the index after a write of this store, and reports its pages under every name that links give them. */
  wrote(steps: readonly CommitStep[]): void {
    const own = new Set(steps.map(({ page }) => page));
    const others = new Set(steps.flatMap(({ target }) => [...this.index.namesOf(target)]));
    for (const { page, after } of steps) {
      others.delete(page);
      if (!after || !this.index.has(page)) this.index.refresh(page);
      // An edit on disk may have come since the rename, so the bytes are compared once it has settled.
      if (after && this.#monitor && this.index.unsettle(page)) this.#written.set(page, after);
      else this.#written.delete(page);
      this.#monitor?.notice(page);
    }
    this.changed([...others], own);
  }

  /** Reports changed pages. The monitor may not have noticed them yet, so their index entries are refreshed first. */
  changed(pages: readonly string[], alreadyTakenIn: Iterable<string> = []): void {
    for (const page of pages) this.#written.delete(page);
    this.#options.onForeignChange(pages.filter((page) => this.index.refresh(page)));
    this.listeners.notify([...alreadyTakenIn, ...pages]);
  }

  async close(): Promise<void> {
    await this.#listings.idle();
    this.#monitor?.close();
  }

  async #relistIfOld(): Promise<void> {
    const ignored = await this.#options.ignored();
    const now = performance.now();
    if (now - this.#listedAt < listingLastsMs && ignored.key === this.index.ignored.key) return;
    this.#listedAt = Number.NEGATIVE_INFINITY;
    this.index.ignored = ignored;
    await this.#options.reader.awaitForeignWrite();
    await this.index.relist(new TimeSlice());
    this.#listedAt = now;
  }

  async #passOn(pages: ReadonlySet<string>): Promise<void> {
    const foreign: string[] = [];
    for (const page of pages) if (!(await this.#isAsWritten(page))) foreign.push(page);
    this.#options.onForeignChange(foreign);
    this.listeners.notify(foreign);
  }

  async #isAsWritten(page: string): Promise<boolean> {
    const written = this.#written.get(page);
    if (!written) return false;
    const settled = !this.index.isUnsettled(page);
    const found = await this.#options.reader.read(page, { bytes: written }).catch(() => undefined);
    // A later write of this store has been reported, and will be looked at in its turn.
    if (this.#written.get(page) !== written) return true;
    const same = sameBytes(found?.bytes, written);
    if (settled || !same) this.#written.delete(page);
    return same;
  }

  /** Removes a temporary file that was abandoned. */
  #sweep(file: string): void {
    if (this.#options.readOnly || this.#options.state.marker.exists) return;
    try {
      unlessMissing(() => Date.now() - fs.lstatSync(file).ctimeMs > abandonedTempFileMs && fs.unlinkSync(file));
    } catch (error) {
      this.#options.background.report(error);
    }
  }
}
