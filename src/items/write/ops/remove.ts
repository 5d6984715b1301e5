import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { setData } from './set.js';

/**
 * Removes the children at these ascending positions. A cell belongs to its column, so removing one clears it.
 * @param isMove whether their text is written elsewhere
 */
export function remove(parent: NodePath, removed: readonly number[], isMove = false): PageSnapshot {
  const { body } = parent;
  if (body.format !== 'moin_table_row')
    return applyAndVerify({ target: parent, splices: body.remove(removed, isMove), outcome: { removed } }).snapshot;
  const kept = [...parent.children()].filter(({ index }) => !removed.includes(index));
  return applyAndVerify(setData(parent, Object.fromEntries(kept.map((cell) => [cell.node.name, cell.content]))))
    .snapshot;
}
