import { expect, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';
import { block, makeTables, moin, refusal } from './tables.js';

const editWhere = (filter, data, more) => ({ action: 'edit_where', filter, data, ...more });
const removeWhere = (filter, more) => ({ action: 'remove_where', filter, ...more });
const Rows = moin('id|s|n', 'a|open|5', 'b|done|70', 'c|open|n/a', 'd|open|90');
const runs = {
  'r/1.json': '{"record": "x", "s": "open", "m": {"n": 1}}\n',
  'r/2.json': '{"record": "x", "s": "open", "m": {"n": 2}}\n',
  'r/3.json': '{"s": "done", "m": {"n": 3}}\n',
};

test('the rows that pass are changed in one write, after a dry run that stores nothing', async () => {
  const site = await makeApp({ Rows });
  const client = new Client(await site.listen());
  const action = editWhere(['s=open', 'id!=d'], { s: 'held' });
  const trial = await client.act('Rows', action, { dryRun: true });
  expect(trial).toMatchObject({ changed: 2, revision: null, diff: /\+\|\|c\|\|held/ });
  expect(site.text('Rows')).toBe(Rows);
  const { revision } = await client.act('Rows', action);
  expect(site.text('Rows')).toBe(moin('id|s|n', 'a|held|5', 'b|done|70', 'c|held|n/a', 'd|open|90'));
  expect(await client.act('Rows', removeWhere('s=held'))).toMatchObject({ removed: 2, revision: revision + 1 });
  expect(await client.act('Rows', removeWhere('s=held'))).toMatchObject({ revision: null, message: /No row passes/ });
  expect((await client.query('Rows', { rev: revision })).total).toBe(4);
  await client.close();
});

test("the block's filters count, and its paging and groups do not", async () => {
  const { act, column } = await makeTables({ Rows, P: block('source_spec=Rows\nfilter=s=open\nlimit=1\ngroup_by=s') });
  await act('P#T', removeWhere('(True)'));
  expect(await column('Rows', 'id')).toEqual(['b']);
});

test.each([[undefined], [''], [[]], [[' \n']], [['s=open', '']], ['id~'], ['id=~'], ['id>'], ['state=open'], ['open']])(
  'the filter %j removes nothing',
  async (filter) => {
    const { act, text } = await makeTables({ Rows });
    expect(await refusal(act('Rows', removeWhere(filter)))).toMatchObject({ code: 'bad_request' });
    expect(text('Rows')).toBe(Rows);
  },
);

test.each([
  ['d<2024-04-01', ['03/04/2024', '05/06/2024', '2024-01-01'], /date_format/],
  ['d>2', ['1,234', '5,678'], /decimal/],
  ['d>soon', ['1', '2'], /as text/],
])('the doubtful filter %s needs force, and is then reported', async (filter, values, doubt) => {
  const page = moin('d', ...values);
  const { act, text } = await makeTables({ P: page });
  expect(await refusal(act('P', removeWhere(filter)))).toMatchObject({ code: 'invalid', message: doubt });
  expect(text('P')).toBe(page);
  expect((await act('P', removeWhere(filter, { force: true }))).problems).toMatchObject([{ detail: doubt }]);
});

test('a doubt reaches the filter through a formula, and stops no filter on another column', async () => {
  const { act } = await makeTables({ P: block(`field=twice\nformula=n * 2\n${moin('id|n', 'a|1,234', 'b|5,678')}`) });
  for (const filter of ['twice>3', 'n>3']) {
    expect(await refusal(act('P#T', removeWhere(filter)))).toMatchObject({ code: 'invalid', message: /decimal/ });
  }
  expect((await act('P#T', removeWhere('id=a'))).removed).toBe(1);
});

test('a filter may use formulas and series', async () => {
  const settings = 'source_spec=Rows\nseries_by=s\nseries_order=id\nfield=big\nformula=id.upper()';
  const { act, column } = await makeTables({ Rows, P: block(settings) });
  await act('P#T', removeWhere(['(not is_last())', 'big!=A']));
  expect(await column('Rows', 'id')).toEqual(['a', 'b', 'd']);
  expect(await refusal(act('P#T', editWhere('id=a', { big: 'x' })))).toMatchObject({ field: 'big' });
});

test('a value that is plainly no number is passed over, and the answer says so', async () => {
  const { act } = await makeTables({ Rows });
  expect(await act('Rows', removeWhere('n>50'))).toMatchObject({ removed: 2, message: /n\/a/ });
});

test('pages that share an id are changed, and one that does not parse is reported', async () => {
  const { act, text } = await makeTables({ ...runs, 'r/4.json': '{"s": ' });
  const result = await act(undefined, editWhere('s=open', { 'm.n': 0 }), { source: { source_spec: 'r/*.json' } });
  expect(result).toMatchObject({ changed: 2, problems: [{ resource: 'r/4.json' }] });
  expect(text('r/2.json')).toBe(runs['r/2.json'].replace('2', '0'));
});

test('update --filter, rm --filter and query --rev', async () => {
  const { dir, text, exists } = makeFolder(runs);
  const run = (...args) => tbitems([...args, '--content', dir]);
  expect(await run('update', 'r/*.json', '--filter', 's=open', 'm.n=7')).toMatchObject({ code: 0, stderr: '' });
  expect(text('r/1.json')).toBe(runs['r/1.json'].replace('1', '7'));
  expect((await run('rm', 'r/1.json', '--filter', '')).code).not.toBe(0);
  expect(await run('rm', 'r/*.json', '--filter', 'm.n=7')).toMatchObject({ code: 0 });
  expect(Object.keys(runs).map(exists)).toEqual([false, false, true]);
  const past = await run('query', 'r/*.json', '--rev', '0', '--json');
  expect(JSON.parse(past.stdout).rows.map(({ data }) => data.m.n)).toEqual([1, 2, 3]);
});

test.each(['library', 'client'])('the %s takes dryRun and message inside an action', async (way) => {
  const site = await makeApp({ Rows });
  const client = new Client(await site.listen());
  const api = way === 'client' ? client : site.tables;
  for (const [inAction, options] of [
    [true, undefined],
    [true, { dryRun: undefined }],
    [true, { dryRun: false }],
    [false, { dryRun: true }],
  ]) {
    const trial = await api.act('Rows', removeWhere('id=a', { dryRun: inAction }), options);
    expect(trial).toMatchObject({ removed: 1, revision: null, diff: /-\|\|a\|\|open/ });
  }
  expect(site.text('Rows')).toBe(Rows);
  await api.act('Rows', removeWhere('id=a', { message: 'Tidy up' }), { message: undefined });
  expect((await client.history('Rows'))[0].message).toBe('Tidy up');
  await client.close();
});
