import { isMarkup } from '../../formats/core/node.js';
import { detached } from '../../memory/detached.js';
import { printSegment } from '../../resource/segment.js';
import { resourceOf, segmentOf } from '../address/canonical-address.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';

/** With more changed children than this, their parent is named in their place. */
const mostChildren = 100;

/** An item with a longer resource string than this, as a row with a huge key has, is named by its parent. */
const longestResource = 2048;

/** The smallest items that differ between two texts of a page. A row is named whole. The names keep no page alive. */
export const changedItems = (before: PageSnapshot, after: PageSnapshot): string[] =>
  detached([...new Set(compare(before.root, after.root).map(shortResourceOf))]);

function shortResourceOf(place: NodePath): string {
  const resource = resourceOf(place);
  return resource.length > longestResource && place.parent ? shortResourceOf(place.parent) : resource;
}

function compare(was: NodePath, now: NodePath): NodePath[] {
  const isComparable = was.body.format === now.body.format || (isMarkup(was.body.format) && isMarkup(now.body.format));
  if (!isComparable || now.body.format === 'moin_table_row' || was.body.shape === 'value' || now.body.shape === 'value')
    return [now];
  const [old, current] = differingChildren(was, now);
  if (Math.abs(old.length - current.length) > mostChildren) return [now];

  const gone = new Map(old.map((child) => [printSegment(segmentOf(child, was)), child]));
  const changed: NodePath[] = [];
  for (const child of current) {
    const key = printSegment(segmentOf(child, now));
    const earlier = gone.get(key);
    gone.delete(key);
    if (earlier?.content !== child.content) changed.push(...(earlier ? compare(earlier, child) : [child]));
    if (changed.length > mostChildren) return [now];
  }
  const all = [...changed, ...gone.values()];
  if (all.length > mostChildren || !all.length) return [now];
  return isMarkup(now.body.format) && proseOf(was) !== proseOf(now) ? [now, ...all] : all;
}

/** The children of both, less those at the start and the end that are the same. */
function differingChildren(was: NodePath, now: NodePath): [NodePath[], NodePath[]] {
  const [before, after] = [was.body.children, now.body.children];
  const isSame = (a: number, b: number): boolean => {
    const [old, current] = [before.at(a), after.at(b)];
    return (
      old !== undefined && current !== undefined && was.source.slice(old.outer) === now.source.slice(current.outer)
    );
  };
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shortest && isSame(head, head)) head += 1;
  while (head + tail < shortest && isSame(before.length - 1 - tail, after.length - 1 - tail)) tail += 1;
  const middle = (parent: NodePath): NodePath[] =>
    Array.from(
      { length: parent.body.children.length - head - tail },
      (_, index) => parent.child(head + index) as NodePath,
    );
  return [middle(was), middle(now)];
}

/** The words of some markup that belong to none of its children. */
function proseOf(place: NodePath): string {
  const { source, node } = place;
  const parts: string[] = [];
  let start = node.content.start;
  for (const child of place.children()) {
    parts.push(source.text.slice(start, child.node.outer.start));
    start = child.node.outer.end;
  }
  return (parts.join('') + source.text.slice(start, node.content.end)).replace(/\s+/g, ' ').trim();
}
