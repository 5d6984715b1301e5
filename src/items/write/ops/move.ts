import { WikiError } from '../../../errors.js';
import type { Data } from '../../../formats/core/data.js';
import type { NewChild } from '../../../formats/core/node.js';
import { refuse } from '../../../formats/core/text-value.js';
import { definitionOf } from '../../../formats/registry.js';
import { resourceOf } from '../../address/canonical-address.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import type { Position } from '../edit.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { findGap, type Gap, insert, keepsTypes, levelAt } from './add.js';
import { remove } from './remove.js';
import { keepSpellings } from './spelling.js';

export interface MoveResult {
  /** The page that the item left. For a move within one page, this is not yet the final text. */
  readonly left: PageSnapshot;
  readonly moved: NodePath;
}

export function move(item: NodePath, parent: NodePath, destination: NodePath, position: Position): MoveResult {
  if (parent.definition.hasCells) throw refuse('A cell belongs to its row and column, and cannot move.');
  const gap = findGap(destination, item.node.kind, position);
  if (isSameItem(gap.parent, parent)) {
    if (isAlreadyAt(gap, item)) return { left: item.snapshot, moved: item };
    if (parent.body.move) return moveAmongSiblings(item, parent, gap);
  }

  const child = copyFor(gap, item, parent, true);
  const left = remove(parent, [item.index], true);
  const isSamePage = destination.snapshot.page === item.snapshot.page;
  const copy = insert(isSamePage ? gapAfterRemoval(gap, item, left) : gap, [child]);
  const moved = keepSpellings(copy, [{ original: item, copy }]);

  // A format that makes excerpts writes one of its own in full, or refuses it.
  const isFromExcerpt = item.node.excerpt && moved.format === item.format;
  if (item.node.isAnnotated && !moved.node.isAnnotated && !isFromExcerpt) {
    const advice = 'If they may go, add its data there and remove it here.';
    throw refuse(`${resourceOf(item)} has comments, tags or attributes that its new place cannot hold. ${advice}`);
  }
  return { left, moved };
}

const isSameItem = (one: NodePath, other: NodePath): boolean =>
  one.snapshot === other.snapshot && resourceOf(one) === resourceOf(other);

/** @param gap one among the item's own siblings */
function isAlreadyAt(gap: Gap, { index, node }: NodePath): boolean {
  if (gap.index === undefined) return node.kind === 'row' && index === gap.parent.body.children.length - 1;
  return gap.index === (gap.asked === 'after' ? index + 1 : index);
}

/**
 * Moves an item in one step. Removing and then adding it would pass through a page that need not be
 * valid, such as one with a reference to the item that is gone.
 */
function moveAmongSiblings(item: NodePath, parent: NodePath, gap: Gap): MoveResult {
  const { body } = parent;
  const { index = body.children.length } = gap;
  const newIndex = index > item.index ? index - 1 : index;
  const stored = body.data();
  const isList = Array.isArray(stored);
  const data = isList ? stored.toSpliced(item.index, 1).toSpliced(newIndex, 0, stored[item.index] as Data) : stored;

  const splices = body.move?.(item.index, index) ?? [];
  const updated = applyAndVerify({ target: parent, splices, outcome: { data } });
  const moved = isList
    ? updated.child(newIndex)
    : [...updated.children()].findLast((child) => child.node.name === item.node.name);
  return { left: updated.snapshot, moved: moved ?? updated };
}

/** An item as a new child for a gap: its own text where that fits there, and otherwise its data. */
export function copyFor(gap: Gap, item: NodePath, parent: NodePath, isMove = false): NewChild {
  const { node, source, content } = item;
  const { kind, name, fence } = node;
  const isTyped = item.isRowOrField && definitionOf(node.body.format).hasTypedValues === true;
  const original = {
    // An item's outer text is in its parent's format, except that rows and typed values have a format of their own.
    format: parent.definition.rowFormat || (isTyped && parent.definition.prose) ? node.body.format : parent.format,
    outer: node.excerpt?.(isMove) ?? source.slice(node.outer),
  };
  if (node.level !== undefined) {
    const level = levelAt(gap);
    if (level === node.level) return { kind, name, level, content, original };
    const shifted = parent.definition.shiftHeadings?.(source, node.content, level - node.level);
    return { kind, name, level, content: shifted ?? content };
  }
  if (kind === 'block') return { kind, name, fence, content, original };
  const child = { kind, name, data: node.body.data() };
  return isTyped === keepsTypes(gap, child) ? { ...child, original } : child;
}

/** The same gap once `removed` is gone from its page, which moves its later siblings up by one. */
function gapAfterRemoval(gap: Gap, removed: NodePath, snapshot: PageSnapshot): Gap {
  const holders = removed.chain().slice(0, -1);
  const steps = gap.parent.chain();
  const isUnderSameParent = holders.every((holder, depth) => holder.index === steps[depth]?.index);
  if (isUnderSameParent && steps[holders.length]?.index === removed.index) {
    throw new WikiError('bad_request', 'An item cannot be moved into itself.');
  }
  const shifted = (index: number): number => (isUnderSameParent && index > removed.index ? index - 1 : index);

  let parent = snapshot.root;
  for (const [depth, step] of steps.entries()) {
    const index = depth === holders.length ? shifted(step.index) : step.index;
    const next = depth === 0 ? parent : parent.successorOf(step, index);
    if (!next) throw refuse('The destination would not outlast the removal of the item.');
    // Without the item, its old parent may look like another format, so it is read as it was before.
    parent = next.format === step.format ? next : next.readAs(step.format, step.view?.asked ?? false);
  }
  const isSibling = steps.length === holders.length && gap.index !== undefined;
  return { ...gap, parent, index: isSibling ? shifted(gap.index) : gap.index };
}
