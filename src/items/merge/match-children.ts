import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { offLoop } from '../off-loop/off-loop.js';
import { type ChildMatch, matchByTraits } from './match/matcher.js';
import { traitsOf } from './match/traits.js';

export type { ChildMatch };

/**
 * Matches the children of two states of one item: by name, heading or row key, and where those do not
 * settle it, by likeness and then by position. The time is linear, but for one sort.
 */
export const matchChildren = (before: NodePath, after: NodePath): ChildMatch =>
  matchByTraits(...traitsOf(before, after));

/**
 * Where an item stood in an earlier state of its page. A row that may as well be another stood nowhere.
 * @param indexes the item's position among its siblings, and that of each item around it, from the page down
 */
export function traceBack(page: PageSnapshot, indexes: readonly number[], earlier: PageSnapshot): number[] | undefined {
  const earlierIndexes: number[] = [];
  let [parent, earlierParent] = [page.root, earlier.root];
  for (const index of indexes) {
    if (earlierParent.body.broken) return undefined;
    let earlierIndex = index;
    if (earlierParent.content !== parent.content) {
      const { beforeOf, doubtful } = matchChildren(earlierParent, parent);
      if (parent.body.shape === 'list' && doubtful.has(index)) return undefined;
      earlierIndex = beforeOf[index] ?? -1;
    }
    const earlierChild = earlierParent.child(earlierIndex);
    if (!earlierChild) return undefined;
    earlierIndexes.push(earlierIndex);
    [parent, earlierParent] = [parent.child(index) as NodePath, earlierChild];
  }
  return earlierIndexes;
}

export const traceBackOffLoop = offLoop(import.meta.url, { traceBack });
