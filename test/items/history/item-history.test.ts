import { expect, test } from 'vitest';
import { changedItems } from '../../../src/items/history/changed-items.js';
import { parse } from '../../support/edit.js';
import { lab } from '../../support/lab.js';
import { makeWiki } from '../../support/wiki.js';

const set = async (wiki, resource, content, options) =>
  (await wiki.write([{ op: 'set', resource, content }], options)).revision;

test("an item's history has the revisions that changed it, from the API and from disk", async () => {
  const { wiki, save, text } = await makeWiki({ Lab: lab });
  await set(wiki, 'Lab#Owner', 'qa', { author: 'ci', message: 'hand over' });
  await set(wiki, 'Lab#Rack', '5');
  save('Lab', text('Lab').replace('qa', 'ops'));
  expect(await wiki.history('Lab#Owner')).toMatchObject([
    { origin: 'disk', author: null, diff: expect.stringContaining('-qa\n+ops\n') },
    { rev: 1, origin: 'write', author: 'ci', message: 'hand over', action: 'changed' },
  ]);
  expect(await wiki.history('Lab#Wiring')).toEqual([]);
  expect(await wiki.history('Lab', { before: 3, limit: 1 })).toMatchObject([{ rev: 2 }]);
  await expect(wiki.history('Lab#Never')).rejects.toMatchObject({ code: 'not_found' });
});

test('a row is followed by its key, though it was asked for by position', async () => {
  const { wiki } = await makeWiki({ Lab: lab });
  await set(wiki, 'Lab#Data/id=rpi/status', 'off');
  await wiki.write([{ op: 'remove', resource: 'Lab#Data/0' }]);
  expect(await wiki.history('Lab#Data/0')).toMatchObject([{ rev: 1 }]);
});

test.each(['Owner', 'Rack', 'Data', 'Data/id=bbb', 'Wiring', 'Boards', 'Setup', 'Conf/baud'])(
  'the removed %s is reverted in place',
  async (path) => {
    const { wiki, text } = await makeWiki({ Lab: lab });
    await wiki.write([{ op: 'remove', resource: `Lab#${path}` }]);
    expect(await wiki.history(`Lab#${path}`)).toMatchObject([{ action: 'deleted' }]);
    await wiki.write([{ op: 'revert', resource: `Lab#${path}`, rev: 0 }]);
    expect(text('Lab')).toBe(lab);
  },
);

test('a revert leaves later edits of other items, and removes an item that was added since', async () => {
  const { wiki, text } = await makeWiki({ P: '; a: 1\n; b: 1\n' });
  await wiki.write([{ op: 'update', resource: 'P', data: { a: 2, b: 2, c: 2 } }]);
  await wiki.write(['P#a', 'P#c'].map((resource) => ({ op: 'revert', resource, rev: 0 })));
  expect(text('P')).toBe('; a: 1\n; b: 2\n');
});

test.each([
  ['does not parse', 'p.yaml', '#a', (value) => `a: ${value}\n`, 'b: [\n', 'invalid'],
  ['has its key twice', 'p.csv', '#id=a/n', (value) => `id,n\na,${value}\n`, 'a,9\n', 'ambiguous'],
])('an item is not taken for deleted while its page %s', async (_, page, path, textWith, fault, code) => {
  const { wiki, save, text } = await makeWiki({ [page]: textWith(1) });
  const resource = page + path;
  const story = async () => (await wiki.history(resource)).map(({ rev, action }) => `${rev} ${action}`);
  await set(wiki, resource, '2');
  save(page, textWith(2) + fault);
  expect(await story()).toEqual(['1 changed']);
  save(page, textWith(3));
  expect(await story()).toEqual(['3 changed', '1 changed']);
  expect((await wiki.history(resource))[0].diff).toContain('-2\n+3\n');
  await expect(wiki.write([{ op: 'revert', resource, rev: 2 }])).rejects.toMatchObject({ code });
  expect(text(page)).toBe(textWith(3));
});

test('a relative address is read as of a revision', async () => {
  const { wiki } = await makeWiki({ P: '; a: 1\n' });
  await set(wiki, 'P#a', '2');
  expect((await wiki.item('#a', { from: 'P', rev: 0 })).getContent()).toBe('1');
});

const rows = (ids) => `||id||v||\n${[...ids].map((id) => `||${id}||${id}1||\n`).join('')}`;

test.each([
  ['T', rows('abc'), { op: 'remove', resource: 'T#0' }, 'T#0'],
  ['T', rows('abc'), { op: 'add', resource: 'T', data: { id: 'z' }, before: 0 }, 'T#0'],
  ['T', rows('abc'), { op: 'set', resource: 'T#0/id', content: 'z' }, 'T#0'],
  ['l.json', '[1, 2, 3]', { op: 'remove', resource: 'l.json#0' }, 'l.json#0'],
  ['l.yaml', '- 1\n- 2\n', { op: 'add', resource: 'l.yaml', data: 0, before: 0 }, 'l.yaml#0'],
  ['P', '= Log =\none\n= Log =\ntwo\n', { op: 'remove', resource: 'P#Log' }, 'P#Log'],
])('a revert spares the neighbour that took over the address: %s %j %j', async (page, before, edit, resource) => {
  const { wiki, text } = await makeWiki({ [page]: before });
  await wiki.write([edit]);
  await wiki.write([{ op: 'revert', resource, rev: 0 }]);
  expect(text(page)).toBe(before);
});

test.each([
  ['bcd', 'T#0', ['T#id=b', 'T#id=a']],
  ['bcd', 'T#0/v', ['T#id=b/v', 'T#id=a/v']],
  ['zabc', 'T#3', ['T#id=c']],
  ['bc', 'T#2', ['T#id=c']],
])('a position that passed to another row is not reverted: %s %s', async (ids, resource, candidates) => {
  const { wiki, text } = await makeWiki({ T: rows('abc') });
  await set(wiki, 'T', rows(ids));
  await expect(wiki.write([{ op: 'revert', resource, rev: 0 }])).rejects.toMatchObject({
    code: 'ambiguous',
    facts: { candidates },
  });
  expect(text('T')).toBe(rows(ids));
});

test.each([
  ['c', 'bc'],
  ['zac', 'zabc'],
])('a row comes back next to its old neighbour in %s', async (ids, expected) => {
  const { wiki, text } = await makeWiki({ T: rows('abc') });
  await set(wiki, 'T', rows(ids));
  await wiki.write([{ op: 'revert', resource: 'T#id=b', rev: 0 }]);
  expect(text('T')).toBe(rows(expected));
});

test.each(['P#A', 'P#'])('reverting an item of the removed %s points to that', async (resource) => {
  const { wiki } = await makeWiki({ P: '= A =\n; k: 1\n' });
  await wiki.write([{ op: 'remove', resource }]);
  await expect(wiki.write([{ op: 'revert', resource: 'P#k', rev: 0 }])).rejects.toMatchObject({
    code: 'not_found',
    facts: { candidates: [resource] },
  });
});

test('a reverted row keeps to its columns when those have changed', async () => {
  const { wiki, text } = await makeWiki({ T: '||id||a||b||\n||x||1||2||\n' });
  await wiki.write([{ op: 'set', resource: 'T', content: '||id||b||a||\n||x||8||9||\n' }]);
  await wiki.write([{ op: 'revert', resource: 'T#id=x', rev: 0 }]);
  expect(text('T')).toBe('||id||b||a||\n||x||2||1||\n');
});

test('a deleted page can be read as it was, and comes back byte for byte', async () => {
  const original = Buffer.from('\uFEFF; a: é\r\n', 'utf16le');
  const { wiki, bytes } = await makeWiki({ 'x:y': original });
  await wiki.write([{ op: 'remove', resource: 'x:y' }]);
  expect((await wiki.item('x:y:a', { rev: 0 })).getContent()).toBe('é');
  expect(await wiki.history('x:y')).toMatchObject([{ action: 'deleted' }]);
  await wiki.write([{ op: 'revert', resource: 'x:y', rev: 0 }]);
  expect(bytes('x:y')).toEqual(original);
});

test('the feed names the items that changed, and can be narrowed', async () => {
  const { wiki } = await makeWiki({ Lab: lab });
  await set(wiki, 'Lab#Data/0/status', 'off');
  await wiki.write([{ op: 'update', resource: 'Lab', data: { Rack: 5 } }]);
  await set(wiki, 'runs/1', 'x');
  expect((await wiki.changes(0)).changes.map((change) => change.resources)).toEqual([
    ['Lab#Data/id=bbb/status'],
    ['Lab#Rack'],
    ['runs/1'],
  ]);
  expect(await wiki.changes(0, { glob: 'runs/*' })).toMatchObject({
    changes: [{ rev: 3, action: 'created' }],
    last: 3,
  });
  expect(await wiki.changes(3)).toEqual({ changes: [], last: 3 });
});

test('a follower gets edits made on disk', async () => {
  const { wiki, save } = await makeWiki({ Lab: lab }, { follow: true });
  const changes = wiki.follow({ since: await set(wiki, 'Lab#Rack', '5') });
  save('Lab', lab.replace('Rack: 4', 'Rack: 5').replace('busy', 'idle'));
  expect((await changes.next()).value).toMatchObject({ origin: 'disk', resources: ['Lab#Data/id=rpi'] });
  await changes.return();
});

test.each([
  ['P', lab, lab.replace('red', 'blue').replace('115200', '9600'), ['P#Wiring', 'P#Conf/baud']],
  ['P', lab, lab.replace('||bbb||idle  ||\n', ''), ['P#Data/id=bbb']],
  ['P', lab, `intro\n${lab}`, ['P']],
  ['p.json', '{"a": {"b": 1, "c": 1}}', '{"a": {"b": 2, "c": 1}, "d": 1}', ['p.json#a/b', 'p.json#d']],
  ['p.json', '{"a": 1}', '{"a": ', ['p.json']],
])('the smallest changed items are found in %s, case %#', (page, before, after, resources) => {
  expect(changedItems(parse(before, page), parse(after, page))).toEqual(resources);
});
