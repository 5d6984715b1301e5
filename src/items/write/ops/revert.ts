import { hasCode, WikiError } from '../../../errors.js';
import { isScattered } from '../../../formats/core/node.js';
import { pathOf, resourceOf } from '../../address/canonical-address.js';
import { lookUp } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { type Gap, insert } from './add.js';
import { type Applied, appliedTo, applyRemoval, parentOf, withErrorsAt } from './apply-edit.js';
import { copyFor } from './move.js';
import { remove } from './remove.js';
import { setContent, setData } from './set.js';

/** A page at one time, and what an address names on it, if anything. */
export interface Side {
  readonly page: PageSnapshot | undefined;
  readonly item: NodePath | undefined;
}

/**
 * Makes an item of `page` what it was in the past.
 * @param current undefined if the item has been removed since
 * @param isByPosition whether the address names a row by its position
 */
export function restore(page: PageSnapshot, current: NodePath | undefined, past: Side, isByPosition: boolean): Applied {
  const old = past.item;
  return withErrorsAt(current ?? page.root, () => {
    // A removal or an addition hands a position, or a repeated name, to a neighbour, which must not be
    // overwritten. Undoing the removal itself also brings back the item's comments and blank lines.
    if (old && current?.content !== old.content) {
      const parent = parentLacking(old, page);
      if (parent && canTakeText(parent, parentOf(old))) {
        const restored = applyAndVerify(setContent(parent, parentOf(old).content));
        return appliedTo(restored.child(old.index) ?? parent);
      }
      if (current && parentLacking(current, old.snapshot)) return applyRemoval(current);
    }
    if (isByPosition) requireSameRow({ page, item: current }, past);
    if (old) return appliedTo(current ? rewind(current, old) : bringBack(page, old));
    return current ? applyRemoval(current) : { snapshot: page, item: undefined };
  });
}

/** What an item's own address names on its page at another time. */
const counterpart = (item: NodePath, page: PageSnapshot | undefined): NodePath | undefined =>
  page && lookUp(page.root, pathOf(item))?.nodePath;

/** The item's parent on the other page, if the item's absence is all that tells the two parents apart. */
function parentLacking(item: NodePath, other: PageSnapshot): NodePath | undefined {
  const parent = parentOf(item);
  const otherParent = counterpart(parent, other);
  if (!otherParent || otherParent.body.children.length >= parent.body.children.length) return undefined;
  try {
    const withoutItem = parent.in(remove(parent, [item.index]));
    return withoutItem?.content === otherParent.content ? otherParent : undefined;
  } catch (error) {
    if (hasCode(error, 'invalid', 'unrepresentable')) return undefined;
    throw error;
  }
}

/** Refuses a position if the rows' keys show that it has passed from one row to another. */
function requireSameRow(present: Side, past: Side): void {
  const hasShifted = ({ item }: Side, other: Side): boolean => {
    const same = item && counterpart(item, other.page);
    return same !== undefined && resourceOf(same) !== (other.item && resourceOf(other.item));
  };
  if (!hasShifted(present, past) && !hasShifted(past, present)) return;
  const candidates = [present, past].flatMap(({ item }) => (item ? [resourceOf(item)] : []));
  const advice = `Name the one to revert by its key: ${candidates.join(' or ')}.`;
  throw new WikiError('ambiguous', `The rows have shifted since that revision. ${advice}`, { candidates });
}

/** An item that is made of parts can take its old text back only if it is, and was, one run of lines. */
const canTakeText = ({ node }: NodePath, { node: old }: NodePath): boolean =>
  !isScattered(node) && !isScattered(old) && !node.parts === !old.parts;

/** A row's line means the same only under the same header. Under another, its data is restored. */
function rewind(current: NodePath, old: NodePath): NodePath {
  const header = ({ parent }: NodePath): string => JSON.stringify(parent?.body.columns?.list);
  if (header(current) === header(old) && canTakeText(current, old))
    return applyAndVerify(setContent(current, old.content));
  return applyAndVerify(setData(current, old.body.data()));
}

function bringBack(page: PageSnapshot, old: NodePath): NodePath {
  const oldParent = parentOf(old);
  const parent = counterpart(oldParent, page);
  if (!parent) {
    const holder = resourceOf(oldParent);
    const detail = `${resourceOf(old)} was inside ${holder}, which is no longer there. Revert that instead.`;
    throw new WikiError('not_found', detail, { candidates: [holder] });
  }
  const index = indexFor(old, parent);
  const gap: Gap = { parent, index, asked: index > 0 ? 'after' : 'before' };
  const { kind, name, level, outer } = old.node;
  if (!level) return insert(gap, [copyFor(gap, old, oldParent)]);
  // Unlike a section that is moved, one that comes back keeps its level.
  const original = { format: oldParent.format, outer: old.source.slice(outer) };
  return insert(gap, [{ kind, name, level, content: old.content, original }]);
}

/** An item comes back next to an old neighbour if one is still there, or else at its old position. */
function indexFor(old: NodePath, parent: NodePath): number {
  const currentIndexOf = (oldIndex: number): number | undefined => {
    const neighbour = parentOf(old).child(oldIndex);
    const current = neighbour && counterpart(neighbour, parent.snapshot);
    return current?.parent && resourceOf(current.parent) === resourceOf(parent) ? current.index : undefined;
  };
  const previous = currentIndexOf(old.index - 1);
  let wanted = old.index;
  if (previous !== undefined) wanted = previous + 1;
  else if (old.index > 0) wanted = currentIndexOf(old.index + 1) ?? old.index;

  // Sections come last, since whatever follows a heading is inside its section.
  const children = [...parent.children()];
  const firstSection = children.findIndex((child) => child.node.kind === 'section');
  const boundary = firstSection < 0 ? children.length : firstSection;
  if (old.node.kind !== 'section') return Math.min(wanted, boundary);
  return Math.min(Math.max(wanted, boundary), children.length);
}
