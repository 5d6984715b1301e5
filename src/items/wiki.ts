import { type Problem, WikiError } from '../errors.js';
import type { Loosened } from '../formats/core/data.js';
import type { Format } from '../formats/registry.js';
import type { Limits } from '../limits.js';
import { CacheBudget } from '../memory/cache-budget.js';
import type { Resource } from '../resource/resource.js';
import type { WikiSettings } from '../settings/wiki-settings.js';
import { PastStore } from '../store/history/past-store.js';
import { isPageName } from '../store/page-name.js';
import type { PageRename, PageStatus, PageStore, StoredChange } from '../store/page-store.js';
import { unreadableFolder } from '../store/refusals.js';
import { globMatcher } from './address/glob.js';
import { locate, locateAtOnce, pageNotFound } from './address/locate-page.js';
import { resolve } from './address/resolve.js';
import { diffRevisions } from './diff/diff-revisions.js';
import type { Difference } from './diff/difference.js';
import type { HigherParts } from './higher-parts.js';
import { type DiffLimits, diffInSlices, diffOf, type TextChange } from './history/diff.js';
import { type Change, type ChangeOptions, type Changes, Feed } from './history/feed.js';
import { type ChangesReply, changesWithin } from './history/feed-reply.js';
import { type HistoryOptions, itemHistory, locateAt, type Revision, resourceAsOf } from './history/item-history.js';
import { newestWrite, readRevision, type WikiRevision } from './history/read-revision.js';
import { type Host, type Item, type Page, toItem } from './item.js';
import type { NodePath } from './model/node-path.js';
import { PageSnapshot, type ReadBytes } from './model/page-snapshot.js';
import { type JsonText, PageCache } from './read/page-cache.js';
import { type UndoResult, undoRevision } from './undo/undo-revision.js';
import type { Edit } from './write/edit.js';
import type { FormatChange } from './write/format-changes.js';
import { updatesLinks } from './write/link-updater.js';
import { ReadSetRecorder } from './write/read-set.js';
import { StagedStore } from './write/staged-store.js';
import { type Edits, type WriteOptions, WriteQueue } from './write/write-queue.js';

export interface ItemOptions {
  /** The page that `#Name` and `:Name` refer to. */
  from?: string;
  /** Read the item in this format. */
  as?: Format;
  /** Read the item as of this revision. */
  rev?: number;
}

type EditList = readonly Loosened<Edit>[];

export interface WriteResult {
  /** Null if nothing was stored: in a dry run, or because nothing changed. */
  readonly revision: number | null;
  /** For each edit, its item as the write leaves it; null for one that is gone. */
  readonly items: readonly (Item | null)[];
  /** A unified diff of all the pages. Past 1 Mi characters it is shortened, and says so. */
  readonly diff: string;
  /** The pages and blocks that were records, and that the write leaves in another format. Absent if there are none. */
  readonly formatChanges?: FormatChange[];
  /**
   * The references that `updateLinks` could not keep, and the pages that it could not read. Absent if there are none.
   */
  readonly linkProblems?: Problem[];
  /** @internal As `diff`, but other work passes while it is made. */
  diffInSlices(): Promise<string>;
  /** @internal The pages that the write created. */
  readonly created: readonly string[];
  /** @internal The pages that the write edited under their own names. */
  editedPages(): { before: PageSnapshot; after: PageSnapshot }[];
}

/** The items of one store of pages. */
export class Wiki {
  readonly #cache: PageCache;
  readonly #writer: WriteQueue;
  readonly #reads = new ReadSetRecorder();
  readonly #feed: Feed;
  readonly #host: Host;
  readonly #store: PageStore;
  readonly #higher: HigherParts<Wiki>;
  readonly limits: Readonly<Limits>;
  /** @internal The memory that the caches of pages and tables share. */
  readonly cacheBudget: CacheBudget;

  /** @internal */
  constructor(store: PageStore, limits: Limits, higher: HigherParts<Wiki>) {
    this.#store = store;
    this.#higher = higher;
    this.limits = limits;
    this.cacheBudget = new CacheBudget(limits.cacheBytes);
    this.#cache = new PageCache(store, limits, this.cacheBudget);
    this.#writer = new WriteQueue(store, this.#cache, limits, this.#reads);
    this.#feed = new Feed(store, this.#readBytes);
    this.#host = {
      presenter: higher.presenterFor(this),
      store: async (edits, options) => {
        const { revision, stage } = await this.#writer.write(edits, options);
        return { revision, snapshot: stage.results().findLast((found) => found)?.nodePath.snapshot };
      },
    };
  }

  readonly #read = async (name: string, keep = true): Promise<PageSnapshot | undefined> => {
    const page = this.#store.spell?.(name) ?? name;
    const snapshot = await this.#cache.read(page, keep);
    this.#reads.record(page, snapshot);
    return snapshot;
  };

  /** History is read under the present settings. Whoever reads it has brought those up to date. */
  readonly #readBytes: ReadBytes = (page, bytes) =>
    PageSnapshot.of(page, bytes, this.limits.nesting, this.#store.settings.latest.rulesFor(page));

  /** @internal What the settings page says. It is the same object for as long as that page is the same. */
  settings(): Promise<WikiSettings> {
    return this.#store.settings.get();
  }

  /** Throws `not_found`, `ambiguous`, or `invalid` for an item inside content that does not parse. */
  async item(resource: string, { from, as, rev }: ItemOptions = {}): Promise<Item> {
    const target = await (rev === undefined
      ? locate(this.#read, resource, from)
      : locateAt(this.#store.history, this.#read, resource, rev, this.#readBytes, { from }));
    if (!target.snapshot) throw pageNotFound(target, rev === undefined ? await this.pages() : []);
    return toItem(this.#host, resolve(target.snapshot.root, target.path, as));
  }

  /**
   * The page of exactly this name, if there is one.
   * @param options `cache: false` suits going through many pages once
   */
  async page(name: string, options?: { cache?: boolean }): Promise<Page | undefined> {
    const snapshot = isPageName(name) ? await this.#read(name, options?.cache) : undefined;
    return snapshot && this.pageOf(snapshot);
  }

  /** @internal A text of a page that need not be stored. */
  pageOf(snapshot: PageSnapshot): Page {
    return toItem(this.#host, { nodePath: snapshot.root, pinned: undefined }) as Page;
  }

  /** @internal The page and the path that a resource string means. `root` is absent if there is no such page. */
  async locate(resource: string, from?: string): Promise<Resource & { root: Page | undefined }> {
    const { page, path, snapshot } = await locate(this.#read, resource, from);
    return { page, path, root: snapshot && this.pageOf(snapshot) };
  }

  /** @internal A wiki with the same limits on another store. */
  viewOf(store: PageStore): Wiki {
    return new Wiki(store, this.limits, { presenterFor: this.#higher.presenterFor });
  }

  /** @internal A read-only view of the wiki as it would be with this text of one page. */
  withDraft(draft: PageSnapshot): Wiki {
    return this.viewOf(new StagedStore(this.#store, this.#read, new Map([[draft.page, draft]])));
  }

  /** @internal The changes of the revisions after `since`, without a look at their pages. */
  storedChanges(since: number, limit: number): Promise<StoredChange[]> {
    return this.#store.history.changesSince(since, limit);
  }

  /** @internal The renames of the revisions after `since`, up to and including `upTo`. */
  storedRenames(since: number, upTo: number): Promise<PageRename[]> {
    return this.#store.history.renames(since, upTo);
  }

  /** @internal A short cut to the description of a whole page. Where there is none, ask `item`. */
  describeAtOnce(resource: string): JsonText | undefined {
    return resource.includes('#') || resource.includes('~') ? undefined : this.#cache.describeAtOnce(resource);
  }

  /**
   * @internal What `item` answers, if that needs no waiting. It is not for a write's callback, whose reads are
   * recorded.
   */
  itemAtOnce(resource: string): Item | undefined {
    const target = locateAtOnce(this.#cache, resource);
    return target && toItem(this.#host, resolve(target.snapshot.root, target.path));
  }

  /** The names of all pages, or of those that match a glob, sorted. Ignored pages are left out. */
  async pages(glob?: string): Promise<readonly string[]> {
    const names = await this.#store.list();
    return glob === undefined ? names : names.filter(await globMatcher(glob));
  }

  /** @internal The size and date of those of these pages that exist. */
  async statusOf(pages: readonly string[]): Promise<Map<string, PageStatus>> {
    return (await this.#store.statusOf?.(pages)) ?? new Map();
  }

  /** @internal The reasons why the latest listing may lack pages whose names start with one of these prefixes. */
  listingProblems(...prefixes: string[]): Problem[] {
    const mayHold = (folder: string, prefix: string): boolean =>
      folder === '' || `${folder}/`.startsWith(prefix) || prefix.startsWith(`${folder}/`);
    return (this.#store.unreadableFolders?.() ?? [])
      .filter((folder) => prefixes.some((prefix) => mayHold(folder, prefix)))
      .map((folder) => unreadableFolder(folder).toProblem());
  }

  /** Makes all the edits or none, each on the result of those before it. Resolves once they are durable. */
  async write(
    edits: EditList | (() => EditList | Promise<EditList>),
    options: WriteOptions = {},
  ): Promise<WriteResult> {
    const hasLinks = typeof edits !== 'function' && (edits as readonly Edit[]).some(updatesLinks);
    if (hasLinks) await this.#higher.prepareLinks?.();
    // A callback starts a new commit group, so the links that earlier writes have added are stored, and are found.
    const queued = hasLinks ? () => edits : edits;
    const { stage, revision } = await this.#writer.write(queued as Edits, {
      ...options,
      linkUpdater: this.#higher.updateLinks,
    });
    const pages = [...stage.pages.edited];
    const formatChanges = stage.formatChanges();
    const texts = (): TextChange[] =>
      pages.map(([name, { before, after }]) => ({ name, before: before?.textOrBytes, after: after?.textOrBytes }));
    return {
      revision,
      ...(formatChanges.length > 0 && { formatChanges }),
      ...(stage.linkProblems.length > 0 && { linkProblems: stage.linkProblems }),
      items: (await stage.resultsInSlices()).map((found) => (found ? toItem(this.#host, found) : null)),
      get diff() {
        return diffOf(texts()).text;
      },
      diffInSlices: async () => (await diffInSlices(texts())).text,
      editedPages: () => pages.flatMap(([, { before, after }]) => (before && after ? { before, after } : [])),
      created: pages.filter(([, { before, after }]) => after && !before).map(([page]) => page),
    };
  }

  /** @internal Removes what is left of a folder whose pages were all deleted. A folder with files in it stays. */
  async removeEmptyFolder(name: string): Promise<void> {
    if (isPageName(name)) await this.#store.removeEmptyFolder?.(name);
  }

  /** The revisions that changed an item, newest first. It need not exist any more. */
  history(resource: string, options: HistoryOptions = {}): Promise<Revision[]> {
    return this.historyWithin(resource, options, undefined);
  }

  /** @internal As `history`, for a caller that has less room for each diff. */
  async historyWithin(
    resource: string,
    options: HistoryOptions,
    diffLimits: DiffLimits | undefined,
  ): Promise<Revision[]> {
    const context = {
      store: this.#store,
      readNow: this.#read,
      readBytes: this.#readBytes,
      toItem: (nodePath: NodePath) => toItem(this.#host, { nodePath, pinned: undefined }),
      locateRows: async (item: Item) => (await this.#higher.locateRows?.(item)) ?? [],
    };
    const revisions = await itemHistory(context, resource, options, diffLimits);
    if (!Array.isArray(revisions)) throw pageNotFound(revisions, await this.pages());
    return revisions;
  }

  /** @internal A resource string with the name that its page had as of a revision. */
  resourceAsOf(resource: string, rev: number): Promise<string> {
    return resourceAsOf(this.#store.history, this.#read, resource, rev);
  }

  /** @internal A read-only view of the wiki as it was. Throws `not_found` for a future or a pruned revision. */
  async asOf(rev: number): Promise<Wiki> {
    if (!Number.isInteger(rev) || rev < 0) {
      throw new WikiError('bad_request', `A revision is a whole number from 0, not ${rev}.`);
    }
    const past = this.viewOf(new PastStore(this.#store, rev));
    // Reading the settings shows whether history has that revision.
    await past.settings();
    return past;
  }

  /** One revision with a diff of each page. Without `rev`, it is the write that `undo` would take back. */
  async getRevision(rev?: number, { author }: { author?: string } = {}): Promise<WikiRevision> {
    const { history } = this.#store;
    await this.settings();
    return readRevision(history, rev ?? (await newestWrite(history, author)), this.#readBytes);
  }

  /**
   * Takes back a revision on all its pages in one write, and keeps later edits. Throws `stale` if one of them
   * conflicts.
   * @param rev by default the newest write, or with an `author` the newest of that author
   */
  undo(rev?: number, options: WriteOptions = {}): Promise<UndoResult> {
    const context = { history: this.#store.history, read: this.#read, readBytes: this.#readBytes };
    return undoRevision(context, this.#writer, rev, options);
  }

  /** What differs, by item, between the wiki as of two revisions. */
  diff(from: number, to: number, { glob }: { glob?: string } = {}): Promise<Difference[]> {
    return diffRevisions(this.#store.history, { from, to, glob }, this.limits);
  }

  /** The newest revision, or 0. */
  revision(): Promise<number> {
    return this.#store.history.last();
  }

  /** What changed after a revision, or in all of history, oldest first. Throws `not_found` for a pruned revision. */
  async changes(since?: number, options: ChangeOptions = {}): Promise<ChangesReply> {
    return changesWithin(this.#feed, since ?? (await this.#store.history.pruned()), options);
  }

  /** Changes as they happen, from now or from after a revision, until the loop is left or `signal` aborts. */
  async *follow({
    since,
    glob,
    signal,
  }: {
    since?: number;
    glob?: string;
    signal?: AbortSignal;
  } = {}): AsyncGenerator<Change> {
    for await (const batch of this.followBatches(since ?? (await this.revision()), glob, signal)) yield* batch.changes;
  }

  /** @internal Whole revisions at a time, with the revision to resume from. */
  followBatches(since: number, glob: string | undefined, signal: AbortSignal | undefined): AsyncGenerator<Changes> {
    return this.#feed.follow(since, glob, signal);
  }

  /** Forgets the revisions below `before`, and answers with how many those were. */
  pruneHistory(before: number): Promise<number> {
    return this.#store.history.prune(before);
  }

  /**
   * @internal Reports changed pages that are not ignored: this wiki's own before their write resolves, and others
   * within a second. A change of the settings may change any page, so whoever keeps what it has read also compares
   * `settings`.
   */
  watch(listener: (pages: readonly string[]) => void): Promise<() => void> {
    return this.#store.watch((pages) => {
      const { ignored } = this.#store.settings.latest;
      listener(pages.filter((page) => !ignored.hasPage(page)));
    });
  }

  /** Waits for the writes in progress, and releases the store. */
  async close(): Promise<void> {
    await this.#writer.idle();
    await this.#store.close();
  }
}
