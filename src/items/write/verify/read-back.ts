import { quote } from '../../../errors.js';
import { type Data, getKey, holds, isRecord, setKey } from '../../../formats/core/data.js';
import { withoutFinalNewline, withoutTrailingBlankLines } from '../../../formats/core/line-edits.js';
import { foldName } from '../../../formats/core/names.js';
import { isMarkup, isTyped } from '../../../formats/core/node.js';
import { withLf } from '../../../formats/core/source.js';
import { refuse } from '../../../formats/core/text-value.js';
import { stringifyJson } from '../../../formats/data-json.js';
import { proseOf } from '../../../formats/markup/record.js';
import { resourceOf } from '../../address/canonical-address.js';
import { requireData } from '../../address/problems.js';
import type { NodePath } from '../../model/node-path.js';
import type { Expectation } from './apply-and-verify.js';
import { plainSpliceHint } from './siblings.js';

/**
 * A format is judged from the text, so an edit can tip it. That is fine for new content, and where items go: a record
 * without its last field looks like plain text. Anything else would change how the rest is read.
 */
export function readLike(was: NodePath, now: NodePath, outcome: Expectation | undefined): NodePath {
  const { format } = was;
  requireData(now, 'The result');
  if (outcome?.content !== undefined || now.body.format === format) return now;
  const isRetyped = isTyped(format) && isTyped(now.body.format);
  const isEmptied = outcome?.removed !== undefined || (isRecord(outcome?.data) && !Object.keys(outcome.data).length);
  if (isEmptied || isRetyped || (isMarkup(format) && isMarkup(now.body.format))) return now.readAs(format, false);
  throw refuse(`After this edit ${resourceOf(was)} would be read as ${now.body.format}, and no longer as ${format}.`);
}

/** @param was absent for an item that is new */
export function checkReadBack(was: NodePath | undefined, now: NodePath, { content, data, name }: Expectation): void {
  if (name !== undefined && foldName(now.node.name) !== foldName(name)) throw readsBack(name, now.node.name);
  if (content !== undefined && comparable(now, content) !== comparable(now, now.content)) {
    throw readsBack(content, now.content, hintFor(now));
  }
  if (data === undefined) return;
  const actual = now.body.data();
  const expected = was && isMarkup(now.body.format) ? allowForDefinitions(was, data, actual) : data;
  if (holds(actual, expected)) return;
  throw refuse(difference(expected, actual) + (now.body.references?.length ? aliasHint : ''));
}

/** Text inside a page takes the page's line ends, and lines take the final newline that they need. */
function comparable({ node, parent }: NodePath, content: string): string {
  if (!parent) return content;
  if (node.normaliseContent) return node.normaliseContent(withLf(content));
  if (node.kind === 'field') return withLf(content);
  return withoutFinalNewline(withLf(node.kind === 'section' ? withoutTrailingBlankLines(content) : content));
}

/** A section that was not itself written still changes with a definition that stands inside it. */
function allowForDefinitions(was: NodePath, wanted: Data, actual: Data): Data {
  const before = was.body.data();
  if (!isRecord(before) || !isRecord(wanted) || !isRecord(actual)) return wanted;
  const expected = { ...wanted };
  for (const [key, old] of Object.entries(before)) {
    const value = getKey(actual, key);
    if (typeof old !== 'string' || typeof value !== 'string' || old === value || getKey(wanted, key) !== old) continue;
    if (proseOf(was.source, old) === proseOf(was.source, value)) setKey(expected, key, value);
  }
  return expected;
}

const aliasHint = ' To change an anchored value for all its aliases, set that value by its own address.';

const hintFor = ({ node }: NodePath): string =>
  node.kind === 'section' ? ` A heading of level ${node.level} or higher ends the section. ${plainSpliceHint}` : '';

const readsBack = (written: string, read: string, hint = ''): Error =>
  refuse(`${quote(written)} cannot be stored here: it would read back as ${quote(read)}.${hint}`);

/** Names the first value that differs. */
function difference(expected: Data | undefined, actual: Data | undefined, path: readonly string[] = []): string {
  const isAlike = (isRecord(expected) && isRecord(actual)) || (Array.isArray(expected) && Array.isArray(actual));
  if (isAlike) {
    const [wanted, found] = [new Map(Object.entries(expected)), new Map(Object.entries(actual))];
    const differs = (key: string): boolean => !wanted.has(key) || !holds(found.get(key), wanted.get(key) as Data);
    const key = [...wanted.keys(), ...found.keys()].find(differs);
    if (key !== undefined) return difference(wanted.get(key), found.get(key), [...path, key]);
  }
  const show = (data: Data | undefined): string =>
    data === undefined ? 'nothing' : typeof data === 'string' ? quote(data) : stringifyJson(data).slice(0, 80);
  const where = path.length ? quote(path.join('/')) : 'the value';
  return `The format cannot hold this data: ${where} should be ${show(expected)}, but would read as ${show(actual)}.`;
}
