import { LosslessNumber } from 'lossless-json';
import { expect, test } from 'vitest';
import { WikiError } from '../../src/errors.js';
import { charsetNamed } from '../../src/formats/core/charsets/code-pages.js';
import { diffItems, diffItemsOffLoop } from '../../src/items/diff/diff-items.js';
import { mergePages, mergePagesOffLoop } from '../../src/items/merge/merge-pages.js';
import { PageSnapshot } from '../../src/items/model/page-snapshot.js';
import { callOnThread } from '../../src/items/off-loop/call-on-thread.js';

const pageOf = (name, text, rules?) => PageSnapshot.of(name, Buffer.from(text), 200, rules);
const lines = (count, print) => Array.from({ length: count }, (_, n) => print(n)).join('');
const table = `||id||state||\n${lines(3000, (n) => `||r${n}||open||\n`)}`;
const withState = (id, state) => table.replace(`||${id}||open`, `||${id}||${state}`);

test.each([
  ['r7', 0],
  ['r5', 1],
])('a long merge gives on the thread what it gives here, while the event loop turns: %s', async (id, conflicts) => {
  const pages = {
    base: pageOf('T', table),
    ours: pageOf('T', withState('r5', 'done')),
    theirs: pageOf('T', withState(id, 'new')),
  };
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  const merged = await mergePagesOffLoop(pages);
  expect(hasTurned).toBe(true);
  expect(merged.conflicts).toHaveLength(conflicts);
  expect(merged.conflicts).toEqual(mergePages(pages).conflicts);
  expect(merged.bytes.toString()).toBe(mergePages(pages).bytes.toString());
});

test('a long list of differences keeps its order, its digits and keys of any name', async () => {
  const odd = '{"__proto__": 1, "isLosslessNumber": true, "value": "1", "LosslessNumber": 2.50}';
  const before = pageOf('a.json', `{${lines(2500, (n) => `"key of ${n}": 1.0,`)}"odd": 0}`);
  const after = pageOf('a.json', `{${lines(2500, (n) => `"key of ${n}": 1.50,`)}"odd": ${odd}}`);
  const differences = await diffItemsOffLoop(before, after);
  expect(differences).toHaveLength(2501);
  expect(differences[0].after).toStrictEqual(new LosslessNumber('1.50'));
  expect(differences).toEqual(diffItems(before, after));
  expect(Object.keys(differences[2500].after)).toEqual(Object.keys(JSON.parse(odd)));
});

test("the thread reads a page under the wiki's settings", async () => {
  const rules = { format: 'csv', charset: charsetNamed('koi8-r') };
  const pageWith = (state) =>
    pageOf('T', rules.charset.write(`id,state\nfirst,${state}\n${lines(5000, (n) => `r${n},open\n`)}`), rules);
  expect(await diffItemsOffLoop(pageWith('да'), pageWith('нет'))).toEqual([
    { resource: 'T#id=first/state', action: 'changed', before: 'да', after: 'нет' },
  ]);
});

test('an error on the thread reaches the caller, and the next call works', async () => {
  const parse = (...inputs) =>
    callOnThread(new URL('../../src/formats/data-json.ts', import.meta.url).href, 'parseJson', inputs);
  const refusal = await parse('[1,\n]', 5).catch((error) => error);
  expect(refusal).toBeInstanceOf(WikiError);
  expect(refusal).toMatchObject({ code: 'bad_request', facts: { line: 1, column: 3 } });
  await expect(parse(undefined, 5)).rejects.toThrow(TypeError);
  expect(await parse('[1]', 5)).toEqual([1]);
});
