import { describe, expect, test } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

const Boards = moin(
  'id|arch|ram|max temp|note',
  'bbb|armhf|512|70|Café',
  'rpi10|arm64|4096|85.5| ',
  'rpi9|arm64|1024|n/a|spare',
  'Minnow|x86| |9|a=b',
);

describe('filters', () => {
  test.each([
    ['arch=arm64', 'rpi10 rpi9'],
    [' arch == arm64 ', 'rpi10 rpi9'],
    ['arch=ARM64', ''],
    ['arch=arm*', 'bbb rpi10 rpi9'],
    ['arch=*64', 'rpi10 rpi9'],
    ['arch=*m*', 'bbb rpi10 rpi9'],
    ['arch="arm*"', ''],
    ['arch!=arm*', 'Minnow'],
    ['note=', 'rpi10'],
    ['note=a=b', 'Minnow'],
    ['ram=512.0', ''],
    ['ram<1024', 'bbb'],
    ['ram<=1024', 'bbb rpi9'],
    ['ram>600', 'rpi10 rpi9'],
    ['arch>=b', 'Minnow'],
    ['max temp<10', 'Minnow'],
    ['note~CAFE', 'bbb'],
    [String.raw`id=~(?i)^[m-r]\D+$`, 'Minnow'],
    ['(int(ram) > 600)', 'rpi10 rpi9'],
    ['(arch == "x86" or `max temp` > 80)', 'rpi10 Minnow'],
    ['(ram > max_temp * 10)', 'rpi10'],
    ['arch=arm64\nram<2000', 'rpi9'],
  ])('%j', async (filter, ids) => {
    const { column } = await makeTables({ Boards });
    expect((await column('Boards', 'id', { filter })).join(' ')).toBe(ids);
  });

  test('JSON values keep their types and digits', async () => {
    const list = '[{"n": 1.50, "ok": true, "tags": ["a", "b"]}, {"n": 9007199254740993}, {"n": 9007199254740992}]';
    const { ids } = await makeTables({ 'l.json': list });
    const filters = ['n=1.5', 'n=9007199254740993', 'n>9007199254740992', 'ok=true', 'tags=b', 'tags.0=a', '(not ok)'];
    const found = await Promise.all(filters.map(async (filter) => (await ids('l.json', { filter })).join()));
    expect(found).toEqual(['0', '1', '1', '0', '0', '0', '1,2']);
    expect(await ids('l.json', { sortby: 'n' })).toEqual(['0', '2', '1']);
  });
});

describe('sorting', () => {
  test.each([
    ['v', '10|9| |-2|1.5', '-2|1.5|9|10|'],
    ['v:rev', '10|9| |-2', '10|9|-2|'],
    ['v', 'b|10|É|9|A|a', '10|9|A|a|b|É'],
    ['v:alpha', '10|9', '10|9'],
    ['v:rev_alpha', 'a| |B|A', 'B|a|A|'],
    ['v,int', 'x| |10|9', '9|10|x|'],
    ['v:rev_int', 'x| |9|10', '10|9|x|'],
    ['v:float', '1e3|.5|2', '.5|2|1e3'],
    ['v:month', 'dec|Sept.|March|Jan|x', 'Jan|March|Sept.|dec|x'],
    ['v:rev_month', 'Jan|may', 'may|Jan'],
    ['v:natural', 'b10|b9|B010a|a', 'a|b9|b10|B010a'],
    ['v:date', '2016-1-2|August 20, 2015|3 Feb 2015|01/02/2003', '3 Feb 2015|August 20, 2015|2016-1-2|01/02/2003'],
    ['v:date', '2020-01-01T10:00Z|2020-01-01T11:00+02:00', '2020-01-01T11:00+02:00|2020-01-01T10:00Z'],
  ])('%s on %s', async (sortby, values, sorted) => {
    const { column } = await makeTables({ P: moin('v', ...values.split('|')) });
    expect((await column('P', 'v', { sortby })).join('|')).toBe(sorted);
  });

  test('a word that is both a column and a type is the column', async () => {
    const { ids } = await makeTables({ P: moin('year|month', '2|Jan', '1|Jan', '1|Feb') });
    expect(await ids('P', { sortby: 'year,month' })).toEqual(['2', '1', '0']);
    expect(await ids('P', { sortby: 'year,int,month,month' })).toEqual(['1', '2', '0']);
  });

  test('a long table sorts as a short one does', async () => {
    const values = Array.from({ length: 9001 }, (_, at) => (at * 7919) % 101);
    const { ids } = await makeTables({ 'l.json': JSON.stringify(values.map((v) => ({ v }))) });
    const sorted = [...values.keys()].sort((a, b) => values[b] - values[a]);
    expect(await ids('l.json', { sortby: 'v:rev', limit: Infinity })).toEqual(sorted.map(String));
  });

  test('pages of tied rows neither repeat nor skip one', async () => {
    const { ids } = await makeTables({ P: moin('v', ...'1212121'.split('')) });
    const pages = await Promise.all([0, 3, 6].map((offset) => ids('P', { sortby: 'v:rev', limit: 3, offset })));
    expect(pages.flat().join('')).toBe('1350246');
  });
});

test('a thousand rows come by default, with the total', async () => {
  const { query } = await makeTables({ P: moin('v', ...Array.from({ length: 1200 }, (_, at) => at.toString())) });
  const { rows, total } = await query('P');
  expect([rows.length, total]).toEqual([1000, 1200]);
});

test('columns have labels and guessed types, and rows their resources', async () => {
  const { query } = await makeTables({
    P: moin('id|max temp|day|ok|long', `a|1.5|2024-02-29|yes|${'x'.repeat(200)}`, 'b| | |no|y'),
  });
  const { columns, rows } = await query('P');
  expect(columns.map(({ type }) => type)).toEqual(['Text', 'Number', 'Date', 'Checkbox', 'TextArea']);
  expect(columns[1]).toMatchObject({ name: 'max_temp', label: 'max temp' });
  expect(columns[3].states).toEqual(['yes', 'no']);
  expect(rows.map(({ resource }) => resource)).toEqual(['P#id=a', 'P#id=b']);
});

test.each([
  { cols: 'id:nope' },
  { sortby: 'nope' },
  { filter: 'nope=1' },
  { filter: '(nope)' },
  { group_by: 'nope' },
  { group_by: 'arch', cols: 'count,nope' },
  { summary: 'nope:sum' },
])('an unknown column in %j lists the known ones', async (settings) => {
  const { query } = await makeTables({ Boards });
  const message = /"nope".*id, arch, ram, max_temp, note/;
  expect(await refusal(query('Boards', settings))).toMatchObject({ code: 'bad_request', message });
});

test('a column may be called __proto__', async () => {
  const { query } = await makeTables({
    P: block(`field=__proto__\ncolors=1:red\n${moin('__proto__|constructor', '1|2')}`),
  });
  const { rows } = await query('P#T', { filter: '__proto__=1', sortby: 'constructor' });
  expect(JSON.stringify([rows[0].data, rows[0].colors])).toBe(
    '[{"__proto__":"1","constructor":"2"},{"__proto__":"red"}]',
  );
});

test("changing a result leaves the table's records alone", async () => {
  const { rows } = await makeTables({ 'l.json': '[{"a": {"b": 1}}]' });
  (await rows('l.json'))[0].a.b = 2;
  expect(await rows('l.json')).toEqual([{ a: { b: 1 } }]);
});

describe('summaries', () => {
  test('cover every row that passes, not just the page', async () => {
    const { query } = await makeTables({ Boards });
    const { summary, rows } = await query('Boards', {
      summary: 'count,ram:count,sum(ram),avg:ram,ram:min,id:max',
      limit: 1,
    });
    expect(summary).toEqual({
      count: 4,
      count_ram: 3,
      sum_ram: 5632,
      avg_ram: 1877.33333333333,
      min_ram: 512,
      max_id: 'rpi9',
    });
    expect(rows).toHaveLength(1);
  });

  test('say which values they left out', async () => {
    const { query } = await makeTables({ Boards });
    const { summary, problems } = await query('Boards', { summary: 'max_temp:sum,max_temp:max' });
    expect(summary).toEqual({ sum_max_temp: 164.5, max_max_temp: 85.5 });
    expect(problems).toMatchObject([{ detail: /"n\/a"/, resource: 'Boards#id=rpi9' }]);
  });

  test('add decimals and long integers exactly', async () => {
    const { query } = await makeTables({ P: moin('a|b', '0.1|9007199254740993', '0.2|2') });
    const { summary } = await query('P', { summary: 'a:sum,b:sum' });
    expect([summary.sum_a, String(summary.sum_b)]).toEqual([0.3, '9007199254740995']);
  });

  test('of no rows are empty', async () => {
    const { query } = await makeTables({ Boards });
    const { summary } = await query('Boards', { filter: 'id=none', summary: 'count,ram:sum,ram:avg,ram:max' });
    expect(summary).toEqual({ count: 0, sum_ram: 0, avg_ram: null, max_ram: null });
  });

  test('group_by gives a row for each group', async () => {
    const { query, rows } = await makeTables({ Boards, View: block('source_spec=Boards\ncols=id\nsortby=id') });
    expect(await rows('View#T', { group_by: 'arch' })).toEqual([
      { arch: 'arm64', count: 2 },
      { arch: 'armhf', count: 1 },
      { arch: 'x86', count: 1 },
    ]);
    expect(await query('View#T', { group_by: 'arch', summary: 'ram:sum', sortby: 'sum_ram', offset: 1 })).toMatchObject(
      {
        rows: [{ data: { arch: 'armhf', sum_ram: 512 } }, { data: { arch: 'arm64', sum_ram: 5120 } }],
        total: 3,
        summary: { sum_ram: 5632 },
        writable: false,
      },
    );
  });
});
