import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

const pages = { 'p.json': '{"o": {"a": 1}, "list": [1]}\n' };
const operations = [{ op: 'remove', path: '/a' }];
const hint = 'application/json-patch+json';

test.each([
  ['p.json#o', operations],
  ['p.json', operations],
  ['p.json#list', operations],
  ['p.json#o', [...operations, { op: 'delete' }]],
  ['p.json#o', []],
])('an update of %s with %j is refused', async (resource, data) => {
  const { patch, write, wiki, text } = await makeApp(pages);
  for (const reply of [await patch(resource, data), await write([{ op: 'update', resource, data }])])
    expect([reply.statusCode, reply.json().detail]).toEqual([400, expect.stringContaining(hint)]);
  const item = await wiki.item(resource);
  expect(() => item.update(data)).toThrow(hint);
  expect(text('p.json')).toBe(pages['p.json']);
});

test('the command refuses it in the same words', async () => {
  const { dir } = makeFolder(pages);
  const { stdout, stderr } = await tbitems([
    'update',
    'p.json:o',
    '--json',
    JSON.stringify(operations),
    '--content',
    dir,
  ]);
  expect(stdout + stderr).toContain(hint);
});

test('other lists replace the data, and set stores any list', async () => {
  const { patch, put } = await makeApp(pages);
  expect((await patch('p.json#list', [{ op: 'read', path: '/a' }])).json().data).toEqual([{ op: 'read', path: '/a' }]);
  expect((await patch('p.json#list', [])).json().data).toEqual([]);
  expect((await put('p.json#list', { data: operations })).json().data).toEqual(operations);
});
