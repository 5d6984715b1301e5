import type { Problem } from '../errors.js';
import type { Data } from '../formats/core/data.js';
import type { Format } from '../formats/registry.js';
import type {
  Change,
  Difference,
  Edit,
  FormatChange,
  HistoryOptions,
  ItemDescription,
  Outline,
  OutlineOptions,
  PageList,
  Part,
  Revision,
  UndoResult,
  WikiRevision,
} from '../items/index.js';
import type { LinkList, LinkOptions } from '../links/link-list.js';
import type { CheckResult } from '../lint/check-result.js';
import type { SearchOptions, SearchResult } from '../search/search-result.js';
import type { ActionResult, TableAction, TableQuery, TableQueryInput, TableReply } from '../tables/index.js';

export interface ReadOptions {
  /** Read the item in this format. */
  as?: Format;
  /** Read the item as of this revision. */
  rev?: number;
  part?: Part;
}

export interface PageListOptions {
  glob?: string;
  /** 1,000 by default. `Infinity` is every page. */
  limit?: number;
  offset?: number;
}

export type { PageList };

export interface ApiWriteOptions {
  /** Check everything and answer as usual, but store nothing. */
  dryRun?: boolean;
  /** Kept in history. */
  message?: string;
}

export interface WriteReply {
  /** Null if nothing was stored: in a dry run, or because nothing changed. */
  revision: number | null;
  /** For each edit, its item as the write leaves it; null for one that is gone. */
  items: (ItemDescription | null)[];
  diff: string;
  /** The pages and blocks that were records, and that the write leaves in another format. Absent if there are none. */
  formatChanges?: FormatChange[];
  /** The references that `updateLinks` could not keep. Absent if there are none. */
  linkProblems?: Problem[];
}

/** An item as an edit has stored it. */
export type StoredItem = ItemDescription & Pick<WriteReply, 'formatChanges'>;

export interface ActOptions extends ApiWriteOptions {
  /** Act only if the row, or else the table, has this version. */
  ifMatch?: string;
  /** The source of a table that has no resource. */
  source?: Pick<TableQuery, 'source_spec' | 'match_spec' | 'record_start'>;
}

export interface FollowOptions {
  /** The last revision already seen. By default, the newest when the first change is asked for. */
  since?: number;
  glob?: string;
  /** Ends the iteration. */
  signal?: AbortSignal;
}

/** A wiki in plain data, the same on a server and on a folder. The command and the MCP tools know nothing else. */
export interface WikiApi {
  pages(options?: PageListOptions): Promise<PageList>;
  get(resource: string, options?: ReadOptions): Promise<ItemDescription>;
  /** Unlike `get`, this throws `invalid` for content that does not parse. */
  data(resource: string, options?: ReadOptions): Promise<Data>;
  html(resource: string, options?: ReadOptions): Promise<string>;
  evaluate(resource: string, options?: ReadOptions): Promise<Data>;
  outline(resource: string, options?: ReadOptions & OutlineOptions): Promise<Outline>;
  /** The exact bytes of a page, text or binary. */
  getFile(name: string, options?: Pick<ReadOptions, 'rev'>): Promise<Buffer>;
  /** Makes all the edits or none. */
  write(edits: readonly Edit[], options?: ApiWriteOptions): Promise<WriteReply>;
  /** @param resource a Table block or any list of records; undefined with a `source_spec` */
  query(resource: string | undefined, query?: TableQueryInput): Promise<TableReply>;
  act(resource: string | undefined, action: TableAction, options?: ActOptions): Promise<ActionResult>;
  /** The revisions that changed an item, newest first. */
  history(resource: string, options?: HistoryOptions): Promise<Revision[]>;
  /** Without `rev`, this is the write that `undo` would take back. */
  getRevision(rev?: number): Promise<WikiRevision>;
  undo(rev?: number, options?: ApiWriteOptions): Promise<UndoResult>;
  diff(from: number, to: number, options?: { glob?: string }): Promise<Difference[]>;
  follow(options?: FollowOptions): AsyncGenerator<Change>;
  search(text: string, options?: SearchOptions): Promise<SearchResult>;
  /** What refers to an item, or to anything in it. */
  links(resource: string, options?: LinkOptions): Promise<LinkList>;
  check(glob?: string): Promise<CheckResult>;
  close(): Promise<void>;
}
