import type { Steps } from './core/chunks/steps.js';
import { type Body, eachChild } from './core/node.js';

/** A shorter table is indexed within a few time slices. */
const longTable = 64 * 1024;

/** Among more children than this, making their nodes would cost more than a long table is likely to. */
const mostChildrenSearched = 200;

/** Indexes in steps the first column of each long table without fences, since the address of every row needs that. */
export function* indexLongTables({ columns, children }: Body): Steps {
  if (columns) yield* columns.indexAhead(0);
  if (columns || children.length > mostChildrenSearched) return;
  for (const node of eachChild(children)) {
    const mayHoldTable = node.kind === 'section' || (node.kind === 'block' && !node.fence);
    if (mayHoldTable && node.outer.end - node.outer.start > longTable) yield* indexLongTables(node.body);
  }
}
