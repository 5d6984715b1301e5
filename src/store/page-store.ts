import type { CurrentSettings } from '../settings/current-settings.js';

/** A page as it was read. A store may attach more, to tell cheaply whether the page has changed since. */
export interface StoredPage {
  readonly bytes: Buffer;
}

/** What a list of pages shows of one. */
export interface PageStatus {
  /** In bytes. */
  readonly size: number;
  /** When it last changed: ISO 8601, in UTC. Absent if the store no longer knows. */
  readonly time: string | undefined;
}

/** Replaces a whole page. `undefined` stands for a page that does not exist. */
export interface PageChange {
  readonly page: string;
  readonly before: Buffer | undefined;
  readonly after: Buffer | undefined;
  /** The items that changed, where the writer knows them. */
  readonly resources: readonly string[] | undefined;
  /** The name that `after` had before this transaction, if that was another. */
  readonly renamedFrom?: string;
}

/** A request with an idempotency key. */
export interface KeyedRequest {
  /** A digest of the key and of who sent it. */
  readonly key: string;
  /** Tells this request from another that is sent with the same key. */
  readonly fingerprint: string;
  /** The values that the request made up, such as a time stamp, as JSON. */
  readonly notes: string;
}

/** What becomes one revision: all of its changes are stored, or none. It names a page at most once. */
export interface Transaction {
  readonly changes: readonly PageChange[];
  readonly author: string | undefined;
  readonly message: string | undefined;
  /** The request that this transaction carries out. Its receipt is stored with the changes, or neither is. */
  readonly request?: KeyedRequest;
}

/** One page's part in one revision. */
export interface StoredChange {
  readonly rev: number;
  readonly page: string;
  readonly action: 'created' | 'changed' | 'deleted';
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly author: string | null;
  readonly message: string | null;
  /** `disk` for an edit that the store found instead of made. */
  readonly origin: 'write' | 'disk';
  readonly resources: readonly string[] | undefined;
}

export interface PageRevision extends StoredChange {
  readonly before: Buffer | undefined;
  readonly after: Buffer | undefined;
}

/** A page that a revision gave another name. The renames of one revision happen at once, as in a swap. */
export interface PageRename {
  readonly rev: number;
  readonly from: string;
  readonly to: string;
}

/** The record that a request was carried out. */
export interface Receipt extends KeyedRequest {
  /** Null if the request changed nothing. */
  readonly rev: number | null;
  /** In milliseconds since 1970. */
  readonly time: number;
  /** Absent if the answer was long, has made room for newer ones, or was lost in a crash. */
  readonly answer: Buffer | undefined;
}

/** The receipts of the last day. */
export interface Receipts {
  /** False where the store cannot hold any. A transaction must then have no `request`. */
  readonly areKept: boolean;

  find(key: string): Promise<Receipt | undefined>;

  /** Adds the answer to a receipt, in the background and without a flush. */
  keepAnswer(request: KeyedRequest, rev: number | null, answer: Buffer): void;
}

/** Thrown by `commit` when a page no longer is what a change was based on. Nothing was stored: stage it again. */
export class PageChanged extends Error {
  constructor(readonly page: string) {
    super(`${page} was changed by someone else`);
  }
}

/**
 * Keeps pages as exact bytes, with their history. It parses no page but the settings. Faults are WikiErrors.
 * Page names have passed `isPageName`.
 */
export interface PageStore {
  /**
   * The page as it is at this moment, whoever changed it last.
   * Answers with `known` itself if the page has those bytes. That is cheapest if it comes from an earlier read.
   */
  read(page: string, known?: StoredPage): Promise<StoredPage | undefined>;

  /** Where a store can tell without waiting: true only if `read` would answer with `known`. */
  isUnchanged?(page: string, known: StoredPage): boolean;

  /** Where a store can tell without waiting: true only if none of these pages exists, in any spelling. */
  areAbsent?(pages: readonly string[]): boolean;

  /**
   * Where other programs write the pages too: how long to wait before building on a page that one of them may be in the
   * middle of saving, or 0. `commit` waits by itself, but a caller that asks first can do other work meanwhile.
   */
  msUntilStill?(page: string): Promise<number>;

  /** Where a store takes several spellings of a name for one: its own spelling, which the other methods require. */
  spell?(page: string): string;

  /** The size and date of those of these pages that exist, without reading them. */
  statusOf?(pages: readonly string[]): Promise<Map<string, PageStatus>>;

  /** Where a store has folders: those that the latest `list` could not look into. The root has the empty name. */
  unreadableFolders?(): readonly string[];

  /** Where a store has folders: removes one and those in it, as far as they are empty. Deleting pages leaves them. */
  removeEmptyFolder?(name: string): Promise<void>;

  /**
   * The names of all pages that are not ignored, sorted by UTF-16 code unit.
   * The store's own commits show at once, and others' within a second.
   * The same array is answered again for as long as the set of names is the same.
   */
  list(): Promise<readonly string[]>;

  /**
   * Stores the transactions in order, all of them or none, and answers with the revision of each once they are
   * durable. A change may build on the `after` of an earlier transaction in the same call.
   * @throws PageChanged; WikiError `invalid` if the key of a `request` has a receipt already
   */
  commit(transactions: readonly Transaction[]): Promise<number[]>;

  /**
   * Reports pages that were created, changed or deleted: by this store's own commits before they resolve, and by
   * anyone else within a second. Resolves, once nothing can be missed, to a function that ends the reports.
   */
  watch(listener: (pages: readonly string[]) => void): Promise<() => void>;

  readonly history: PageHistory;

  readonly receipts: Receipts;

  readonly settings: CurrentSettings;

  /** Waits for commits in progress, then releases everything that would keep the process alive. */
  close(): Promise<void>;
}

export interface PageHistory {
  /** The newest revision, or 0. */
  last(): Promise<number>;

  /** The newest revision that was forgotten, or 0. */
  pruned(): Promise<number>;

  /**
   * The page as of a revision; `undefined` if it did not exist then.
   * @throws WikiError `not_found` if that revision is in the future or was pruned
   */
  readAt(page: string, rev: number): Promise<Buffer | undefined>;

  /**
   * Every page that history knows, with whether it existed as of a revision.
   * @param present the pages that exist now, whose history is first brought up to date
   * @throws WikiError `not_found` if that revision was pruned
   */
  existenceAt(rev: number, present: readonly string[]): Promise<Map<string, boolean>>;

  /** The revisions that changed a page, newest first, optionally only those below `before`. */
  revisions(page: string, before?: number): AsyncIterable<PageRevision>;

  /**
   * The changes of the revisions after `since`, oldest first, stopping at the first end of a revision at or past
   * `limit` changes. Once a revision has been answered, no lower one appears later.
   * @throws WikiError `not_found` if revisions after `since` were pruned
   */
  changesSince(since: number, limit: number): Promise<StoredChange[]>;

  /** The changes to the pages whose names start with `prefix`, newest first, of the revisions below `before`. */
  changesBefore(before: number, prefix: string): AsyncIterable<StoredChange>;

  /** Where history is that of one folder of a wiki: whether a revision also changed pages outside it. */
  isPartlyHidden?(rev: number): Promise<boolean>;

  /** Records the edits on disk that history lacks for these pages. Reading one page's history does so by itself. */
  catchUp(pages: readonly string[]): Promise<void>;

  /** The renames of the kept revisions after `since`, up to and including `upTo`, oldest first. */
  renames(since: number, upTo?: number): Promise<PageRename[]>;

  /** The revisions after `since` in which a name was taken or given up, newest first, and only those below `before`. */
  nameChanges(page: string, since: number, before: number): Promise<Pick<StoredChange, 'rev' | 'action'>[]>;

  /** This history as it was while `rev` was the newest revision. */
  upTo(rev: number): PageHistory;

  /** Forgets the revisions below `before`, and answers with how many those were. */
  prune(before: number): Promise<number>;
}
