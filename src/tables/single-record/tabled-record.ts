import { hasCode } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { Table } from '../open-table.js';
import { rowMaker } from '../query/result-row.js';
import type { Records } from '../records/records.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import { ListSource } from '../sources/list/list-source.js';
import type { TableColumn, TableRow } from '../table-types.js';
import { spellingsOf } from '../transforms/references/row-names.js';
import { referencesIn } from '../transforms/references/table-reference.js';
import { textOf, valueIn } from '../values/cell-values.js';
import { outerValuesOf } from '../values/outer-values.js';

/** One name in a field with `refers_to`. */
export interface NamedRow {
  readonly name: string;
  /** Undefined unless the name leads to exactly one row. */
  readonly resource: string | undefined;
}

/** A record as its table sees it. */
export interface TabledRecord {
  /** The block or list that stands for the table. */
  readonly table: Item;
  /** With the values of the computed columns. */
  readonly row: TableRow;
  /** The columns that are stored in the record or computed for it, with the nested ones that have rules. */
  readonly columns: readonly TableColumn[];
  /** The columns that the table's settings or its template name. */
  readonly declared: ReadonlySet<string>;
  /** What each column with `refers_to` names. */
  readonly references: ReadonlyMap<string, readonly NamedRow[]>;
}

/** The table's record for an item, as it is at this moment, if the item is one of its rows. */
export async function findRecord(item: Item, { source }: Table, records: Records): Promise<TableRecord | undefined> {
  const { resource } = item;
  let id: string;
  if (source.rowsArePages) id = item.pageName;
  else if (source instanceof ListSource) id = String(item.position.indexes.at(-1));
  else id = records.list.find((record) => record.resource === resource)?.id ?? resource;
  try {
    const found = await (await source.writer?.finder())?.(id);
    return found?.item.resource === resource ? found.record : undefined;
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    throw error;
  }
}

/** The caller holds the records of `schema`. */
export function describeRecord(record: TableRecord, table: Item, schema: TableSchema): TabledRecord {
  const { list, expected } = schema.records;
  const position = schema.listsAdded ? list.findIndex(({ id }) => id === record.id) : -1;
  // The computed values belong to the listed record, so they are left out if the one that was found is newer.
  const isListed = list[position]?.version === record.version;
  const row = rowMaker(schema)(isListed ? schema.recordsWith()(position) : record);
  const isOwn = (name: string): boolean =>
    schema.added(name) ? schema.isComputed(name) : !outerValuesOf(record.data)?.covers(name);
  const names = [...new Set([...schema.names, ...schema.ruled])].filter(isOwn);

  const references = new Map<string, NamedRow[]>();
  for (const reference of referencesIn(schema)) {
    const field = reference.fieldIn(schema);
    const named = reference.namesIn(valueIn(row.data, field), schema).map((name) => {
      const [found = -1, other] = reference.names.find(name);
      // A name that is written as a link is shown without its brackets.
      const plainName = textOf(spellingsOf(name).at(-1));
      return { name: plainName, resource: other === undefined ? reference.rows[found]?.resource : undefined };
    });
    references.set(field, named);
  }
  const columns = names.map((name) => schema.describe(name));
  return { table, row, columns, declared: new Set([...schema.ruled, ...expected]), references };
}
