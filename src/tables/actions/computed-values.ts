import { quote, WikiError } from '../../errors.js';
import { type DataRecord, holds } from '../../formats/core/data.js';
import type { TableSchema } from '../records/table-schema.js';
import { textOf } from '../values/cell-values.js';

export const computedError = (column: string): WikiError =>
  new WikiError('invalid', `The column ${quote(column)} is computed, so it cannot be written.`, { field: column });

/**
 * Makes a function that takes out of a row's values those that its computed columns have already. So a row from a
 * query's result can be sent back as it is.
 */
export function computedValueDropper(schema: TableSchema): (id: string, values: DataRecord) => DataRecord {
  let positions: Map<string, number> | undefined;
  return (id, values) => {
    if (!schema.listsAdded) return values;
    const kept = Object.entries(values).filter(([name, given]) => {
      const column = schema.find(name);
      if (column === undefined || !schema.isComputed(column)) return true;
      positions ??= new Map(schema.records.list.map((record, position) => [record.id, position]));
      const position = positions.get(id);
      if (position === undefined) return true;
      const value = schema.valueAt(position, column);
      return !holds(value, given) && textOf(value) !== textOf(given);
    });
    return Object.fromEntries(kept);
  };
}
