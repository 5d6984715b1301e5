import { describe, expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';
import { block, makeTables, moin, refusal } from './tables.js';

const Runs = moin(
  'test|board|date|status|ms',
  'boot|bbb|3 Jan 2026|FAIL|30',
  'boot|bbb|20 Dec 2025|PASS|10',
  'usb|bbb|2 Jan 2026|PASS|20',
  'boot|rpi|2 Jan 2026|PASS|5',
);

describe('figures', () => {
  test.each([
    ['median', ['3', '1', '2'], 2],
    ['median', ['0.1', '0.2', ''], 0.15],
    ['median', ['1,000 ms', '2,000.5 ms', '30 ms'], 1000],
    ['median', [''], null],
    ['p95', ['10', '20', '30', '40', '50'], 48],
    ['p95', ['7'], 7],
    ['stddev', ['2', '4', '6'], 2],
    ['stddev', ['1000000000.1', '1000000000.2', '1000000000.3'], 0.1],
    ['stddev', ['1e200', '2e200', '3e200'], 1e200],
    ['stddev', ['5', '5'], 0],
    ['stddev', ['5'], null],
    ['distinct', ['\u00e9', 'e\u0301', 'b', ''], 2],
    ['distinct', ['2026-01-05', '5 Jan 2026'], 1],
    ['first', ['', 'b', 'a'], 'b'],
    ['last', ['b', 'a', ''], 'a'],
  ])('%s of %j is %j', async (operation, cells, wanted) => {
    const { query } = await makeTables({ P: moin('id|v', ...cells.map((cell, id) => `${id}|${cell || ' '}`)) });
    const { summary, problems } = await query('P', { summary: `v:${operation}` });
    expect([summary, problems]).toEqual([{ [`${operation}_v`]: wanted }, []]);
  });

  test('text among the numbers is passed over, with a problem', async () => {
    const { query } = await makeTables({ P: moin('v', '1', 'n/a', '3') });
    expect(await query('P', { summary: 'median(v),v:distinct' })).toMatchObject({
      summary: { median_v: 2, distinct_v: 3 },
      problems: [{ detail: /"n\/a"/ }],
    });
  });

  test('first and last follow series_order, whatever the rows are sorted by', async () => {
    const { query } = await makeTables({ Runs });
    const { summary } = await query('Runs', { summary: 'ms:first,ms:last', series_order: 'date', sortby: 'ms' });
    expect(summary).toEqual({ first_ms: '10', last_ms: '30' });
  });

  test('a row without a date is not the last', async () => {
    const { query } = await makeTables({ Runs: Runs + moin('boot|bbb| |SKIP|1', 'boot|bbb|TBD|SKIP|1') });
    const { summary, problems } = await query('Runs', { summary: 'status:last', series_order: 'date' });
    expect(summary).toEqual({ last_status: 'FAIL' });
    expect(problems.at(-1)).toMatchObject({ detail: /2 rows that series_order cannot place/ });
  });
});

describe('groups of elements', () => {
  const Tags = moin('id|tags', 'a|usb, debug, usb', 'b|usb', 'c| ');

  test('a row is in the group of each element once, and in the summary once', async () => {
    const { query } = await makeTables({ P: block(`field=tags\ntype=List\n${Tags}`) });
    const { rows, summary } = await query('P', { group_by: 'tags.*' });
    expect(rows.map(({ data }) => data)).toEqual([
      { 'tags.*': 'debug', count: 1 },
      { 'tags.*': 'usb', count: 2 },
      { 'tags.*': '', count: 1 },
    ]);
    expect(summary).toEqual({ count: 3 });
  });

  test('commas in a column that is no list are a problem that names the attribute', async () => {
    const { query } = await makeTables({ Tags });
    expect((await query('Tags', { group_by: 'tags.*' })).problems).toMatchObject([{ detail: /type=List/ }]);
  });

  test('too many combinations of elements are refused', async () => {
    const list = Array.from({ length: 300 }, (_, index) => index);
    const { query } = await makeTables({ 'l.json': JSON.stringify([{ a: list, b: list, c: list }]) });
    expect(await refusal(query('l.json', { group_by: 'a.*:b.*:c.*' }))).toMatchObject({ code: 'too_large' });
  });
});

describe('pivots', () => {
  const latest = 'source_spec=Runs\ngroup_by=test\npivot=board\nsummary=status:last\nseries_order=date';

  test('the latest result by test and board keeps the colours of its column', async () => {
    const { query } = await makeTables({ Runs, P: block(`${latest}\nfield=status\nlabel=State\ncolors=FAIL:red`) });
    const { columns, rows, writable } = await query('P');
    expect(columns.map(({ label }) => label)).toEqual(['test', 'bbb', 'rpi']);
    expect(rows.map(({ data, colors }) => [data, Object.keys(colors)])).toEqual([
      [{ test: 'boot', bbb: 'FAIL', rpi: 'PASS' }, ['bbb']],
      [{ test: 'usb', bbb: 'PASS' }, []],
    ]);
    expect(writable).toBe(false);
  });

  test('a page does not show the last value of all rows under the groups', async () => {
    const { html } = await makeTables({
      Runs,
      Pivot: block(latest),
      Groups: block('source_spec=Runs\ngroup_by=date\nsummary=status:last,ms:sum'),
      Rows: block('source_spec=Runs\nsummary=status:last'),
    });
    expect(await html('Pivot')).not.toContain('<dl');
    expect((await html('Groups')).match(/<dt>.*?<\/dd>/g)).toEqual(['<dt>sum of ms</dt><dd>65</dd>']);
    expect(await html('Rows')).toContain('<dt>last of status</dt><dd>PASS</dd>');
  });

  test('its columns sort the rows, and a query without groups drops the pivot of a block', async () => {
    const { query, column } = await makeTables({ Runs, P: block(latest) });
    expect(await column('P', 'test', { sortby: 'bbb:rev' })).toEqual(['usb', 'boot']);
    expect((await query('P', { group_by: '' })).total).toBe(4);
  });

  test('every value gets a column of its own', async () => {
    const { query } = await makeTables({ P: moin('k|p', 'a|k', 'a| ', 'a|(blank)', 'a|__proto__', 'a|1.5') });
    const { columns, rows } = await query('P', { group_by: 'k', pivot: 'p' });
    const names = ['k', '(blank)', '1.5', '__proto__', 'k___2', '(blank)___2'];
    expect(columns.map(({ name }) => name)).toEqual(names);
    expect(names.map((name) => rows[0].data[name])).toEqual(['a', 1, 1, 1, 1, 1]);
  });

  test.each([
    [{ pivot: 'board' }, /needs group_by/],
    [{ pivot: 'board', group_by: 'test', summary: 'count,ms:sum' }, /one summary/],
    [{ pivot: 'nope', group_by: 'test' }, /no column "nope"/],
  ])('%j is refused', async (settings, message) => {
    const { query } = await makeTables({ Runs });
    expect(await refusal(query('Runs', settings))).toMatchObject({ code: 'bad_request', message });
  });

  test('a renamed column is followed into pivot, series_order and a group of elements', async () => {
    const { act, html, text } = await makeTables({ Runs, P: block(latest.replace('=test', '=test.*')) });
    for (const name of ['test', 'board', 'date']) await act('P', { action: 'edit_column', name, to: `${name}2` });
    expect(text('P')).toMatch(/group_by=test2\.\*\npivot=board2\n.*\nseries_order=date2/);
    expect(await html('P')).toContain('<td>FAIL</td>');
  });

  test('a block whose grouped column is removed still shows its rows', async () => {
    const { act, query } = await makeTables({ Runs, P: block(latest) });
    await act('P', { action: 'remove_column', name: 'test' });
    expect(await query('P')).toMatchObject({ total: 4, problems: [{ detail: /needs group_by/ }] });
  });

  test('the API, the macro, the page and the command all pivot', async () => {
    const { send, dir } = await makeApp({ Runs, P: '{{Table(Runs, group_by=test, pivot=board, summary=ms:sum)}}\n' });
    const csv = await send('GET', '/tables/Runs?group_by=test&pivot=board&summary=ms:sum&format=csv');
    expect(csv.body).toBe('test,bbb,rpi\r\nboot,40,5\r\nusb,20,\r\n');
    expect((await send('GET', '/wiki/P')).body).toMatch(/>rpi<\/a>.*>40</s);
    const flags = ['--group-by', 'test', '--pivot', 'board', '--summary', 'ms:sum', '--csv', '--content', dir];
    expect((await tbitems(['query', 'Runs', ...flags])).stdout).toMatch(/^test,bbb,rpi\r?\nboot,40,5/);
  });
});

describe('the limit in cells', () => {
  test('a list whose records each have their own key is refused in every format, and can be read in parts', async () => {
    const records = Array.from({ length: 6000 }, (_, index) => ({ [`k${index}`]: index }));
    const { send } = await makeApp({ 'l.json': JSON.stringify(records) });
    for (const format of ['json', 'csv', 'html']) {
      const reply = await send('GET', `/tables/l.json?format=${format}`);
      expect(reply.json()).toMatchObject({ code: 'too_large', detail: /6,000 columns.*cols/ });
    }
    expect((await send('GET', '/tables/l.json?format=csv&cols=k1')).statusCode).toBe(200);
    expect((await send('GET', '/tables/l.json?limit=5')).json().total).toBe(6000);
    expect((await send('GET', '/tables/l.json?format=csv&summary=count')).body).toBe('count\r\n6000\r\n');
  });

  test('it counts the rows that are given, and the whole of a pivot', async () => {
    const { query } = await makeTables({ Runs }, { limits: { resultCells: 10 } });
    expect((await query('Runs', { offset: 2 })).rows).toHaveLength(2);
    expect(await refusal(query('Runs', { offset: 1 }))).toMatchObject({ code: 'too_large', limit: 10 });
    const pivot = { group_by: 'ms', pivot: 'date', limit: 1 };
    expect(await refusal(query('Runs', pivot))).toMatchObject({ code: 'too_large', message: /fewer values/ });
  });
});
