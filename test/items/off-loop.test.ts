import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { LosslessNumber } from 'lossless-json';
import { describe, expect, test, vi } from 'vitest';
import { WikiError } from '../../src/errors.js';
import { charsetNamed } from '../../src/formats/core/charsets/code-pages.js';
import { diffItems, diffItemsOffLoop } from '../../src/items/diff/diff-items.js';
import { mergePages, mergePagesOffLoop } from '../../src/items/merge/merge-pages.js';
import { PageSnapshot } from '../../src/items/model/page-snapshot.js';
import { callOnThread } from '../../src/items/off-loop/call-on-thread.js';
import { preparePage } from '../../src/items/off-loop/prepare-page.js';
import { applyEdit } from '../../src/items/write/ops/apply-edit.js';
import { applyEditWithoutStall } from '../../src/items/write/ops/long-edit.js';
import { TimeSlice } from '../../src/time-slice.js';
import { makeWiki } from '../support/wiki.js';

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

describe('a long page', () => {
  const records = (count) => lines(count, (n) => `r${n}:\n  state: open # as found\n  ms: 1.50\n`);
  const yaml = records(7000);
  const edits = [
    { op: 'update', data: { r5: { state: 'done' }, r6: null, last: new LosslessNumber('2.50') } },
    { op: 'patch', operations: [{ op: 'move', from: '/r5', path: '/five' }] },
    { op: 'update', data: { r5: { state: 'open' } } },
    { op: 'append', content: 'last: 1\n' },
  ];
  const page = pageOf('a.yaml', yaml);

  test.each(edits)('is edited as it would be at once: $op', async (edit) => {
    const atOnce = applyEdit(page.root, edit);
    const { snapshot, item } = await applyEditWithoutStall(page.root, edit, new TimeSlice());
    expect(snapshot.source.text === atOnce.snapshot.source.text).toBe(true);
    expect(snapshot === page).toBe(atOnce.snapshot === page);
    expect(item.snapshot === snapshot && item.parent === undefined).toBe(true);
    expect(snapshot.root.body.data()).toEqual(atOnce.snapshot.root.body.data());
  });

  test.each([
    { op: 'patch', operations: [{ op: 'remove', path: '/none' }] },
    { op: 'append', content: 'a: b: c\n' },
  ])('refuses what it would refuse at once: $op', async (edit) => {
    const small = pageOf('a.yaml', `${records(2)}${'# a comment\n'.repeat(25_000)}`);
    const atOnce = await (async () => applyEdit(small.root, edit))().catch((error) => error);
    const error = await applyEditWithoutStall(small.root, edit, new TimeSlice()).catch((error) => error);
    expect(error).toBeInstanceOf(WikiError);
    expect([error.code, error.message, error.facts]).toEqual([atOnce.code, atOnce.message, atOnce.facts]);
  });

  test('takes long data inside it, and keeps its encoding and line ends', async () => {
    const before = pageOf('a.json', Buffer.from('\uFEFF{\r\n  "é": [],\r\n  "b": 1\r\n}', 'utf16le'));
    const edit = { op: 'set', data: Array.from({ length: 10_000 }, (_, n) => n) };
    const { snapshot, item } = await applyEditWithoutStall(before.root.child(0), edit, new TimeSlice());
    expect(snapshot.bytes.equals(applyEdit(before.root.child(0), edit).snapshot.bytes)).toBe(true);
    expect([item.node.name, item.body.children.length]).toEqual(['é', 10_000]);
  });

  test.each([
    ['a.yaml', `${records(900)}a: b: c\n${records(900)}`, true],
    ['a.yaml', `%YAML 1.2\n---\n${records(1800)}`, false],
    ['a.toml', `${lines(6000, (n) => `key${n} = true\n`)}[[\n`, true],
    ['a.json', `[${lines(6000, (n) => `{"id": ${n}},\n`)}]`, true],
    ['a.jsonc', `[${lines(6000, (n) => `{"id": ${n}},\n`)}]`, false],
  ])('that has no chunks reads as it would at once: %#', async (name, text, isBroken) => {
    const prepared = pageOf(name, text);
    expect(await prepared.parseInSlices()).toBe(false);
    await preparePage(prepared);
    const traitsOf = ({ root: { body } }) => [body.format, body.broken, body.problems, body.children.length];
    expect(traitsOf(prepared)).toEqual(traitsOf(pageOf(name, text)));
    expect(prepared.root.body.broken === true).toBe(isBroken);
  });
});

test('the bundled command finds the thread, and ends when it is done', async () => {
  const { wiki, dir } = await makeWiki({ T: table });
  for (const id of ['r5', 'r7']) await wiki.write([{ op: 'set', resource: `T#id=${id}/state`, data: 'done' }]);
  await promisify(execFile)(process.execPath, ['dist/cli/bin.cjs', '--content', dir, 'undo', '1']);
  expect((await wiki.item('T')).getContent() === withState('r7', 'done')).toBe(true);
});

test('a call whose thread ends without an answer fails, and the next one gets a new thread', async () => {
  const pages = { base: pageOf('T', table), ours: pageOf('T', table), theirs: pageOf('T', withState('r7', 'new')) };
  vi.spyOn(Worker.prototype, 'postMessage').mockImplementationOnce(function () {
    this.terminate();
  });
  await expect(mergePagesOffLoop(pages)).rejects.toThrow('The second thread ended');
  vi.restoreAllMocks();
  expect((await mergePagesOffLoop(pages)).bytes.toString()).toBe(withState('r7', 'new'));
});
