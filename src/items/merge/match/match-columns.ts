import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { gapsIn, none, type Pairing, pairUnique } from '../core/align.js';
import { cellsOf } from './row-values.js';

/**
 * For each column of a table, its position in an earlier state of the table. Columns match by name.
 * A column with a new name is an old one if it has most of that one's values.
 */
export function matchColumns(before: NodePath, after: NodePath): Pairing {
  const earlierNames = columnNames(before);
  const pairing = pairUnique(earlierNames, columnNames(after));
  for (const gap of gapsIn(pairing, earlierNames.length)) {
    // Only the columns at the same distance from either end of the gap are tried, to stay linear.
    const free = new Set(gap.before);
    for (const [offset, to] of gap.after.entries()) {
      const candidates = [gap.before[offset], gap.before[offset + gap.before.length - gap.after.length]];
      const from = candidates.find(
        (column) =>
          column !== undefined && free.has(column) && sharesValues(valuesIn(before, column), valuesIn(after, to)),
      );
      pairing[to] = from ?? none;
      free.delete(from ?? none);
    }
  }
  return pairing;
}

const valuesIn = (table: NodePath, column: number): string[] => cellsOf(table).map((cells) => cells[column] ?? '');

/** Whether at least half of the shorter column's values are in the other. */
function sharesValues(one: readonly string[], other: readonly string[]): boolean {
  const [shorter, longer] = one.length < other.length ? [one, other] : [other, one];
  const known = new Set(longer);
  return shorter.filter((value) => known.has(value)).length * 2 >= shorter.length;
}
