import { hasCode } from '../../errors.js';
import type { Item, Wiki } from '../../items/index.js';

/** The item that a table refers to. Where a block has the name of its section, as is common, the block is meant. */
export async function referredItem(wiki: Wiki, resource: string, from?: string): Promise<Item> {
  try {
    return await wiki.item(resource, { from });
  } catch (error) {
    const candidates = (hasCode(error, 'ambiguous') && error.facts.candidates) || [];
    const [block, other] = candidates.filter((candidate) => /#block:[^/]+$/.test(candidate));
    if (block === undefined || other !== undefined) throw error;
    return wiki.item(block);
  }
}
