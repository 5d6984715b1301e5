import { WikiError } from '../../../errors.js';
import { type Data, getKey, holds, isRecord } from '../../../formats/core/data.js';
import { insertLines, withFinalNewline, withoutFinalNewline } from '../../../formats/core/line-edits.js';
import { keyFinder } from '../../../formats/core/names.js';
import type { Origins } from '../../../formats/core/origins/origins.js';
import { endsLinesInCr, withLf, withLfForCr } from '../../../formats/core/source.js';
import { applySplices } from '../../../formats/core/splice.js';
import { refuse } from '../../../formats/core/text-value.js';
import { formatForData, formatForPageName } from '../../../formats/registry.js';
import { requireParsed } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import type { SetEdit, TextEdit, UpdateEdit } from '../edit.js';
import { mergePatch } from '../patch.js';
import type { Proposal } from '../verify/apply-and-verify.js';

/* The edits that give an item a new value. Each returns a proposal, which is yet to be verified. */

export type ValueEdit = SetEdit | UpdateEdit | TextEdit;

export function propose(target: NodePath, edit: ValueEdit): Proposal {
  switch (edit.op) {
    case 'set':
      if ((edit.content === undefined) === (edit.data === undefined)) {
        throw new WikiError('bad_request', 'Setting an item takes either "content" or "data".');
      }
      if (edit.content === undefined) return setData(target, edit.data ?? null);
      return target.parent ? setContent(target, edit.content) : setPageContent(target, edit.content);
    case 'update':
      return updateData(target, edit.data);
    case 'append':
    case 'prepend':
      return addText(target, edit.content, edit.op);
  }
}

const unchanged = (target: NodePath): Proposal => ({ target, splices: [], outcome: { content: target.content } });

export function setContent(target: NodePath, content: string): Proposal {
  // Text inside a page takes the page's line ends, so only for a whole page are those a change.
  const isUnchanged = target.parent ? withLf(content) === withLf(target.content) : content === target.content;
  if (isUnchanged) return unchanged(target);
  return { target, splices: target.node.setContent(content), outcome: { content } };
}

/** The content of a whole page brings its own line ends. */
function setPageContent(page: NodePath, content: string): Proposal {
  const snapshot = page.snapshot.withCrLineEnds(endsLinesInCr(content));
  return setContent(snapshot === page.snapshot ? page : (page.in(snapshot) as NodePath), withLfForCr(content));
}

/** @param origins which stored value each part of `data` is, if the caller knows */
export function setData(item: NodePath, data: Data, origins?: Origins): Proposal {
  if (item.definition.prose && item.body.shape !== 'value') {
    if (typeof data === 'string') return setContent(item, item.parent ? data : withFinalNewline(data));
    if (data === null && item.body.shape === 'text') return unchanged(item);
  }
  if (item.body.broken) return replaceBroken(item, data);

  const target = readForData(item, data);
  const { body } = target;
  const expected = body.normalise ? body.normalise(data) : data;
  // Equal data can still be a change, as when two rows that differ only in a tag change places.
  const mayHaveMoved = origins?.root.members && item.body.shape !== 'text';
  const isUnwritten = target.definition.requiresValue && isBlank(target);
  if (!mayHaveMoved && !isUnwritten && holds(body.data(), expected)) return unchanged(item);
  return { target, splices: body.setData(data, origins), outcome: { data: expected } };
}

/** Content that does not parse has nothing to keep: it is emptied, and the data is written there. */
function replaceBroken(target: NodePath, data: Data): Proposal {
  const { snapshot, node } = target;
  const emptied = target.in(snapshot.spliced(node.setContent(''))) as NodePath;
  const isFormatDeclared =
    node.fence !== undefined || (snapshot.rules.format ?? formatForPageName(snapshot.page)) !== undefined;
  return setData(isFormatDeclared ? emptied : emptied.readAs(target.format), data);
}

export function updateData(target: NodePath, patch: Data): Proposal {
  requireParsed(target);
  if (!isRecord(patch)) return setData(target, patch);
  const { body, definition } = readForData(target, patch);
  const data = body.data();
  if (Array.isArray(data) && body.columns) {
    throw new WikiError('invalid', 'A table is a list, which has no keys to update. Name a row, or use a JSON Patch.');
  }
  if (!isRecord(data) || definition.hasTypedValues) return setData(target, mergePatch(data, patch));
  // Where keys are not exact, `max_temp` in the patch means the stored `max temp`.
  const findKey = keyFinder(Object.keys(data));
  const entries = Object.entries(patch).map(([key, value]) => [findKey(key) ?? key, value]);
  return setData(target, mergePatch(data, Object.fromEntries(entries)));
}

/** Text is added as lines of its own, except to the value of a field that is plain text. */
function addText(target: NodePath, text: string, side: 'append' | 'prepend'): Proposal {
  const { source, node, content } = target;
  if (text === '') return unchanged(target);
  if (node.hasExpansion) {
    throw refuse(
      'This value has an expansion or a formula, which would become plain text. Write it whole, with part=outer.',
    );
  }
  if (node.kind === 'field' && !target.definition.hasTypedValues && target.body.shape !== 'record') {
    return setContent(target, side === 'append' ? content + text : text + content);
  }
  if (!target.parent) {
    const offset = side === 'append' ? content.length : prependOffset(target, text);
    return setContent(target, applySplices(content, [insertLines(source, offset, text)]));
  }
  const offset = side === 'append' ? content.length : prependOffset(target, text) - node.content.start;
  if (side === 'prepend' && (offset === 0 || offset < content.length)) {
    return setContent(target, content.slice(0, offset) + withFinalNewline(text) + content.slice(offset));
  }
  const endsWithNewline = source.startsLine(node.content.end) || content === '';
  return setContent(target, withFinalNewline(content) + (endsWithNewline ? text : withoutFinalNewline(text)));
}

/** A line that means something only as the first of its file: it names an interpreter, or declares XML. */
const openingLine = /^(?:#! ?\/|<\?xml\s.*\?>\s*$)/;

/** Prepended lines go below whatever has to stay on top, such as front matter or a table's header. */
function prependOffset({ source, node, body, definition, parent, isRowOrField }: NodePath, lines: string): number {
  if (isRowOrField) return node.content.start;
  const first = source.lineAt(0);
  const start = !parent && openingLine.test(source.slice(first)) ? first.next : node.content.start;
  return Math.max(start, definition.prependOffset?.(source, node.content, body, lines) ?? start);
}

/** The present values of the keys that a merge patch names, with null for those that are absent. */
export function valuesFor(item: NodePath, patch: object): Record<string, Data> {
  const { body, definition } = readForData(item, {});
  const data = body.data();
  const record = isRecord(data) ? data : {};
  const findKey = definition.hasTypedValues ? (key: string) => key : keyFinder(Object.keys(record));
  return Object.fromEntries(Object.keys(patch).map((key) => [key, getKey(record, findKey(key) ?? key) ?? null]));
}

export const isBlank = (item: NodePath): boolean => item.content.trim() === '';

/** Prose without fields has no data, so it is read in the format that would hold `data` there. */
export function readForData(item: NodePath, data: Data): NodePath {
  const { prose, recordFormat } = item.definition;
  if (item.body.shape !== 'text' || !prose) return item;
  const isDeclared = item.view?.asked || (!item.parent && item.snapshot.rules.format !== undefined);
  const staysProse = isDeclared || item.node.kind === 'section' || !isBlank(item);
  if (staysProse) return recordFormat ? item.readAs(recordFormat, false) : item;
  return item.readAs(formatForData(data, item.node.fence ? 'block' : 'page'), false);
}
