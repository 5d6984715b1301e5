import { quote } from '../../../errors.js';
import { type Data, getKey, holds, isRecord, setKey } from '../../../formats/core/data.js';
import { withoutFinalNewline, withoutTrailingBlankLines } from '../../../formats/core/line-edits.js';
import { foldName } from '../../../formats/core/names.js';
import { withLf } from '../../../formats/core/source.js';
import { refuse } from '../../../formats/core/text-value.js';
import { stringifyJson } from '../../../formats/data-json.js';
import { resourceOf } from '../../address/canonical-address.js';
import { requireData } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import type { Expectation } from './apply-and-verify.js';
import { plainSpliceHint } from './siblings.js';

/**
 * An edited item, read in the format that it had. A format is detected from the text, so an edit can
 * change it: a record without its last field looks like prose. That is allowed for new content, for
 * removals and between kindred formats. Any other such edit would change what the rest of the item
 * means, and is refused.
 */
export function readAsBefore(before: NodePath, after: NodePath, outcome: Expectation | undefined): NodePath {
  requireData(after, 'The result');
  if (outcome?.content !== undefined || after.format === before.format) return after;
  const isEmptyRecord = isRecord(outcome?.data) && Object.keys(outcome.data).length === 0;
  const isRemoval = outcome?.removed !== undefined || isEmptyRecord;
  const { hasTypedValues, prose } = before.definition;
  const isKindred = (hasTypedValues && after.definition.hasTypedValues) || (prose && prose === after.definition.prose);
  if (isRemoval || isKindred) return after.readAs(before.format, false);
  const change = `would be read as ${after.format}, and no longer as ${before.format}`;
  throw refuse(`After this edit ${resourceOf(before)} ${change}.`);
}

/**
 * Throws unless an item has the name, content and data that were written.
 * @param before undefined for an item that is new
 */
export function checkReadBack(
  before: NodePath | undefined,
  after: NodePath,
  { content, data, name }: Expectation,
): void {
  const { node, body, definition } = after;
  if (name !== undefined && foldName(node.name) !== foldName(name)) throw readsBack(name, node.name);

  if (content !== undefined && comparable(after, content) !== comparable(after, after.content)) {
    const sectionHint = ` A heading of level ${node.level} or higher ends the section. ${plainSpliceHint}`;
    throw readsBack(content, after.content, node.kind === 'section' ? sectionHint : '');
  }

  if (data === undefined) return;
  const actual = body.data();
  const expected = before ? allowForInnerFields(before, data, actual) : data;
  if (holds(actual, expected)) return;
  const hint = definition.references && body.references?.length ? ` ${definition.references.hint}` : '';
  throw refuse(firstDifference(expected, actual) + hint);
}

/** Text inside a page takes the page's line ends, and lines take the final newline that they need. */
function comparable({ node, parent }: NodePath, content: string): string {
  if (!parent) return content;
  if (node.normaliseContent) return node.normaliseContent(withLf(content));
  if (node.kind === 'field') return withLf(content);
  return withoutFinalNewline(withLf(node.kind === 'section' ? withoutTrailingBlankLines(content) : content));
}

/**
 * The data to expect where one field of a record can stand inside the value of another, as a definition
 * does inside a section. The outer value then changes with the inner one, though it was not written.
 */
function allowForInnerFields({ definition, body, source }: NodePath, wanted: Data, actual: Data): Data {
  const { withoutInnerFields } = definition;
  if (!withoutInnerFields) return wanted;
  const stored = body.data();
  if (!isRecord(stored) || !isRecord(wanted) || !isRecord(actual)) return wanted;
  const expected = { ...wanted };
  for (const [key, oldValue] of Object.entries(stored)) {
    const newValue = getKey(actual, key);
    if (typeof oldValue !== 'string' || typeof newValue !== 'string') continue;
    const changedUnasked = newValue !== oldValue && getKey(wanted, key) === oldValue;
    if (changedUnasked && withoutInnerFields(source, oldValue) === withoutInnerFields(source, newValue)) {
      setKey(expected, key, newValue);
    }
  }
  return expected;
}

const readsBack = (written: string, read: string, hint = ''): Error =>
  refuse(`${quote(written)} cannot be stored here: it would read back as ${quote(read)}.${hint}`);

/** A sentence that names the first value that differs. */
function firstDifference(expected: Data | undefined, actual: Data | undefined, path: readonly string[] = []): string {
  const isAlike = (isRecord(expected) && isRecord(actual)) || (Array.isArray(expected) && Array.isArray(actual));
  if (isAlike) {
    const wanted = new Map(Object.entries(expected));
    const stored = new Map(Object.entries(actual));
    const differs = (key: string): boolean => !wanted.has(key) || !holds(stored.get(key), wanted.get(key) as Data);
    const key = [...wanted.keys(), ...stored.keys()].find(differs);
    if (key !== undefined) return firstDifference(wanted.get(key), stored.get(key), [...path, key]);
  }
  const subject = path.length ? quote(path.join('/')) : 'the value';
  const difference = `${subject} should be ${show(expected)}, but would read as ${show(actual)}`;
  return `The format cannot hold this data: ${difference}.`;
}

function show(data: Data | undefined): string {
  if (data === undefined) return 'nothing';
  return typeof data === 'string' ? quote(data) : stringifyJson(data).slice(0, 80);
}
