import { hasCode, WikiError } from '../../../errors.js';
import { isScattered } from '../../../formats/core/node.js';
import { extentOf, replace, type Splice, spliceWithin } from '../../../formats/core/splice.js';
import { pathOf, resourceOf } from '../../address/canonical-address.js';
import { lookUp } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { applyAndVerify, type Proposal } from '../verify/apply-and-verify.js';
import { type Gap, insert } from './add.js';
import { type Applied, appliedTo, applyRemoval, parentOf, withErrorsAt } from './apply-edit.js';
import { copyFor } from './move.js';
import { remove } from './remove.js';
import { setContent, setData } from './set.js';
import { keepSpellings, writtenValueOf } from './spelling.js';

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
  const withoutItem = unlessRefused(() => parent.in(remove(parent, [item.index])));
  return withoutItem?.content === otherParent.content ? otherParent : undefined;
}

function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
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
  const hasSameHeader = header(current) === header(old);
  const restored = hasSameHeader && current.isRowOrField ? withOldSource(current, old) : undefined;
  if (restored) return restored;
  const takesText = hasSameHeader && canTakeText(current, old);
  const copy = applyAndVerify(takesText ? setContent(current, old.content) : setData(current, old.body.data()));
  return keepSpellings(copy, [{ original: old, copy }]);
}

/**
 * Gives a row or a field the very text that it had, if that still reads the same in its place. Where more than the
 * value has changed since, such as a comment beside it, only the text of the value comes back.
 */
function withOldSource(current: NodePath, old: NodePath): NodePath | undefined {
  if (current.parent?.format !== old.parent?.format) return undefined;
  const attempt = (splice: Splice | undefined): NodePath | undefined => {
    if (!splice) return undefined;
    if (splice.text === current.source.slice(splice)) return current;
    const outcome = { data: old.body.data() };
    return unlessRefused(() => applyAndVerify({ target: current, splices: [splice], outcome }));
  };
  return (
    attempt(undoing(() => setContent(old, current.content), current)) ??
    attempt(undoing(() => setData(old, current.body.data()), current)) ??
    attempt(writtenValueOf(old, current))
  );
}

/**
 * The splice that undoes an edit of the old item, if that edit would leave just the text in which `current` stands.
 * It can reach beyond the item, as when a value of TOML has taken the place of a table.
 */
function undoing(propose: () => Proposal, current: NodePath): Splice | undefined {
  return unlessRefused(() => {
    const { target: old, splices } = propose();
    const extent = extentOf([old.node.outer, ...splices]);
    const written = spliceWithin(old.source.text, extent, splices);
    const { outer } = current.node;
    const from = Math.max(0, outer.end - written.length);
    const offset = current.source.text.slice(from, outer.start + written.length).indexOf(written);
    if (offset < 0) return undefined;
    return replace({ start: from + offset, end: from + offset + written.length }, old.source.slice(extent));
  });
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
  if (!level) {
    const copy = insert(gap, [copyFor(gap, old, oldParent)]);
    return keepSpellings(copy, [{ original: old, copy }]);
  }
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
