import { WikiError } from '../../../errors.js';
import { type Data, getKey, holds, isRecord, scalarText } from '../../../formats/core/data.js';
import { insertLines, withFinalNewline, withoutFinalNewline } from '../../../formats/core/line-edits.js';
import { keyFinder } from '../../../formats/core/names.js';
import { eachChild, isMarkup, isTyped } from '../../../formats/core/node.js';
import { Origins } from '../../../formats/core/origins.js';
import { withLf } from '../../../formats/core/source.js';
import { applySplices, type Splice } from '../../../formats/core/splice.js';
import { type Format, formatForPageName } from '../../../formats/registry.js';
import { requireParsed } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import type { PatchEdit, SetEdit, TextEdit, UpdateEdit } from '../edit.js';
import { jsonPatch, mergePatch, type PatchOperation } from '../patch.js';
import type { Proposal } from '../verify/apply-and-verify.js';

/* The edits that give an item a new value. */

export type ValueEdit = SetEdit | UpdateEdit | PatchEdit | TextEdit;

export function propose(place: NodePath, edit: ValueEdit): Proposal {
  switch (edit.op) {
    case 'set':
      if ((edit.content === undefined) === (edit.data === undefined)) {
        throw new WikiError('bad_request', 'Setting an item takes either "content" or "data".');
      }
      return edit.content === undefined ? setData(place, edit.data ?? null) : setContent(place, edit.content);
    case 'update':
      return updateData(place, edit.data);
    case 'patch':
      return patchData(place, edit.operations);
    case 'append':
    case 'prepend':
      return addText(place, edit.content, edit.op);
  }
}

const unchanged = (target: NodePath): Proposal => ({ target, splices: [], outcome: { content: target.content } });

export function setContent(target: NodePath, content: string): Proposal {
  const isUnchanged = target.parent ? withLf(content) === withLf(target.content) : content === target.content;
  return isUnchanged ? unchanged(target) : { target, splices: target.node.setContent(content), outcome: { content } };
}

/** Text is added as lines of its own, except to a field's value. */
function addText(place: NodePath, text: string, side: 'append' | 'prepend'): Proposal {
  const { source, node, content } = place;
  if (text === '') return unchanged(place);
  if (node.kind === 'field' && !isTyped(place.body.format)) {
    return setContent(place, side === 'append' ? content + text : text + content);
  }
  if (place.parent) {
    const added = source.startsLine(node.content.end) || content === '' ? text : withoutFinalNewline(text);
    return setContent(place, side === 'append' ? withFinalNewline(content) + added : withFinalNewline(text) + content);
  }
  return setContent(place, applySplices(content, [insertLines(source, side === 'append' ? content.length : 0, text)]));
}

function patchData(place: NodePath, operations: readonly PatchOperation[]): Proposal {
  requireParsed(place);
  const target = forData(place, {});
  const origins = new Origins(target.body);
  const data = jsonPatch(target.body.data(), operations, origins);
  const renaming = operations.length === 1 && operations[0]?.op === 'move' ? renameField(target, origins) : undefined;
  return renaming ? { target, splices: renaming, outcome: { data } } : setData(place, data, origins);
}

/** A move to a new key is a rename, which keeps the field's line also in a format that makes no excerpts. */
function renameField({ body }: NodePath, origins: Origins): Splice[] | undefined {
  const [name, origin] = [...(origins.root.members?.entries() ?? [])].find(([, member]) => member.moved) ?? [];
  if (typeof name !== 'string' || origins.storedAt([name]) !== undefined || origin?.path?.length !== 1)
    return undefined;
  const [field, namesake] = [...eachChild(body.children)].filter((node) => node.name === origin.path?.[0]);
  return field?.kind === 'field' && !namesake && !field.excerpt ? field.rename(name) : undefined;
}

/** @param origins if given, even equal data can be a change, as when two rows that differ only in a tag change places */
export function setData(place: NodePath, data: Data, origins?: Origins): Proposal {
  if (isMarkup(place.body.format) && place.body.shape !== 'value') {
    if (typeof data === 'string') return setContent(place, place.parent ? data : withFinalNewline(data));
    if (data === null && place.body.shape === 'text') return unchanged(place);
  }
  if (place.body.broken) return rewrite(place, data);
  const target = forData(place, data);
  const { body } = target;
  const expected = body.normalise ? body.normalise(data) : data;
  const isUnchanged =
    !(origins?.root.members && place.body.shape !== 'text') &&
    holds(body.data(), expected) &&
    !(body.format === 'json' && isBlank(target));
  return isUnchanged ? unchanged(place) : { target, splices: body.setData(data, origins), outcome: { data: expected } };
}

export function updateData(place: NodePath, patch: Data): Proposal {
  requireParsed(place);
  if (!isRecord(patch)) return setData(place, patch);
  const { body } = forData(place, patch);
  const data = body.data();
  if (Array.isArray(data) && body.columns) {
    throw new WikiError('invalid', 'A table is a list, which has no keys to update. Name a row, or use a JSON Patch.');
  }
  if (!isRecord(data) || isTyped(body.format)) return setData(place, mergePatch(data, patch));
  const findKey = keyFinder(Object.keys(data));
  const entries = Object.entries(patch).map(([key, value]) => [findKey(key) ?? key, value]);
  return setData(place, mergePatch(data, Object.fromEntries(entries)));
}

/** The present values of the keys that a merge patch names; null for those that are absent. */
export function valuesFor(place: NodePath, patch: object): Record<string, Data> {
  const { body } = forData(place, {});
  const data = body.data();
  const record = isRecord(data) ? data : {};
  const findKey = isTyped(body.format) ? (key: string) => key : keyFinder(Object.keys(record));
  return Object.fromEntries(Object.keys(patch).map((key) => [key, getKey(record, findKey(key) ?? key) ?? null]));
}

export const isBlank = (place: NodePath): boolean => place.content.trim() === '';

/** Markup without fields has no data, so it is read in the format that would hold `data` there. */
export function forData(place: NodePath, data: Data): NodePath {
  if (place.body.shape !== 'text') return place;
  if (place.view?.asked || place.node.kind === 'section' || !isBlank(place)) return place.readAs('tbwikidb', false);
  return place.readAs(formatFor(data, place), false);
}

function formatFor(data: Data, { node }: NodePath): Format {
  const isFlat = (value: Data): boolean =>
    isRecord(value) && Object.values(value).every((it) => scalarText(it) !== undefined);
  if (Array.isArray(data)) return data.length > 0 && data.every(isFlat) ? 'moin_table' : 'json';
  if (!isFlat(data)) return 'json';
  return node.fence ? 'tbattr' : 'tbwikidb';
}

/** Content that does not parse has nothing to keep: the data is written in its place. */
function rewrite(place: NodePath, data: Data): Proposal {
  const { snapshot } = place;
  const emptied = place.in(snapshot.spliced(place.node.setContent(''))) as NodePath;
  const isDeclared = place.node.fence !== undefined || formatForPageName(snapshot.page) !== undefined;
  return setData(isDeclared ? emptied : emptied.readAs(place.format), data);
}
