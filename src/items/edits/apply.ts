import { WikiError } from '../../errors.js';
import { holds } from '../../formats/data.js';
import { refuse } from '../../formats/text-value.js';
import { describe } from '../describe.js';
import type { Edit, PageEdit, SetEdit } from '../edit.js';
import { jsonPatch } from '../patch.js';
import type { Place } from '../place.js';
import { requireParsed } from '../problems.js';
import type { Found } from '../resolve.js';
import type { Snapshot } from '../snapshot.js';
import { locationOf, resourceOf } from '../spell.js';
import { matchesVersion } from '../version.js';
import { add } from './add.js';
import { editColumn } from './columns.js';
import { remove } from './remove.js';
import { rename } from './rename.js';
import { addText, forData, setContent, setData, setOuter, updateData, valuesFor } from './set.js';

/** A page after an edit, and the item that the edit leaves there, if any. */
export interface Applied {
  readonly snapshot: Snapshot;
  readonly place: Place | undefined;
}

/** Throws `stale` unless the item is what the edit was based on. */
export function checkConditions(found: Found, edit: Edit): void {
  const stale = (detail: string): WikiError => {
    const resource = resourceOf(found.place);
    return new WikiError('stale', `${resource} ${detail}`, { resource, current: describe(found) });
  };
  if (edit.op === 'set' && edit.createOnly) throw stale('exists already.');
  const isChanged =
    (edit.ifMatch !== undefined && !matchesVersion(found, edit.ifMatch)) ||
    (edit.op === 'update' && edit.ifData !== undefined && !holds(valuesFor(found.place, edit.ifData), edit.ifData));
  if (isChanged) throw stale('has changed since it was read. Read it again, and redo the edit on that.');
}

/** Gives an error the place of the item that it is about, unless it has a better one. */
export function located<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof WikiError && error.facts.line === undefined ? error.withFacts(locationOf(place)) : error;
  }
}

/** Makes an edit inside one page. */
export const applyEdit = (place: Place, edit: PageEdit): Applied =>
  located(place, () => {
    if (edit.op === 'remove') return { snapshot: remove(place, parentOf(place)), place: undefined };
    if (edit.op === 'set' && edit.part === 'outer') return spliceOuter(place, edit);
    const now = change(place, edit);
    return { snapshot: now.snapshot, place: now };
  });

function change(place: Place, edit: Exclude<PageEdit, { op: 'remove' }>): Place {
  switch (edit.op) {
    case 'set':
      if ((edit.content === undefined) === (edit.data === undefined)) {
        throw new WikiError('bad_request', 'Setting an item takes either "content" or "data".');
      }
      return edit.content === undefined ? setData(place, edit.data ?? null) : setContent(place, edit.content);
    case 'update':
      return updateData(place, edit.data);
    case 'patch':
      requireParsed(place);
      return setData(place, jsonPatch(forData(place, {}).body.data(), edit.operations));
    case 'add':
      return add(place, edit);
    case 'append':
    case 'prepend':
      return addText(place, edit.content, edit.op);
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

/** The item that now starts where the old one did, or else the nearest one around it. */
function spliceOuter(place: Place, { content, data }: SetEdit): Applied {
  if (content === undefined || data !== undefined)
    throw new WikiError('bad_request', 'part=outer takes "content", not "data".');
  const snapshot = setOuter(place, content);
  const survivors = place.chain().map((step) => step.in(snapshot));
  const isThere = (now: Place | undefined, depth: number): boolean =>
    now !== undefined &&
    (depth === 0 || depth < survivors.length - 1 || (content !== '' && now.node.kind === place.node.kind));
  return { snapshot, place: survivors.findLast(isThere) };
}

export function parentOf({ parent }: Place): Place {
  if (!parent) throw refuse('This edit is for an item inside a page.');
  return parent;
}
