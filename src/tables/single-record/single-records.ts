import { hasCode, type Problem, WikiError } from '../../errors.js';
import type { Item, Wiki } from '../../items/index.js';
import { settingsOf } from '../config/block-settings.js';
import { noConfig, readConfig, type TableConfig } from '../config/config.js';
import { openTable, type Table } from '../open-table.js';
import type { TableSchema } from '../records/table-schema.js';
import type { Sources } from '../sources/sources.js';
import { isTableBlock } from '../sources/table-blocks.js';
import type { TableQuery, TableTarget } from '../table-types.js';
import { schemaOf } from '../transforms/pipeline.js';
import { referencesIn } from '../transforms/references/table-reference.js';
import { filterValues } from './filter-values.js';
import { type ChoiceSearch, type ReferenceChoices, referenceChoices } from './reference-choices.js';
import { describeRecord, findRecord, type TabledRecord } from './tabled-record.js';

export interface TableOfRecord {
  /** Undefined if no table that can be written has the record. */
  readonly found: TabledRecord | undefined;
  /** The tables that may have the record, but cannot be read. */
  readonly problems: readonly Problem[];
}

/** What a form needs to know of a table, besides its columns. */
export interface FormFacts {
  /** The columns that have a `refers_to`. */
  readonly referring: readonly string[];
  /** The values that a new row needs to pass the filters, as far as those name one. */
  readonly filterValues: ReadonlyMap<string, string>;
}

/** What a screen that shows or edits one record asks about tables. */
export class SingleRecords {
  constructor(
    private readonly wiki: Wiki,
    private readonly sources: Sources,
  ) {}

  /**
   * Finds the table that a record belongs to: of those that have it as a row, the one with the most rules. A row of a
   * list that no block shows belongs to that list.
   * @param blocks the items with a table's settings that may have the record
   */
  async tableOf(item: Item, blocks: readonly Item[]): Promise<TableOfRecord> {
    const ranked: { target: Item; rules: number }[] = [];
    for (const block of blocks) {
      const config = await this.#configReaching(block, item.pageName);
      if (config) ranked.push({ target: block, rules: ruleCount(config) });
    }
    // Of blocks with the same rules, the one that shows the rows is the table that people know.
    ranked.sort((a, b) => b.rules - a.rules || Number(isTableBlock(b.target)) - Number(isTableBlock(a.target)));
    const targets = ranked.map(({ target }) => target);
    if (item.kind === 'row' && item.parent) targets.push(item.parent);

    const problems: Problem[] = [];
    for (const target of targets) {
      try {
        const table = await openTable(this.wiki, this.sources, target, {});
        const record = await this.sources.use(table.source, (records) => findRecord(item, table, records));
        if (!record) continue;
        return { found: await this.#withSchema(table, (schema) => describeRecord(record, target, schema)), problems };
      } catch (error) {
        if (!isFault(error)) throw error;
        problems.push({ code: error.code, detail: error.message, resource: target.resource });
      }
    }
    return { found: undefined, problems };
  }

  async formFacts(target: TableTarget, query: TableQuery): Promise<FormFacts> {
    const table = await openTable(this.wiki, this.sources, target, query);
    return this.#withSchema(table, (schema) => ({
      referring: referencesIn(schema).map((reference) => reference.fieldIn(schema)),
      filterValues: filterValues(table.config, schema),
    }));
  }

  /** The rows that a column with `refers_to` can name. Any other column has none. */
  async choices(target: TableTarget, query: TableQuery, search: ChoiceSearch): Promise<ReferenceChoices> {
    const table = await openTable(this.wiki, this.sources, target, query);
    return this.#withSchema(table, (schema) => referenceChoices(schema, search));
  }

  /** A block's configuration, if its rows can be written and may lie on this page. No record is read for this. */
  async #configReaching(block: Item, page: string): Promise<TableConfig | undefined> {
    try {
      const config = await readConfig(this.wiki, block).catch((error) => {
        if (!isFault(error)) throw error;
        // A table with a fault is still told by its own source, so that the fault can be reported.
        return { ...noConfig, blocks: [block], settings: settingsOf(block).settings };
      });
      const source = await this.sources.open(config);
      return source.writer && source.dependsOn(page) ? config : undefined;
    } catch (error) {
      if (isFault(error)) return undefined;
      throw error;
    }
  }

  #withSchema<T>(table: Table, work: (schema: TableSchema) => T | Promise<T>): Promise<T> {
    return this.sources.use(table.source, (records) => records.hold(async () => work(await schemaOf(table, records))));
  }
}

const isFault = (error: unknown): error is WikiError => error instanceof WikiError && !hasCode(error, 'unavailable');

/**
 * A formula counts for less than any rule, or a report with many formulas would outrank the table that has the rules.
 */
function ruleCount({ fields }: TableConfig): number {
  let count = 0;
  for (const { type, possibleValues, isRequired, isUnique, refersTo, formula } of fields.values()) {
    if (formula) count += 1 / (fields.size + 1000);
    else count += [true, type, possibleValues?.length, isRequired, isUnique, refersTo].filter(Boolean).length;
  }
  return count;
}
