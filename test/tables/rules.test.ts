import { describe, expect, test } from 'vitest';
import { DateFormat } from '../../src/tables/values/date-format.js';
import { printDay } from '../../src/tables/values/print-date.js';
import { makeApp } from '../support/app.js';
import { block, makeTables, moin, refusal } from './tables.js';

const add = (data) => ({ action: 'add_record', data });
const edit = (id, data) => ({ action: 'edit_record', id, data });
const saveAll = (...rows) => ({ action: 'save_all', rows });
const P = block('source_spec=Rows\nfield=id\nrequired=true\nunique=true\nfield=s\ndefault=new');
const Rows = moin('id|s', 'a|done', 'é|done');

describe('required and unique', () => {
  test.each([
    [add({ s: 'x' }), { message: /required/ }],
    [add({ id: ' ' }), { message: /required/ }],
    [edit('0', { id: null }), { message: /required/ }],
    [add({ id: 'a' }), { message: /"a" is also in Rows#.*a/ }],
    [add({ id: 'e\u0301' }), { message: /unique/ }],
    [edit('1', { id: 'a' }), { message: /unique/ }],
    [saveAll({ data: { id: 'c' } }, { data: { id: 'c' } }), { edit: 1 }],
    [saveAll({ id: 'a', s: '' }, { id: 'a', s: '' }), { edit: 1 }],
    [{ action: 'import', csv: 'id,s\nc,x\n,y\n' }, { line: 3 }],
    [{ action: 'import', csv: 'id,s\nc,x\nd,x\na,y\n' }, { line: 4 }],
    [{ action: 'edit_where', filter: 's=done', data: { id: 'z' } }, { message: /unique/ }],
  ])('refuse %j', async (action, facts) => {
    const { act, text } = await makeTables({ P, Rows });
    expect(await refusal(act('P#T', action))).toMatchObject({ code: 'invalid', field: 'id', ...facts });
    expect(text('Rows')).toBe(Rows);
  });

  test('judge the table as the action leaves it, and let stored faults stay', async () => {
    const { act, column } = await makeTables({ P, Rows: moin('id|s', 'a|1', 'b|2', 'c|3', 'c|4', ' |5') });
    await act('P#T', saveAll({ id: '0', data: { id: 'b' } }, { id: '1', data: { id: 'a' } }));
    await act('P#T', { action: 'edit_where', filter: 's>2', data: { s: '9' } });
    await act('P#T', saveAll({ id: '0', remove: true }, { data: { id: 'b' } }));
    expect(await column('P#T', 'id')).toEqual(['a', 'c', 'c', '', 'b']);
  });

  test('compare values as their column reads them, and let blanks repeat', async () => {
    const rules = 'field=n\ntype=Number\nunique=yes\nfield=d\nunique=yes';
    const { act } = await makeTables({ P: block(`${rules}\n${moin('n|d', '1,200.5|5 Mar 2024', '7| ')}`) });
    expect(await refusal(act('P#T', add({ n: '1200.50' })))).toMatchObject({ field: 'n' });
    expect(await refusal(act('P#T', add({ d: '2024-03-05' })))).toMatchObject({ field: 'd' });
    expect((await act('P#T', add({ n: '8' }))).added).toBe(1);
  });

  test('count what a new page takes from its template, and hold for writes at the same time', async () => {
    const { act } = await makeTables({
      P: block('source_spec=r/*.json\nfield=owner\nrequired=true\nunique=true'),
      'r/template.json': '{"owner": "lab", "n": 0}\n',
      'r/1.json': '{"owner": "qa", "n": 1}\n',
    });
    const outcomes = await Promise.allSettled([2, 3, 4].map((n) => act('P#T', add({ n }))));
    expect(outcomes.map(({ reason }) => reason?.facts.field).sort()).toEqual(['owner', 'owner', undefined]);
  });

  test('hold for nested rows and for the key of a mapping', async () => {
    const { act, column } = await makeTables({
      P:
        block('source_spec=r/*.json#cases\nfield=name\nunique=true\nfield=page.board\nrequired=true') +
        block('source_spec=m.json\nfield=key\nrequired=true\nfield=n\ndefault=0', 'M'),
      'r/1.json': '{"board": "bbb", "cases": [{"name": "a"}]}\n',
      'r/2.json': '{"board": "pi", "cases": [{"name": "b"}, {"name": "c"}]}\n',
      'm.json': '{"x": {"n": 1}, "y": {"n": 2}}\n',
    });
    const where = (data) => act('P#T', { action: 'edit_where', filter: 'page.board=bbb', data });
    expect(await refusal(where({ name: 'b' }))).toMatchObject({ field: 'name' });
    expect(await refusal(where({ 'page.board': '' }))).toMatchObject({ field: 'page.board' });
    await act('P#T', { ...add({ name: 'd' }), page: 'r/1.json' });
    await act('P#T', { action: 'remove_where', filter: 'page.board=pi' });
    expect(await column('P#T', 'name')).toEqual(['a', 'd']);
    expect((await act('P#M', add({ key: 'z' }))).data).toMatchObject({ n: 0 });
  });

  test('hold for a new column', async () => {
    const { act, column } = await makeTables({
      P: block('source_spec=Rows\nfield=k\nrequired=true\nunique=true\nfield=t\ndefault=x'),
      Rows,
    });
    expect((await refusal(act('P#T', { action: 'add_column', name: 'k' }))).message).toMatch(/required/);
    expect((await refusal(act('P#T', { action: 'add_column', name: 'k', value: '1' }))).message).toMatch(/unique/);
    await act('P#T', { action: 'add_column', name: 't' });
    expect(await column('P#T', 't')).toEqual(['x', 'x']);
  });

  test('a value that is neither true nor false is a problem', async () => {
    const { query } = await makeTables({ P: block('source_spec=Rows\nfield=id\nrequired=ture'), Rows });
    expect((await query('P#T')).problems).toMatchObject([{ line: 4, detail: /"ture"/ }]);
  });
});

describe('default', () => {
  test('fills what a new row leaves out, and the empty cells of new lines of CSV', async () => {
    const { act, column } = await makeTables({ P, Rows });
    await act('P#T', add({ id: 'b' }));
    await act('P#T', add({ id: 'c', s: '' }));
    await act('P#T', { action: 'import', csv: 'id,s\na,\nd,\n', key: 'id' });
    expect(await column('P#T', 's')).toEqual(['', 'done', 'new', '', 'new']);
  });

  test("takes its column's type, and today is the date", async () => {
    const { act } = await makeTables({
      P: block('source_spec=a.json\nfield=n\ndefault=0\nfield=m.ok\ndefault=false\nfield=d\ndefault=today'),
      'a.json': '[{"n": 1, "m": {"ok": true}}]\n',
    });
    const before = new Date().toISOString().slice(0, 10);
    const { data } = await act('P#T', add({}));
    expect(data).toMatchObject({ n: 0, m: { ok: false } });
    expect([before, new Date().toISOString().slice(0, 10)]).toContain(data.d);
  });

  test.each([
    ['%d/%m/%Y', '05/03/2024'],
    ['%a, %-d %B %y %R', 'Tue, 5 March 24 00:00'],
    ['%D %I:%M %p %z', '03/05/24 12:00 AM +0000'],
    ['%s', '1709596800'],
  ])('today is written as %s, and reads back', (text, printed) => {
    const format = new DateFormat(text);
    expect(printDay(new Date('2024-03-05T23:30Z'), format)).toBe(printed);
    expect(format.periodOf(printed)?.start).toBe(Date.parse('2024-03-05'));
  });
});

test('check reports each value that breaks a rule once, where it is stored', async () => {
  const { send } = await makeApp({
    A: `${block('source_spec=Rows\nfilter=id=a\nfield=id\nrequired=true\nunique=true\nfield=s\npossible_values=ok\ndefault=new')}{{Table(#T)}}\n`,
    B: block('source_spec=r/*.json\nfield=m.n\ntype=Number\nfield=who\nrequired=true'),
    Rows: moin('id|s', 'a|ok', 'a|bogus', ' |ok'),
    'r/1.json': '{\n  "who": "x",\n  "m": {\n    "n": "many"\n  }\n}\n',
    'r/2.json': '{"m": {"n": 2}}\n',
  });
  expect((await send('GET', '/check')).json().problems).toMatchObject([
    { page: 'A', line: 9, detail: /default.*"new"/ },
    { page: 'Rows', line: 3, detail: /unique/ },
    { page: 'Rows', line: 3, column: 6, detail: /"bogus"/ },
    { page: 'Rows', line: 4, detail: /required/ },
    { page: 'r/1.json', line: 4, detail: /"many"/ },
    { page: 'r/2.json', line: 1, detail: /required/ },
  ]);
});
