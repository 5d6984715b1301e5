import { WikiError } from '../../../errors.js';
import { conflictError } from '../../../formats/core/conflict-markers.js';
import { isRecord } from '../../../formats/core/data.js';
import type { ForeignSign } from '../../../formats/core/format-definition.js';
import { foreignSign } from '../../../formats/markup/foreign.js';
import { resourceOf } from '../../address/canonical-address.js';
import { conflictsOf } from '../../address/problems.js';
import { soleList } from '../../address/resolve.js';
import type { NodePath } from '../../model/node-path.js';
import type { PageEdit } from '../edit.js';
import { jsonPatchHint } from '../validate-edit.js';

/* Edits that would read back exactly and still do harm, because the text is not what it is read as. */

/** Throws if an edit rests on a reading of its item that is in doubt. */
export function requireSoundReading(place: NodePath, edit: PageEdit): void {
  const { kind } = place.node;
  const isValue = kind === 'field' || kind === 'row';
  if (!isValue && writesText(edit)) return;
  const isOfWholeItem = edit.op === 'remove' || edit.op === 'rename';
  if (!place.askedFormat) requireMarkup(isOfWholeItem ? (place.parent ?? place) : place);
  if (isValue) requireNoConflict(place);
  else if (!isOfWholeItem && !(edit.op === 'add' && edit.name !== undefined)) requireWholeList(place, edit);

  const isEmptyList = edit.op === 'update' && Array.isArray(edit.data) && edit.data.length === 0;
  if (isEmptyList && place.body.shape === 'record')
    throw new WikiError('bad_request', `As a merge patch, [] would replace the whole record. ${jsonPatchHint}`);
}

/** Such an edit stores the caller's own text, and nothing that a codec makes up. */
function writesText(edit: PageEdit): boolean {
  if (edit.op === 'append' || edit.op === 'prepend') return true;
  if (edit.op === 'set' && edit.content !== undefined) return true;
  return (edit.op === 'set' || edit.op === 'update') && typeof edit.data === 'string';
}

/** The block that an item is or is in, or else its page. */
const holderOf = (place: NodePath): NodePath => (place.node.fence || !place.parent ? place : holderOf(place.parent));

/** Why the page or block of an item seems not to be the markup that it is read as. */
export function foreignSignAt(place: NodePath): ForeignSign | undefined {
  const { source, node, body } = holderOf(place);
  return foreignSign(source, node, body);
}

/** Throws if the page or block of an item is read as markup, but shows signs of being something else. */
export function requireMarkup(place: NodePath): void {
  const sign = foreignSignAt(place);
  if (!sign) return;
  const holder = holderOf(place);
  // The markers may be all that keeps the text from being read in its own format.
  requireNoConflict(holder);
  const resource = resourceOf(holder);
  const ways = sign.readableAs ? `as=${sign.readableAs} to edit its settings, or ` : '';
  const detail = [
    `${resource} does not look like wiki markup: ${sign.description}. Editing it as markup could damage it.`,
    `Set its content as text, or edit it with a format named: ${ways}as=tbwikidb if it is markup after all.`,
  ];
  throw new WikiError('unrepresentable', detail.join(' '), { resource, line: sign.line, column: sign.line && 1 });
}

function requireNoConflict(place: NodePath): void {
  const [conflict] = conflictsOf(place);
  if (conflict) throw conflictError(place.source, conflict);
}

/** A table ends at a marker, so an edit of its columns or of all its rows would miss the rows beyond it. */
function requireWholeList(place: NodePath, edit: PageEdit): void {
  if (!conflictsOf(place).length) return;
  const isOfRecord = edit.op === 'patch' || ((edit.op === 'set' || edit.op === 'update') && isRecord(edit.data));
  if (isOfRecord && !place.body.columns) return;
  const list = soleList(place);
  for (const table of list ? [list] : place.scope.tables) if (table.body.columns) requireNoConflict(table);
}
