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
import { applyPatch } from './apply-patch.js';
import { editColumn } from './edit-column.js';
import { requireSoundReading } from './guards.js';
import { remove } from './remove.js';
import { rename } from './rename.js';
import { propose, valuesFor } from './set.js';
import { setOuter } from './set-outer.js';

/** A page after an edit, and the item that the edit leaves there, if any. */
export interface Applied {
  readonly snapshot: PageSnapshot;
  readonly item: NodePath | undefined;
}

export const appliedTo = (item: NodePath): Applied => ({ snapshot: item.snapshot, item });

/** Makes an edit inside one page. */
export function applyEdit(target: NodePath, edit: PageEdit): Applied {
  return withErrorsAt(target, () => {
    requireSoundReading(target, edit);
    switch (edit.op) {
      case 'set':
        if (edit.part === 'outer' && target.parent) return appliedTo(setOuter(target, target.parent, edit));
        return appliedTo(applyAndVerify(propose(target, edit)));
      case 'patch':
        return appliedTo(applyPatch(target, edit.operations));
      case 'update':
      case 'append':
      case 'prepend':
        return appliedTo(applyAndVerify(propose(target, edit)));
      case 'add':
        return appliedTo(add(target, edit));
      case 'remove':
        return applyRemoval(target);
      case 'rename':
        return appliedTo(rename(target, parentOf(target), edit.name));
      case 'add_column':
      case 'rename_column':
      case 'remove_column':
        return appliedTo(editColumn(target, edit));
      default:
        throw new WikiError('bad_request', `There is no op ${JSON.stringify((edit as Edit).op)}.`);
    }
  });
}

export const applyRemoval = (item: NodePath): Applied => ({
  snapshot: remove(parentOf(item), [item.index]),
  item: undefined,
});

/** Throws `stale` unless the item is what the edit was based on. */
export function checkConditions(found: Found, edit: Edit): void {
  const stale = (detail: string): WikiError => {
    const resource = resourceOf(found.nodePath);
    const current = describe(found, 'part' in edit ? edit.part : undefined);
    return new WikiError('stale', `${resource} ${detail}`, { resource, current });
  };
  if (edit.op === 'set' && edit.createOnly) throw stale('exists already.');
  const changed = 'has changed since it was read. Read it again, and redo the edit on that.';
  if (edit.ifMatch !== undefined && !matchesVersion(found, edit.ifMatch)) throw stale(changed);
  const ifData = edit.op === 'update' ? edit.ifData : undefined;
  if (ifData && !holds(valuesFor(found.nodePath, ifData), ifData)) throw stale(changed);
}

/** Runs `work`, and gives an error from it the item's location unless it has one already. */
export function withErrorsAt<T>(item: NodePath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof WikiError ? error.withFacts(locationOf(item)) : error;
  }
}

export function parentOf({ parent }: NodePath): NodePath {
  if (!parent) throw refuse('This edit is for an item inside a page.');
  return parent;
}
