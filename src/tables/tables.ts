import { quote, WikiError } from '../errors.js';
import type { DataRecord, Loosened } from '../formats/core/data.js';
import { copyAsData, type Item, type RowLocation, type Wiki } from '../items/index.js';
import type { ColumnFollower } from './dependents/other-tables.js';
import type { TableDependents } from './dependents/table-dependents.js';
import type { WebSedResult } from './run-web-sed.js';
import type { SingleRecords } from './single-record/single-records.js';
import type { TableEngine } from './table-engine.js';
import type {
  ActionOptions,
  ActionResult,
  BrokenRule,
  TableAction,
  TableQuery,
  TableResult,
  TableRow,
  TablesOptions,
  TableTarget,
} from './table-types.js';

/** The settings that are lists in one text, such as `id:status` or `arch,ram_mb:rev`. */
const listSettings = ['cols', 'sortby', 'series_by', 'series_order', 'group_by', 'summary', 'y'] as const;
type ListSetting = (typeof listSettings)[number];

/** A query in which each list may be an array too. An empty array leaves the block's setting in force. */
export type TableQueryInput = Omit<TableQuery, ListSetting> & { [Name in ListSetting]?: string | readonly string[] };

/** The tables of one wiki. A target is a Table block, any list of records, or undefined with a `source_spec`. */
export class Tables {
  readonly #wiki: Wiki;
  readonly #options: TablesOptions;
  readonly #columnFollower: ColumnFollower | undefined;
  #loading: Promise<TableEngine> | undefined;

  /** @internal */
  constructor(wiki: Wiki, { allowPaths, allowUrls, readOnly }: TablesOptions = {}, columnFollower?: ColumnFollower) {
    this.#columnFollower = columnFollower;
    this.#wiki = wiki;
    this.#options = { allowPaths, allowUrls: allowUrls?.map(originOf), readOnly };
  }

  /** @typeParam T what each row's `data` is expected to be; nothing checks it */
  query<T = DataRecord>(target: TableTarget, query?: TableQueryInput): Promise<TableResult<NoInfer<T>>>;
  /** This signature is the one that `ReturnType`, a subclass or a mock goes by. */
  query(target: TableTarget, query?: TableQueryInput): Promise<TableResult>;
  async query(target: TableTarget, query: TableQueryInput = {}): Promise<TableResult> {
    return (await this.#engine).query(target, queryFromCaller(query));
  }

  /**
   * @internal What `query` gives, less its `view`, as JSON, which for many rows comes in pieces. It is faster than
   * making the rows and writing them out.
   */
  async queryJson(target: TableTarget, query: TableQueryInput): Promise<Buffer | Iterable<string>> {
    return (await this.#engine).queryJson(target, queryFromCaller(query));
  }

  /** @internal What `query` gives, with rows that have only their data and are made one by one as they are read. */
  async queryData(target: TableTarget, query: TableQueryInput): ReturnType<TableEngine['queryData']> {
    return (await this.#engine).queryData(target, queryFromCaller(query));
  }

  /** One row with every column, whatever the table's filters and `cols` say. */
  row<T = DataRecord>(target: TableTarget, id: string, source?: ActionOptions['source']): Promise<TableRow<NoInfer<T>>>;
  row(target: TableTarget, id: string, source?: ActionOptions['source']): Promise<TableRow>;
  async row(target: TableTarget, id: string, source?: ActionOptions['source']): Promise<TableRow> {
    return (await this.#engine).row(target, id, source);
  }

  /** Makes one all-or-nothing write. */
  async act(target: TableTarget, action: Loosened<TableAction>, options: ActionOptions = {}): Promise<ActionResult> {
    const message = options.message ?? action.message;
    const dryRun = options.dryRun || action.dryRun;
    const copy = actionFromCaller(action, this.#wiki.limits.nesting);
    return (await this.#engine).act(target, copy, { ...options, message, dryRun });
  }

  /** @internal The template of the table's own form, not yet sanitised, if it has one. */
  async form(target: TableTarget, kind: 'add' | 'edit'): Promise<string | undefined> {
    return (await this.#engine).form(target, kind);
  }

  /** @internal The stored values that an action would have refused. */
  async brokenRules(target: TableTarget, query: TableQuery = {}): Promise<BrokenRule[]> {
    return (await this.#engine).brokenRules(target, query);
  }

  /** @internal Where the rows live of the table that an item configures, if it does. */
  async rowLocations(item: Item): Promise<RowLocation<Item>[]> {
    return (await this.#engine).rowLocations(item);
  }

  /** @internal Scans what a `#!WebSed` block names. */
  async webSed(block: Item): Promise<WebSedResult> {
    return (await this.#engine).webSed(block);
  }

  /** @internal What depends on an item, a row or a column. */
  async dependents(): Promise<TableDependents> {
    return (await this.#engine).dependents;
  }

  /** @internal What a screen for one record needs to know. */
  async singleRecords(): Promise<SingleRecords> {
    return (await this.#engine).singleRecords;
  }

  /** @internal The tables of a view of the wiki, which may read the same files and URLs. */
  viewOf(wiki: Wiki): Tables {
    return new Tables(wiki, this.#options);
  }

  /** @internal Stops watching and fetching, and frees the records. */
  async close(): Promise<void> {
    await (await this.#loading)?.close();
  }

  /** Every wiki that is opened has tables, but one that only reads an item should not pay for loading them. */
  get #engine(): Promise<TableEngine> {
    this.#loading ??= import('./table-engine.js').then(
      ({ TableEngine }) => new TableEngine(this.#wiki, this.#options, this.#columnFollower),
    );
    return this.#loading;
  }
}

function originOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  const advice = 'Give only a scheme, a host and a port, as in https://lists.example.org:8443.';
  throw new WikiError('bad_request', `${quote(text)} is not an origin. ${advice}`);
}

function queryFromCaller(query: TableQueryInput): TableQuery {
  const joined = { ...query };
  for (const name of listSettings) {
    const list = query[name];
    // With a comma between them, two names could be taken for one column that has a comma in its name.
    if (Array.isArray(list)) joined[name] = list.length > 0 ? list.join('\n') : undefined;
  }
  return joined as TableQuery;
}

/**
 * The action with its own copy of its data, which is read as that of an edit is: a key that is undefined is left out.
 */
function actionFromCaller(action: Loosened<TableAction>, nesting: number): TableAction {
  const { data, rows, value }: Partial<Record<string, unknown>> = action;
  // The list and the objects around the data of rows do not count as nesting.
  return {
    ...action,
    ...(data !== undefined && { data: copyAsData(data, 0, nesting) }),
    ...(rows !== undefined && { rows: copyAsData(rows, -2, nesting) }),
    ...(value !== undefined && { value: copyAsData(value, 0, nesting) }),
  } as TableAction;
}
