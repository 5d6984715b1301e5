/* Parts the values for a row into its own fields, and the columns that say where it lies, such as `parent.name`. */

import { WikiError } from '../../../errors.js';
import { type DataRecord, holds, setKey } from '../../../formats/core/data.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { SavedRow, TableCell } from '../../table-types.js';
import { valueIn } from '../../values/cell-values.js';
import { outerValuesOf } from '../../values/outer-values.js';
import type { ActionContext } from '../action-plan.js';
import { changedValue, checkRules } from '../action-values.js';
import { type ChangedRow, placedValue } from './shared-cells.js';

interface PartedValues {
  readonly own: DataRecord;
  readonly place?: DataRecord;
}

export function partNewValues(values: DataRecord, page: string | undefined, context: ActionContext): PartedValues {
  const { writer, schema } = context;
  // Where the rows have a field of their own named `parent`, so has a new one.
  const [first] = schema.records.list;
  const isField = (column: string): boolean =>
    first !== undefined && !column.startsWith('__') && !outerValuesOf(first.data)?.covers(column);
  const columns = writer.placeColumnsIn?.(values, page).filter((column) => !isField(column)) ?? [];
  if (columns.length === 0) return { own: values };
  const parted = { own: {}, place: {} };
  for (const [column, value] of Object.entries(values)) {
    const isPlace = columns.includes(column);
    if (isPlace) checkRules(column, value, schema);
    setKey(isPlace ? parted.place : parted.own, column, value);
  }
  checkOtherNames({ data: parted.own, place: parted.place }, schema);
  return parted;
}

/** `place` has only the values that change, so a row can be sent back as it was read. */
export function partEditedValues(
  record: TableRecord,
  { data: values = {}, cells }: SavedRow,
  context: ActionContext,
): PartedValues {
  const outer = outerValuesOf(record.data);
  if (!outer) return { own: values };
  const own: DataRecord = {};
  let place: DataRecord | undefined;
  for (const [column, given] of Object.entries(values)) {
    if (!outer.covers(column)) {
      setKey(own, column, given);
      continue;
    }
    const value = changedValue(column, outer.valueIn(column), given, context);
    if (value === undefined) continue;
    checkCell(column, cells, outer.cellOf(column));
    place = { ...place, [column]: value };
  }
  checkOtherNames({ data: record.data, place }, context.schema);
  return { own, place };
}

/** The rules of `page.state` also hold for a value that is sent as `__page.state`. */
function checkOtherNames(row: ChangedRow, schema: TableSchema): void {
  for (const column of schema.ruled) {
    const value = placedValue(row, column);
    if (value !== undefined && !holds(valueIn(row.data, column), value)) checkRules(column, value, schema);
  }
}

/**
 * Throws `stale` if the request has a version for the column's cell, and that is not the current one. A missing cell's
 * is empty.
 */
export function checkCell(column: string, sent: SavedRow['cells'], current: TableCell | undefined): void {
  const version = sent && Object.hasOwn(sent, column) ? sent[column]?.version : undefined;
  if (version === undefined || version === (current?.version ?? '')) return;
  const detail = `${current?.resource ?? column} is not what it was when it was read. Read the table again, and redo the change.`;
  throw new WikiError('stale', detail, { resource: current?.resource, field: column });
}
