import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fingerprint, isRecord } from '../../../src/formats/core/data.js';
import { withLf } from '../../../src/formats/core/source.js';
import { jsonPatch, pointerTo } from '../../../src/items/write/patch.js';
import { parse, patch, setData, tryEdits } from '../../support/edit.js';
import { hasPyYaml, readWithPyYaml } from '../../support/pyyaml.js';
import { Choices, jsonDocument, marksIn, yamlDocument } from './documents.js';

/* Values are moved about in generated documents, through the whole item layer. */

/** FUZZ_RUNS and FUZZ_SEED make a longer run of it. */
const runs = { numRuns: Number(process.env.FUZZ_RUNS ?? 300), seed: Number(process.env.FUZZ_SEED ?? 1) };
const samples = fc.sample(fc.array(fc.noBias(fc.nat(2519)), { minLength: 300, maxLength: 600, size: 'max' }), runs);

const everyPlace = (place) => [place, ...[...place.children()].flatMap(everyPlace)];
const keysOf = (place) =>
  place
    .chain()
    .slice(1)
    .map(({ node, index }) => (node.kind === 'row' ? String(index) : node.name));
const outerOf = ({ source, node }) => source.slice(node.outer);
const shuffled = (c, list) =>
  list
    .map((it) => [c.below(100), it])
    .sort((a, b) => a[0] - b[0])
    .map(([, it]) => it);

/** A move or a copy of any value to a new place in any collection, and the keys that lead to it afterwards. */
function anyTransfer(c, root, isWanted = () => true) {
  const places = everyPlace(root);
  const [source, op] = [c.pick(...places.slice(1).filter(isWanted)), c.pick('move', 'move', 'copy')];
  const holder = c.pick(...places.filter(({ body }) => body.shape !== 'value'));
  if (!source) return undefined;
  const key = holder.body.shape === 'list' ? String(c.below(holder.body.children.length || 1)) : 'moved';
  const keys = [...keysOf(holder), key];
  const operation = { op, from: pointerTo(keysOf(source)), path: pointerTo(keys) };
  // Once a row is gone, the rows after it have other positions, and the path may lead elsewhere.
  const shiftsPath =
    source.node.kind === 'row' &&
    operation.path.startsWith(pointerTo(keysOf(source.parent))) &&
    keys.length > keysOf(source).length;
  return op === 'move' && (shiftsPath || operation.path.startsWith(`${operation.from}/`))
    ? undefined
    : { source, operation, keys };
}

describe.each([
  ['p.json', jsonDocument],
  ['p.yaml', yamlDocument],
])('%s', (page, generate) => {
  /** What must survive a move: in YAML the comments, tags and odd spellings, and in JSON all but the indentation. */
  const textOf = (place) =>
    page === 'p.json'
      ? [withLf(place.content).replace(/\n[ \t]*/g, '\n')]
      : [...marksIn(outerOf(place)), ...(outerOf(place).match(/0644|0x1F|1\.50|'it''s'/g) ?? [])];

  /** Makes an edit on each sample that has one. A refusal is no fault, as long as it is the exception. */
  async function trials(editFor) {
    const made = [];
    let refused = 0;
    for (const numbers of samples) {
      const c = new Choices(numbers);
      const text = generate(c);
      const trial = editFor(c, parse(text, page).root);
      if (!trial) continue;
      const result = await tryEdits(text, [trial.edit], page);
      if (typeof result !== 'string') {
        refused += 1;
        continue;
      }
      const story = JSON.stringify({ text, edit: trial.edit, result });
      made.push({ ...trial, text, result, story, root: parse(result, page).root });
    }
    expect(made.length).toBeGreaterThan(Math.max(refused * 4, samples.length / 10));
    return made;
  }

  const transfers = () =>
    trials((c, root) => {
      const transfer = anyTransfer(c, root);
      return transfer && { ...transfer, edit: patch('', transfer.operation) };
    });

  test('a value that a JSON Patch moves or copies has its text in the new place', async () => {
    for (const { text, result, root, source, operation, keys, story } of await transfers()) {
      const now = everyPlace(root).find((place) => pointerTo(keysOf(place)) === pointerTo(keys));
      const [was, is] = [marksIn(text).sort(), marksIn(result).sort()];
      expect(operation.op === 'move' ? is : [...new Set(is)], story).toEqual(was);
      // Between brackets, a comment follows the comma and so lies outside its member.
      const isBare = (place) => !/\n$/.test(outerOf(place));
      const expected = textOf(source).filter((mark) => !(isBare(now) && mark.startsWith('#')));
      expect(textOf(now), story).toEqual(expect.arrayContaining(expected));
    }
  });

  test('rows that are sent back in another order, or not at all, keep their own text', async () => {
    const made = await trials((c, root) => {
      const isDistinct = (rows) => new Set(rows.map(fingerprint)).size === rows.length;
      const lists = everyPlace(root).filter(
        ({ body }) => body.shape === 'list' && body.children.length > 1 && isDistinct(body.data()),
      );
      const list = c.pick(...lists);
      if (!list) return undefined;
      const rows = shuffled(c, [...list.children()]).filter(() => !c.oneIn(4));
      const operation = { op: 'replace', path: pointerTo(keysOf(list)), value: rows.map(({ body }) => body.data()) };
      return { list, rows, edit: setData('', jsonPatch(root.body.data(), [operation])) };
    });
    for (const { text, result, root, list, rows, story } of made) {
      expect([...list.in(root.snapshot).children()].map(textOf), story).toEqual(rows.map(textOf));
      if (rows.length === list.body.children.length)
        expect(marksIn(result).sort(), story).toEqual(marksIn(text).sort());
    }
  });

  test('a row that is both moved and edited keeps its text', async () => {
    const made = await trials((c, root) => {
      const isEditable = ({ node, body, parent }) =>
        node.kind === 'row' && isRecord(body.data()) && parent.body.children.length > 1;
      const row = c.pick(...everyPlace(root).filter(isEditable));
      if (!row) return undefined;
      const index = c.below(row.parent.body.children.length);
      const [from, path] = [keysOf(row), [...keysOf(row.parent), String(index)]].map(pointerTo);
      return {
        row,
        index,
        edit: patch('', { op: 'move', from, path }, { op: 'add', path: `${path}/new`, value: 'x' }),
      };
    });
    for (const { text, result, root, row, index, story } of made) {
      const now = row.parent.in(root.snapshot).child(index);
      expect([...now.children()].slice(0, -1).map(textOf), story).toEqual([...row.children()].map(textOf));
      expect(marksIn(result).sort(), story).toEqual(marksIn(text).sort());
    }
  });

  if (page !== 'p.yaml') return;
  test('a record that is moved and edited in data that is sent whole keeps its text', async () => {
    const made = await trials((c, root) => {
      const transfer = anyTransfer(c, root, ({ body }) => body.shape === 'record' && body.children.length > 1);
      if (transfer?.operation.op !== 'move') return undefined;
      const edit = { op: 'add', path: `${transfer.operation.path}/new`, value: 'new' };
      return { ...transfer, edit: setData('', jsonPatch(root.body.data(), [transfer.operation, edit])) };
    });
    for (const { root, source, keys, story } of made) {
      const moved = everyPlace(root).find((place) => pointerTo(keysOf(place)) === pointerTo(keys));
      const spellings = (place) => textOf(place).filter((mark) => /^(?:!T|0)/.test(mark));
      expect(spellings(moved), story).toEqual(expect.arrayContaining([...source.children()].flatMap(spellings)));
    }
  });

  test.runIf(hasPyYaml('the moves that PyYAML checks'))('PyYAML sees the same move', async () => {
    const made = await transfers();
    const [before, after] = [made.map(({ text }) => text), made.map(({ result }) => result)].map(readWithPyYaml);
    // PyYAML refuses some of YAML 1.2, and has its own reading of a block scalar that ends a page with no newline.
    const ended = readWithPyYaml(made.map(({ text }) => `${text}\n`));
    const readable = [...made.keys()].filter((at) => !before[at].error && isDeepStrictEqual(before[at], ended[at]));
    expect(readable.length).toBeGreaterThan(made.length / 2);
    for (const at of readable) {
      expect(after[at], made[at].story).toEqual({ data: jsonPatch(before[at].data, [made[at].operation]) });
    }
  });
});
