import { quote } from '../../errors.js';
import type { SourceProblem } from '../core/node.js';
import type { Range } from '../core/splice.js';

interface NamedValue {
  readonly name: string;
  readonly value: string;
  readonly outer: Range;
}

/**
 * The problem of a page that holds several records, of which its data would show a mixture. A key that is merely set
 * again is none: the first key that repeats must each time have another value, and other keys under it.
 */
export function severalRecordsProblem(entries: readonly NamedValue[]): SourceProblem | undefined {
  const counts = new Map<string, number>();
  for (const { name } of entries) counts.set(name, (counts.get(name) ?? 0) + 1);
  if (counts.size === entries.length) return undefined;
  const repeated = [...counts].filter(([, count]) => count > 1);
  const [name, count] = repeated[0] ?? [];
  // The settings of a table repeat `field` by design.
  if (name === undefined || name === 'field') return undefined;
  if (repeated.length === 1 && entries[0]?.name !== name) return undefined;

  const starts = entries.filter((entry) => entry.name === name);
  const hasEmptyRecord = entries.some(
    (entry, index) => entry.name === name && (entries[index + 1]?.name ?? name) === name,
  );
  const hasOneValue = starts.every(({ value }) => value === starts[0]?.value);
  if (hasOneValue || (hasEmptyRecord && repeated.length === 1)) return undefined;
  const detail =
    `This page seems to hold ${count} records, each begun by ${quote(name)}. Read as one record, it gives only the ` +
    `last value of each name. A table with record_start=${name} has a row for each.`;
  return { code: 'invalid', detail, offset: (starts[1] as NamedValue).outer.start };
}
