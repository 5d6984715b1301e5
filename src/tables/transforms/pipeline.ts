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
import { lineUp } from './series.js';

/** The table's columns, stored and added. The caller holds the records for as long as it uses their positions. */
export async function schemaOf({ config }: Table, records: Records): Promise<TableSchema> {
  // Where two transforms have a column of the same name, the earlier one wins.
  const transforms: Transform[] = [];
  const formulas = new Formulas(config);
  if (formulas.listed.length > 0) transforms.push(formulas);
  const schema = new TableSchema(records, config.fields, new Map(), transforms);
  let series: ReturnType<typeof lineUp> | undefined;
  schema.lineUp = () => {
    series ??= lineUp(config, schema);
    return series;
  };
  for (const transform of transforms) await transform.prepare?.(schema);
  return schema;
}
