import { expect, test } from 'vitest';
import { Client } from '../../../src/client/index.js';
import { makeApp } from '../../support/app.js';
import { makeWiki } from '../../support/wiki.js';

const set = (wiki, resource, value) => wiki.write([{ op: 'set', resource, parents: true, ...value }]);

test.each([
  ['c.yaml#a/b/c', 'a: # keep\n  x: 1\n', { data: 'v' }, 'a: # keep\n  x: 1\n  b:\n    c: v\n'],
  ['c.yaml#a/b', 'a:\nz: 1\n', { data: null }, 'a:\n  b: null\nz: 1\n'],
  ['c.yaml#a/b', 'z: 1\n', { content: '0x10' }, 'z: 1\na:\n  b: 0x10\n'],
  [
    'c.yaml#ports/8080',
    'ports:\n  80: a\n',
    { data: 'b' },
    expect.stringMatching(/^ports:\n {2}80: a\n {2}"?8080"?: b\n$/),
  ],
  ['c.json#a/__proto__/x', '{"z": 1}', { data: 2 }, '{"z": 1, "a": {"__proto__": {"x": 2}}}'],
  ['c.json#z', '{"z": 1}', { data: 2 }, '{"z": 2}'],
  ['c.json#a/b', '', { data: 2 }, expect.stringMatching(/^\{\s+"a": \{\s+"b": 2\s+\}\s+\}\s*$/)],
  ['c.toml#a/b', 'z = 1\n', { data: 2 }, 'z = 1\n\n[a]\nb = 2\n'],
  ['c.ini#b/k', '[a]\nx = 1\n', { data: 'v' }, '[a]\nx = 1\n\n[b]\nk = v\n'],
  ['c.ini#a/k', '[a]\nx = 1\n', { data: 'v' }, '[a]\nx = 1\nk = v\n'],
  ['c.env#B', 'A=1\n', { data: '2' }, 'A=1\nB=2\n'],
  [
    'P#Lab/Owner',
    '= Top =\ntext\n',
    { data: 'qa' },
    expect.stringMatching(/^= Top =\ntext\n+= Lab =\n+; Owner: qa\n$/),
  ],
  ['P#section:Notes', '= Top =\n', { content: 'Hi.\n' }, expect.stringMatching(/^= Top =\n+= Notes =\nHi.\n$/)],
  ['new.yaml#a/b', undefined, { data: 1 }, 'a:\n  b: 1\n'],
  ['new.ini#a/b', undefined, { data: '1' }, expect.stringMatching(/^\[a\]\nb ?= ?1\n$/)],
  ['new.env#A', undefined, { data: '1' }, 'A=1\n'],
])('%s is made in %j', async (resource, before, value, after) => {
  const [page] = resource.split('#');
  const { wiki, text } = await makeWiki(before === undefined ? {} : { [page]: before });
  await set(wiki, resource, value);
  expect(text(page)).toEqual(after);
  const item = await wiki.item(resource);
  expect('data' in value ? item.contentToData() : item.getContent()).toEqual(value.data ?? value.content ?? null);
});

test.each([
  ['c.yaml#n/x', 'unrepresentable'],
  ['c.yaml#list/1', 'not_found'],
  ['c.yaml#list/x', 'not_found'],
  ['c.yaml#new/0/x', 'not_found'],
  ['T#id=b/n', 'not_found'],
  ['c.env#A/b', 'unrepresentable'],
  ['bad.json#a/b', 'invalid'],
])('%s is refused, and nothing is lost', async (resource, code) => {
  const pages = { 'c.yaml': 'n: 1\nlist: [a]\n', T: '||id||n||\n||a||1||\n', 'c.env': 'A=1\n', 'bad.json': '{"a": ' };
  const { wiki, text } = await makeWiki(pages);
  await expect(set(wiki, resource, { data: 'v' })).rejects.toMatchObject({ code });
  for (const [page, before] of Object.entries(pages)) expect(text(page)).toBe(before);
});

test('no version matches an item that is missing', async () => {
  const { wiki } = await makeWiki({ 'c.json': '{}' });
  await expect(set(wiki, 'c.json#a', { data: 1, ifMatch: '*' })).rejects.toMatchObject({ code: 'stale' });
});

test('a server takes the option, in a PUT and in a write of several edits', async ({ onTestFinished }) => {
  const { listen, text } = await makeApp({ 'c.yaml': 'z: 1\n' });
  const client = new Client(await listen());
  onTestFinished(() => client.close());
  await expect(client.set('c.yaml#a/b', { data: 1 })).rejects.toMatchObject({ code: 'not_found' });
  await client.set('c.yaml#a/b', { data: 1 }, { parents: true });
  await client.write(['c', 'd'].map((name) => ({ op: 'set', resource: `c.yaml#e/${name}`, data: 2, parents: true })));
  expect(text('c.yaml')).toBe('z: 1\na:\n  b: 1\ne:\n  c: 2\n  d: 2\n');
});
