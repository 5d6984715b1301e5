import type { Item } from '../../items/index.js';

/** The sections and blocks among an item's children. */
export const sectionsAndBlocksOf = (item: Item): Item[] =>
  item.children().filter(({ kind }) => kind === 'section' || kind === 'block');

/** An item's content as it is written, with a line end in place of each of these children. */
export function textAround({ node, source }: Item, children: readonly Item[]): string {
  const stretches: string[] = [];
  let start = node.content.start;
  for (const child of children) {
    stretches.push(source.text.slice(start, child.node.outer.start));
    start = child.node.outer.end;
  }
  stretches.push(source.text.slice(start, node.content.end));
  return stretches.join('\n');
}
