import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { setData } from './set.js';

/**
 * Removes the children at these ascending positions.
 * @param isMove whether their text is written elsewhere
 */
export function remove(parent: NodePath, removed: readonly number[], isMove = false): PageSnapshot {
  if (parent.definition.hasCells) {
    // A cell belongs to its column, so removing one clears it.
    const kept = [...parent.children()].filter(({ index }) => !removed.includes(index));
    const data = Object.fromEntries(kept.map((cell) => [cell.node.name, cell.content]));
    return applyAndVerify(setData(parent, data)).snapshot;
  }
  const splices = parent.body.remove(removed, isMove);
  return applyAndVerify({ target: parent, splices, outcome: { removed } }).snapshot;
}
