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
 * Addresses an edit to an item, on the condition that what it replaces is still there. An update of a
 * record replaces only the keys that it names, so others may change the rest in the meantime.
 */
export function address(target: NodePath, draft: DraftEdit): PageEdit {
  const resource = target.parent ? resourceOf(target) : pageResource(target.snapshot.page);
  const edit = editFromCaller({ ...draft, resource }, target.source.nesting);
  const isByKeys = edit.op === 'update' && isRecord(edit.data) && !pinnedRow(target);
  const condition = isByKeys
    ? { ifData: valuesFor(target, edit.data as object) }
    : { ifMatch: versionOf({ nodePath: target, pinned: undefined }) };
  return { ...edit, ...condition, as: target.askedFormat };
}

/** Makes addressed edits again, on another snapshot of their page. */
export function replay(page: PageSnapshot, edits: readonly PageEdit[]): PageSnapshot {
  let snapshot = page;
  for (const edit of edits) {
    const [{ path }] = [...parseResource(edit.resource)] as [Resource];
    const found = resolve(snapshot.root, path, edit.as);
    checkConditions(found, edit);
    snapshot = applyEdit(found.nodePath, edit).snapshot;
  }
  return snapshot;
}
