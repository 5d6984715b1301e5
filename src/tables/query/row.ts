import { type Data, type DataRecord, isRecord, setKey } from '../../formats/data.js';
import type { TableRecord } from '../records/records.js';
import { valueIn } from '../records/values.js';
import type { Schema } from '../schema.js';
import type { TableRow } from '../types.js';

/** A function that shows a record with these columns. A row shares nothing with the records that are kept. */
export function rowMaker(columns: readonly string[], schema: Schema): (record: TableRecord) => TableRow {
  const colored = columns.flatMap((column) => {
    const rules = schema.rulesOf(column)?.colors;
    return rules ? [{ column, rules }] : [];
  });
  return (record) => {
    const data: DataRecord = {};
    for (const column of columns) {
      const value = valueIn(record.data, column);
      if (value !== undefined) setKey(data, column, copyOf(value));
    }
    const colors: Record<string, string> = {};
    for (const { column, rules } of colored) {
      const value = valueIn(record.data, column) ?? '';
      const color = rules.find((rule) => rule.matches(value))?.color;
      if (color !== undefined) setKey(colors, column, color);
    }
    return { id: record.id, resource: record.resource, version: record.version, data, colors };
  };
}

function copyOf(value: Data): Data {
  if (Array.isArray(value)) return value.map(copyOf);
  return isRecord(value) ? Object.fromEntries(Object.entries(value).map(([key, it]) => [key, copyOf(it)])) : value;
}
