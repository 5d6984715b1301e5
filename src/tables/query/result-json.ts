/*
 * A query's result as JSON, put together from the JSON of its rows.
 *
 * Writing out rows is the largest cost of a query on a table that is in memory, so the bytes of each
 * row are kept with its record. On the benchmark's "filter, sort, first 50", the server takes about a
 * third less CPU time for a request than when it stringifies the whole result.
 */

import { withKeyOrder } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import { listPieces } from '../../formats/json-pieces.js';
import type { TableRecord } from '../records/table-record.js';
import { keysOf } from '../values/key-order.js';
import { colorPicker, hasColors, mapRecords, type RowsMaker, rowMaker, type ShownRecords } from './result-row.js';
import type { ResultWith } from './run-query.js';

const comma = ','.charCodeAt(0);

/** The JSON of more rows than this is made as it is sent, and is not kept. */
const mostRowsAtOnce = 5000;

/** The JSON of each row, or else that of their list in pieces. */
type JsonRows = Buffer[] | Generator<string>;

/** Gives the JSON of the rows that `tableRows` gives. */
export const jsonRows: RowsMaker<JsonRows> = (shown) => {
  const { schema, columns, records } = shown;
  if (records.length > mostRowsAtOnce) {
    const print = rowPrinter(shown);
    return listPieces(records.length, (index) => [print(records[index] as TableRecord)]);
  }
  // Only whole stored records are kept, since each query may choose or add other columns.
  if (columns || schema.listsAdded) {
    const print = rowPrinter(shown);
    return mapRecords(shown, (record) => Buffer.from(print(record)));
  }
  const colorsOf = hasColors(schema) ? colorPicker(schema) : undefined;
  const header = schema.isOpen ? undefined : schema.names;
  return mapRecords(shown, (record, position) => schema.records.rowJson.get(position, colorsOf?.(record.data), header));
};

/** The printer asks nothing more of the table, which may change while a long reply is sent. */
function rowPrinter({ schema, columns }: ShownRecords): (record: TableRecord) => string {
  const rowOf = rowMaker(schema, columns);
  const order = columns ?? (schema.isOpen && !schema.listsAdded ? undefined : schema.names);
  return (record) => {
    const row = rowOf(record);
    return stringifyJson({ ...row, data: withKeyOrder(row.data, order ?? keysOf(record.data)) });
  };
}

/** The JSON of a `TableReply`. */
export function replyJson(result: ResultWith<JsonRows>): Buffer | Generator<string> {
  const { columns, rows, total, summary, chart, writable, problems } = result;
  const before = `{"columns":${JSON.stringify(columns)},"rows":`;
  const after = `,${stringifyJson({ total, summary, chart, writable, problems }).slice(1)}`;
  return Array.isArray(rows) ? joinRows(`${before}[`, rows, `]${after}`) : between(before, rows, after);
}

function* between(before: string, pieces: Iterable<string>, after: string): Generator<string> {
  yield before;
  yield* pieces;
  yield after;
}

function joinRows(before: string, rows: readonly Buffer[], after: string): Buffer {
  const head = Buffer.from(before);
  const tail = Buffer.from(after);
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
