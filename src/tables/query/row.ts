import { type Data, type DataRecord, isRecord, setKey } from '../../formats/data.js';
import type { TableRecord } from '../records/records.js';
import { valueIn } from '../records/values.js';
import type { Schema } from '../schema.js';
import type { TableRow } from '../types.js';

/**
 * A function that shows a record with these columns, or with all that it has. A row shares nothing with the records
 * that are kept.
 */
export function rowMaker(schema: Schema, columns?: readonly string[]): (record: TableRecord) => TableRow {
  const colored = (columns ?? schema.names).flatMap((column) => {
    const rules = schema.rulesOf(column)?.colors;
    return rules ? [{ column, rules }] : [];
  });
  return (record) => {
    const colors: Record<string, string> = {};
    for (const { column, rules } of colored) {
      const value = valueIn(record.data, column) ?? '';
      const color = rules.find((rule) => rule.matches(value))?.color;
      if (color !== undefined) setKey(colors, column, color);
    }
    const data = columns ? picked(record.data, columns) : copyOfRecord(record.data);
    return { id: record.id, resource: record.resource, version: record.version, data, colors };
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
