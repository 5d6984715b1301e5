import { WikiError } from '../../../errors.js';
import { holds } from '../../../formats/core/data.js';
import { refuse } from '../../../formats/core/text-value.js';
import { locationOf, resourceOf } from '../../address/canonical-address.js';
import type { Found } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { describe } from '../../read/describe.js';
import { matchesVersion } from '../../read/item-version.js';
import type { Edit, PageEdit } from '../edit.js';
import { applyAndVerify } from '../verify/apply-and-verify.js';
import { add } from './add.js';
import { editColumn } from './columns.js';
import { requireSoundReading } from './guards.js';
import { remove } from './remove.js';
import { rename } from './rename.js';
import { propose, valuesFor } from './set.js';
import { setOuter } from './set-outer.js';

/** A page after an edit, and the item that the edit leaves there, if any. */
export interface Applied {
  readonly snapshot: PageSnapshot;
  readonly place: NodePath | undefined;
}

/** Throws `stale` unless the item is what the edit was based on. */
export function checkConditions(found: Found, edit: Edit): void {
  const stale = (detail: string): WikiError => {
    const resource = resourceOf(found.place);
    const current = describe(found, 'part' in edit ? edit.part : undefined);
    return new WikiError('stale', `${resource} ${detail}`, { resource, current });
  };
  if (edit.op === 'set' && edit.createOnly) throw stale('exists already.');
  const isChanged =
    (edit.ifMatch !== undefined && !matchesVersion(found, edit.ifMatch)) ||
    (edit.op === 'update' && edit.ifData !== undefined && !holds(valuesFor(found.place, edit.ifData), edit.ifData));
  if (isChanged) throw stale('has changed since it was read. Read it again, and redo the edit on that.');
}

/** Gives an error the place of the item that it is about, unless it has a better one. */
export function located<T>(place: NodePath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof WikiError ? error.withFacts(locationOf(place)) : error;
  }
}

/** Makes an edit inside one page. */
export const applyEdit = (place: NodePath, edit: PageEdit): Applied =>
  located(place, () => {
    requireSoundReading(place, edit);
    if (edit.op === 'remove') return { snapshot: remove(parentOf(place), [place.index]), place: undefined };
    const now = change(place, edit);
    return { snapshot: now.snapshot, place: now };
  });

function change(place: NodePath, edit: Exclude<PageEdit, { op: 'remove' }>): NodePath {
  switch (edit.op) {
    case 'set':
      return edit.part === 'outer' && place.parent
        ? setOuter(place, place.parent, edit)
        : applyAndVerify(propose(place, edit));
    case 'update':
    case 'patch':
    case 'append':
    case 'prepend':
      return applyAndVerify(propose(place, edit));
    case 'add':
      return add(place, edit);
    case 'rename':
      return rename(place, parentOf(place), edit.name);
    case 'add_column':
    case 'rename_column':
    case 'remove_column':
      return editColumn(place, edit);
    default:
      throw new WikiError('bad_request', `There is no op ${JSON.stringify((edit as Edit).op)}.`);
  }
}

export function parentOf({ parent }: NodePath): NodePath {
  if (!parent) throw refuse('This edit is for an item inside a page.');
  return parent;
}
