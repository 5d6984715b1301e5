import { describe, expect, test } from 'vitest';
import { jsonPatch, mergePatch } from '../../src/items/write/patch.js';
import { expectEditOf, set, setData, update } from '../support/edit.js';
import { makeWiki } from '../support/wiki.js';

const range = (length) => Array.from({ length }, (_, n) => n);

test('a write is all or nothing, and says which edit failed', async () => {
  const { wiki, text, exists } = await makeWiki({ A: '; n: 1\n' });
  const edits = [
    { op: 'set', resource: 'A#n', content: '2' },
    { op: 'set', resource: 'B', content: 'new' },
    { op: 'set', resource: 'A#n', content: 'x\ny' },
  ];
  await expect(wiki.write(edits)).rejects.toMatchObject({ facts: { edit: 2, resource: 'A#n', line: 1 } });
  expect([text('A'), exists('B')]).toEqual(['; n: 1\n', false]);
});

test('each edit sees those before it', async () => {
  const { wiki, text } = await makeWiki();
  const { items, diff } = await wiki.write([
    { op: 'set', resource: 'T', data: [{ id: 'a' }] },
    { op: 'set', resource: 'T#id=a/id', content: 'b' },
    { op: 'add', resource: 'T', data: { id: 'a' }, before: 'id=b' },
    { op: 'rename', resource: 'T', name: 'dir/U' },
  ]);
  expect([text('dir/U'), items.at(-1).resource]).toEqual(['||id||\n||a||\n||b||\n', 'dir/U']);
  expect(diff).toBe('--- /dev/null\n+++ b/dir/U\n@@ -0,0 +1,3 @@\n+||id||\n+||a||\n+||b||\n');
});

test.each([
  ['R', { a: 1, Notes: 'x\ny' }, '; a: 1\n\n= Notes =\nx\ny\n'],
  ['N', { a: { b: 1 } }, '{\n  "a": {\n    "b": 1\n  }\n}\n'],
  ['r.yaml', { a: 'yes' }, 'a: "yes"\n'],
])('the new page %s takes a format that holds its data', async (resource, data, content) => {
  const { wiki, text } = await makeWiki();
  await wiki.write([{ op: 'set', resource, data }]);
  expect(text(resource).replaceAll("'", '"')).toBe(content);
});

test('a row moves to another page, and into another format', async () => {
  const { wiki, text } = await makeWiki({ Open: '||id||v||\n||a||1||\n', 'done.json': '{"rows": []}' });
  await wiki.write([{ op: 'move', resource: 'Open#id=a', to: 'done.json#rows' }]);
  expect([text('Open'), JSON.parse(text('done.json'))]).toEqual(['||id||v||\n', { rows: [{ id: 'a', v: '1' }] }]);
});

test('a rename does not overwrite a page', async () => {
  const { wiki } = await makeWiki({ A: 'a', B_c: 'b' });
  await expect(wiki.write([{ op: 'rename', resource: 'A', name: 'B c' }])).rejects.toMatchObject({ code: 'invalid' });
});

test('a page that does not parse can be mended, and not broken again', async () => {
  const { wiki, text } = await makeWiki({ 'a.json': '{"a" 1}' });
  await expect(wiki.item('a.json#a')).rejects.toMatchObject({ code: 'invalid', facts: { line: 1, column: 6 } });
  await wiki.write([{ op: 'set', resource: 'a.json', data: [1] }]);
  for (const content of ['', '[1']) {
    await expect(wiki.write([{ op: 'set', resource: 'a.json', content }])).rejects.toMatchObject({ code: 'invalid' });
  }
  expect(JSON.parse(text('a.json'))).toEqual([1]);
});

test('writes that share a commit succeed and fail on their own', async () => {
  const { wiki, text } = await makeWiki({ T: '||n||\n' });
  const write = (n) =>
    wiki.write([{ op: 'add', resource: 'T', data: n % 2 ? { n } : { other: n } }], { dryRun: n === 5 });
  const results = await Promise.allSettled(range(8).map(write));
  expect(results.map(({ value }) => value?.revision)).toEqual([
    undefined,
    1,
    undefined,
    2,
    undefined,
    null,
    undefined,
    3,
  ]);
  expect(text('T')).toBe('||n||\n||1||\n||3||\n||7||\n');
});

test('edits that are decided from a read are decided again if the page changed meanwhile', async () => {
  const { wiki, text, save } = await makeWiki({ C: '; n: 1\n' });
  await wiki.write(async () => {
    const n = Number((await wiki.item('C#n')).getContent());
    if (n === 1) save('C', '; n: 10\n');
    return [{ op: 'set', resource: 'C#n', data: n + 1 }];
  });
  expect(text('C')).toBe('; n: 11\n');
});

test('a write of thousands of edits to one large page', async () => {
  const table = (rows, value) => `||id||v||\n${rows.map((n) => `||r${n}||${value(n)}||\n`).join('')}`;
  const { wiki, text } = await makeWiki({ T: table(range(100_000), () => 0) });
  await wiki.write([
    ...range(3000).map((n) => ({ op: 'set', resource: `T#id=r${n * 2}/v`, content: '1' })),
    ...range(3000).map((n) => ({ op: 'remove', resource: `T#id=r${n}` })),
    ...range(3000).map((n) => ({ op: 'add', resource: 'T', data: { id: `r${100_000 + n}`, v: 0 } })),
  ]);
  expect(text('T') === table(range(103_000).slice(3000), (n) => (n < 6000 && n % 2 === 0 ? 1 : 0))).toBe(true);
});

test('the limits on edits and on the size of a page', async () => {
  const { wiki } = await makeWiki({ A: 'a\n' }, { limits: { edits: 1, pageBytes: 4 } });
  const append = { op: 'append', resource: 'A', content: 'é' };
  await expect(wiki.write([append, append])).rejects.toMatchObject({ code: 'too_large', facts: { limit: 1 } });
  await expect(wiki.write([append])).rejects.toMatchObject({ code: 'too_large', facts: { limit: 4 } });
});

describe('patches', () => {
  test('a merge patch adds, replaces and removes at any depth', () => {
    expect(mergePatch({ a: { b: 1, c: 2 }, d: [1] }, { a: { b: null, e: { f: null } }, d: [2] })).toEqual({
      a: { c: 2, e: {} },
      d: [2],
    });
  });

  test('a JSON Patch has all six operations', () => {
    const patched = jsonPatch({ 'a/b': [1, 2], c: 3 }, [
      { op: 'test', path: '/c', value: 3 },
      { op: 'add', path: '/a~1b/1', value: 9 },
      { op: 'remove', path: '/a~1b/0' },
      { op: 'copy', from: '/a~1b', path: '/d' },
      { op: 'replace', path: '/d/0', value: 0 },
      { op: 'move', from: '/c', path: '/d/-' },
    ]);
    expect(patched).toEqual({ 'a/b': [9, 2], d: [0, 2, 3] });
  });

  test.each([
    [{ op: 'test', path: '/a', value: [] }, 'stale'],
    [{ op: 'remove', path: '/a/1' }, 'invalid'],
    [{ op: 'add', path: '/a/01', value: 1 }, 'invalid'],
    [{ op: 'add', path: '/__proto__/polluted', value: 1 }, 'invalid'],
    [{ op: 'move', from: '/a', path: '/a/0' }, 'invalid'],
    [{ op: 'remove', path: 'a' }, 'bad_request'],
  ])('%j is %s', (operation, code) => {
    expect(() => jsonPatch({ a: [1] }, [operation])).toThrow(expect.objectContaining({ code }));
  });

  test('copies that multiply are stopped', () => {
    const doubling = range(40).map(() => ({ op: 'copy', from: '', path: '/-' }));
    expect(() => jsonPatch([1], doubling)).toThrow(expect.objectContaining({ code: 'too_large' }));
  });
});

describe('YAML aliases', () => {
  const page = 'base: &b\n  n: 1\nmiddle: x\ncopy: *b\n';
  test('follow their anchor when it is edited by its own address', () =>
    expectEditOf('p.yaml', page, setData('#base/n', 2)).toGive(page.replace('1', '2')));
  test('do not change under data that says they stay', () =>
    expectEditOf('p.yaml', page, update('', { base: { n: 2 } })).toBeRefused(/"copy\/n" should be 1.*own address/));
  test('cannot be pointed elsewhere by a new anchor', () =>
    expectEditOf('p.yaml', page, set('#middle', '[&b y]')).toBeRefused(/copy, which refers to it/));
});
