import { type DataRecord, getKey, setKey } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import type { FieldRules } from '../../config/block-settings.js';
import { Records } from '../../records/records.js';
import { TableSchema } from '../../records/table-schema.js';
import type { Figure } from '../../table-types.js';
import { textOf } from '../../values/cell-values.js';
import type { Reading } from '../../values/reading.js';
import { type Group, type GroupKey, joined } from './partition.js';

export interface Grouping {
  readonly keys: readonly GroupKey[];
  /** The columns that follow those of the keys. */
  readonly figures: readonly Figure[];
  /** Gives a group's values in the columns of `figures`. */
  readonly summarise: (members: readonly number[]) => DataRecord | Promise<DataRecord>;
  /** What the groups' rows give as their resource. */
  readonly resource: string;
}

/** A table with one record for each group, in the same order. */
export async function tableOfGroups(
  groups: Iterable<Group>,
  schema: TableSchema,
  { keys, figures, summarise, resource }: Grouping,
): Promise<TableSchema> {
  const keyColumns = keys.map(({ name, column }) => ({ name, label: schema.describe(column).label }));
  const records = new Records([...keyColumns, ...figures]);
  const timeSlice = new TimeSlice();
  for (const { values, members } of groups) {
    const data: DataRecord = {};
    for (const [index, { name }] of keys.entries()) setKey(data, name, values[index] ?? '');
    const id = joined(keys.map(({ name }) => textOf(getKey(data, name))));
    records.push({ id, resource, version: '', data: { ...data, ...(await summarise(members)) } });
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }

  const fields = new Map<string, FieldRules>();
  // The groups' few values may not show how a column is spelled, so they keep the reading of all of its values.
  const readings = new Map<string, Reading>();
  for (const { name, column, byElement } of keys) {
    const rules = schema.rulesOf(column);
    if (rules) fields.set(name, byElement && rules.type === 'List' ? { ...rules, type: undefined } : rules);
    if (!byElement) readings.set(name, schema.readingOf(column));
  }
  for (const { name, operation, column } of figures) {
    if (column === undefined) continue;
    const isCell = operation === 'first' || operation === 'last';
    const rules = schema.rulesOf(column);
    if (isCell && rules) fields.set(name, { ...rules, label: undefined });
    if (isCell || operation === 'min' || operation === 'max') readings.set(name, schema.readingOf(column));
  }
  return new TableSchema(records, fields, readings);
}
