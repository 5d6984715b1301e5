/*
 * A table is a pipeline: its source, then its transforms, then the query.
 *
 * A transform adds columns (../records/added-column.ts). The records are not copied: the schema answers for stored and
 * added columns alike, so whatever names a column through it can name either. What is worked out from the records is
 * kept in `Records.derived`, which is emptied when a record changes and counts towards the wiki's memory budget.
 */

import type { Table } from '../open-table.js';
import type { Transform } from '../records/added-column.js';
import type { Records } from '../records/records.js';
import { TableSchema } from '../records/table-schema.js';
import { Formulas } from './formulas.js';
import { TableReference } from './references/table-reference.js';
import { lineUp } from './series.js';

/** The table's columns, stored and added. The caller holds the records for as long as it uses their positions. */
export function schemaOf(table: Table, records: Records): Promise<TableSchema> {
  return buildSchema(table, records, new Map());
}

/** @param built the schemas of the tables that references have led to, since several may lead to the same */
async function buildSchema(
  { config, references }: Table,
  records: Records,
  built: Map<Table, TableSchema>,
): Promise<TableSchema> {
  // Where two transforms have a column of the same name, the earlier one wins.
  const transforms: Transform[] = [];
  const formulas = new Formulas(config);
  if (formulas.listed.length > 0) transforms.push(formulas);
  for (const referred of references) {
    const { table, records: referredRecords } = referred;
    const reference = await referredRecords.hold(async () => {
      const target = built.get(table) ?? (await buildSchema(table, referredRecords, built));
      built.set(table, target);
      const made = await TableReference.to(referred, target);
      // The joined columns go by positions in the other tables, which must last as long as those in this one.
      for (const { records: held } of built.values()) records.alsoHold(held);
      return made;
    });
    transforms.push(reference);
  }
  const schema = new TableSchema(records, config.fields, new Map(), transforms);
  let series: ReturnType<typeof lineUp> | undefined;
  schema.lineUp = () => {
    series ??= lineUp(config, schema);
    return series;
  };
  for (const transform of transforms) await transform.prepare?.(schema);
  return schema;
}
