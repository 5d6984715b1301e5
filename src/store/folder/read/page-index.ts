import { type Ignored, IgnoreRules } from '../../../settings/ignore-rules.js';
import type { TimeSlice } from '../../../time-slice.js';
import { SortedNames } from '../../sorted-names.js';
import type { Folder } from '../files/folder.js';
import { mayHaveChangedSince, settledStamp, stampAt } from '../files/stamp.js';
import { SymbolicLinks } from './symbolic-links.js';
import { type Visitor, walk } from './walk.js';

/** In place of a stamp: the page was listed, but not looked at yet. */
const unseen = -1;
/** In place of a stamp: the file had only just changed, so it may have changed again unnoticed. */
const unsettled = -2;

/** The names of a folder's pages that are not ignored, with the stamp at which each was last seen. */
export class PageIndex {
  readonly names = new SortedNames();
  readonly links = new SymbolicLinks();
  /** A page that was never looked at counts as changed if it changed after this moment. */
  watchedSince = Number.POSITIVE_INFINITY;
  /** The folders that the latest walk over the whole wiki could not read. */
  unreadableFolders: readonly string[] = [];
  /** A change of this takes full effect with the next `relist`. */
  ignored: Ignored = IgnoreRules.defaults;
  readonly #folder: Folder;
  readonly #stamps = new Map<string, number>();
  /** The pages that were removed while `relist` was running. Its listing may still hold them. */
  #goneMeanwhile: Set<string> | undefined;

  constructor(folder: Folder) {
    this.#folder = folder;
  }

  pages(): Iterable<string> {
    return this.#stamps.keys();
  }

  has(page: string): boolean {
    return this.#stamps.has(page);
  }

  isUnsettled(page: string): boolean {
    return this.#stamps.get(page) === unsettled;
  }

  /** Makes the next `refresh` of a page report a change. Answers whether there is such a page. */
  unsettle(page: string): boolean {
    if (this.has(page)) this.#stamps.set(page, unsettled);
    return this.has(page);
  }

  /** Brings one name up to date, and answers whether a page of that name may have changed since the last refresh. */
  refresh(page: string): boolean {
    const old = this.#stamps.get(page);
    if (old !== undefined && old >= 0 && old === stampAt(this.#folder.pathOf(page))) return false;
    const location = this.#folder.tryLocate(page);
    if (!location || location.entry !== location.file) this.links.set(page, location?.file);
    else this.links.delete(page);

    if (!location?.stats?.isFile() || location.roundabout || this.ignored.hasPage(page)) return this.#forget(page);
    const stamp = settledStamp(location.stats) ?? unsettled;
    this.#stamps.set(page, stamp);
    if (old === undefined) this.names.add(page);
    if (old === unseen) return mayHaveChangedSince(location.stats, this.watchedSince);
    return old === unsettled || old !== stamp;
  }

  /** Every name of a file. */
  *namesOf(file: string): Generator<string> {
    const direct = this.#folder.nameOf(file);
    if (direct !== undefined) yield direct;
    yield* this.links.leadingTo(file);
  }

  /** Walks the whole wiki, and notes the folders that cannot be read. */
  async walkAll(visitor: Visitor, timeSlice: TimeSlice): Promise<void> {
    const unreadable: string[] = [];
    await walk(this.#folder, '', this.ignored, { ...visitor, unreadable: (name) => unreadable.push(name) }, timeSlice);
    this.unreadableFolders = unreadable.sort();
  }

  /** Reads the names afresh, without the cost of looking at each file. Calls must not overlap. */
  async relist(timeSlice: TimeSlice, onFolder?: Visitor['folder']): Promise<void> {
    const gone = new Set<string>();
    const unlisted = new Set(this.#stamps.keys());
    const file = (page: string): void => {
      if (unlisted.delete(page) || gone.has(page) || this.#stamps.has(page)) return;
      this.#stamps.set(page, unseen);
      this.names.add(page);
    };
    this.#goneMeanwhile = gone;
    try {
      await this.walkAll({ folder: onFolder, file, link: (name) => this.refresh(name) }, timeSlice);
    } finally {
      this.#goneMeanwhile = undefined;
    }
    for (const page of unlisted) {
      if (this.ignored.hasPage(page)) this.#forget(page);
      else this.refresh(page);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  /** Answers whether there was such a page. */
  #forget(page: string): boolean {
    this.#goneMeanwhile?.add(page);
    this.names.delete(page);
    return this.#stamps.delete(page);
  }
}
