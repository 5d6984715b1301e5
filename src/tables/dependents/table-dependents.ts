import { type Problem, quote, WikiError } from '../../errors.js';
import { underscored } from '../../formats/core/names.js';
import type { Edit, Item, Wiki } from '../../items/index.js';
import { type ColumnChange, followColumn, followInArgument, settingsNaming } from '../actions/follow-column.js';
import { noConfig } from '../config/config.js';
import { formPagesOf } from '../forms.js';
import { openTable, type Table } from '../open-table.js';
import type { TableSchema } from '../records/table-schema.js';
import { PagesSource } from '../sources/pages/pages-source.js';
import type { Sources } from '../sources/sources.js';
import type { TableQuery, TableTarget } from '../table-types.js';
import { schemaOf } from '../transforms/pipeline.js';
import { type ChangedColumn, ColumnUsers } from './column-users.js';
import { type ReferringCell, referringCells, repairCells } from './referring-cells.js';

/** A table as a page shows it: a Table block, or a call with its arguments. */
export interface TableOnPage {
  readonly target: TableTarget;
  readonly query: TableQuery;
  /** The arguments of a call, by the names of the settings. */
  readonly args: readonly { readonly name: string; readonly value: string }[];
}

/** What a change of a column means for one table. */
export interface ColumnEffect {
  /** The edits of its settings. */
  readonly edits: Edit[];
  /** The new value of each argument. */
  readonly args: string[];
  /** Says why the table is wrong after the change and these edits, if it is. */
  readonly breakage?: string;
}

/** What links/ asks about tables: which of them depend on an item, a row or a column, and how they follow it. */
export class TableDependents {
  constructor(
    private readonly wiki: Wiki,
    private readonly sources: Sources,
  ) {}

  /** The cells of a table that name rows which may lie on these pages. */
  async cellsReferringTo(block: Item, pages: readonly string[]): Promise<ReferringCell[]> {
    const table = await this.#open(block);
    const isWanted = ({ source }: Table): boolean => pages.some((page) => source.dependsOn(page));
    if (!table.references.some((reference) => isWanted(reference.table))) return [];
    return this.#withSchema(table, (schema) => referringCells(schema, isWanted));
  }

  /** The edits after which these cells, which were found before a write, name the same rows in this wiki. */
  async repairCells(
    block: Item,
    cells: readonly ReferringCell[],
    follow: (resource: string) => Promise<string | undefined>,
  ): Promise<{ edits: Edit[]; problems: Problem[] }> {
    const table = await this.#open(block);
    // A writer reads its source again, so the records must not be held meanwhile.
    const schema = await this.#withSchema(table, async (schema) => schema);
    return repairCells(table, schema, cells, follow);
  }

  /** The pages that a table finds by their names alone: its template and its forms. */
  async companionPages(block: Item): Promise<string[]> {
    const table = await this.#open(block);
    const templates = table.source instanceof PagesSource ? table.source.templateNames : [];
    const existing: string[] = [];
    for (const name of [...templates, ...formPagesOf(table, 'add'), ...formPagesOf(table, 'edit')]) {
      if (await this.wiki.page(name)) existing.push(name);
    }
    return existing;
  }

  /**
   * The change that renames a column of a list, or removes it if there is no new name. Undefined if the list has no
   * such column.
   */
  async changedColumn(list: Item, name: string, to: string | undefined): Promise<ChangedColumn | undefined> {
    const table = { item: list, config: noConfig, source: this.sources.list(list), references: [] };
    const schema = await this.#withSchema(table, async (schema) => schema);
    const column = schema.find(name);
    const newName = to !== undefined && table.source.writer?.underscoresNames ? underscored(to) : to;
    return column === undefined ? undefined : { table, schema, column, to: newName };
  }

  /** Makes a function that tells what the change means for a table, or undefined if the table lacks the column. */
  effectsOf(changed: ChangedColumn): (shown: TableOnPage) => Promise<ColumnEffect | undefined> {
    const users = new ColumnUsers(changed);
    return async (shown) => {
      const table = await this.#open(shown.target, shown.query);
      if (!users.mayUse(table)) return undefined;
      try {
        return await this.#withSchema(table, async (schema) => effectOn(table, schema, shown, users));
      } catch (error) {
        if (!(error instanceof WikiError) || error.code === 'unavailable') throw error;
        const breakage = `It may have that column, but it has a fault, so it is left as it is. ${error.message}`;
        return { edits: [], args: shown.args.map(({ value }) => value), breakage };
      }
    };
  }

  #open(target: TableTarget, query: TableQuery = {}): Promise<Table> {
    return openTable(this.wiki, this.sources, target, query);
  }

  #withSchema<T>(table: Table, work: (schema: TableSchema) => Promise<T>): Promise<T> {
    return this.sources.use(table.source, (records) => records.hold(async () => work(await schemaOf(table, records))));
  }
}

function effectOn(table: Table, schema: TableSchema, { args }: TableOnPage, users: ColumnUsers): ColumnEffect {
  const { column, to, table: own } = users.change;
  const { prefixes, partlyChanged, refersBy, referringFields } = users.useIn(table, schema);
  const change: ColumnChange = { schema, column, to, prefixes };
  const unchanged = { edits: [], args: args.map(({ value }) => value) };

  // The table through which the column changes mends its own blocks, which other tables may build on.
  const ownBlocks = new Set(own.config.blocks.map(({ resource }) => resource));
  const shared = table.config.blocks.filter(({ resource }) => ownBlocks.has(resource));
  const others = table.config.blocks.filter((block) => !shared.includes(block));
  const namesIn = (blocks: readonly Item[], given: typeof args, through: readonly string[]): string => {
    const probe = { ...change, to: `${column}_`, prefixes: through };
    const named = given.filter(({ name, value }) => followInArgument(name, value, probe) !== value);
    return [...new Set([...settingsNaming(blocks, probe), ...named.map(({ name }) => name)])].join(', ');
  };

  const inShared = prefixes.includes('') ? '' : namesIn(shared, [], ['']);
  if (inShared) {
    return {
      ...unchanged,
      breakage: `It shares its ${inShared} with that table, but has a column ${quote(column)} of its own.`,
    };
  }
  if (to === undefined) {
    const [field] = referringFields;
    const settings = namesIn(others, args, prefixes);
    if (field !== undefined)
      return { ...unchanged, breakage: `Its column ${quote(field)} finds rows by ${quote(column)}.` };
    return { ...unchanged, breakage: settings ? `It names the column ${quote(column)} in ${settings}.` : undefined };
  }
  const inDoubt = namesIn(table.config.blocks, args, partlyChanged);
  return {
    edits: [...followColumn(table.config, change), ...refersBy],
    args: args.map(({ name, value }) => followInArgument(name, value, change)),
    breakage: inDoubt
      ? `It names the column ${quote(column)} in ${inDoubt}, which only some of its rows keep.`
      : undefined,
  };
}
