import type { Steps } from './core/chunks/steps.js';
import { type Body, eachChild, type Fence } from './core/node.js';
import type { Source } from './core/source.js';
import type { Range } from './core/splice.js';
import { definitionOf, definitions, formatForFence } from './registry.js';

/** A shorter block is parsed and indexed within a few time slices. */
const longBlock = 64 * 1024;

/** Among more children than this, making their nodes would cost more than a long block is likely to. */
const mostChildrenSearched = 200;

/**
 * Parses in steps each long block that has fences. It also indexes the first column of each long table without fences,
 * since the address of every row needs that.
 */
export function* prepareLongBlocks(source: Source, { columns, children }: Body): Steps {
  if (columns) yield* columns.indexAhead(0);
  if (columns || children.length > mostChildrenSearched) return;
  for (const node of eachChild(children)) {
    if (node.outer.end - node.outer.start <= longBlock) continue;
    if (node.fence) yield* parseFencedAhead(source, node.content, node.fence);
    else if (node.kind === 'section' || node.kind === 'block') yield* prepareLongBlocks(source, node.body);
  }
}

function* parseFencedAhead(source: Source, content: Range, fence: Fence): Steps {
  const declared = formatForFence(fence);
  for (const { parseBlockAhead } of declared ? [definitionOf(declared)] : definitions.filter(({ detect }) => detect)) {
    if (parseBlockAhead) yield* parseBlockAhead(source, content);
  }
}
