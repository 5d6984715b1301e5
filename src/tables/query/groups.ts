import { type DataRecord, setKey } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import type { FieldRules } from '../config/block-settings.js';
import { Records } from '../records/records.js';
import { TableSchema } from '../records/table-schema.js';
import type { Figure } from '../table-types.js';
import { textOf } from '../values/cell-values.js';
import type { Reading } from '../values/reading.js';
import { reportDoubts, reportNotation } from './reading-doubts.js';
import { summariser } from './summary.js';

export interface Grouping {
  readonly columns: readonly string[];
  readonly figures: readonly Figure[];
  /** What the groups' rows give as their resource. */
  readonly resource: string;
}

/** A table with one record for each set of values that these records have in the grouping's columns. */
export async function groupsOf(
  positions: readonly number[],
  schema: TableSchema,
  grouping: Grouping,
): Promise<TableSchema> {
  const { columns, figures, resource } = grouping;
  const grouped = await Promise.all(columns.map((column) => schema.valuesOf(column)));
  const timeSlice = new TimeSlice();
  const groups = new Map<string, number[]>();
  for (const position of positions) {
    const key = joined(grouped.map((values) => values.keyAt(position)));
    const members = groups.get(key) ?? [];
    members.push(position);
    groups.set(key, members);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  // A value that is no number still gets its group, but a date that is not read may belong to another one.
  for (const values of grouped)
    (values.reading.kind === 'date' ? reportDoubts : reportNotation)(values, positions, schema);

  const summarise = await summariser(figures, schema);
  const records = new Records([...columns.map((column) => schema.describe(column)), ...figures]);
  for (const members of groups.values()) {
    // A group spells its values as its first record does.
    const [first = 0] = members;
    const data: DataRecord = {};
    for (const values of grouped) setKey(data, values.name, values.isBlankAt(first) ? '' : values.valueAt(first));
    const id = joined(columns.map((column) => textOf(data[column])));
    records.push({ id, resource, version: '', data: { ...data, ...(await summarise(members)) } });
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const fields = new Map<string, FieldRules>();
  for (const column of columns) {
    const rules = schema.rulesOf(column);
    if (rules) fields.set(column, rules);
  }
  // The groups' few values may not show how the column is spelled, so they keep the reading of all of its values.
  const readings = new Map<string, Reading>(grouped.map(({ name, reading }) => [name, reading]));
  for (const { name, operation, column } of figures) {
    if (column !== undefined && (operation === 'min' || operation === 'max'))
      readings.set(name, schema.readingOf(column));
  }
  return new TableSchema(records, fields, readings);
}

const joined = (texts: readonly string[]): string => (texts.length === 1 ? texts.join('') : JSON.stringify(texts));
