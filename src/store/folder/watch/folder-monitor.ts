import { setTimeout as sleep } from 'node:timers/promises';
import { TimeSlice } from '../../../time-slice.js';
import type { Background } from '../../background.js';
import type { Folder } from '../files/folder.js';
import { fineTickMs } from '../files/stamp.js';
import type { PageIndex } from '../read/page-index.js';
import { folderAt, walk } from '../read/walk.js';
import { FolderWatchers } from './folder-watchers.js';

const noticesEveryMs = 100;
const rescanEveryMs = 500;
/** The pause after a rescan, as a multiple of the time that it took: with the system's notices, and without. */
const rescanRest = { watched: 30, unwatched: 5 };
/** Linux drops notices without a word once 16,384 are waiting. */
const suspiciousBurst = 8000;

export interface MonitorOptions {
  readonly folder: Folder;
  readonly index: PageIndex;
  readonly background: Background;
  /** Takes the pages that may have changed. */
  readonly onChange: (pages: ReadonlySet<string>) => Promise<void>;
  readonly onTempFile: (file: string) => void;
}

function isWithin(name: string, folders: ReadonlySet<string>): boolean {
  for (let end = name.length; end > 0; end = name.lastIndexOf('/', end - 1)) {
    if (folders.has(name.slice(0, end))) return true;
  }
  return false;
}

/** Keeps the index up to date: at once through the system's notices, and by rescanning for whatever they miss. */
export class FolderMonitor {
  readonly #options: MonitorOptions;
  readonly #watchers: FolderWatchers;
  #noticed = new Set<string>();
  #noticeCount = 0;
  #mayHaveMissed = false;
  #nextRescan = 0;

  constructor(options: MonitorOptions) {
    this.#options = options;
    this.#watchers = new FolderWatchers((name) => this.notice(name), options.background.report);
  }

  /** Resolves once no later change can be missed. */
  async start(): Promise<void> {
    const { index, background } = this.#options;
    // File times move in ticks. Watching from the next tick on separates the changes made before from those made after.
    index.watchedSince = Date.now() + fineTickMs + 1;
    await Promise.all([index.relist(new TimeSlice(), this.#watchers.add), sleep(fineTickMs + 2)]);
    background.repeat(noticesEveryMs, () => this.#takeNotices().then(() => noticesEveryMs));
    background.repeat(rescanEveryMs, (timeSlice) => this.#lookThroughLinks(timeSlice).then(() => rescanEveryMs));
    background.repeat(rescanEveryMs, (timeSlice) => this.#rescanIfDue(timeSlice).then(() => rescanEveryMs));
  }

  /** Lists the pages afresh after a change to what is ignored, and watches just the folders that are not. */
  async relist(): Promise<void> {
    const { index } = this.#options;
    await index.relist(new TimeSlice(), this.#watchers.add);
    for (const name of this.#watchers.names()) if (index.ignored.hasFolder(name)) this.#watchers.delete(name);
  }

  /** Has a name looked at soon. */
  notice(name: string): void {
    this.#noticed.add(name);
    this.#noticeCount += 1;
  }

  close(): void {
    this.#watchers.close();
  }

  async #takeNotices(): Promise<void> {
    this.#mayHaveMissed ||= this.#noticeCount > suspiciousBurst;
    const names = this.#noticed;
    this.#noticed = new Set();
    this.#noticeCount = 0;
    const timeSlice = new TimeSlice();
    await this.#addFolderContents(names, timeSlice);
    await this.#lookAt(names, timeSlice);
  }

  /** A notice about a folder stands for all that was in it and all that is in it now. */
  async #addFolderContents(names: Set<string>, timeSlice: TimeSlice): Promise<void> {
    const { folder, index } = this.#options;
    const candidates = [...names].filter((name) => !index.has(name));
    const former = new Set(candidates.filter((name) => this.#watchers.has(name)));
    if (former.size > 0) {
      for (const name of this.#watchers.names()) if (isWithin(name, former)) this.#watchers.delete(name);
      for (const page of index.pages()) {
        if (isWithin(page, former)) names.add(page);
        if (timeSlice.isUsedUp) await timeSlice.yield();
      }
    }
    const add = (name: string): void => void names.add(name);
    for (const name of candidates) {
      await walk(folder, name, index.ignored, { folder: this.#watchers.add, file: add, link: add }, timeSlice);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  async #lookAt(names: Iterable<string>, timeSlice: TimeSlice): Promise<void> {
    const { index, onChange } = this.#options;
    let changed = new Set<string>();
    for (const name of names) {
      if (index.refresh(name)) changed.add(name);
      // A page that may still be changing is looked at again, and so is a former page, which may be a folder now.
      const needsAnotherLook = index.has(name) ? index.isUnsettled(name) : changed.has(name);
      if (needsAnotherLook) this.#noticed.add(name);
      if (!timeSlice.isUsedUp) continue;
      await onChange(changed);
      changed = new Set();
      await timeSlice.yield();
    }
    await onChange(changed);
  }

  /** A link gets no notice when its target changes. */
  #lookThroughLinks(timeSlice: TimeSlice): Promise<void> {
    return this.#lookAt([...this.#options.index.links.names()], timeSlice);
  }

  async #rescanIfDue(timeSlice: TimeSlice): Promise<void> {
    if (performance.now() < this.#nextRescan && !this.#mayHaveMissed) return;
    const { folder, index, onTempFile } = this.#options;
    this.#mayHaveMissed = false;
    await timeSlice.yield();
    const start = performance.now();
    const unvisited = new Set(this.#watchers.names());
    const fresh: string[] = [];
    const visitFolder = (name: string, real: string): void => {
      unvisited.delete(name);
      this.#watchers.add(name, real);
    };
    const file = (page: string): void => {
      if (!index.has(page)) fresh.push(page);
    };
    await index.walkAll(
      { folder: visitFolder, file, link: (name) => fresh.push(name), tempFile: onTempFile },
      timeSlice,
    );
    for (const name of unvisited) {
      if (folderAt(folder, name) === undefined || index.ignored.hasFolder(name)) this.#watchers.delete(name);
    }
    // A folder gets a new watch once it can be read again.
    for (const name of index.unreadableFolders) this.#watchers.delete(name);
    await this.#lookAt(fresh, timeSlice);
    await this.#lookAt(index.pages(), timeSlice);
    const rest = this.#watchers.incomplete ? rescanRest.unwatched : rescanRest.watched;
    this.#nextRescan = start + (performance.now() - start) * rest;
  }
}
