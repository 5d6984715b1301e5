/*
 * A query's result as JSON, put together from the JSON of its rows.
 *
 * Writing out rows is the largest cost of a query on a table that is in memory, so the bytes of each
 * row are kept with its record. On the benchmark's "filter, sort, first 50", the server takes about a
 * third less CPU time for a request than when it stringifies the whole result.
 */

import { withKeyOrder } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import { colorPicker, hasColors, type RowMaker, rowMaker } from './result-row.js';
import type { ResultWith } from './run-query.js';

const comma = ','.charCodeAt(0);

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
  const colorsOf = hasColors(schema) ? colorPicker(schema) : undefined;
  const header = schema.isOpen ? undefined : schema.names;
  return (record, position) => schema.records.rowJson.get(position, colorsOf?.(record.data), header);
};

/** The JSON of a `TableReply`. */
export function replyJson(result: ResultWith<Buffer>): Buffer {
  const { columns, rows, total, summary, chart, writable, problems } = result;
  const head = Buffer.from(`{"columns":${JSON.stringify(columns)},"rows":[`);
  const tail = Buffer.from(`],${stringifyJson({ total, summary, chart, writable, problems }).slice(1)}`);

  // `Buffer.concat` would spend a call into the runtime on each comma.
  const rowBytes = rows.reduce((sum, row) => sum + row.length, 0);
  const json = Buffer.allocUnsafe(head.length + rowBytes + Math.max(rows.length - 1, 0) + tail.length);
  json.set(head);
  let offset = head.length;
  for (const row of rows) {
    if (offset > head.length) json[offset++] = comma;
    json.set(row, offset);
    offset += row.length;
  }
  json.set(tail, offset);
  return json;
}
