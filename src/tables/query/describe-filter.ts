import type { TableSchema } from '../records/table-schema.js';
import type { FilterParts } from '../table-types.js';
import { isQuoted, parseFilter, unquoted } from './filter.js';

/** Takes a filter apart for a control that shows or changes it. An expression has no such parts. */
export function describeFilter(line: string, schema: TableSchema): FilterParts | undefined {
  const condition = parseFilter(line, schema);
  if ('expression' in condition) return undefined;
  const column = schema.describe(schema.resolve(condition.column));
  if ('values' in condition) return { ...condition, column };
  const { operator, operand } = condition;
  if (!/^[=!]?=$/.test(operator)) {
    return { column, operator, values: [operator === '=~' ? operand : unquoted(operand)] };
  }
  const isPattern = !isQuoted(operand) && /^\*|\*$/.test(operand);
  const verb = isPattern ? 'like' : 'in';
  const byElement = column.type === 'List';
  return { column, byElement, operator: operator === '!=' ? `not ${verb}` : verb, values: [unquoted(operand)] };
}
