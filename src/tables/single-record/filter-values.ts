import { hasCode } from '../../errors.js';
import { checkRules } from '../actions/action-values.js';
import type { TableConfig } from '../config/config.js';
import { parseFilter } from '../query/filter.js';
import type { TableSchema } from '../records/table-schema.js';

/** By column, the values that filters such as `status=open` ask for. Other filters leave a choice, and give none. */
export function filterValues({ filters }: TableConfig, schema: TableSchema): Map<string, string> {
  const values = new Map<string, string>();
  for (const filter of filters) {
    try {
      const condition = parseFilter(filter.value, schema);
      if (!('column' in condition) || condition.operator !== '=') continue;
      const column = schema.find(condition.column);
      const quoted = /^"(.*)"$/s.exec(condition.operand)?.[1];
      const value = quoted ?? condition.operand;
      const isWildcard = quoted === undefined && /^\*|\*$/.test(value);
      if (column === undefined || isWildcard || schema.added(column) || values.has(column)) continue;
      // As a filter, `2024-03` means any day of that month.
      if (schema.typeOf(column) === 'Date' && /^\d{4}(?:-\d\d)?$/.test(value)) continue;
      checkRules(column, value, schema);
      values.set(column, value);
    } catch (error) {
      // A filter that is faulty, or asks for a value that the column refuses, must not keep the form from opening.
      if (!hasCode(error, 'bad_request', 'invalid')) throw error;
    }
  }
  return values;
}
