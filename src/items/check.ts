import { quote } from '../errors.js';
import { type Data, getKey, holds, isRecord, setKey } from '../formats/data.js';
import { stringifyJson } from '../formats/json/text.js';
import { withoutFinalNewline, withoutTrailingBlankLines } from '../formats/lines.js';
import { proseOf } from '../formats/markup/record.js';
import { foldName } from '../formats/names.js';
import { type Children, isMarkup, isTyped, type Node } from '../formats/node.js';
import { withLf } from '../formats/source.js';
import { applySplices, type Range, type Splice } from '../formats/splice.js';
import { refuse } from '../formats/text-value.js';
import type { Place } from './place.js';
import { requireParsed } from './problems.js';
import { resourceOf } from './spell.js';

/*
 * "Exact or refused", for every format. Codecs only propose splices. Here the page is parsed again with them, and the
 * result is accepted only if the target reads back as it was written and every other item is as it was.
 */

/** What must be true of the target afterwards. */
export interface Outcome {
  readonly content?: string;
  readonly data?: Data;
  readonly name?: string;
  /** Its children are the same, but for one that goes or those that come at `index`. */
  readonly children?: { readonly index: number; readonly removed: 0 | 1; readonly added: readonly Outcome[] };
}

/**
 * The target in the spliced page.
 * @throws WikiError `unrepresentable`, or `invalid` if the page would no longer parse
 */
export function spliceExactly(target: Place, splices: readonly Splice[], outcome: Outcome): Place {
  const text = applySplices(target.source.text, splices);
  const snapshot = text === target.source.text ? target.snapshot : target.snapshot.withText(text);
  const touched = extentOf(splices);
  const chain = target.chain();
  let now = snapshot.root;
  for (const [depth, was] of chain.entries()) {
    const next = chain[depth + 1];
    now = readLike(was, now, next ? undefined : outcome);
    if (!next) break;
    checkSiblings(was, now, { index: next.index, removed: 1, added: 1 }, touched);
    now = now.child(next.index) as Place;
    if (now.node.kind !== next.node.kind || (now.node.name !== next.node.name && next !== target)) throw disturbs(next);
  }
  checkTarget(target, now, { name: target.node.name, ...outcome });
  if (outcome.children) {
    const { index, removed, added } = outcome.children;
    checkSiblings(target, now, { index, removed, added: added.length }, touched);
    for (const [at, child] of added.entries()) checkTarget(undefined, now.child(index + at) as Place, child);
  }
  return now.view?.asked === false ? (target.in(snapshot) as Place) : now;
}

/**
 * A format is judged from the text, so an edit can tip it. That is fine for new content, and where items go: a record
 * without its last field looks like plain text. Anything else would change how the rest is read.
 */
function readLike(was: Place, now: Place, outcome: Outcome | undefined): Place {
  const { format } = was.body;
  if (was.view?.asked) now = now.readAs(format);
  requireParsed(now, 'The result');
  if (outcome?.content !== undefined || now.body.format === format) return now;
  const isRetyped = isTyped(format) && isTyped(now.body.format);
  const isEmptied = outcome?.children?.removed === 1 || (isRecord(outcome?.data) && !Object.keys(outcome.data).length);
  if (isEmptied || isRetyped || (isMarkup(format) && isMarkup(now.body.format))) return now.readAs(format, false);
  throw refuse(`After this edit ${resourceOf(was)} would be read as ${now.body.format}, and no longer as ${format}.`);
}

function checkTarget(was: Place | undefined, now: Place, { content, data, name }: Outcome): void {
  if (name !== undefined && foldName(now.node.name) !== foldName(name)) throw readsBack(name, now.node.name);
  if (content !== undefined && comparable(now, content) !== comparable(now, now.content)) {
    throw readsBack(content, now.content, hintFor(now));
  }
  if (data === undefined) return;
  const actual = now.body.data();
  const expected = was && isMarkup(now.body.format) ? allowForDefinitions(was, data, actual) : data;
  if (!holds(actual, expected)) throw dataReadsBack(expected, actual);
}

/** Text inside a page takes the page's line ends, and lines take the final newline that they need. */
function comparable({ node, parent }: Place, content: string): string {
  if (!parent) return content;
  if (node.normaliseContent) return node.normaliseContent(withLf(content));
  if (node.kind === 'field') return withLf(content);
  return withoutFinalNewline(withLf(node.kind === 'section' ? withoutTrailingBlankLines(content) : content));
}

/** A section that was not itself written still changes with a definition that stands inside it. */
function allowForDefinitions(was: Place, wanted: Data, actual: Data): Data {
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

function checkSiblings(
  was: Place,
  now: Place,
  { index, removed, added }: { index: number; removed: number; added: number },
  touched: Range,
): void {
  const [before, after] = [was.body.children, now.body.children];
  const isCountRight = after.length === before.length - removed + added;
  const [from, to] = before.lineByLine && isCountRight ? linesNear(before, touched) : [0, before.length];
  for (let at = from; at < to; at += 1) {
    if (at >= index && at < index + removed) continue;
    const [old, current] = [before.at(at) as Node, after.at(at < index ? at : at - removed + added)];
    if (!current || !isSame(was, old, now, current)) throw disturbs(was.child(at) as Place, isCountRight);
  }
  if (!isCountRight) {
    throw refuse(`The text would not stay inside its item: it would add or remove others. ${plainSpliceHint}`);
  }
  if (stringifyJson(was.body.columns?.list) !== stringifyJson(now.body.columns?.list) && before.length)
    throw disturbs(was);
}

function isSame(was: Place, old: Node, now: Place, current: Node): boolean {
  if (old.kind !== current.kind || old.name !== current.name) return false;
  const [oldText, text] = [was.source.slice(old.content), now.source.slice(current.content)];
  if (oldText !== text && withoutFinalNewline(oldText) !== withoutFinalNewline(text)) return false;
  // The same text means something else once the anchor that it refers to has changed.
  return was.body.format !== 'yaml' || !text.includes('*') || holds(current.body.data(), old.body.data());
}

function extentOf(splices: readonly Splice[]): Range {
  return splices.reduce(({ start, end }, it) => ({ start: Math.min(start, it.start), end: Math.max(end, it.end) }), {
    start: Infinity,
    end: -Infinity,
  });
}

/** The lines that a range touches or borders. The others have the bytes they had, and nothing else bears on them. */
function linesNear(lines: Children, { start, end }: Range): [from: number, to: number] {
  const firstWhere = (isPast: (outer: Range) => boolean): number => {
    let [low, high] = [0, lines.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (isPast((lines.at(middle) as Node).outer)) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  return [firstWhere((outer) => outer.end >= start), firstWhere((outer) => outer.start > end)];
}

const plainSpliceHint = 'To change the structure on purpose, write with part=outer.';

const hintFor = ({ node }: Place): string =>
  node.kind === 'section' ? ` A heading of level ${node.level} or higher ends the section. ${plainSpliceHint}` : '';

function disturbs(other: Place, isCountRight = true): Error {
  const cause = other.body.format === 'yaml' && isCountRight ? ', which refers to it by an alias' : '';
  return refuse(`This edit would also change or displace ${resourceOf(other)}${cause}. ${plainSpliceHint}`);
}

const readsBack = (written: string, read: string, hint = ''): Error =>
  refuse(`${quote(written)} cannot be stored here: it would read back as ${quote(read)}.${hint}`);

/** Names the first value that differs. */
function dataReadsBack(expected: Data | undefined, actual: Data | undefined, path: readonly string[] = []): Error {
  const isAlike = (isRecord(expected) && isRecord(actual)) || (Array.isArray(expected) && Array.isArray(actual));
  if (isAlike) {
    const [wanted, found] = [new Map(Object.entries(expected)), new Map(Object.entries(actual))];
    const differs = (key: string): boolean => !wanted.has(key) || !holds(found.get(key), wanted.get(key) as Data);
    const key = [...wanted.keys(), ...found.keys()].find(differs);
    if (key !== undefined) return dataReadsBack(wanted.get(key), found.get(key), [...path, key]);
  }
  const show = (data: Data | undefined): string =>
    data === undefined ? 'nothing' : typeof data === 'string' ? quote(data) : stringifyJson(data).slice(0, 80);
  const where = path.length ? quote(path.join('/')) : 'the value';
  return refuse(
    `The format cannot hold this data: ${where} should be ${show(expected)}, but would read as ${show(actual)}.`,
  );
}
