import type { Node } from '../../formats/core/node.js';
import { detached } from '../../memory/detached.js';
import { printSegment } from '../../resource/segment.js';
import { resourceOf, segmentOf } from '../address/canonical-address.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { offLoop } from '../off-loop/off-loop.js';

/** With more changed children than this, their parent is named instead. */
const mostChildren = 100;

/** An item with a longer resource string than this, as a row with a huge key has, is named by its parent. */
const longestResource = 2048;

/** The resource strings of the smallest items that differ between two texts of a page. A row is named whole. */
export function changedItems(before: PageSnapshot, after: PageSnapshot): string[] {
  const resources = new Set(compare(before.root, after.root).map(shortResourceOf));
  // The strings are made of slices, which would keep both pages alive.
  return detached([...resources]);
}

export const changedItemsOffLoop = offLoop(import.meta.url, { changedItems });

function shortResourceOf(item: NodePath): string {
  const resource = resourceOf(item);
  return resource.length > longestResource && item.parent ? shortResourceOf(item.parent) : resource;
}

/** The smallest items that differ between two states of one item, which is known to have changed. */
function compare(before: NodePath, after: NodePath): NodePath[] {
  const { prose, hasCells } = after.definition;
  const isComparable = before.format === after.format || (prose !== undefined && prose === before.definition.prose);
  const isLeaf = hasCells || before.body.shape === 'value' || after.body.shape === 'value';
  if (!isComparable || isLeaf) return [after];
  const { oldChildren, newChildren } = differingChildren(before, after);
  if (Math.abs(oldChildren.length - newChildren.length) > mostChildren) return [after];

  const unmatched = new Map(oldChildren.map((child) => [printSegment(segmentOf(child, before)), child]));
  const changed: NodePath[] = [];
  for (const child of newChildren) {
    const key = printSegment(segmentOf(child, after));
    const earlier = unmatched.get(key);
    unmatched.delete(key);
    if (!earlier) changed.push(child);
    else if (earlier.content !== child.content) changed.push(...compare(earlier, child));
    if (changed.length > mostChildren) return [after];
  }
  const all = [...changed, ...unmatched.values()];
  if (all.length > mostChildren || all.length === 0) return [after];
  const hasOtherProse = prose !== undefined && ownWords(before) !== ownWords(after);
  return hasOtherProse ? [after, ...all] : all;
}

/** The children of both, less those at the start and the end that are the same. */
function differingChildren(before: NodePath, after: NodePath): { oldChildren: NodePath[]; newChildren: NodePath[] } {
  const oldCount = before.body.children.length;
  const newCount = after.body.children.length;
  const isSame = (oldIndex: number, newIndex: number): boolean => {
    const oldNode = before.body.children.at(oldIndex) as Node;
    const newNode = after.body.children.at(newIndex) as Node;
    return before.source.slice(oldNode.outer) === after.source.slice(newNode.outer);
  };
  const shortest = Math.min(oldCount, newCount);
  let head = 0;
  while (head < shortest && isSame(head, head)) head += 1;
  let tail = 0;
  while (head + tail < shortest && isSame(oldCount - 1 - tail, newCount - 1 - tail)) tail += 1;

  const middleOf = (parent: NodePath, count: number): NodePath[] =>
    Array.from({ length: count - head - tail }, (_, index) => parent.child(head + index) as NodePath);
  return { oldChildren: middleOf(before, oldCount), newChildren: middleOf(after, newCount) };
}

/** The words of an item's prose that belong to none of its children. */
function ownWords(item: NodePath): string {
  const { source, node } = item;
  const parts: string[] = [];
  let start = node.content.start;
  for (const child of item.children()) {
    parts.push(source.text.slice(start, child.node.outer.start));
    start = child.node.outer.end;
  }
  parts.push(source.text.slice(start, node.content.end));
  return parts.join('').replace(/\s+/g, ' ').trim();
}
