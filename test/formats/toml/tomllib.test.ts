import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WikiError } from '../../../src/errors.js';
import { stringifyJson } from '../../../src/formats/data-json.js';
import { add, move, parse, patch, pathsOf, placeIn, remove, rename, setData, tryEdits } from '../../support/edit.js';
import { anyText, names, pagesByFormat } from '../../support/pages.js';
import { runs } from '../../support/properties.js';
import { hasTomllib, readWithTomllib } from '../../support/tomllib.js';

const plain = (data) => JSON.parse(stringifyJson(data));
const dataIn = (text) => plain(parse(text, 'p.toml').root.body.data());
const commentsIn = (text) => (text.match(/# [^\r\n]*/g) ?? []).sort();

const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(anyText, fc.integer(), fc.constantFrom(1.5, true, '2025-03-04')),
    tie('list'),
    tie('record'),
  ),
  list: fc.oneof(fc.array(tie('value'), { maxLength: 2 }), fc.array(tie('record'), { maxLength: 2 })),
  record: fc.array(fc.tuple(names, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
}));

const cases = fc
  .sample(fc.tuple(pagesByFormat.toml, fc.nat(), fc.nat(), anyValue), { ...runs, numRuns: runs.numRuns * 3 })
  .flatMap(([{ text }, one, other, value]) => {
    const snapshot = parse(text, 'p.toml');
    const paths = pathsOf(snapshot);
    if (paths.length === 0) return [];
    const [path, otherPath] = [paths[one % paths.length], paths[other % paths.length]];
    return [{ text, value, path, otherPath, item: placeIn(snapshot, path), other: placeIn(snapshot, otherPath) }];
  });

const pointerOf = (item) =>
  item
    .chain()
    .slice(1)
    .map(({ node, index }) => `/${node.kind === 'row' ? index : node.name}`)
    .join('');

/** Makes an edit in each case. Only the expected refusals may occur, and tomllib must agree on each result. */
async function expectSound(editFor, refusals, keepsComments = false) {
  const texts = [];
  for (const sample of cases) {
    const edit = editFor(sample);
    const result = await tryEdits(sample.text, [edit], 'p.toml');
    const context = `${JSON.stringify(edit)} in\n${sample.text}`;
    if (result instanceof WikiError) {
      expect(result.message, context).toMatch(refusals);
      continue;
    }
    if (keepsComments) expect(commentsIn(result), context).toEqual(commentsIn(sample.text));
    texts.push(result);
  }
  expect(texts.length).toBeGreaterThan(cases.length / 10);
  for (const [at, reading] of readWithTomllib(texts).entries()) {
    expect(reading, texts[at]).toEqual({ data: dataIn(texts[at]) });
  }
}

describe.runIf(hasTomllib('the tests of what tomllib reads'))('tomllib reads what was written', () => {
  const never = /^$/;
  const misfits = /has comments|cannot hold a|no children|into itself|already exists|array of tables/;

  test('any value is set', () =>
    expectSound(({ path, value }) => setData(path, value), /array of tables|does not show/));
  test('the page is set', () =>
    expectSound(
      ({ text, value, item }) => setData('', { ...dataIn(text), [item.node.name]: value }),
      /does not show|has comments/,
    ));
  test('any item is removed', () => expectSound(({ path }) => remove(path), never));
  test('any field is renamed', () => expectSound(({ path }) => rename(path, 'new.name'), /has no name/, true));
  test('a member is added', () =>
    expectSound(
      ({ path, value, item }) => add(path, { name: item.body.shape === 'list' ? undefined : 'new', data: value }),
      /no children|array of tables/,
    ));
  test('a member is added beside another', () =>
    expectSound(
      ({ path, value, item }) =>
        add('', { name: item.node.kind === 'row' ? undefined : 'new', data: value, after: path }),
      /stand above|array of tables/,
    ));
  test('an item moves into another', () =>
    expectSound(({ path, otherPath }) => move(path, { to: otherPath }), misfits, true));
  test('an item moves beside another', () =>
    expectSound(
      ({ path, otherPath }) => move(path, { before: otherPath }),
      new RegExp(`${misfits.source}|stand above`),
      true,
    ));
  test.each(['move', 'copy'])('JSON Patch makes a %s', (op) =>
    expectSound(
      ({ item, other }) => {
        const path = `${pointerOf(other.parent)}/${other.node.kind === 'row' ? 0 : 'new'}`;
        return patch('', { op, from: pointerOf(item), path });
      },
      /has comments|does not have|inside what is moved/,
      op === 'move',
    ),
  );
});
