import { Block, type Item } from '../../items/index.js';

export const isTableBlock = (item: Item): boolean => item instanceof Block && item.processor === 'Table';

/** What a page or section holds, through any sections, in page order. */
export const nestedItems = (item: Item): Item[] =>
  item.children().flatMap((child) => (child.kind === 'section' ? [child, ...nestedItems(child)] : child));

export const tableBlocksIn = (item: Item): Item[] =>
  item.definition.prose ? nestedItems(item).filter(isTableBlock) : [];
