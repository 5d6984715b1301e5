import { type DataRecord, setKey } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import type { FieldRules } from '../config/block-settings.js';
import { Records } from '../records/records.js';
import { TableSchema } from '../records/table-schema.js';
import type { Figure } from '../table-types.js';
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
  const indexes = await Promise.all(columns.map(async (column) => [column, await schema.indexOf(column)] as const));
  const timeSlice = new TimeSlice();
  const groups = new Map<string, number[]>();
  for (const position of positions) {
    const texts = indexes.map(([, index]) => index.cellAt(position).text);
    const id = texts.length === 1 ? texts.join('') : JSON.stringify(texts);
    const members = groups.get(id) ?? [];
    members.push(position);
    groups.set(id, members);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const summarise = await summariser(figures, schema);
  const records = new Records([...columns.map((column) => schema.describe(column)), ...figures]);
  for (const [id, members] of groups) {
    const data: DataRecord = {};
    for (const [column, index] of indexes) setKey(data, column, index.cellAt(members[0] ?? 0).value ?? '');
    records.push({ id, resource, version: '', data: { ...data, ...summarise(members) } });
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const fields = new Map<string, FieldRules>();
  for (const column of columns) {
    const rules = schema.rulesOf(column);
    if (rules) fields.set(column, rules);
  }
  return new TableSchema(records, fields);
}
