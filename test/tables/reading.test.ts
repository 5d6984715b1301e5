import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

/** A table of one column, `v`, with these values and field attributes. */
async function columnOf(values, attributes = '') {
  const made = await makeTables({ P: block(`field=v\n${attributes}\n${moin('v', ...values.split('|'))}`) });
  const query = (settings) => made.query('P#T', settings);
  return {
    query,
    add: (v) => made.act('P#T', { action: 'add_record', data: { v } }),
    shown: async (settings) => (await made.column('P#T', 'v', settings)).join('|'),
    doubts: async (settings) => (await query(settings)).problems.map(({ detail }) => detail),
  };
}

describe('numbers', () => {
  test.each([
    ['412.17|-150.07|-62.1|-200', 0],
    ['1,234.50|13,000|.5', 14235],
    ['4,50|1.012,25|8', 1024.75],
    ['1 234,5|2\u202f000', 3234.5],
    ["1'000.25|1’000", 2000.25],
    ['1,23,456|1,000,000', 1123456],
    ['1.000.000|2.000', 1002000],
    ['$1,200.00|-$5|$-1|($4.00)|10', 1200],
    ['4,50 €|−1,25 €', 3.25],
    ['EUR 5|6 EUR', 11],
    ['90 mm|100mm|9', 199],
    ['12.5%|7.5 %', 20],
    ['１２．５|2.25-', 10.25],
    ['1e3|+4|007', 1011],
  ])('%s sums to %d', async (values, sum) => {
    const { summary, problems } = await (await columnOf(values)).query({ summary: 'v:sum' });
    expect([summary.sum_v, problems]).toEqual([sum, []]);
  });

  test.each([
    ['9|n/a|-|TBD', 9, /3 in all, such as "n\/a".*decimal/],
    ['1.5|2.5|1,5', 4, /"1,5".*decimal under field=v/],
    ['5 ms|7 ms|2 s', 12, /"2 s".*are in ms/],
    ['1|2|5k', 3, /"5k".*no unit/],
    ['5k|7k|300', 12, /"300"/],
    ['950|13,000', 13950, /"13,000".*decimal=, under field=v/],
    ['950|1.200', 951.2, /"1.200".*decimal=,/],
    ['1|1e-999999999|1e999999999', 1, /2 in all/],
  ])('%s sums to %d, with a problem', async (values, sum, detail) => {
    const { summary, problems } = await (await columnOf(values)).query({ summary: 'v:sum,v:max', sortby: 'v' });
    expect(summary.sum_v).toBe(sum);
    expect(problems).toMatchObject([{ detail, resource: /^P#/ }]);
  });

  test.each([
    ['decimal=,', 2150],
    ['decimal=.', 951.2],
  ])('%s settles the mark', async (attribute, sum) => {
    const { summary, problems } = await (await columnOf('950|1.200', attribute)).query({ summary: 'v:sum' });
    expect([summary.sum_v, problems]).toEqual([sum, []]);
  });

  test('a sum keeps every digit', async () => {
    const { query } = await columnOf('12345678901234567.89|0.02');
    expect(String((await query({ summary: 'v:sum' })).summary.sum_v)).toBe('12345678901234567.91');
  });

  test('amounts in any locale add up and sort as their cents do', async () => {
    const amounts = fc.array(fc.integer({ min: -999_999_999, max: 999_999_999 }), { minLength: 1, maxLength: 20 });
    const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE', 'nl-NL', 'pt-BR');
    const check = async (cents, locale) => {
      const { format } = new Intl.NumberFormat(locale, { style: 'currency', currency: 'EUR' });
      const spelled = (list) => list.map((amount) => format(amount / 100)).join('|');
      const { query, shown } = await columnOf(spelled(cents));
      expect((await query({ summary: 'v:sum' })).summary.sum_v).toBe(cents.reduce((a, b) => a + b) / 100);
      expect(await shown({ sortby: 'v' })).toBe(spelled(cents.toSorted((a, b) => a - b)));
    };
    await fc.assert(fc.asyncProperty(amounts, locales, check), { seed: 1, numRuns: 24 });
  });

  test('in several units are text, and a sort says so', async () => {
    const { doubts } = await columnOf('5 ms|2 s|1 min');
    expect(await doubts({ sortby: 'v' })).toEqual([/differ in unit/]);
  });
});

describe('dates', () => {
  test.each([
    '5 Mar 2024',
    'March 5, 2024',
    'Tuesday, 5th of March 2024',
    '05-Mar-24',
    '5.3.2024',
    '2024/3/5',
    '3/5/2024',
    '3/5/24 1:30 PM',
    '2024-03-05T23:59:59.999Z',
    '2024-03-06T00:30+02:00',
    '2024-03-04 20:00 PST',
    'Tue, 05 Mar 2024 10:00:00 +0100',
    'Tue Mar  5 10:00:00 UTC 2024',
    'Tue Mar 5 10:00:00 2024 -0500',
    'Tue Mar 05 2024 10:00:00 GMT+0100 (Central European Standard Time)',
  ])('%s is on 2024-03-05', async (date) => {
    const { shown, doubts } = await columnOf(`2024-03-06|${date}|2024-03-04T23:59:59Z|12/31/2023`);
    for (const filter of ['v=2024-03-05', 'v>2024-03-04\nv<=2024-03-05', '("2024-03-04" < v <= "5 Mar 2024")']) {
      expect([await shown({ filter }), await doubts({ filter })]).toEqual([date, []]);
    }
  });

  test.each([
    ['31/03/2024|02/11/2024|15/01/2023', '', '15/01/2023|31/03/2024|02/11/2024'],
    ['03/31/2024|02/11/2024', '', '02/11/2024|03/31/2024'],
    ['03/04/2024|04/03/2024', 'date_format=%d/%m/%Y', '04/03/2024|03/04/2024'],
    ['04/03/2024 9:00|03/04/2024', 'date_format=%m/%d/%Y', '03/04/2024|04/03/2024 9:00'],
    ['01022024|31012024', 'date_format=%d%m%Y', '31012024|01022024'],
    ['1709640000|2024-01-01', 'date_format=%s', '2024-01-01|1709640000'],
  ])('%s sorts with %j', async (values, attribute, sorted) => {
    const { shown, doubts } = await columnOf(values, attribute);
    expect([await shown({ sortby: 'v' }), await doubts({ sortby: 'v' })]).toEqual([sorted, []]);
  });

  test.each([
    '03/04/2024|04/03/2024',
    '31/01/2024|01/31/2024',
    '2024-01-01|2024-01-02|2024-02-30',
    '2024-01-01|2024-01-02|1 Jan 2024 9:00 IST',
  ])('%s is a problem that names date_format', async (values) => {
    expect(await (await columnOf(values)).doubts({ sortby: 'v' })).toEqual([/date_format/]);
  });

  test('a placeholder is not the latest', async () => {
    const { query } = await columnOf('TBD|5 Mar 2024|20 Jan 2025');
    expect((await query({ summary: 'v:max,v:min' })).summary).toEqual({ max_v: '20 Jan 2025', min_v: '5 Mar 2024' });
  });

  test('groups keep the order of day and month that other rows settled', async () => {
    const { shown } = await columnOf('03/04/2024|04/03/2024|31/12/2024|2024-03-04');
    expect(await shown({ group_by: 'v', filter: 'v<2024-12' })).toBe('04/03/2024|03/04/2024');
  });
});

test.each([
  ['9|100|n/a', '', 'v>50', '100'],
  ['9|100|n/a', '', '(v > 50)', '100'],
  ['a|b|c|100|9', '', 'v>50', '100'],
  ['a|100|9', 'type=Text', 'v>50', 'a|9'],
  ['4,50|1.012,25|8,00', '', 'v>4.5', '1.012,25|8,00'],
  ['4,50|1.012,25|8,00', '', 'v<=4,5', '4,50'],
  ['4,50|1.012,25|8,00', '', '(v * 2 == 9)', '4,50'],
  ['90 mm|100 mm', '', 'v>=95 mm', '100 mm'],
  ['90 mm|100 mm', '', '(int(v) == 90 and v.endswith("mm"))', '90 mm'],
  ['13,000|0.5', '', 'v=13000', '13,000'],
  ['1.10|1.1', '', 'v=1.1', '1.1'],
  ['1.10|1.1', 'type=Number', 'v=1.1', '1.10|1.1'],
  ['0.1|0.2', '', '(v + 0.2 == 0.3 and v / 3 * 3 == v and 0.3 / v == 3)', '0.1'],
  ['2023-12-31|2024-12-31 10:00|2025-01-01', '', 'v<=2024\nv>2023-12', '2024-12-31 10:00'],
  ['usb, debug|usb3|,', 'type=List', 'v=usb', 'usb, debug'],
  ['usb, debug|usb3|,', 'type=List', 'v=', ','],
  ['usb, debug|usb3|,', 'type=List', '("usb" in v and len(v) == 2)', 'usb, debug'],
  ['Cafe\u0301|Cafe', '', 'v=Café', 'Cafe\u0301'],
  ['Café|Cafe', '', 'v=*e\u0301', 'Café'],
  ['Cafe\u0301|Cafe', '', 'v=~^Caf.$\n(v == "Café" and len(v) == 4)', 'Cafe\u0301'],
])('of %s with %j, %j finds %s', async (values, attribute, filter, found) => {
  expect(await (await columnOf(values, attribute)).shown({ filter })).toBe(found);
});

test('a bound that the column cannot read is a problem, or an error if the type is declared', async () => {
  expect(await (await columnOf('9 mm|100 mm')).doubts({ filter: 'v>5 cm' })).toEqual([/"5 cm".*as text/]);
  const { query } = await columnOf('2024-01-01', 'type=Date');
  expect(await refusal(query({ filter: 'v>03/04/2024' }))).toMatchObject({ code: 'bad_request', field: 'v' });
});

test('only an operation that passes a value over reports it', async () => {
  const { doubts } = await columnOf('9|100|n/a');
  for (const filter of ['', 'v=n/a', '(v != "n/a")']) expect(await doubts({ filter })).toEqual([]);
  expect(await doubts({ filter: 'v!=n/a', sortby: 'v' })).toEqual([]);
  expect(await doubts({ filter: '(v > 5)' })).toEqual([/"n\/a"/]);
});

test('the reading follows edits', async () => {
  const { shown, add } = await columnOf('2.000|30');
  expect(await shown({ sortby: 'v' })).toBe('2.000|30');
  await add('4,5');
  expect(await shown({ sortby: 'v' })).toBe('4,5|30|2.000');
});

test('a column tells its notation', async () => {
  const { columns } = await (await columnOf('4,50 €|8 €|n/a')).query();
  expect(columns).toMatchObject([{ type: 'Number', decimal: ',', unit: '€', mixed: true }]);
});

test('colours and groups use the reading', async () => {
  const { query } = await columnOf('1,500.5|1500.50|2|n/a', 'type=Number\ncolors=(value > 1000):red');
  expect((await query()).rows.map(({ colors }) => colors.v)).toEqual(['red', 'red', undefined, undefined]);
  expect((await query({ group_by: 'v' })).rows.map(({ data }) => data.count)).toEqual([1, 2, 1]);
  const letters = await columnOf('é|e\u0301|e');
  expect((await letters.query({ group_by: 'v' })).total).toBe(2);
});

test.each([
  ['4,50 €', 'type=Number', '1.012,25 €', '4.5'],
  ['31/03/2024', 'type=Date', '02/11/2024', '03/31/2024'],
  ['2024-01-01', 'date_format=%d/%m/%Y', '02/11/2024', 'soon'],
  ['a', 'type=List\npossible_values="""a\né"""', 'a, e\u0301', 'a, c'],
])('beside %s, %j takes %s and refuses %s', async (values, attribute, good, bad) => {
  const { add } = await columnOf(values, attribute);
  expect((await add(good)).added).toBe(1);
  expect(await refusal(add(bad))).toMatchObject({ code: 'invalid', field: 'v' });
});

test.each([
  ['date_format=%d/%Q/%Y', /unknown directive %Q/],
  ['date_format=%d/%M/%Y', /no month/],
  ['date_format=DD/MM/YYYY', /no year/],
  ['date_format=%Y %y', /year twice/],
  ['decimal=;', /no decimal mark/],
])('%s is a problem', async (attribute, detail) => {
  expect((await (await columnOf('1', attribute)).query()).problems).toMatchObject([{ detail, line: 3 }]);
});

test('choice follows the declared order', async () => {
  const { shown } = await columnOf('high|odd|low| |mid', 'possible_values="""low\nmid\nhigh"""');
  expect(await shown({ sortby: 'v:choice' })).toBe('low|mid|high|odd|');
  expect(await shown({ sortby: 'v:rev_choice' })).toBe('high|mid|low|odd|');
});

test('an empty list is blank', async () => {
  const { ids, query } = await makeTables({ 'l.json': '[{"t": []}, {"t": ["x"]}, {}]' });
  expect(await ids('l.json', { filter: 't=' })).toEqual(['0', '2']);
  expect(await ids('l.json', { sortby: 't' })).toEqual(['1', '0', '2']);
  expect((await query('l.json', { group_by: 't', summary: 't:count' })).rows.map(({ data }) => data.count_t)).toEqual([
    1, 0,
  ]);
});

test.each(['Length, mm', 'a:b', 'x, y:z', 'p<0.05', 'a=b', '(ms)', 'a`b', ' padded ', 'two\nlines', 'sum', '2024'])(
  'the column %j can be named in any setting',
  async (name) => {
    const list = JSON.stringify([5, 3].map((value, id) => ({ id, [name]: value })));
    const { ids, query } = await makeTables({ 'l.json': list });
    const written = name.replace('\n', ' ');
    for (const sortby of [written, `${written}:int,id`, `${written},id`]) {
      expect(await ids('l.json', { sortby })).toEqual(['1', '0']);
    }
    for (const filter of [`${written}<4`, `(\`${written.replace('`', '``')}\` == 3)`]) {
      expect(await ids('l.json', { filter })).toEqual(['1']);
    }
    for (const cols of [`${written}:id`, `${written},id`]) {
      expect((await query('l.json', { cols })).columns.map((column) => column.name)).toEqual([name, 'id']);
    }
    const settings = { group_by: written, summary: `${written}:sum,count,max(${written})` };
    expect((await query('l.json', settings)).summary).toEqual({ [`sum_${name}`]: 8, count: 2, [`max_${name}`]: 5 });
  },
);
