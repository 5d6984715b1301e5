import { hasCode, quote, WikiError } from '../errors.js';
import type { Item, RowLocation, Wiki } from '../items/index.js';
import { Mutex } from '../mutex.js';
import { brokenRules } from './actions/rules/broken-rules.js';
import { runAction } from './actions/run-action.js';
import { type ColumnFollower, withOtherTables } from './dependents/other-tables.js';
import { TableDependents } from './dependents/table-dependents.js';
import { formOf } from './forms.js';
import { openTable, type Table } from './open-table.js';
import { jsonRows, replyJson } from './query/result-json.js';
import { dataRows, type RowsMaker, rowMaker, tableRows } from './query/result-row.js';
import { pagingOf, type ResultWith, runQuery } from './query/run-query.js';
import { rowLocations } from './row-locations.js';
import { runWebSed, type WebSedResult } from './run-web-sed.js';
import { SingleRecords } from './single-record/single-records.js';
import { Sources } from './sources/sources.js';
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
import { schemaOf } from './transforms/pipeline.js';

/** Does the work of `Tables`, which loads this module when a table is first used. */
export class TableEngine {
  readonly dependents: TableDependents;
  readonly singleRecords: SingleRecords;
  readonly #sources: Sources;
  /** What a query of the past reads is outside the wiki's memory budget, so such queries run one at a time. */
  readonly #pastQueries = new Mutex();

  constructor(
    private readonly wiki: Wiki,
    private readonly options: TablesOptions,
    private readonly columnFollower?: ColumnFollower,
  ) {
    this.#sources = new Sources(wiki, options);
    this.dependents = new TableDependents(wiki, this.#sources);
    this.singleRecords = new SingleRecords(wiki, this.#sources);
  }

  query(target: TableTarget, query: TableQuery): Promise<TableResult> {
    return this.#run(target, query, tableRows);
  }

  async queryJson(target: TableTarget, query: TableQuery): Promise<Buffer | Iterable<string>> {
    return replyJson(await this.#run(target, query, jsonRows));
  }

  queryData(target: TableTarget, query: TableQuery): Promise<ResultWith<Iterable<Pick<TableRow, 'data'>>>> {
    return this.#run(target, query, dataRows);
  }

  async row(target: TableTarget, id: string, source: ActionOptions['source']): Promise<TableRow> {
    const table = await this.#open(target, source);
    return this.#sources.use(table.source, async (records) => {
      const find = await table.source.writer?.finder();
      const record = find ? (await find(id)).record : records.list.find((candidate) => candidate.id === id);
      if (!record) throw new WikiError('not_found', `There is no row with the id ${quote(id)}.`);
      return records.hold(async () => {
        const schema = await schemaOf(table, records);
        const position = schema.listsAdded ? records.list.findIndex((candidate) => candidate.id === record.id) : -1;
        // The added values belong to the listed record, so they are left out if the one that was found is newer.
        const isListed = records.list[position]?.version === record.version;
        return rowMaker(schema)(isListed ? schema.recordsWith()(position) : record);
      });
    });
  }

  async act(target: TableTarget, action: TableAction, options: ActionOptions): Promise<ActionResult> {
    // An item is one state of its page; an action needs the latest.
    const resource = typeof target === 'object' ? target.resource : target;
    let hasFormulas = false;
    const open = async (): Promise<Table> => {
      const table = await this.#open(resource, options.source);
      hasFormulas = [...table.config.fields.values()].some(({ formula }) => formula);
      // An action on a read-only table is refused without a look at its records.
      return table.source.writer ? this.#sources.use(table.source, () => table) : table;
    };
    if (action.action === 'edit_column' || action.action === 'remove_column') await this.columnFollower?.prepare();
    const result = await runAction(this.wiki, open, action, options, (plan, context) =>
      withOtherTables(plan, context, this.columnFollower),
    );
    if (!hasFormulas || result.id === undefined || options.dryRun) return result;
    // A formula may need the other rows, so its value comes from the table as it is after the write. That write has
    // succeeded, whatever has become of the row or the table since.
    const row = await this.row(resource, result.id, options.source).catch((error) => {
      if (!(error instanceof WikiError)) throw error;
    });
    return row && row.version === result.version ? { ...result, ...row } : result;
  }

  async brokenRules(target: TableTarget, query: TableQuery): Promise<BrokenRule[]> {
    const table = await this.#open(target, query);
    if (table.config.fields.size === 0) return [];
    return this.#sources.use(table.source, (records) =>
      records.hold(async () => brokenRules(this.wiki, await schemaOf(table, records))),
    );
  }

  async form(target: TableTarget, kind: 'add' | 'edit'): Promise<string | undefined> {
    return formOf(this.wiki, await this.#open(target), kind);
  }

  rowLocations(item: Item): Promise<RowLocation<Item>[]> {
    return rowLocations(this.wiki, this.#sources, item);
  }

  webSed(block: Item): Promise<WebSedResult> {
    return runWebSed(block, this.#sources);
  }

  close(): Promise<void> {
    return this.#sources.close();
  }

  async #run<Rows>(target: TableTarget, query: TableQuery, maker: RowsMaker<Rows>): Promise<ResultWith<Rows>> {
    if (query.rev !== undefined) return this.#pastQueries.run(() => this.#runInPast(target, query, maker));
    const table = await this.#open(target, query);
    const paging = pagingOf(table, this.wiki.limits.resultCells);
    const result = await this.#sources.use(table.source, (records) =>
      records.hold(async () => runQuery(table, await schemaOf(table, records), paging, maker)),
    );
    result.problems.unshift(...this.wiki.listingProblems(...(table.source.pagePrefixes ?? [])));
    return this.options.readOnly ? { ...result, writable: false } : result;
  }

  /** Runs the query on a view of the wiki as it was, so that no source needs to know of revisions. */
  async #runInPast<Rows>(
    target: TableTarget,
    { rev = 0, ...query }: TableQuery,
    maker: RowsMaker<Rows>,
  ): Promise<ResultWith<Rows>> {
    // The view is allowed no outside files and URLs, since they could be read only as they are now.
    const past = new TableEngine(await this.wiki.asOf(rev), { readOnly: true });
    const outside = `Files and URLs outside the wiki have no history, so they cannot be read as of revision ${rev}.`;
    try {
      const resource = typeof target === 'object' ? target.resource : target;
      const result = await past.#run(resource && (await this.wiki.resourceAsOf(resource, rev)), query, maker);
      for (const problem of result.problems) if (problem.code === 'forbidden') problem.detail = outside;
      return result;
    } catch (error) {
      throw hasCode(error, 'forbidden') ? new WikiError('forbidden', outside, error.facts) : error;
    } finally {
      await past.close();
    }
  }

  #open(target: TableTarget, query: TableQuery = {}): Promise<Table> {
    return openTable(this.wiki, this.#sources, target, query);
  }
}
