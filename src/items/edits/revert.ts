import { carryOut } from '../check/carry-out.js';
import type { Place } from '../place.js';
import { resolve } from '../resolve.js';
import type { Snapshot } from '../snapshot.js';
import { pathOf } from '../spell.js';
import { type Gap, insert } from './add.js';
import { type Applied, located, parentOf } from './apply.js';
import { copyFor } from './move.js';
import { remove } from './remove.js';
import { setContent, setData } from './set.js';

/** Makes an item of `page` what it was: `now` is absent if it has been removed since, and `old` if it was added since. */
export function restore(page: Snapshot, now: Place | undefined, old: Place | undefined): Applied {
  return located(now ?? page.root, () => {
    if (!old) return { snapshot: now ? remove(parentOf(now), [now.index]) : page, place: undefined };
    const place = now ? rewind(now, old) : bringBack(page, old);
    return { snapshot: place.snapshot, place };
  });
}

/** A row's line means the same only under the same header, so after a change of columns it goes by its data. */
function rewind(now: Place, old: Place): Place {
  const header = ({ parent }: Place): string => JSON.stringify(parent?.body.columns?.list);
  return carryOut(header(now) === header(old) ? setContent(now, old.content) : setData(now, old.body.data()));
}

function bringBack(page: Snapshot, old: Place): Place {
  const oldParent = parentOf(old);
  const parent = resolve(page.root, pathOf(oldParent)).place;
  // If the removal is all that happened there, the item's comments and blank lines can come back with it.
  const withoutIt = oldParent.in(remove(oldParent, [old.index]));
  if (withoutIt?.content === parent.content)
    return carryOut(setContent(parent, oldParent.content)).child(old.index) ?? parent;

  const children = [...parent.children()];
  // Only a section can follow a section, and a section ahead of anything else would take that in.
  const firstSection = children.findIndex((child) => child.node.kind === 'section');
  const boundary = firstSection < 0 ? children.length : firstSection;
  const index = Math.min(
    old.node.kind === 'section' ? Math.max(old.index, boundary) : Math.min(old.index, boundary),
    children.length,
  );
  const gap: Gap = { parent, index, asked: index > 0 ? 'after' : 'before' };
  const { kind, name, level } = old.node;
  const original = { format: oldParent.body.format, outer: old.source.slice(old.node.outer) };
  return insert(gap, [level ? { kind, name, level, content: old.content, original } : copyFor(gap, old, oldParent)]);
}
