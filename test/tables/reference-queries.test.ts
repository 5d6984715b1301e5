import { expect, test } from 'vitest';
import { block, makeTables, moin } from './tables.js';

const Rigs = moin('id|ram', 'bbb|512', 'nuc|16,384');
const table = (attributes, ...names) => block(`field=Rig\nrefers_to=Rigs\n${attributes}${moin('Rig', ...names)}`);

test('all names of a row are equal in filters and groups', async () => {
  const { ids, rows, act } = await makeTables({ Rigs, T: table('', 'bbb', '[[bbb]]', '[bbb](x.md)', 'nuc', 'gone') });
  for (const filter of ['Rig=bbb', 'Rig=[[bbb]]', '(Rig == "bbb")']) {
    expect(await ids('T', { filter })).toEqual(['0', '1', '2']);
  }
  expect(await ids('T', { filter: 'Rig!=bbb' })).toEqual(['3', '4']);
  expect(await ids('T', { filter: 'Rig=gone' })).toEqual(['4']);
  const groups = async () => (await rows('T', { group_by: 'Rig' })).map((row) => Object.values(row).join(' '));
  expect(await groups()).toEqual(['bbb 3', 'gone 1', 'nuc 1']);
  await act('Rigs', { action: 'remove_record', id: '0' });
  expect(await groups()).toHaveLength(5);
});

test('so are the elements of lists', async () => {
  const { ids, rows } = await makeTables({ Rigs, T: table('type=List\n', 'bbb, nuc', '[[bbb]]') });
  expect(await ids('T', { filter: 'Rig=bbb' })).toEqual(['0', '1']);
  expect((await rows('T', { group_by: 'Rig.*' })).map(Object.values)).toEqual([
    ['bbb', 2],
    ['nuc', 1],
  ]);
});

test('a range takes any of the referred values, read as their own table reads them', async () => {
  const { ids } = await makeTables({ Rigs, T: table('type=List\n', 'bbb, nuc', 'bbb', ' ') });
  expect(await ids('T', { filter: 'Rig.ram>512' })).toEqual(['0']);
  expect(await ids('T', { filter: 'Rig.ram<=512' })).toEqual(['0', '1']);
});

test('a range takes any element of a stored list, and reports those that it cannot read', async () => {
  const { query } = await makeTables({ 'l.json': '[{"n": [6, 10]}, {"n": [6, "x"]}, {"n": 7}, {"n": []}]' });
  const { rows, problems } = await query('l.json', { filter: 'n>6' });
  expect(rows.map(({ id }) => id)).toEqual(['0', '2']);
  expect(problems).toMatchObject([{ detail: /"x", are passed over/ }]);
});
