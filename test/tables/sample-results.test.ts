/* The sample wiki's page `Results` shows what plain code works out from the same run files. */

import fs from 'node:fs';
import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { sampleWiki } from '../support/wiki.js';

/** Serves the sample wiki. `cases` has each case of each nightly run, oldest first, as `JSON.parse` reads it. */
async function openSample() {
  const folder = sampleWiki();
  const pages = fs
    .readdirSync(folder.dir, { recursive: true })
    .filter((page) => fs.statSync(`${folder.dir}/${page}`).isFile());
  const site = await makeApp(Object.fromEntries(pages.map((page) => [page, folder.bytes(page)])));
  const cases = pages
    .filter((page) => page.startsWith('nightly/'))
    .flatMap((page) => {
      const { name: suite, metadata, test_sets } = JSON.parse(folder.text(page));
      return test_sets.flatMap((set) => set.test_cases).map((result) => ({ page, suite, ...metadata, ...result }));
    })
    .sort((a, b) => a.date.localeCompare(b.date) || a.board.localeCompare(b.board));
  return { site, cases };
}

const distinct = (values) => [...new Set(values)].sort();
const gridOf = ({ columns, rows }) => rows.map(({ data }) => columns.map(({ name }) => data[name]));
const historyOf = (cases, { board, suite, name }) =>
  cases.filter((it) => it.board === board && it.suite === suite && it.name === name);

test('the page of results agrees with the run files, and has no problems', async () => {
  const { site, cases } = await openSample();
  const query = async (block, search = '') => (await site.send('GET', `/tables/Results:${block}${search}`)).json();
  const boards = distinct(cases.map(({ board }) => board));

  const latest = distinct(cases.map(({ suite, name }) => `${suite} ${name}`)).map((both) => {
    const [suite, name] = both.split(' ');
    return [suite, name, ...boards.map((board) => historyOf(cases, { board, suite, name }).at(-1).status)];
  });
  const shown = await query('Latest');
  expect(shown.columns.slice(2).map(({ name }) => name)).toEqual(boards);
  expect(gridOf(shown)).toEqual(latest);
  expect(shown.rows.map(({ colors }) => boards.map((board) => colors[board]))).toEqual(
    latest.map((row) => row.slice(2).map((status) => (status === 'PASS' ? 'green' : 'red'))),
  );

  const failures = cases.filter(({ status }) => status === 'FAIL');
  const regressions = failures
    .filter((failure) => historyOf(cases, failure).findLast(({ date }) => date < failure.date)?.status === 'PASS')
    .sort((a, b) => b.date.localeCompare(a.date))
    .map(({ date, board, suite, name, kernel, page }) => [date, board, suite, name, kernel, page]);
  expect(regressions.length).toBeGreaterThan(1);
  expect(gridOf(await query('Regressions'))).toEqual(regressions);

  const failing = failures
    .filter((failure) => historyOf(cases, failure).at(-1) === failure)
    .map((failure) => {
      const statuses = historyOf(cases, failure).map(({ status }) => status);
      return [failure.board, failure.suite, failure.name, statuses.length - 1 - statuses.lastIndexOf('PASS')];
    })
    .sort((a, b) => b[3] - a[3]);
  expect(failing.length).toBeGreaterThan(1);
  expect(gridOf(await query('Failing'))).toEqual(failing);

  const worst = cases.filter(({ name }) => name === 'worst');
  const latencyOf = (date, board) => worst.find((it) => it.date === date && it.board === board)?.microseconds;
  const dates = distinct(worst.map(({ date }) => date));
  const trend = await query('Latency', '?chart=line');
  expect(gridOf(trend)).toEqual(dates.map((date) => [date, ...boards.map((board) => latencyOf(date, board))]));
  expect(trend.chart.series.map(({ label, points }) => [label, points.map(({ x, y }) => [x, y])])).toEqual(
    boards.map((board) => [
      board,
      worst.filter((it) => it.board === board).map(({ date, microseconds }) => [Date.parse(date), microseconds]),
    ]),
  );

  for (const block of ['Latest', 'Regressions', 'Failing', 'Latency'])
    expect((await query(block)).problems).toEqual([]);
  const { body } = await site.send('GET', '/wiki/Results');
  expect(body).toContain('<figure class="chart">');
  expect(body).toMatch(/<td class="date"[^>]*>2026-12-07</);
  expect((await site.send('GET', '/check')).json().problems).toEqual([]);
});
