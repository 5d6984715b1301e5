import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';

const records = [
  { id: 'a', note: 'No link on the Café port', tags: ['usb', 'net'], meta: { board: 'bbb' }, v: 1.5 },
  { id: 'b', note: 'link, no "port"\n*', tags: ['usb3'], meta: { board: 'rpi' }, v: 2 },
  { id: 'c', note: '', tags: [], meta: { board: 'rpi' }, v: null },
];
const pages = { 'r.json': JSON.stringify(records), P: '{{{#!Table:T\nsource_spec=r.json\nsearch=link\n}}}\n' };

async function open() {
  const site = await makeApp(pages);
  const ids = async (query, table = 'r.json') =>
    (await site.tables.query(table, query)).rows.map(({ data }) => data.id).join('');
  return { ...site, ids };
}

test('a search finds every word in any column, but not in the keys of nested records', async () => {
  const { ids, send } = await open();
  const expected = { CAFE: 'a', 'no link': 'ab', '"no link"': 'a', 'rpi usb': 'b', board: '', null: '', ' ': 'abc' };
  for (const [search, found] of Object.entries(expected)) expect(await ids({ search }), search).toBe(found);
  expect((await send('GET', '/tables/r.json?search=1.5')).json().total).toBe(1);
  const search = Array.from({ length: 33 }, (_, at) => at).join(' ');
  await expect(ids({ search })).rejects.toThrow('32 words');
});

test("a block's search holds for its queries and its bulk edits", async () => {
  const { ids, tables } = await open();
  expect(await ids({ search: 'rpi' }, 'P#T')).toBe('b');
  await tables.act('P#T', { action: 'remove_where', filter: '(True)' });
  expect(await ids({})).toBe('c');
});

test('a list of values finds exactly the rows of those groups', async () => {
  const { ids, tables } = await open();
  for (const key of ['note', 'tags', 'tags.*', 'meta', 'meta.board', 'v']) {
    for (const { id, data } of (await tables.query('r.json', { group_by: key })).rows) {
      const found = await ids({ filter: `${key} in ${JSON.stringify([id])}` });
      expect(found, `${key} ${id}`).toHaveLength(data.count);
    }
  }
  expect(await ids({ filter: 'tags.* in ["usb", ""]' })).toBe('ac');
  expect(await ids({ filter: 'v not in [1.5, 2]' })).toBe('c');
  expect(await ids({ filter: 'note!=x in ["a"]' })).toBe('abc');
  await expect(ids({ filter: 'nope in ["a"]' })).rejects.toThrow('no column "nope"');
});

test('a list of values follows a renamed column', async () => {
  const { tables, text } = await makeApp({ P: '{{{#!Table:T\nfilter=a.* in ["a"]\n||a||\n||a||\n}}}\n' });
  await tables.act('P#T', { action: 'edit_column', name: 'a', to: 'b' });
  expect(text('P')).toContain('filter=b.* in ["a"]');
});
