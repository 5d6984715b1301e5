/* How a table comes to have a column of another: by showing the same rows, or through its references. */

import type { Edit } from '../../items/index.js';
import type { Table } from '../open-table.js';
import type { TableSchema } from '../records/table-schema.js';
import { referencesIn } from '../transforms/references/table-reference.js';

/** A column that is renamed, or removed if there is no new name. */
export interface ChangedColumn {
  readonly table: Table;
  readonly schema: TableSchema;
  readonly column: string;
  readonly to: string | undefined;
}

/** The ways in which one table has a column that changes. */
export interface ColumnUse {
  /** What stands before the column's name: nothing for a column of its own, and `Board.` through a reference. */
  readonly prefixes: string[];
  /** As `prefixes`, where only some of the rows change, so that neither the old name nor the new one fits all. */
  readonly partlyChanged: string[];
  /** The edits that make `refers_by` follow the column. */
  readonly refersBy: Edit[];
  /** The columns that find rows by the one that changes. */
  readonly referringFields: string[];
}

/** Decides for table after table whether it has a column that changes. */
export class ColumnUsers {
  /** Where the column's formula is written. Without one, the column is stored in the rows. */
  readonly #formula: string | undefined;
  /** The resource strings of the rows that change. They are listed only if another source shows the same pages. */
  #rows: ReadonlySet<string> | undefined;
  readonly #pages: readonly string[];

  constructor(readonly change: ChangedColumn) {
    const { table, schema, column } = change;
    const { list } = schema.records;
    this.#formula = schema.rulesOf(column)?.formula?.location?.resource;
    const { holder } = table.source;
    this.#pages = holder ? [holder.pageName] : [...new Set(list.map(({ page, resource }) => page ?? pageOf(resource)))];
  }

  /** Whether a table may have the column, as far as that shows without reading its rows. */
  mayUse(table: Table, passed = new Set<Table>()): boolean {
    if (passed.has(table)) return false;
    passed.add(table);
    const { source, config, references } = table;
    const own = this.change.table;
    return (
      source === own.source ||
      this.#pages.some((page) => source.dependsOn(page)) ||
      config.blocks.some(({ resource }) => own.config.blocks.some((block) => block.resource === resource)) ||
      references.some((reference) => this.mayUse(reference.table, passed))
    );
  }

  useIn(table: Table, schema: TableSchema): ColumnUse {
    const { column, to } = this.change;
    const use: ColumnUse = { prefixes: [], partlyChanged: [], refersBy: [], referringFields: [] };
    const visit = (reached: Table, reachedSchema: TableSchema, prefix: string): boolean => {
      const share = this.#shareOf(reached, reachedSchema);
      if (share === 'all') use.prefixes.push(prefix);
      if (share === 'some') use.partlyChanged.push(prefix);
      for (const reference of referencesIn(reachedSchema)) {
        const { referred, target, by } = reference;
        const field = reference.fieldIn(reachedSchema);
        const hasColumn = visit(referred.table, target, `${prefix}${field}.`);
        if (!hasColumn || prefix !== '' || by !== column) continue;
        use.referringFields.push(field);
        const resource = referred.refersBy?.location?.resource;
        if (resource !== undefined && to !== undefined) use.refersBy.push({ op: 'set', resource, data: to });
      }
      return share === 'all';
    };
    visit(table, schema, '');
    return use;
  }

  /** In how many of a table's rows the column changes. */
  #shareOf(table: Table, schema: TableSchema): 'all' | 'some' | 'none' {
    const { column } = this.change;
    if (schema.rulesOf(column)?.formula?.location?.resource !== this.#formula) return 'none';
    if (this.#formula !== undefined || table.source === this.change.table.source) return 'all';
    // A scanned table may read the same pages, but its columns are those of its match_spec.
    if (!table.source.writer || !this.#pages.some((page) => table.source.dependsOn(page))) return 'none';
    const { list } = schema.records;
    this.#rows ??= new Set(this.change.schema.records.list.map(({ resource }) => resource));
    const rows = this.#rows;
    const shared = list.filter(({ resource }) => rows.has(resource)).length;
    if (shared === 0) return 'none';
    return shared === list.length ? 'all' : 'some';
  }
}

const pageOf = (resource: string): string => resource.split('#', 1)[0] as string;
