import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Row } from '../../src/items/item.js';
import { makeTables, moin } from './tables.js';

const value = fc.constantFrom('', '1', '2', '10', 'a', 'b', 'c', 'yes');
const row = fc.array(value, { minLength: 2, maxLength: 3 });
const splice = fc.tuple(fc.nat(9), fc.nat(2), fc.array(row, { maxLength: 3 }));
const asJson = ([x, y, z]) => (z === 'a' ? x : { x, y: { n: y }, z });

test.each([
  [
    'P',
    'y',
    (rows, step) => 'text\n'.repeat(step % 3) + moin(step % 20 ? 'x|y' : 'y|x', ...rows.map((it) => it.join('|'))),
  ],
  ['l.json', 'y.n', (rows) => JSON.stringify([{ x: '3', y: { n: '3' } }, ...rows.map(asJson)])],
])('%s answers after each change as a fresh table does', async (page, y, textOf) => {
  const { query, save, wiki } = await makeTables();
  const settings = { sortby: `x:rev_natural,${y}`, filter: `${y}!=1` };
  const changes = fc.sample(fc.array(splice, { minLength: 1, maxLength: 2 }), { seed: 1, numRuns: 120 });
  const rows = [];
  for (const [step, splices] of changes.entries()) {
    for (const [at, removed, added] of splices) rows.splice(at, rows.length > 8 ? removed + 2 : removed, ...added);
    save(page, textOf(rows, step));
    const { view: _kept, ...kept } = await query(page, settings);
    const tables = new wiki.tables.constructor(wiki);
    const { view: _fresh, ...fresh } = await tables.query(page, settings);
    expect(kept).toEqual(fresh);
  }
});

test('only the rows that changed are read again', async () => {
  const { act, query, wiki } = await makeTables({ P: moin('n', ...Array.from({ length: 1000 }, (_, at) => `${at}`)) });
  await query('P', { sortby: 'n' });
  const read = vi.spyOn(Row.prototype, 'contentToData');
  await wiki.write([10, 900].map((at) => ({ op: 'update', resource: `P#${at}`, data: { n: `-${at}` } })));
  await act('P', { action: 'add_record', data: { n: '-1' } });
  await act('P', { action: 'remove_record', id: '500' });
  const { rows } = await query('P', { sortby: 'n', limit: 3 });
  expect(rows.map(({ id, resource }) => `${id} ${resource}`)).toEqual(['899 P#n=-900', '10 P#n=-10', '999 P#n=-1']);
  expect(read.mock.calls.length).toBeLessThan(10);
  read.mockRestore();
});

test('a row follows the anchor that it refers to', async () => {
  const { column, save } = await makeTables({ 'l.yaml': '- a: &x one\n- a: *x\n' });
  await column('l.yaml', 'a');
  save('l.yaml', '- a: &x three\n- a: *x\n');
  expect(await column('l.yaml', 'a')).toEqual(['three', 'three']);
});

test('two states of a page can be queried at once', async () => {
  const { act, column, wiki } = await makeTables({ P: moin('n', '1', '2') });
  const old = await wiki.item('P');
  await act('P', { action: 'edit_record', id: '0', data: { n: '3' } });
  const targets = [old, await wiki.item('P'), old, 'P'];
  const answers = await Promise.all(targets.map((target) => column(target, 'n', { sortby: 'n' })));
  expect(answers.map(String)).toEqual(['1,2', '2,3', '1,2', '2,3']);
});

test('an item that was queried and then changed leaves no old rows behind', async () => {
  const { column, wiki } = await makeTables({ P: moin('n', '1') });
  const page = await wiki.item('P');
  await column(page, 'n');
  page.setContent(moin('n', '2'));
  await page.writeContent();
  expect(await column('P', 'n')).toEqual(['2']);
});
