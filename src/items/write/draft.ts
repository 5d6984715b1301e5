import { isRecord } from '../../formats/core/data.js';
import { pageResource, parseResource, type Resource } from '../../resource/resource.js';
import { pinnedRow, resourceOf } from '../address/canonical-address.js';
import { resolve } from '../address/resolve.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot } from '../model/page-snapshot.js';
import { versionOf } from '../read/item-version.js';
import type { PageEdit } from './edit.js';
import { applyEdit, checkConditions } from './ops/apply-edit.js';
import { valuesFor } from './ops/set.js';
import { editFromCaller } from './validate-edit.js';

/* Edits that an Item makes in memory. Each is kept, to be made again on the page as it is stored by then. */

type Unaddressed<E> = E extends PageEdit ? Omit<E, 'resource'> : never;
export type DraftEdit = Unaddressed<PageEdit>;

/**
 * Addresses an edit to a place, on the condition that what it replaces is still there. For an update of a record that
 * is just the keys it names, so that others may change the rest.
 */
export function address(place: NodePath, draft: DraftEdit): PageEdit {
  const resource = place.parent ? resourceOf(place) : pageResource(place.snapshot.page);
  const edit = editFromCaller({ ...draft, resource }, place.source.nesting);
  const isByKeys = edit.op === 'update' && isRecord(edit.data) && !pinnedRow(place);
  const condition = isByKeys
    ? { ifData: valuesFor(place, edit.data as object) }
    : { ifMatch: versionOf({ place, pinned: undefined }) };
  return { ...edit, ...condition, as: place.askedFormat };
}

export function replay(page: PageSnapshot, edits: readonly PageEdit[]): PageSnapshot {
  return edits.reduce((snapshot, edit) => {
    const [{ path }] = [...parseResource(edit.resource)] as [Resource];
    const found = resolve(snapshot.root, path, edit.as);
    checkConditions(found, edit);
    return applyEdit(found.place, edit).snapshot;
  }, page);
}
