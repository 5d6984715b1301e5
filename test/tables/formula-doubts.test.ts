import { describe, expect, test } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

const detailsOf = ({ problems }) => problems.map(({ detail }) => detail);
const ambiguous = `field=x\nformula=v*1\nfield=y\nformula=x+1\n${moin('id|v', 'a|1,234', 'b|2,500')}`;
const referring = (table, settings = '') => block(`${settings}field=k\nrefers_to=${table}\n${moin('k', 'a', 'b')}`);

describe('a doubt about a column that a formula reads', () => {
  test.each([
    ['F#T', 'v>2000'],
    ['F#T', '(v>2000)'],
    ['F#T', 'x>2000'],
    ['F#T', '(y>2000)'],
    ['K#T', 'k.v>2000'],
    ['K#T', 'k.x>2000'],
    ['K#T', '(k.y>2000)'],
    ['L#T', 'k.k.x>2000'],
    ['M#T', 'z>2000'],
  ])('stops a bulk edit of %s with the filter %s', async (table, filter) => {
    const { act } = await makeTables({
      F: block(ambiguous),
      K: referring('F#T'),
      L: referring('K#T'),
      M: referring('F#T', 'field=z\nformula=k.x*1\n'),
    });
    const data = table === 'F#T' ? { v: '1' } : { k: 'a' };
    for (const action of [{ action: 'remove_where' }, { action: 'edit_where', data }]) {
      expect((await refusal(act(table, { ...action, filter }))).message).toMatch(/in doubt.*decimal mark/);
    }
    expect(await act(table, { action: 'remove_where', filter, force: true })).toMatchObject({ removed: 1 });
  });

  test('is told once across a reference, and only to a query that names the column', async () => {
    const { query, act } = await makeTables({ F: block(ambiguous), K: referring('F#T') });
    const told = [expect.stringMatching(/^In F#T, which "k" refers to: .*decimal mark of "v"/)];
    expect(detailsOf(await query('K#T', { summary: 'k.x:sum' }))).toEqual(told);
    expect(detailsOf(await query('K#T', { cols: 'k.x:k.y' }))).toEqual(told);
    expect(detailsOf(await query('K#T', { cols: 'k.id' }))).toEqual([]);
    expect(await act('K#T', { action: 'remove_where', filter: 'k.id=a' })).toMatchObject({ removed: 1 });
  });

  test('is settled in the table that has the column', async () => {
    const { query } = await makeTables({ F: block(`field=v\ndecimal=.\n${ambiguous}`), K: referring('F#T') });
    expect(detailsOf(await query('K#T', { summary: 'k.x:sum' }))).toEqual([]);
  });
});

test('the failures of a formula are told across a reference, with the count of those not listed', async () => {
  const others = Array.from({ length: 21 }, (_, index) => `r${index}|1|0`);
  const F = block(`field=q\nformula=n/d\n${moin('id|n|d', 'a|4|2', 'b|1|0', ...others)}`);
  const { query, act } = await makeTables({ F, K: referring('F#T') });
  const details = detailsOf(await query('K#T', { summary: 'k.q:sum' }));
  expect(details[0]).toMatch(/^In F#T.*"q" fails in the row "1".*divides by zero/);
  expect(details.at(-1)).toMatch(/fails in 2 more rows/);
  expect((await refusal(act('K#T', { action: 'remove_where', filter: 'k.q>1' }))).message).toMatch(/in doubt/);
});

test.each(['max(v, 1)', 'min(v, 1)', 'v < v'])('%s names the value that is no number', async (formula) => {
  const { query } = await makeTables({ P: moin('v', '1', 'n/a', '2') });
  const details = detailsOf(await query('P', { compute: `f=${formula}` }));
  expect(details).toEqual([expect.stringMatching(/"n\/a" is not a number/)]);
});

test('the rules of a computed column are applied by a check', async () => {
  const rules = 'field=full\nformula=a+"-"+b\nunique=true';
  const { tables } = await makeTables({ P: block(`${rules}\n${moin('id|a|b', '1|x|y', '2|x|y')}`) });
  expect(await tables.brokenRules('P#T')).toMatchObject([{ detail: /"full" must be unique/ }]);
});

test('a bulk edit can mend a reference that leads to no row', async () => {
  const { act, column } = await makeTables({ F: block(moin('id', 'a', 'c')), K: referring('F#T') });
  await act('K#T', { action: 'edit_where', filter: 'k=b', data: { k: 'c' } });
  expect(await column('K#T', 'k')).toEqual(['a', 'c']);
});
