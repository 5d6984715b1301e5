import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { describeInBrowser, eventually, openTab } from '../support/browser.js';
import { clientOf, runOf } from './lab.js';

const runWith = (status, timestamp, log) =>
  runOf(
    ['run/run.json', JSON.stringify({ name: 'Functional.bc', status, metadata: { board: 'bbb', timestamp } })],
    ['run/testlog.txt', log],
  );

test('each list has an address, leaves a token behind, and shows even when it is empty', async () => {
  const { send } = await makeApp({ 'boards/board-a:b.json': '{"cpu": "arm"}' }, { tokens: ['read:viewer:r'] });
  const shown = {
    '': 'no runs',
    '/boards': 'arm',
    '/requests/': 'no requests',
    '/binary-packages': 'no binary packages',
  };
  for (const [list, text] of Object.entries(shown)) {
    const { location } = (await send('GET', `/fuego/r/fserver.py${list}`)).headers;
    expect((await send('GET', location)).statusCode).toBe(401);
    expect((await send('GET', location, undefined, { authorization: 'Bearer r' })).body).toContain(text);
  }
  expect((await send('GET', '/fuego/r/fserver.py/other')).statusCode).toBe(404);
});

describeInBrowser("Fuego's lists", () => {
  test('the table of runs sorts, filters and follows uploads, and a run shows its log', async () => {
    const { tab, send, press, field } = await openTab({});
    const { putRun } = clientOf(send);
    const statuses = () => tab.locator('td[data-column=status]').allInnerTexts();
    await putRun(await runWith('PASS', '2030-01-01T00:00:00+0000', 'ok\n'), 'run-1-on-lab:bbb');
    await tab.goto('/fuego/fserver.py');
    const log = `first\n${'more\n'.repeat(50)}<b>not ok</b>\n`;
    await putRun(await runWith('FAIL', '2030-01-02T00:00:00+0000', log), 'run-2-on-lab:bbb');
    await eventually(statuses).toEqual(['FAIL', 'PASS']);
    await press('metadata.timestamp');
    await eventually(statuses).toEqual(['PASS', 'FAIL']);

    await press('Query');
    await field('Column').selectOption('status');
    await field('Value').fill('FAIL');
    await press('Apply');
    await eventually(statuses).toEqual(['FAIL']);
    const csv = await send('GET', await tab.getByText('Download CSV').getAttribute('href'));
    expect(csv.body).toMatch(/status,name,.*\r?\nFAIL,Functional.bc,[^\n]*\n$/);

    await press('runs/run-2-on-lab:bbb.json');
    expect(await tab.getByRole('region', { name: 'Files' }).locator('pre').innerText()).toMatch(
      /^(more\n){19}<b>not ok<\/b>$/,
    );
    const href = await tab.getByRole('link', { name: 'testlog.txt', exact: true }).getAttribute('href');
    expect((await send('GET', href)).body).toBe(log);
  });
});
