import { WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import { isTyped, type NewChild } from '../../../formats/core/node.js';
import { refuse } from '../../../formats/core/text-value.js';
import { shiftHeadings } from '../../../formats/markup/parse.js';
import { resourceOf } from '../../address/canonical-address.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import type { Position } from '../edit.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { findGap, type Gap, insert, levelAt } from './add.js';
import { remove } from './remove.js';

/** Answers with the moved item, and with the page that it left; on one page, that is not yet the final text. */
export function move(
  place: NodePath,
  parent: NodePath,
  to: NodePath,
  position: Position,
): { left: PageSnapshot; moved: NodePath } {
  if (parent.body.format === 'moin_table_row') throw refuse('A cell belongs to its row and column, and cannot move.');
  const gap = findGap(to, place.node.kind, position);
  if (staysPut(place, parent, gap)) return { left: place.snapshot, moved: place };
  if (parent.body.move && isSameItem(gap.parent, parent)) return moveAmongSiblings(place, parent, gap);
  const child = copyFor(gap, place, parent, true);
  const left = remove(parent, [place.index], true);
  const isSamePage = to.snapshot.page === place.snapshot.page;
  const moved = insert(isSamePage ? afterRemoval(gap, place, left) : gap, [child]);
  // A format that makes excerpts writes its own in full, or refuses.
  const isFromExcerpt = place.node.excerpt && moved.body.format === place.body.format;
  if (place.node.isAnnotated && !moved.node.isAnnotated && !isFromExcerpt) {
    const mend = 'If they may go, add its data there and remove it here.';
    throw refuse(`${resourceOf(place)} has comments, tags or attributes that its new place cannot hold. ${mend}`);
  }
  return { left, moved };
}

const isSameItem = (one: NodePath, other: NodePath): boolean =>
  one.snapshot === other.snapshot && resourceOf(one) === resourceOf(other);

/** One edit does this, so that no page in between has to make sense: one without an anchor, say, or with one document. */
function moveAmongSiblings(place: NodePath, parent: NodePath, gap: Gap): { left: PageSnapshot; moved: NodePath } {
  const { body } = parent;
  const { index = body.children.length } = gap;
  const position = index > place.index ? index - 1 : index;
  const stored = body.data();
  const data = Array.isArray(stored)
    ? stored.toSpliced(place.index, 1).toSpliced(position, 0, stored[place.index] as Data)
    : stored;
  const now = applyAndVerify({ target: parent, splices: body.move?.(place.index, index) ?? [], outcome: { data } });
  const moved = Array.isArray(stored)
    ? now.child(position)
    : [...now.children()].findLast((it) => it.node.name === place.node.name);
  return { left: now.snapshot, moved: moved ?? now };
}

function staysPut({ index, node }: NodePath, parent: NodePath, gap: Gap): boolean {
  const isNextToItself = gap.index === (gap.asked === 'after' ? index + 1 : index);
  const isLastAlready = gap.index === undefined && index === parent.body.children.length - 1 && node.kind === 'row';
  return isSameItem(gap.parent, parent) && (isNextToItself || isLastAlready);
}

/** An item as a new child: its own text where that fits the new parent, and otherwise its data. */
export function copyFor(gap: Gap, place: NodePath, parent: NodePath, isMove = false): NewChild {
  const { node, source, content } = place;
  const { kind, name, fence } = node;
  const original = {
    format: parent.body.format === 'moin_table' ? place.body.format : parent.body.format,
    outer: node.excerpt?.(isMove) ?? source.slice(node.outer),
  };
  if (node.level !== undefined) {
    const level = levelAt(gap);
    if (level === node.level) return { kind, name, level, content, original };
    return { kind, name, level, content: shiftHeadings(source, node.content, level - node.level) };
  }
  if (kind === 'block') return { kind, name, fence, content, original };
  const keepsText = isTyped(parent.body.format) === isTyped(gap.parent.body.format);
  return { kind, name, data: node.body.data(), original: keepsText ? original : undefined };
}

/** The same gap once `removed` is gone from its page, which moves its later siblings up by one. */
function afterRemoval(gap: Gap, removed: NodePath, snapshot: PageSnapshot): Gap {
  const holders = removed.chain().slice(0, -1);
  const steps = gap.parent.chain();
  const isUnderSameParent = holders.every((holder, depth) => holder.index === steps[depth]?.index);
  const shifted = (index: number): number => (isUnderSameParent && index > removed.index ? index - 1 : index);
  if (isUnderSameParent && steps[holders.length]?.index === removed.index) {
    throw new WikiError('bad_request', 'An item cannot be moved into itself.');
  }

  let parent: NodePath | undefined;
  for (const [depth, step] of steps.entries()) {
    const next: NodePath | undefined =
      depth === 0 ? snapshot.root : parent?.child(depth === holders.length ? shifted(step.index) : step.index);
    // Read as before: without the item, its old parent may look like another format.
    parent = next && next.body.format !== step.body.format ? next.readAs(step.format, step.view?.asked ?? false) : next;
  }
  if (!parent) throw refuse('The destination would not outlast the removal of the item.');
  const isSibling = steps.length === holders.length && gap.index !== undefined;
  return { ...gap, parent, index: isSibling ? shifted(gap.index) : gap.index };
}
