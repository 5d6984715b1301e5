import { carryOut } from '../check/carry-out.js';
import type { Place } from '../place.js';
import type { Snapshot } from '../snapshot.js';
import { setData } from './set.js';

/**
 * Removes the children at these ascending positions. A cell belongs to its column, so removing one clears it.
 * @param isMove whether their text is written elsewhere
 */
export function remove(parent: Place, removed: readonly number[], isMove = false): Snapshot {
  const { body } = parent;
  if (body.format !== 'moin_table_row')
    return carryOut({ target: parent, splices: body.remove(removed, isMove), outcome: { removed } }).snapshot;
  const kept = [...parent.children()].filter(({ index }) => !removed.includes(index));
  return carryOut(setData(parent, Object.fromEntries(kept.map((cell) => [cell.node.name, cell.content])))).snapshot;
}
