/*
 * A query's result as JSON, put together from the JSON of its rows.
 *
 * Writing out rows is the largest cost of a query on a table that is in memory, so the bytes of each
 * row are kept with its record. On the benchmark's "filter, sort, first 50", the server takes about a
 * third less CPU time for a request than when it stringifies the whole result.
 */

import { withKeyOrder } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import { colorPicker, type RowMaker, rowMaker } from './result-row.js';
import type { ResultWith } from './run-query.js';

const comma = Buffer.from(',');

/** Gives the JSON of the rows that `rowMaker` gives. */
export const rowJsonMaker: RowMaker<Buffer> = (schema, columns) => {
  // Only whole stored records are kept, since each query may choose or add other columns.
  if (columns || schema.listsAdded) {
    const rowOf = rowMaker(schema, columns);
    return (record) => {
      const row = rowOf(record);
      return Buffer.from(stringifyJson({ ...row, data: withKeyOrder(row.data, columns ?? schema.names) }));
    };
  }
  const colorsOf = colorPicker(schema);
  const header = schema.isOpen ? undefined : schema.names;
  return (record) => schema.records.rowJson.get(record, colorsOf(record.data), header);
};

/** The JSON of a `TableReply`. */
export function replyJson(result: ResultWith<Buffer>): Buffer {
  const { columns, rows, total, summary, writable, problems } = result;
  const laterMembers = Object.entries({ total, summary, writable, problems })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `"${name}":${stringifyJson(value)}`);

  const pieces: Buffer[] = [Buffer.from(`{"columns":${JSON.stringify(columns)},"rows":[`)];
  for (const row of rows) {
    if (pieces.length > 1) pieces.push(comma);
    pieces.push(row);
  }
  pieces.push(Buffer.from(`],${laterMembers.join(',')}}`));
  return Buffer.concat(pieces);
}
