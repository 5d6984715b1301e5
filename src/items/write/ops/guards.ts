import { WikiError } from '../../../errors.js';
import { conflictError } from '../../../formats/core/conflict-markers.js';
import { isRecord } from '../../../formats/core/data.js';
import { resourceOf } from '../../address/canonical-address.js';
import { conflictsOf } from '../../address/problems.js';
import { soleList } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageEdit } from '../edit.js';
import { jsonPatchHint } from '../validate-edit.js';
import { applyPatch } from './apply-patch.js';
import { propose } from './set.js';

/* These checks refuse edits that would read back exactly and still do harm, because the text is misread. */

/** Throws if an edit rests on a reading of its item that is in doubt, unless it changes nothing. */
export function requireSoundReading(target: NodePath, edit: PageEdit): void {
  requireText(target);
  try {
    requireNoDoubt(target, edit);
  } catch (refusal) {
    if (!writesBack(target, edit)) throw refusal;
  }
  const isEmptyList = edit.op === 'update' && Array.isArray(edit.data) && edit.data.length === 0;
  if (isEmptyList && target.body.shape === 'record') {
    throw new WikiError('bad_request', `As a merge patch, [] would replace the whole record. ${jsonPatchHint}`);
  }
}

export function requireText(item: NodePath): void {
  if (!item.snapshot.isBinary) return;
  const resource = resourceOf(item);
  const mend = 'Replace it whole: with PUT /files, with "tbitems set --bytes", or with the "bytes" of a set edit.';
  throw new WikiError('unrepresentable', `${resource} is binary, so it has no text or data to edit. ${mend}`, {
    resource,
  });
}

function requireNoDoubt(target: NodePath, edit: PageEdit): void {
  if (!target.isRowOrField && writesCallersText(edit)) return;

  // Removing or renaming an item edits the text of its parent, and does not depend on its content.
  const editsParent = edit.op === 'remove' || edit.op === 'rename';
  if (!target.askedFormat) requireMarkup(editsParent ? (target.parent ?? target) : target, keysWritten(target, edit));

  const addsNamedChild = edit.op === 'add' && edit.name !== undefined;
  if (target.isRowOrField) requireNoConflict(target);
  else if (!editsParent && !addsNamedChild) requireWholeTables(target, edit);
}

/** Whether an edit only writes what its item already holds. */
function writesBack(target: NodePath, edit: PageEdit): boolean {
  if (edit.op !== 'set' && edit.op !== 'update' && edit.op !== 'patch') return false;
  if (edit.op === 'set' && edit.part === 'outer') return edit.content === target.source.slice(target.node.outer);
  // A key that is to be removed may be there, unseen by the reading that is in doubt.
  if (edit.op === 'update' && isRecord(edit.data) && Object.values(edit.data).includes(null)) return false;
  try {
    if (edit.op === 'patch') return applyPatch(target, edit.operations).snapshot === target.snapshot;
    return propose(target, edit).splices.length === 0;
  } catch (error) {
    if (error instanceof WikiError) return false;
    throw error;
  }
}

/** The names of the fields that an edit sets, adds or removes. */
function keysWritten({ node }: NodePath, edit: PageEdit): string[] {
  if (node.kind === 'field') return [node.name];
  if (edit.op === 'patch') return edit.operations.map(({ path }) => path.split('/')[1] ?? '');
  if (edit.op === 'add') return edit.name !== undefined && (edit.kind ?? 'field') === 'field' ? [edit.name] : [];
  return (edit.op === 'set' || edit.op === 'update') && isRecord(edit.data) ? Object.keys(edit.data) : [];
}

/** Whether an edit stores only the caller's own text, and no syntax that a format writes. */
function writesCallersText(edit: PageEdit): boolean {
  if (edit.op === 'append' || edit.op === 'prepend') return true;
  if (edit.op === 'set' && edit.content !== undefined) return true;
  return (edit.op === 'set' || edit.op === 'update') && typeof edit.data === 'string';
}

/** The block that an item is or is in, or else its page. */
export const holderOf = (item: NodePath): NodePath => (item.node.fence || !item.parent ? item : holderOf(item.parent));

/**
 * Throws if the page or block of an item is read as markup, but shows signs of being something else.
 * @param keys the names of the fields that are about to be written
 */
export function requireMarkup(item: NodePath, keys?: readonly string[]): void {
  const holder = holderOf(item);
  const sign = holder.foreignSign(keys);
  if (!sign) return;
  // Conflict markers may be all that keeps the text from being read in its own format.
  requireNoConflict(holder);
  const resource = resourceOf(holder);
  const { label, name, recordFormat = name } = holder.definition;
  const otherFormat = sign.readableAs ? `as=${sign.readableAs.join(' or as=')} to edit its data, or ` : '';
  const detail = [
    `${resource} does not look like ${label}: ${sign.description}.`,
    'Editing it as markup could damage it. Set its content as text, or edit it with a format named:',
    `${otherFormat}as=${recordFormat} if it is markup after all.`,
  ];
  throw new WikiError('unrepresentable', detail.join(' '), { resource, line: sign.line, column: sign.line && 1 });
}

function requireNoConflict(item: NodePath): void {
  const [conflict] = conflictsOf(item);
  if (conflict) throw conflictError(item.source, conflict);
}

/** A table ends at a conflict marker, so an edit of its columns or of all its rows would miss some. */
function requireWholeTables(target: NodePath, edit: PageEdit): void {
  if (!conflictsOf(target).length) return;
  const editsRecord = edit.op === 'patch' || ((edit.op === 'set' || edit.op === 'update') && isRecord(edit.data));
  if (editsRecord && !target.body.columns) return;
  const list = soleList(target);
  for (const table of list ? [list] : target.scope.tables) {
    if (table.body.columns) requireNoConflict(table);
  }
}
