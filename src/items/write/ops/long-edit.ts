/* The edits of one item that would hold the event loop, because the item or what is written to it is long. */

import { WikiError } from '../../../errors.js';
import { carryChunks } from '../../../formats/core/chunks/chunk-cache.js';
import { replace } from '../../../formats/core/splice.js';
import type { Segment } from '../../../resource/segment.js';
import type { TimeSlice } from '../../../time-slice.js';
import { locationOf, pathOf } from '../../address/canonical-address.js';
import { lookUp } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageSnapshot } from '../../model/page-snapshot.js';
import { isLongInput, offLoop } from '../../off-loop/off-loop.js';
import { parsePage } from '../../off-loop/prepare-page.js';
import type { PageEdit } from '../edit.js';
import { applyAndVerifyInSlices } from '../verify/apply-and-verify.js';
import { type Applied, appliedTo, applyEdit } from './apply-edit.js';
import { requireSoundReading } from './guards.js';
import { propose, type ValueEdit } from './set.js';

/** An edit that goes through this much of an item's text or data takes up to about a tenth of a second. */
const longestTarget = 256 * 1024;

/** As `applyEdit`, but other work passes while a long item is given new text or new data. */
export async function applyEditWithoutStall(target: NodePath, edit: PageEdit, timeSlice: TimeSlice): Promise<Applied> {
  const writesText = edit.op === 'append' || edit.op === 'prepend' || (edit.op === 'set' && edit.content !== undefined);
  const writesData = !writesText && (edit.op === 'set' || edit.op === 'update' || edit.op === 'patch');
  const isOuter = edit.op === 'set' && edit.part === 'outer' && target.parent !== undefined;
  const { start, end } = target.node.content;
  const isLong = (writesText || writesData) && !isOuter && (end - start > longestTarget || isLongInput(edit));
  try {
    if (isLong && writesText) return await writeTextInSlices(target, edit, timeSlice);
    // Positions cannot name an item that is there only when its page is read in another format.
    if (isLong && target.chain().every(({ view }) => !view)) return await writeDataOffLoop(target, edit);
  } catch (error) {
    throw error instanceof WikiError ? error.withFacts(locationOf(target)) : error;
  }
  return applyEdit(target, edit);
}

/** New text is quickly spliced in. What takes long is to parse it. */
async function writeTextInSlices(target: NodePath, edit: ValueEdit, timeSlice: TimeSlice): Promise<Applied> {
  requireSoundReading(target, edit);
  const proposal = propose(target, edit);
  if (proposal.splices.length === 0) return appliedTo(proposal.target);
  const [item] = await applyAndVerifyInSlices([proposal], timeSlice);
  return appliedTo(item as NodePath);
}

/** New data is compared with the old, printed and read back, and none of that can pause. */
async function writeDataOffLoop(target: NodePath, edit: PageEdit): Promise<Applied> {
  const before = target.snapshot;
  const edited = await applyEditOffLoop(before, target.position.indexes, edit);
  if (!edited) return appliedTo(target);
  const snapshot = await parsedAfter(before, edited.snapshot.under(before.rules));
  return { snapshot, item: edited.path && lookUp(snapshot.root, edited.path)?.nodePath };
}

/**
 * Makes and verifies an edit, and answers with the path of its item. It answers undefined if nothing changes.
 * @param indexes the position of each item on the way down to the target
 */
export function applyEditAt(
  page: PageSnapshot,
  indexes: readonly number[],
  edit: PageEdit,
): { snapshot: PageSnapshot; path: readonly Segment[] | undefined } | undefined {
  const target = indexes.reduce((parent, index) => parent.child(index) as NodePath, page.root);
  const { snapshot, item } = applyEdit(target, edit);
  return snapshot === page ? undefined : { snapshot, path: item && pathOf(item) };
}

const applyEditOffLoop = offLoop(import.meta.url, { applyEditAt });

/** Parses a new text of a page in slices. It inherits the chunks at the start and the end that the old text has too. */
export async function parsedAfter(before: PageSnapshot | undefined, after: PageSnapshot): Promise<PageSnapshot> {
  if (before && after.isSlowToParse) {
    carryChunks(before.source, after.source, [replace(before.source.whole, after.source.text)]);
  }
  await parsePage(after);
  return after;
}
