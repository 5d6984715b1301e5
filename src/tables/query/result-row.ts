import { type Data, type DataRecord, isRecord, setKey } from '../../formats/core/data.js';
import { GuardedTimeSlice } from '../../memory/heap-guard.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import type { TableRow } from '../table-types.js';
import { valueIn } from '../values/cell-values.js';
import { fieldsOf, outerValuesOf } from '../values/outer-values.js';

/** The records that a query shows. */
export interface ShownRecords {
  readonly schema: TableSchema;
  /** Undefined for all that each record has. */
  readonly columns: readonly string[] | undefined;
  readonly records: readonly TableRecord[];
  /** Where each of the records stands in the table, for as long as the query holds that. */
  readonly positions: Int32Array;
}

/** Gives a result its rows, in the form that the caller needs. */
export type RowsMaker<Rows> = (shown: ShownRecords) => Rows | Promise<Rows>;

export const tableRows: RowsMaker<TableRow[]> = (shown) => mapRecords(shown, rowMaker(shown.schema, shown.columns));

/** Only the data of the rows, to be read once and not changed. None is made before it is asked for. */
export function* dataRows({ records, columns }: ShownRecords): Generator<Pick<TableRow, 'data'>> {
  for (const { data } of records) yield { data: columns ? pickColumns(data, columns) : fieldsOf(data) };
}

export async function mapRecords<Row>(
  { records, positions }: ShownRecords,
  rowOf: (record: TableRecord, position: number) => Row,
): Promise<Row[]> {
  const rows: Row[] = [];
  const timeSlice = new GuardedTimeSlice();
  for (const record of records) {
    rows.push(rowOf(record, positions[rows.length] as number));
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return rows;
}

/** Each row is a deep copy, so a caller who changes it does not change the cached records. */
export function rowMaker(schema: TableSchema, columns?: readonly string[]): (record: TableRecord) => TableRow {
  const colorsOf = colorPicker(schema, columns);
  return ({ id, resource, version, data, cells: added }) => {
    const shown = columns ? pickColumns(data, columns) : copyOfRecord(data);
    const outer = columns && outerCells(data, columns);
    const cells = outer ? { ...outer, ...added } : added;
    return { id, resource, version, data: shown, colors: colorsOf(data), ...(cells && { cells }) };
  };
}

function outerCells(data: DataRecord, columns: readonly string[]): TableRow['cells'] {
  const outer = outerValuesOf(data);
  if (!outer) return undefined;
  const cells = columns.flatMap((column) => {
    const cell = outer.covers(column) && outer.cellOf(column);
    return cell ? [[column, cell] as const] : [];
  });
  return cells.length > 0 ? Object.fromEntries(cells) : undefined;
}

export const hasColors = (schema: TableSchema): boolean =>
  [...schema.ruled].some((name) => schema.rulesOf(name)?.colors);

/** Makes a function that gives the colours of a record's cells, by column. */
export function colorPicker(schema: TableSchema, columns = schema.names): (data: DataRecord) => TableRow['colors'] {
  const coloredColumns = columns.flatMap((column) => {
    const rules = schema
      .rulesOf(column)
      ?.colors?.map(({ color, testFor }) => ({ color, matches: testFor(schema.readingOf(column)) }));
    return rules ? [{ column, rules }] : [];
  });
  return (data) => {
    const colors: TableRow['colors'] = {};
    for (const { column, rules } of coloredColumns) {
      const value = valueIn(data, column) ?? '';
      const rule = rules.find(({ matches }) => matches(value));
      if (rule) setKey(colors, column, rule.color);
    }
    return colors;
  };
}

function pickColumns(record: DataRecord, columns: readonly string[]): DataRecord {
  const data: DataRecord = {};
  for (const column of columns) {
    const value = valueIn(record, column);
    if (value !== undefined) setKey(data, column, copyOf(value));
  }
  return data;
}

function copyOf(value: Data): Data {
  if (Array.isArray(value)) return value.map(copyOf);
  return isRecord(value) ? copyOfRecord(value) : value;
}

function copyOfRecord(record: DataRecord): DataRecord {
  const copy = fieldsOf(record);
  for (const key in record) if (typeof record[key] === 'object') setKey(copy, key, copyOf(record[key]));
  return copy;
}
