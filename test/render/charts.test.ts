import { expect, test } from 'vitest';
import { seriesColors } from '../../src/render/charts/chart-marks.js';
import { makeApp } from '../support/app.js';
import { describeInBrowser, openTab } from '../support/browser.js';
import { tbitems } from '../support/command.js';
import { block, makeTables, moin, refusal } from '../tables/tables.js';

const Runs = moin('board|date|ms', 'rpi|2 Jan 2026|5', 'bbb|11 Jan 2026|30', 'bbb|1 Jan 2026|10', 'bbb|2 Jan 2026|20');
const trend = { chart: 'line', x: 'date', y: 'ms', series_by: 'board' };
const Trend = block('source_spec=Runs\nchart=line\ny=ms\nseries_by=board\nseries_order=date');

const seriesOf = ({ chart }) => chart.series.map(({ label, points }) => [label, ...points.map(({ y }) => y)]);
const numbersIn = (svg, pattern) => [...svg.matchAll(pattern)].map(([, number]) => Number(number));

async function svgOf(pages, settings) {
  const { send } = await makeApp(pages);
  return send('GET', `/tables/${Object.keys(pages)[0]}?${new URLSearchParams({ ...settings, format: 'svg' })}`);
}

test('a line for each series runs along a time axis, over every row whatever the limit', async () => {
  const { headers, body } = await svgOf({ Runs }, { ...trend, limit: 1 });
  expect(headers).toMatchObject({ 'content-type': /^image\/svg\+xml/, 'content-security-policy': /'none'/ });
  const [first, second, third] = numbersIn(body, /<circle cx="([\d.]+)"/g);
  expect((third - first) / (second - first)).toBeCloseTo(10);
  expect(body).toContain('<title>bbb, 11 Jan 2026: 30</title>');
  expect(body).toContain('rpi: 5 at 2 Jan 2026.</desc>');
  expect(body).toMatch(/>2026-01-\d\d<\/text>.*>rpi<\/text>/s);
});

test('bars are as long as their numbers, up or down from 0', async () => {
  const { body } = await svgOf({ P: moin('k|v', 'a|30', 'b|-10') }, { chart: 'bar', x: 'k', y: 'v' });
  const [up, down] = numbersIn(body, /height="([\d.]+)"><title>/g);
  const [upTop, downTop] = numbersIn(body, /<rect x="[\d.]+" y="([\d.]+)"/g);
  expect([up / down, upTop + up]).toEqual([expect.closeTo(3), expect.closeTo(downTop)]);
});

test('groups and pivots need neither x nor y', async () => {
  const { query } = await makeTables({ Runs });
  expect(seriesOf(await query('Runs', { chart: 'bar', group_by: 'board' }))).toEqual([['count', 3, 1]]);
  for (const grouping of [{ group_by: 'date', pivot: 'board' }, { group_by: 'date:board' }]) {
    expect(seriesOf(await query('Runs', { chart: 'line', summary: 'ms:avg', ...grouping }))).toEqual([
      ['bbb', 10, 20, 30],
      ['rpi', 5],
    ]);
  }
});

test.each([
  ['no rows', { filter: 'ms>99' }, /no numbers to draw/],
  ['one point', { filter: 'ms=5' }, />2026-01-02</],
  ['a row without a date', {}, /1 problem\. The chart leaves out 1 row/],
  ['bars in one place', { chart: 'bar', x: 'board', filter: 'ms>1' }, /hide each other/],
])('a chart of %s says so', async (_, settings, wanted) => {
  const { body } = await svgOf({ Runs: Runs + moin('bbb| |1') }, { ...trend, ...settings });
  expect(body).toMatch(wanted);
  expect(body).not.toMatch(/NaN|Infinity|undefined/);
});

test.each([
  [{ chart: 'pie' }, /line or bar/],
  [{ chart: 'line', x: 'date' }, /needs x/],
  [{ ...trend, y: 'nope' }, /no column "nope"/],
])('%j is refused', async (settings, message) => {
  const { query } = await makeTables({ Runs });
  expect(await refusal(query('Runs', settings))).toMatchObject({ code: 'bad_request', message });
});

test('a chart with too many series is refused as a picture, and its table still has rows', async () => {
  const pages = { 'l.json': JSON.stringify(Array.from({ length: 101 }, (_, n) => ({ n, s: `s${n}` }))) };
  const settings = { chart: 'line', x: 'n', y: 'n', series_by: 's' };
  expect((await svgOf(pages, settings)).json()).toMatchObject({ code: 'too_large', detail: /100 series/ });
  expect((await svgOf(pages, {})).json()).toMatchObject({ code: 'bad_request', detail: /no chart/ });
  const { query } = await makeTables(pages);
  expect(await query('l.json', settings)).toMatchObject({ total: 101, problems: [{ code: 'too_large' }] });
});

test("a block's chart is above its table, follows renamed columns, and gives way to other groups", async () => {
  const Average = block('source_spec=Runs\ngroup_by=board\nsummary=ms:avg\nchart=bar\nx=board\ny=avg_ms');
  const { html, act, query } = await makeTables({ Runs, Average });
  await act('Average', { action: 'edit_column', name: 'ms', to: 'time' });
  await act('Average', { action: 'edit_column', name: 'board', to: 'rig' });
  expect(await html('Average')).toMatch(/<svg.*Bar chart of avg of time by rig.*<\/svg>.*<table/s);
  expect((await query('Average', { group_by: 'date' })).view.chart).toBeUndefined();
});

test('JSON has the points only if the query asks for a chart, and the command draws them', async () => {
  const { send, dir } = await makeApp({ Runs, Trend });
  expect((await send('GET', '/tables/Trend')).json()).not.toHaveProperty('chart');
  expect(seriesOf((await send('GET', '/tables/Trend?chart=bar')).json())[1]).toEqual(['rpi', 5]);
  const { stdout, stderr } = await tbitems(['query', 'Trend', '--chart', 'line', '--x', 'date', '--content', dir]);
  expect([stdout, stderr]).toEqual([(await send('GET', '/tables/Trend?format=svg')).body, '']);
});

test('every colour stands out from the light and the dark page', () => {
  const luminance = (color) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const channel = Number.parseInt(color.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
      return sum + weight * ((channel + 0.055) / 1.055) ** 2.4;
    }, 0.05);
  for (const color of seriesColors) {
    expect(luminance('#ffffff') / luminance(color), color).toBeGreaterThan(3);
    expect(luminance(color) / luminance('#15181c'), color).toBeGreaterThan(3);
  }
});

describeInBrowser('charts', () => {
  test("users' text stays text, in a page and in the picture on its own", async () => {
    const text = '</text><script>x()</script>&"';
    const list = JSON.stringify([{ k: text, s: `${text}\u0001\ud800`, v: 1 }]);
    const { tab } = await openTab({ 'l.json': list, P: '{{Table(l.json, chart=bar, x=k, y=v, series_by=s)}}\n' });
    for (const url of ['/wiki/P', '/tables/l.json?chart=bar&x=k&y=v&series_by=s&format=svg']) {
      await tab.goto(url);
      expect(await tab.locator('svg[role=img] text').last().textContent()).toBe(`${text} \ufffd`);
      expect(await tab.locator('svg script, parsererror').count()).toBe(0);
    }
  });
});
