import { hasCode } from '../../errors.js';
import { checkRules } from '../actions/action-values.js';
import type { TableConfig } from '../config/config.js';
import { type Condition, parseFilter } from '../query/filter.js';
import type { TableSchema } from '../records/table-schema.js';

/** By column, the values that filters such as `status=open` ask for. Other filters leave a choice, and give none. */
export function filterValues({ filters }: TableConfig, schema: TableSchema): Map<string, string> {
  const values = new Map<string, string>();
  for (const filter of filters) {
    try {
      const wanted = wantedBy(parseFilter(filter.value, schema));
      const column = wanted && schema.find(wanted.column);
      if (!wanted || column === undefined || schema.added(column) || values.has(column)) continue;
      const { value } = wanted;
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

function wantedBy(condition: Condition): { column: string; value: string } | undefined {
  if ('expression' in condition) return undefined;
  const { column } = condition;
  if ('values' in condition) {
    const [value, other] = condition.values;
    return condition.operator === 'in' && value !== undefined && other === undefined ? { column, value } : undefined;
  }
  const { operator, operand } = condition;
  const quoted = /^"(.*)"$/s.exec(operand)?.[1];
  const isWildcard = quoted === undefined && /^\*|\*$/.test(operand);
  return operator === '=' && !isWildcard ? { column, value: quoted ?? operand } : undefined;
}
