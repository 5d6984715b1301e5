import { setTimeout as sleep } from 'node:timers/promises';
import { Pace } from '../../pace.js';
import type { Background } from '../background.js';
import type { Folder } from './folder.js';
import { FolderWatchers } from './folder-watchers.js';
import type { PageIndex } from './page-index.js';
import { fineTickMs } from './stamp.js';
import { folderAt, walk } from './walk.js';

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
  readonly onSpare: (file: string) => void;
}

function isWithin(name: string, folders: ReadonlySet<string>): boolean {
  for (let end = name.length; end > 0; end = name.lastIndexOf('/', end - 1)) {
    if (folders.has(name.slice(0, end))) return true;
  }
  return false;
}

/** Keeps the index up to date: at once through the system's notices, and by rescanning for whatever they miss. */
export class Monitor {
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
    // Starting a tick ahead tells what changed just before from what changes just after.
    index.watchedSince = Date.now() + fineTickMs + 1;
    await Promise.all([index.relist(new Pace(), this.#watchers.add), sleep(fineTickMs + 2)]);
    background.repeat(noticesEveryMs, () => this.#takeNotices().then(() => noticesEveryMs));
    background.repeat(rescanEveryMs, (pace) => this.#lookThroughLinks(pace).then(() => rescanEveryMs));
    background.repeat(rescanEveryMs, (pace) => this.#rescanIfDue(pace).then(() => rescanEveryMs));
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
    const pace = new Pace();
    await this.#addFolderContents(names, pace);
    await this.#lookAt(names, pace);
  }

  /** A notice about a folder stands for all that was in it and all that is in it now. */
  async #addFolderContents(names: Set<string>, pace: Pace): Promise<void> {
    const { folder, index } = this.#options;
    const candidates = [...names].filter((name) => !index.has(name));
    const former = new Set(candidates.filter((name) => this.#watchers.has(name)));
    if (former.size > 0) {
      for (const name of this.#watchers.names()) if (isWithin(name, former)) this.#watchers.delete(name);
      for (const page of index.pages()) {
        if (isWithin(page, former)) names.add(page);
        if (pace.due) await pace.rest();
      }
    }
    const add = (name: string): void => void names.add(name);
    for (const name of candidates) {
      await walk(folder, name, { folder: this.#watchers.add, file: add, link: add }, pace);
      if (pace.due) await pace.rest();
    }
  }

  async #lookAt(names: Iterable<string>, pace: Pace): Promise<void> {
    const { index, onChange } = this.#options;
    let changed = new Set<string>();
    for (const name of names) {
      if (index.look(name)) changed.add(name);
      // Looked at again: a page that may still be changing, and a former page that may now be a folder.
      if (index.has(name) ? index.isUnsettled(name) : changed.has(name)) this.#noticed.add(name);
      if (!pace.due) continue;
      await onChange(changed);
      changed = new Set();
      await pace.rest();
    }
    await onChange(changed);
  }

  /** A link gets no notice when its target changes. */
  #lookThroughLinks(pace: Pace): Promise<void> {
    return this.#lookAt([...this.#options.index.links.names()], pace);
  }

  async #rescanIfDue(pace: Pace): Promise<void> {
    if (performance.now() < this.#nextRescan && !this.#mayHaveMissed) return;
    const { folder, index, onSpare } = this.#options;
    this.#mayHaveMissed = false;
    await pace.rest();
    const start = performance.now();
    const unvisited = new Set(this.#watchers.names());
    const fresh: string[] = [];
    const visitFolder = (name: string, real: string): void => {
      unvisited.delete(name);
      this.#watchers.add(name, real);
    };
    const file = (page: string): void => void (index.has(page) || fresh.push(page));
    await index.walkAll({ folder: visitFolder, file, link: (name) => fresh.push(name), spare: onSpare }, pace);
    for (const name of unvisited) if (folderAt(folder, name) === undefined) this.#watchers.delete(name);
    // A folder gets a new watch once it can be read again.
    for (const name of index.unreadableFolders) this.#watchers.delete(name);
    await this.#lookAt(fresh, pace);
    await this.#lookAt(index.pages(), pace);
    const rest = this.#watchers.incomplete ? rescanRest.unwatched : rescanRest.watched;
    this.#nextRescan = start + (performance.now() - start) * rest;
  }
}
