import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

/** The values and problems of a formula over these rows. */
async function computed(formula, ...rows) {
  const { query } = await makeTables({ P: moin(...rows) });
  const result = await query('P', { compute: `f=${formula}` });
  return { values: result.rows.map(({ data }) => data.f), problems: result.problems.map(({ detail }) => detail) };
}

const order = block(
  `field=size\nformula="big" if total > 10 else "small"\ncolors=big:red\nfield=total\nformula=round(n * price, 2)
${moin('id|n|price', 'a|3|0.10', 'b|2|7.25', 'c|1|4')}`,
);

describe('a formula', () => {
  test.each([
    ['a * b', ['a|b', '3|4,50 €', '2|1.000,25 €'], [13.5, 2000.5]],
    ['a + b', ['a|b', '0.1|0.2', '1| '], [0.3, null]],
    ['a + b', ['a|b', 'x|y', '1|2', 'z|w'], ['xy', 3, 'zw']],
    ['a + "." + b', ['a|b', '1|10'], ['1.10']],
    ['a / 3 * 3', ['a', '1'], [1]],
    ['str(a * a)', ['a', '12345678.91'], ['152415787748818.7881']],
    ['default(a, b, "none")', ['a|b', '1.10|2', ' |2', ' | '], ['1.10', 2, 'none']],
    ['default(1 / a, 0)', ['a', '0', '4'], [0, 0.25]],
    ['max(a, b)', ['a|b', '9|10', ' |7.50', ' | '], [10, 7.5, null]],
    ['sum([a, b])', ['a|b', '1,5|2,25'], [3.75]],
    ['join(a.split("/"), "+") + join(a.split("/"))', ['a', 'x/y'], ['x+yx, y']],
    ['b - a', ['a|b', '28/02/2024|1 Mar 2024', '01/03/2024|2024-03-01 12:00'], [2, 0.5]],
    ['a + 2', ['a', '28/02/2024'], ['2024-03-01']],
    ['a - "2024-01-01"', ['a', '2024-02-01'], [31]],
    ['date(a)', ['a', '2024-03-05T23:00-05:00'], ['2024-03-06']],
    ['a == date(2024, 3, 5) and a <= date(a)', ['a', '2024-03-05 14:00', '2024-03-06 00:00'], [true, false]],
    ['min(a, b)', ['a|b', '5 Mar 2024|20 Jan 2025'], ['2024-03-05']],
  ])('%s over %j', async (formula, rows, values) => {
    expect(await computed(formula, ...rows)).toEqual({ values, problems: [] });
  });

  test.each([
    ['1 / a', ['a', '0', '2'], [null, 0.5], /row "0".*divides by zero/],
    ['a + a', ['a', '1', 'n/a', '2'], [2, null, 4], /row "1".*"n\/a" is not a number/],
    ['a * 2', ['a', '1,234'], [2468], /decimal=/],
    ['date(a)', ['a', '03/04/2024'], [null], /date_format/],
    ['date(2023, 2, a)', ['a', '29'], [null], /no day 2023-2-29/],
    ['a + 1e9', ['a', '2024-01-01'], [null], /outside the years/],
    ['sum(a)', ['a', '1'], [null], /summary/],
    ['a.split("-")[1]', ['a', 'x'], [null], /no element 1/],
    ['a * a', ['a', '1e200'], [null], /too large/],
    [`a${'.replace("x", "xxxxxxxxxx")'.repeat(12)}`, ['a', 'x'], [null], /more than 100,000 characters/],
  ])('%s over %j has a problem', async (formula, rows, values, problem) => {
    expect(await computed(formula, ...rows)).toEqual({ values, problems: [problem] });
  });

  test('is a column wherever one can be named', async () => {
    const { query, rows, tables } = await makeTables({ P: order });
    const all = await query('P#T');
    expect(all.columns.slice(3)).toMatchObject([
      { name: 'size', type: 'Text', computed: true },
      { name: 'total', type: 'Number', computed: true },
    ]);
    expect(all.rows[1]).toMatchObject({ data: { size: 'big', total: 14.5 }, colors: { size: 'red' } });
    expect(all.view.cellResource(0, 'total')).toBeUndefined();
    expect(JSON.parse(await tables.queryJson('P#T', {})).rows).toEqual(all.rows);
    expect(await tables.row('P#T', '1')).toEqual(all.rows[1]);
    const chosen = await query('P#T', { filter: 'total>1', sortby: 'total', cols: 'id' });
    expect(chosen.rows.map(({ data }) => data)).toEqual([{ id: 'c' }, { id: 'b' }]);
    expect(chosen.view.textAt(1, 'size')).toBe('big');
    expect(await rows('P#T', { group_by: 'size', summary: 'total:sum' })).toEqual([
      { size: 'big', sum_total: 14.5 },
      { size: 'small', sum_total: 4.3 },
    ]);
  });

  test('follows edits, and a query that replaces it leaves the block as it was', async () => {
    const { act, column } = await makeTables({ P: order });
    const sorted = (more) => column('P#T', 'id', { sortby: 'total', ...more });
    expect(await sorted()).toEqual(['a', 'c', 'b']);
    expect(await sorted({ compute: 'total=-price' })).toEqual(['b', 'c', 'a']);
    expect(await column('P#T', 'size', { compute: 'total=n * 9' })).toEqual(['big', 'big', 'small']);
    expect(await column('P#T', 'size')).toEqual(['small', 'big', 'small']);
    const edited = await act('P#T', { action: 'edit_record', id: '0', data: { n: '1000' } });
    expect(edited).toMatchObject({ data: { total: 100 }, colors: { size: 'red' } });
    expect(await sorted()).toEqual(['c', 'b', 'a']);
  });

  test('follows the table that a reference leads to, also where the reference is computed', async () => {
    const fields = 'field=cost\nformula=hours * rig.rate\nfield=rig\nformula=job.split("-")[0]\nrefers_to=Rigs';
    const { act, column } = await makeTables({
      Rigs: moin('id|rate|arch', 'bbb|1,5|arm', 'rpi|2,25|arm'),
      P: block(`${fields}\n${moin('job|hours', 'bbb-1|2', 'rpi-1|4')}`),
    });
    const streaks = () => column('P#T', 'f', { series_by: 'rig.arch', compute: 'f=streak(True)' });
    expect([await column('P#T', 'cost'), await streaks()]).toEqual([
      [3, 9],
      [1, 2],
    ]);
    await act('Rigs', { action: 'edit_record', id: '0', data: { rate: '0,1', arch: 'x86' } });
    expect([await column('P#T', 'cost'), await streaks()]).toEqual([
      [0.2, 9],
      [1, 1],
    ]);
  });

  test('follows the day, though no record changes', async () => {
    const { column } = await makeTables({ P: moin('due', '2030-01-10') });
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    for (const [now, left] of [
      ['2030-01-01T23:59Z', 9],
      ['2030-01-02T00:01Z', 8],
    ]) {
      vi.setSystemTime(new Date(now));
      expect(await column('P', 'left', { compute: 'left=due - today()' })).toEqual([left]);
    }
  });

  test.each([
    ['"(" + a + ")"', '(x)'],
    ['"" if not a else ""', ''],
    ['"a-" + a + "-a"', 'a-x-a'],
    ['"a + "-" + a"', 'x-x'],
    ['"a.upper()"', 'X'],
    ['"fixed"', 'fixed'],
    ['"""a +\n a"""', 'xx'],
  ])('may be written as %s', async (formula, value) => {
    const { column } = await makeTables({ P: block(`field=f\nformula=${formula}\n${moin('a', 'x')}`) });
    expect(await column('P#T', 'f')).toEqual([value]);
  });

  test('that is faulty is an error at its place', async () => {
    const { query } = await makeTables({
      P: block(`field=x\nformula=y\nfield=y\nformula=x + a\n${moin('a', '1')}`),
      Q: moin('a', '1'),
    });
    expect(await refusal(query('P#T'))).toMatchObject({ code: 'invalid', message: /x -> y -> x/, line: 3 });
    for (const [compute, message] of [
      ['x=previous(x)', /circle/],
      ['x=b', /no column "b"/],
      ['x=1 if a', /needs "else"/],
      ['x=round()', /one or two arguments/],
      ['a == 1', /not a name and a formula/],
    ]) {
      expect(await refusal(query('Q', { compute }))).toMatchObject({ code: 'bad_request', message });
    }
  });

  test('is bounded', async () => {
    const { query } = await makeTables({ P: moin('a', ...Array(1000).fill('x')) });
    const many = Array.from({ length: 101 }, (_, index) => `f${index}=1`);
    expect(await refusal(query('P', { compute: many }))).toMatchObject({ code: 'too_large', limit: 100 });
    const long = `f=a.replace("x", "${'x'.repeat(300)}").replace("x", "${'y'.repeat(300)}")`;
    expect(await refusal(query('P', { compute: long }))).toMatchObject({ code: 'too_large', message: /64 MiB/ });
    const { problems } = await query('P', { compute: 'f=a * 2' });
    expect([problems.length, problems.at(-1).detail]).toEqual([21, /980 more rows/]);
  });

  test('says that it hides a stored column, and a filter says that it fails', async () => {
    const { query } = await makeTables({ P: moin('a|b', '0|2') });
    expect((await query('P', { compute: 'b=a' })).problems).toMatchObject([{ detail: /hides a stored column/ }]);
    expect((await query('P', { filter: '(b / a > 1)' })).problems).toMatchObject([{ detail: /divides by zero/ }]);
  });
});

describe('actions', () => {
  const textOf = async (wiki) => (await wiki.item('P')).getContent();

  test('never write a computed column', async () => {
    const { act, query, wiki } = await makeTables({ P: order });
    for (const action of [{ action: 'edit_record', id: '0' }, { action: 'add_record' }]) {
      const error = await refusal(act('P#T', { ...action, data: { total: 1 } }));
      expect(error).toMatchObject({ code: 'invalid', field: 'total' });
    }
    const { rows } = await query('P#T');
    rows[0].data.n = '4';
    await act('P#T', { action: 'save_all', rows });
    const { problems } = await act('P#T', { action: 'import', key: 'id', csv: 'id,n,total\nc,5,99\n' });
    expect(problems).toMatchObject([{ detail: /"total" is computed/ }]);
    expect(await textOf(wiki)).toBe(order.replace('||a||3', '||a||4').replace('||c||1', '||c||5'));
  });

  test('choose rows by a formula, but do not write it in bulk', async () => {
    const { act, column } = await makeTables({ P: order.replace('field=total', 'field=total\nrequired=true') });
    await act('P#T', { action: 'edit_where', filter: ['total>10'], data: { n: '1' } });
    await act('P#T', { action: 'add_record', data: { id: 'd', n: '2', price: '1' } });
    expect(await column('P#T', 'total')).toEqual([0.3, 7.25, 4, 2]);
    const error = await refusal(act('P#T', { action: 'edit_where', filter: ['id=a'], data: { total: 1 } }));
    expect(error).toMatchObject({ code: 'invalid', field: 'total' });
  });

  test('follow a column into formulas', async () => {
    const { act, column, wiki } = await makeTables({
      P: order.replace('field=size', 'compute=twice=total * 2\nfield=size'),
    });
    await act('P#T', { action: 'edit_column', name: 'price', to: 'each' });
    await act('P#T', { action: 'edit_column', name: 'total', to: 'all in' });
    expect(await textOf(wiki)).toContain('formula="big" if all_in > 10 else "small"\n');
    expect(await column('P#T', 'twice')).toEqual([0.6, 29, 8]);
    expect(await refusal(act('P#T', { action: 'remove_column', name: 'n' }))).toMatchObject({
      message: /A formula uses/,
    });
    for (const name of ['twice', 'size', 'all_in']) await act('P#T', { action: 'remove_column', name });
    expect(await textOf(wiki)).toMatch(/^{{{#!Table:T\n\|\|id/);
  });
});

describe('series', () => {
  const runs = moin(
    'board|day|status|ms',
    'bbb|3 Jan 2026|FAIL|40',
    'bbb|30 Dec 2025|PASS|10',
    'rpi|2 Jan 2026|FAIL|5',
    'bbb|2 Jan 2026|FAIL|25',
  );
  const series = { series_by: 'board', series_order: 'day' };

  test.each([
    ['previous(status)', ['FAIL', null, null, 'PASS']],
    ['ms - previous(ms)', [15, null, null, 15]],
    ['day - previous(day)', [1, null, null, 3]],
    ['previous(previous(ms))', [10, null, null, null]],
    ['streak(status)', [2, 1, 1, 1]],
    ['streak(ms < 30)', [1, 1, 1, 2]],
    ['streak(streak(status))', [1, 1, 1, 2]],
    ['1 < streak(board) < 3', [false, false, false, true]],
    ['is_last()', [true, false, true, false]],
  ])('give %s', async (formula, values) => {
    const { query } = await makeTables({ P: runs });
    const { rows, problems } = await query('P', { ...series, compute: `f=${formula}` });
    expect([rows.map(({ data }) => data.f), problems]).toEqual([values, []]);
  });

  test('line up the rows of many pages', async () => {
    const run = (date, status) => JSON.stringify({ meta: { board: 'bbb', date }, cases: [{ name: 'usb', status }] });
    const pages = { 'runs/1.json': run('2026-01-02', 'FAIL'), 'runs/2.json': run('2026-01-01', 'PASS') };
    const { rows } = await makeTables(pages);
    const source = {
      source_spec: 'runs/*.json#cases',
      series_by: 'page.meta.board:name',
      series_order: 'page.meta.date',
    };
    const query = { compute: 'good=previous(page)', filter: '(previous(status) == "PASS")', cols: 'page:good' };
    expect(await rows(undefined, { ...source, ...query })).toEqual([{ page: 'runs/1.json', good: 'runs/2.json' }]);
  });

  test('keep their columns from being removed', async () => {
    const { act } = await makeTables({ P: block(`series_by=board\nseries_order=day:date\n${runs}`) });
    for (const name of ['board', 'day']) {
      expect((await refusal(act('P#T', { action: 'remove_column', name }))).message).toMatch(/A series uses/);
    }
  });

  test('are seen whole by a filter, and follow edits and settings', async () => {
    const { ids, act, column } = await makeTables({ P: runs });
    const regressed = { ...series, filter: ['status=FAIL', '(previous(status) == "PASS")'] };
    expect(await ids('P', regressed)).toEqual(['3']);
    expect(await ids('P', { ...series, filter: ['ms<30', '(is_last())'] })).toEqual(['2']);
    expect(await ids('P', { filter: '(is_last())' })).toEqual(['3']);
    const byFormula = { compute: ['last=is_last()', 'speed=1 / ms'], series_order: 'speed' };
    expect(await column('P', 'last', byFormula)).toEqual([false, false, true, false]);
    await act('P', { action: 'edit_record', id: '3', data: { status: 'PASS' } });
    expect(await ids('P', regressed)).toEqual(['0']);
  });

  test('leave out a row that has no place, and say so each time', async () => {
    const { query } = await makeTables({ P: runs + moin('bbb| |PASS|1') });
    for (let time = 0; time < 2; time += 1) {
      const { rows, problems } = await query('P', { ...series, compute: 'last=is_last()', filter: 'last=true' });
      expect(rows.map(({ id }) => id)).toEqual(['0', '2']);
      expect(problems).toMatchObject([{ detail: /leave out 1 row.*"day"/ }]);
    }
  });
});
