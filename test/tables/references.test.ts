import { expect, test } from 'vitest';
import { block, eventually, makeTables, moin, refusal } from './tables.js';

const rigs = moin('id|arch|ram', 'bbb|arm|512', 'nuc|x86|16,384');
const bugs = {
  Rigs: rigs,
  Bug_1: '; Rig: nuc\n',
  Bug_2: '; Rig: [[bbb|the bone]]\n',
  Bugs: block('source_spec=Bug_.*\nmatch_spec=<tbwikidb>\ncols=Rig:Rig.arch\nfield=Rig\nrefers_to=Rigs'),
};
const referring = (attributes, ...names) => block(`field=Rig\n${attributes}\n${moin('Rig', ...names)}`);

test('the columns of the other table can be shown, filtered, sorted and grouped', async () => {
  const { query, ids, rows, wiki, tables } = await makeTables(bugs);
  const found = await query('Bugs', { filter: 'Rig.arch=arm' });
  const { resource, version } = await wiki.item('Rigs#id=bbb/arch');
  expect(found.rows).toMatchObject([{ id: 'Bug_2', cells: { 'Rig.arch': { resource, version } } }]);
  expect(JSON.parse(await tables.queryJson('Bugs', { filter: 'Rig.arch=arm' })).rows).toEqual(found.rows);
  expect([found.problems, found.view.dependsOn('Rigs')]).toEqual([[], true]);
  expect(await ids('Bugs', { sortby: 'Rig.ram' })).toEqual(['Bug_2', 'Bug_1']);
  expect(await rows('Bugs', { group_by: 'Rig.arch', summary: 'Rig.ram:sum' })).toEqual([
    { 'Rig.arch': 'arm', 'sum_Rig.ram': 512 },
    { 'Rig.arch': 'x86', 'sum_Rig.ram': 16384 },
  ]);
  expect((await refusal(query('Bugs', { cols: 'Rig.cpu' }))).candidates).toContain('Rig.arch');
});

test.each([
  ['its key', { 'm.yaml': 'bbb:\n  arch: arm\n' }, 'refers_to=m.yaml', 'bbb', 'm.yaml#bbb/arch'],
  ['its page', { Rig_a: 'arch=arm\n' }, 'refers_to=Rig_.*', '[[Rig_a]]', 'Rig_a#arch'],
  ['a link', { 'r/a.md': '---\narch: arm\n---\n' }, 'refers_to=r/*.md', '[A](r/a.md)', 'r/a.md#arch'],
  ['refers_by', { 'l.json': '[{"arch": "arm", "n": 7}]' }, 'refers_to=l.json\nrefers_by=n', '7', 'l.json#0/arch'],
  ['a nested name', { 'a.json': '{"r": [{"n": "b", "arch": "arm"}]}' }, 'refers_to=*.json#r', 'b', 'a.json#r/0/arch'],
])('a row is found by %s, and is written there', async (_, pages, attributes, name, resource) => {
  const { query, act, text } = await makeTables({ ...pages, T: referring(attributes, name) });
  const { rows } = await query('T', { cols: 'Rig.arch' });
  expect(rows).toMatchObject([{ data: { 'Rig.arch': 'arm' }, cells: { 'Rig.arch': { resource } } }]);
  await act('T', { action: 'edit_record', id: '0', data: { 'Rig.arch': 'mips' }, cells: rows[0].cells });
  for (const [page, before] of Object.entries(pages)) expect(text(page)).toBe(before.replace('arm', 'mips'));
});

test('the values follow a change of either table', async () => {
  const { column, save, act } = await makeTables({
    ...bugs,
    Rig_a: 'ram=1\n',
    T: referring('refers_to=Rig_.*', 'Rig_a'),
  });
  const sorted = () => column('Bugs', 'Rig.arch', { sortby: 'Rig.arch' });
  expect(await sorted()).toEqual(['arm', 'x86']);
  save('Rigs', rigs.replace('arm', 'z80'));
  await eventually(sorted).toEqual(['x86', 'z80']);
  await act('Bugs', { action: 'edit_record', id: 'Bug_1', data: { Rig: 'bbb' } });
  expect(await sorted()).toEqual(['z80', 'z80']);
  const big = () => column('T', 'Rig', { filter: 'Rig.ram>1' });
  expect(await big()).toEqual([]);
  save('Rig_a', 'ram=2\n');
  await eventually(big).toEqual(['Rig_a']);
});

test('a reference to no row, or to several, is a problem and a blank', async () => {
  const { query } = await makeTables({
    Rigs: moin('id|arch', 'a|arm', 'a|x86'),
    T: referring('refers_to=Rigs', 'a', 'gone', ' '),
    Lost: referring('refers_to=Nowhere', 'a'),
    Odd: referring('refers_to=Rigs\nrefers_by=serial', 'a'),
  });
  const { rows, problems } = await query('T', { cols: 'Rig.arch' });
  expect(rows.map(({ data }) => data)).toEqual([{}, {}, {}]);
  expect(problems).toMatchObject([{ detail: /2 rows.*refers_by/ }, { detail: /no row.*"gone"/, resource: /^T#/ }]);
  expect(await refusal(query('Lost'))).toMatchObject({ code: 'invalid', line: 3 });
  expect(await refusal(query('Odd'))).toMatchObject({ code: 'invalid', line: 4 });
});

test('no action makes a dangling reference, but one that is there may stay', async () => {
  const { act, text } = await makeTables({
    ...bugs,
    Bug_3: '; Rig: gone\n',
    T: referring('refers_to=Rigs', 'bbb'),
  });
  for (const [table, action] of [
    ['Bugs', { action: 'edit_record', id: 'Bug_1', data: { Rig: 'gone' } }],
    ['Bugs', { action: 'add_record', data: { Rig: 'gone' } }],
    ['Bugs', { action: 'import', csv: 'Rig\nbbb\ngone\n' }],
    ['T', { action: 'save_all', rows: [{ Rig: 'gone' }] }],
  ]) {
    expect(await refusal(act(table, action))).toMatchObject({ code: 'invalid', field: 'Rig' });
  }
  const edit = (id, data) => act('Bugs', { action: 'edit_record', id, data });
  expect(await refusal(edit('Bug_1', { 'Rig.id': 'x' }))).toMatchObject({ field: 'Rig.id' });
  expect(await refusal(edit('Bug_3', { 'Rig.arch': 'x' }))).toMatchObject({ field: 'Rig.arch' });
  await edit('Bug_3', { Rig: 'gone', Note: 'n' });
  expect([text('Bug_3'), text('Rigs')]).toEqual(['; Rig: gone\n; Note: n\n', rigs]);
});

test('rows can be sent back as they were read, and overwrite no newer value', async () => {
  const { act, query, text } = await makeTables(bugs);
  const { rows } = await query('Bugs');
  rows[0].data.Rig = 'bbb';
  await act('Bugs', { action: 'save_all', rows });
  expect([text('Bug_1'), text('Rigs')]).toEqual(['; Rig: bbb\n', rigs]);

  const both = (...values) => values.map((arch, index) => ({ id: `Bug_${index + 1}`, data: { 'Rig.arch': arch } }));
  expect(await refusal(act('Bugs', { action: 'save_all', rows: both('a', 'b') }))).toMatchObject({ edit: 1 });
  await act('Bugs', { action: 'save_all', rows: both('armhf', 'armhf') });
  expect(await refusal(act('Bugs', { action: 'save_all', rows: [rows[1]] }))).toMatchObject({ code: 'stale' });
  expect(text('Rigs')).toBe(rigs.replace('arm', 'armhf'));
});

test("references chain, and an edit obeys the rules of the value's own table", async () => {
  const { act, rows, text } = await makeTables({
    Rooms: block(`field=floor\ntype=Number\n${moin('name|floor', 'lab|2')}`),
    Rigs: block(`field=room\nrefers_to=Rooms\n${moin('id|room', 'bbb|lab')}`),
    T: referring('refers_to=Rigs', 'bbb'),
  });
  expect(await rows('T', { cols: 'Rig.room.floor' })).toEqual([{ 'Rig.room.floor': '2' }]);
  const edit = (data) => act('T', { action: 'edit_record', id: '0', data });
  expect(await refusal(edit({ 'Rig.room.floor': 'up' }))).toMatchObject({ field: 'Rig.room.floor' });
  expect(await refusal(edit({ 'Rig.room': 'attic' }))).toMatchObject({ field: 'Rig.room' });
  await edit({ 'Rig.room.floor': '3' });
  expect(text('Rooms')).toContain('||lab||3||');
});

test('rows may refer to one another', async () => {
  const { act, column, text } = await makeTables({
    T: block(`field=up\nrefers_to=#T\nrefers_by=id\n${moin('n|id|up', '1|a| ', '2|b|a')}`),
  });
  await act('T', { action: 'import', csv: 'n,id,up\n4,d,c\n3,c,b\n' });
  expect(await column('T', 'up.n', { cols: 'up.n' })).toEqual([undefined, '1', '3', '2']);
  expect(await refusal(act('T', { action: 'remove_record', id: '0' }))).toMatchObject({ message: /would break/ });
  await refusal(act('T', { action: 'edit_record', id: '0', data: { id: 'z' } }));
  await act('T', { action: 'edit_column', name: 'id', to: 'name' });
  expect(text('T')).toContain('refers_by=name');
});

test('a list refers to several rows', async () => {
  const { query, ids } = await makeTables({
    Rigs: rigs,
    T: referring('type=List\nrefers_to=Rigs', 'bbb, nuc', 'bbb, x'),
  });
  expect(await query('T', { cols: 'Rig.arch' })).toMatchObject({
    rows: [{ data: { 'Rig.arch': ['arm', 'x86'] } }, { data: { 'Rig.arch': ['arm'] } }],
    problems: [{ detail: /"x"/ }],
  });
  expect(await ids('T', { filter: 'Rig.arch=x86' })).toEqual(['0']);
});

test('the settings follow a renamed column, and the columns of the other table are not renamed from here', async () => {
  const { act, text, column } = await makeTables(bugs);
  expect(await refusal(act('Bugs', { action: 'remove_column', name: 'Rig.arch' }))).toMatchObject({ code: 'invalid' });
  await act('Bugs', { action: 'edit_column', name: 'Rig', to: 'Board' });
  expect(text('Bugs')).toContain('cols=Board:Board.arch\nfield=Board\n');
  expect(await column('Bugs', 'Board.arch')).toEqual(['x86', 'arm']);
});

test('references work with formulas, bulk edits, past revisions and the check of rules', async () => {
  const { act, column, tables, text } = await makeTables({
    Rigs: block(`field=half\nformula=ram / 2\n${moin('id|ram', 'bbb|512', 'nuc|64')}`),
    T: referring('refers_to=Rigs\nfield=more\nformula=Rig.half + 1', 'bbb', 'nuc', 'gone'),
  });
  expect(await column('T', 'more')).toEqual([257, 33, null]);
  const edit = (filter, data) => act('T', { action: 'edit_where', filter, data });
  const { revision } = await edit('Rig.ram<100', { 'Rig.ram': '128' });
  await edit('Rig=nuc', { 'Rig.ram': '256' });
  expect(text('Rigs')).toContain('||nuc||256||');
  expect(await column('T', 'more')).toEqual([257, 129, null]);
  expect(await column('T', 'more', { rev: revision })).toEqual([257, 65, null]);
  expect(await refusal(edit('Rig=nuc', { 'Rig.half': '1' }))).toMatchObject({ field: 'Rig.half' });
  expect(await tables.brokenRules('T', {})).toMatchObject([{ detail: /no row.*"gone"/, page: 'T' }]);
});

test.each([
  ['a referred column', 'Rig.arch', 'x86'],
  ['a computed column', 'tag', 'nuc!'],
])('an import finds its rows by a key that is %s', async (_, key, value) => {
  const settings = 'field=Rig\nrefers_to=Rigs\nfield=tag\nformula=Rig + "!"';
  const T = block(`${settings}\n${moin('Rig|note', 'bbb|old', 'nuc|old')}`);
  const { act, column } = await makeTables({ Rigs: rigs, T });
  await act('T', { action: 'import', key, csv: `${key},note\n${value},new\n` });
  expect(await column('T', 'note')).toEqual(['old', 'new']);
});
