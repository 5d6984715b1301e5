import { hasCode, WikiError } from '../../../errors.js';
import { pathOf, resourceOf } from '../../address/canonical-address.js';
import { lookUp } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { type Gap, insert } from './add.js';
import { type Applied, located, parentOf } from './apply-edit.js';
import { copyFor } from './move.js';
import { remove } from './remove.js';
import { setContent, setData } from './set.js';

/** A page at one time, and what an address names on it, if anything. */
export interface Side {
  readonly page: PageSnapshot | undefined;
  readonly item: NodePath | undefined;
}

/** Makes an item of `page` what it was: `now` is absent if it has been removed since. */
export function restore(page: PageSnapshot, now: NodePath | undefined, past: Side, isByPosition: boolean): Applied {
  const old = past.item;
  const applied = (place: NodePath): Applied => ({ snapshot: place.snapshot, place });
  const removed = (place: NodePath): Applied => ({
    snapshot: remove(parentOf(place), [place.index]),
    place: undefined,
  });
  return located(now ?? page.root, () => {
    // A removal or an addition hands a position, or a repeated name, to a neighbour, which must not be overwritten.
    // Undoing it as such also brings back the item's comments and blank lines.
    if (now?.content !== old?.content) {
      const parent = old && parentLacking(old, page);
      if (parent) return applied(applyAndVerify(setContent(parent, parentOf(old).content)).child(old.index) ?? parent);
      if (now && old && parentLacking(now, old.snapshot)) return removed(now);
    }
    if (isByPosition) requireOneRow({ page, item: now }, past);
    if (old) return applied(now ? rewind(now, old) : bringBack(page, old));
    return now ? removed(now) : { snapshot: page, place: undefined };
  });
}

/** What an item's own address names on its page at another time. */
const counterpart = (place: NodePath, page: PageSnapshot | undefined): NodePath | undefined =>
  page && lookUp(page.root, pathOf(place))?.place;

/** The item's parent on the other page, if the item's absence is all that tells the two parents apart. */
function parentLacking(item: NodePath, other: PageSnapshot): NodePath | undefined {
  const parent = parentOf(item);
  const otherParent = counterpart(parent, other);
  if (!otherParent || otherParent.body.children.length >= parent.body.children.length) return undefined;
  try {
    return parent.in(remove(parent, [item.index]))?.content === otherParent.content ? otherParent : undefined;
  } catch (error) {
    if (hasCode(error, 'invalid', 'unrepresentable')) return undefined;
    throw error;
  }
}

/** Refuses a position if the rows' keys show that it has passed from one row to another. */
function requireOneRow(present: Side, past: Side): void {
  const hasShifted = ({ item }: Side, other: Side): boolean => {
    const same = item && counterpart(item, other.page);
    return same !== undefined && resourceOf(same) !== (other.item && resourceOf(other.item));
  };
  if (!hasShifted(present, past) && !hasShifted(past, present)) return;
  const candidates = [present, past].flatMap(({ item }) => (item ? [resourceOf(item)] : []));
  const detail = `The rows have shifted since that revision. Name the one to revert by its key: ${candidates.join(' or ')}.`;
  throw new WikiError('ambiguous', detail, { candidates });
}

/** A row's line means the same only under the same header, so after a change of columns it goes by its data. */
function rewind(now: NodePath, old: NodePath): NodePath {
  const header = ({ parent }: NodePath): string => JSON.stringify(parent?.body.columns?.list);
  return applyAndVerify(header(now) === header(old) ? setContent(now, old.content) : setData(now, old.body.data()));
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
  const { kind, name, level } = old.node;
  const original = { format: oldParent.body.format, outer: old.source.slice(old.node.outer) };
  return insert(gap, [level ? { kind, name, level, content: old.content, original } : copyFor(gap, old, oldParent)]);
}

/** Next to a neighbour of old if one is still there, and otherwise at the old position. */
function indexFor(old: NodePath, parent: NodePath): number {
  const [previous, next] = [old.index - 1, old.index + 1].map((index) => {
    const neighbour = parentOf(old).child(index);
    const now = neighbour && counterpart(neighbour, parent.snapshot);
    return now?.parent && resourceOf(now.parent) === resourceOf(parent) ? now.index : undefined;
  });
  const wanted = previous === undefined ? (old.index === 0 ? 0 : (next ?? old.index)) : previous + 1;

  const children = [...parent.children()];
  // Only a section can follow a section, and a section ahead of anything else would take that in.
  const firstSection = children.findIndex((child) => child.node.kind === 'section');
  const boundary = firstSection < 0 ? children.length : firstSection;
  return Math.min(
    old.node.kind === 'section' ? Math.max(wanted, boundary) : Math.min(wanted, boundary),
    children.length,
  );
}
