import { expect, test } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

const lab = (settings) => ({
  People: moin('id|name', 'al|Alice'),
  Rigs: block(`field=owner\nrefers_to=People\n${moin('id|arch|owner', 'bbb|arm|al', 'nuc|x86|al')}`),
  'runs/1.json': '{"id": "r1", "board": "bbb", "cases": [{"n": "a"}, {"n": "b"}]}',
  'runs/2.json': '{"id": "r2", "board": "nuc", "cases": [{"n": "c"}]}',
  T: block(`source_spec=runs/*.json#cases\n${settings}`),
});

test.each(['page.board', 'parent.board', '__page.board'])('the columns behind %s are shown', async (field) => {
  const { query, html } = await makeTables(
    lab(`cols=n:${field}.arch:${field}.owner.name\nfield=${field}\nrefers_to=Rigs#T`),
  );
  const [row] = (await query('T')).rows;
  expect(row.data).toEqual({ n: 'a', [`${field}.arch`]: 'arm', [`${field}.owner.name`]: 'Alice' });
  expect(row.cells[`${field}.arch`].resource).toMatch(/^Rigs#.*arch$/);
  expect(await html('T')).toContain('x86');
});

const referring = 'cols=n:page.board:page.board.arch\nfield=page.board\nrefers_to=Rigs#T';
const editFirstRun = (data) => ({ action: 'edit_where', filter: 'page=runs/1.json', data });

test('an export can be imported without changing anything', async () => {
  const pages = lab(referring);
  const { rows, act, text } = await makeTables(pages);
  const lines = (await rows('T')).map((row) => Object.values(row).join(','));
  await act('T', { action: 'import', key: 'n', csv: ['n,page.board,page.board.arch', ...lines].join('\n') });
  for (const [page, before] of Object.entries(pages)) expect(text(page)).toBe(before);
});

test.each(['page.board', '__page.board', 'parent.board'])('%s cannot be made to dangle', async (name) => {
  const { act, ids, column } = await makeTables(lab(referring));
  const [id] = await ids('T');
  for (const action of [editFirstRun({ [name]: 'zzz' }), { action: 'edit_record', id, data: { [name]: 'zzz' } }]) {
    expect(await refusal(act('T', action))).toMatchObject({ field: 'page.board', message: /no row.*"zzz"/ });
  }
  await act('T', editFirstRun({ [name]: 'nuc' }));
  expect(await column('T', 'page.board.arch')).toEqual(['x86', 'x86', 'x86']);
});

test('a value that comes with a new reference goes to the newly named row', async () => {
  const { act, column } = await makeTables(lab(referring));
  await act('T', editFirstRun({ 'page.board': 'nuc', 'page.board.arch': 'mips' }));
  expect(await column('Rigs#T', 'arch')).toEqual(['arm', 'mips']);
});

test.each([
  ['page.st', { '__page.st': 'zzz' }],
  ['__page.st', { 'page.st': 'zzz' }],
  ['page.st', { 'parent.st': 'zzz' }],
  ['page.meta.st', { 'page.meta': { st: 'zzz' } }],
])('the rules of %s hold for %j', async (field, data) => {
  const { act } = await makeTables(lab(`field=${field}\npossible_values=ok`));
  expect(await refusal(act('T', editFirstRun(data)))).toMatchObject({ field, message: /cannot be "zzz"/ });
});

test('a cell that rows share is no duplicate of itself', async () => {
  const { act, column, tables } = await makeTables(lab('cols=page.id\nfield=page.id\nunique=true'));
  expect(await tables.brokenRules('T', {})).toEqual([]);
  await act('T', editFirstRun({ 'page.id': 'r9' }));
  expect(await column('T', 'page.id')).toEqual(['r9', 'r9', 'r2']);
  const everywhere = { action: 'edit_where', filter: '(True)', data: { 'page.id': 'r5' } };
  for (const action of [editFirstRun({ '__page.id': 'r2' }), everywhere]) {
    expect(await refusal(act('T', action))).toMatchObject({ message: /must be unique/ });
  }
});
