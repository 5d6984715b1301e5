import { expect, test } from 'vitest';
import { messageWords } from '../../../../src/server/web/item-words.js';
import { makeApp } from '../../../support/app.js';
import { postForm, wordsOf } from '../files/forms.js';

test.each([
  ['There is no Lab#__table1/a~2Fb.', 'There is no Lab / table 1 / a/b.'],
  ['C~23 notes#Twin___2 has changed.', 'C# notes / Twin (2) has changed.'],
  ['Someone changed this to "x___2 ~23 \\" a~2F".', undefined],
  ['Inside a name, write "/" as ~2F.', undefined],
  ['Set match_spec=<tbwikidb> on Lab#Data.', undefined],
])('the message %j is worded for people', (message, words = message) => {
  expect(messageWords(message)).toBe(words);
});

test('changes name a row by its number from 1, a year by itself, and a rename as one change', async () => {
  const { wiki, tables, send } = await makeApp({ 'r.csv': 'k,n\na,1\na,2\n', 'y.json': '{"2024": 1}\n', Old: 'x\n' });
  await tables.act('r.csv', { action: 'save_all', rows: [{ id: '1', data: { n: '3' } }] });
  await wiki.write([{ op: 'set', resource: 'y.json#2024', data: 2 }]);
  const { revision } = await wiki.write([{ op: 'rename', resource: 'Old', name: 'New' }]);
  expect(wordsOf(await send('GET', '/wiki/r.csv?action=history'))).toMatch(/Changed records .* n of row 2: 2 → 3/);
  expect(wordsOf(await send('GET', `/wiki/?action=revision&rev=${revision - 1}`))).toContain(' 2024: 1 → 2');
  const recent = wordsOf(await send('GET', '/wiki/?action=recent'));
  expect(recent).toContain('renamed New from Old');
  expect(recent).not.toContain('deleted');
});

test("a script's request leaves the notice for the screen that people see", async () => {
  const { send } = await makeApp({ P: 'x\n' });
  const cookie = `tbitems_notice=${Buffer.from('{"text":"Done here."}').toString('base64url')}`;
  const fetched = await send('GET', '/wiki/P', undefined, { cookie, accept: '*/*' });
  expect([fetched.headers['set-cookie'], fetched.body.includes('Done here.')]).toEqual([undefined, false]);
  expect((await send('GET', '/wiki/P', undefined, { cookie, accept: 'text/html,*/*' })).body).toContain('Done here.');
});

test("files that are attached to a record leave its fields' values alone", async () => {
  const record = '; Status: open\n\n= Notes =\nFirst.\n';
  const site = await makeApp({ Bug: record });
  const attach = (name) => postForm(site, '/wiki/Bug?action=attach', { file: new File(['x\n'], name) });
  const link = (name) => `{{attachment:attachments/${name}|${name}}}\n`;
  const before = (await site.wiki.item('Bug')).body.data();
  await attach('a.log');
  await site.wiki.write([{ op: 'append', resource: 'Bug', content: '= Fix =\nNone.\n' }]);
  await attach('b.log');
  expect(site.text('Bug')).toBe(`${record}\n= Attachments =\n\n${link('a.log')}\n${link('b.log')}= Fix =\nNone.\n`);
  expect((await site.wiki.item('Bug')).body.data()).toMatchObject({ ...before, Fix: 'None.' });
});

test.each([
  ['its page', 'source_spec=o*.json#rows\ncols=id:page.owner', 'page.owner', 'o.json'],
  [
    'a row that it refers to',
    'source_spec=o*.json#rows\ncols=id:to.owner\nfield=to\nrefers_to=t.json',
    'to.owner',
    't.json#0',
  ],
])('a blank cell from %s is not overwritten once someone has filled it', async (_, settings, column, holder) => {
  const site = await makeApp({
    P: `{{{#!Table:T\n${settings}\n}}}\n`,
    'o.json': '{"rows": [{"id": "a", "to": "x"}]}\n',
    't.json': '[{"id": "x"}, {"id": "y", "owner": "ops"}]\n',
  });
  const [{ id, version, resource }] = (await site.tables.query('P#T', { cols: 'id' })).rows;
  const row = JSON.stringify([
    [id, version, resource],
    ['id', 'a'],
    [column, '', ''],
  ]);
  const save = () => postForm(site, '/wiki/P%23T?action=edit_cell', { row, [`0.${column}`]: 'mine' });
  const owner = async () => (await site.wiki.item(`${holder}${holder.includes('#') ? '/' : '#'}owner`)).body.data();
  await site.wiki.write([{ op: 'update', resource: holder, data: { owner: 'theirs' } }]);
  expect(wordsOf(await save())).toContain('someone else made a change');
  expect(await owner()).toBe('theirs');

  await site.wiki.write([{ op: 'update', resource: holder, data: { owner: null } }]);
  expect((await save()).statusCode).toBe(200);
  expect(await owner()).toBe('mine');
});
