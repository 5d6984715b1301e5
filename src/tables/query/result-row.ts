import { type Data, type DataRecord, isRecord, setKey } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import type { TableRecord } from '../records/records.js';
import type { Schema } from '../records/table-schema.js';
import type { TableRow } from '../types.js';
import { valueIn } from '../values/cell-values.js';

/** Makes a function that shows a record with these columns, or with all that it has. */
export type RowMaker<Row> = (schema: Schema, columns?: readonly string[]) => (record: TableRecord) => Row;

/** A row shares nothing with the records that are kept. */
export const rowMaker: RowMaker<TableRow> = (schema, columns) => {
  const colorsOf = colorer(schema, columns);
  return ({ id, resource, version, data }) => ({
    id,
    resource,
    version,
    data: columns ? picked(data, columns) : copyOfRecord(data),
    colors: colorsOf(data),
  });
};

/** A record's JSON without its colours, which alone depend on the table. */
const plainJson = ({ id, resource, version, data }: TableRecord): string =>
  `,${stringifyJson({ id, resource, version, data, colors: {} })}`;

/** The JSON of what `rowMaker` gives, after a comma. */
export const rowJsonMaker: RowMaker<Buffer> = (schema, columns) => {
  if (columns) {
    const rowOf = rowMaker(schema, columns);
    return (record) => Buffer.from(`,${stringifyJson(rowOf(record))}`);
  }
  const colorsOf = colorer(schema, columns);
  const hasColors = schema.names.some((column) => schema.rulesOf(column)?.colors);
  return (record) => {
    const json = schema.records.jsonOf(record, plainJson);
    if (!hasColors) return json;
    return Buffer.concat([json.subarray(0, -'{}}'.length), Buffer.from(`${JSON.stringify(colorsOf(record.data))}}`)]);
  };
};

function colorer(schema: Schema, columns = schema.names): (data: DataRecord) => Record<string, string> {
  const colored = columns.filter((column) => schema.rulesOf(column)?.colors);
  return (data) => {
    const colors: Record<string, string> = {};
    for (const column of colored) {
      const value = valueIn(data, column) ?? '';
      const color = schema.rulesOf(column)?.colors?.find((rule) => rule.matches(value))?.color;
      if (color !== undefined) setKey(colors, column, color);
    }
    return colors;
  };
}

function picked(record: DataRecord, columns: readonly string[]): DataRecord {
  const data: DataRecord = {};
  for (const column of columns) {
    const value = valueIn(record, column);
    if (value !== undefined) setKey(data, column, copyOf(value));
  }
  return data;
}

const copyOf = (value: Data): Data =>
  Array.isArray(value) ? value.map(copyOf) : isRecord(value) ? copyOfRecord(value) : value;

function copyOfRecord(record: DataRecord): DataRecord {
  const copy = { ...record };
  for (const key in record) if (typeof record[key] === 'object') setKey(copy, key, copyOf(record[key]));
  return copy;
}
