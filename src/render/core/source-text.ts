import type { Steps } from '../../formats/core/chunks/steps.js';
import type { Node } from '../../formats/core/node.js';
import type { Item } from '../../items/index.js';

/** The sections and blocks among an item's children. */
export function* sectionsAndBlocksOf(item: Item): Steps<Item[]> {
  const parts: Item[] = [];
  for (let index = 0; index < item.childCount; index += 1) {
    // A section of a long text finds its end when first asked, and `textAround` would ask them all in one go.
    const { kind, outer: _ } = item.body.children.at(index) as Node;
    if (kind === 'section' || kind === 'block') parts.push(item.child(index) as Item);
    yield;
  }
  return parts;
}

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
