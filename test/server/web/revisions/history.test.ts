import { expect, test } from 'vitest';
import { makeApp } from '../../../support/app.js';

const boards = '||id||status||\n||aaa||idle||\n||bbb||idle||\n';
const set = (resource, content) => ({ op: 'set', resource, content });
const words = (markup) =>
  markup
    .replace(/<[^>]*>/g, '')
    .replace(/\s+/g, ' ')
    .trim();
const show = async (site, url) => (await site.send('GET', url)).body;
/** The changes that a screen lists, in plain words. */
const said = (body) =>
  [...body.matchAll(/<ul class="differences">(.*?)<\/ul>/gs)].flatMap(([, list]) =>
    list.split('</li>').slice(0, -1).map(words),
  );
const history = async (site, resource, query = '') =>
  said(await show(site, `/wiki/${resource.replace('#', '%23')}?action=history${query}`));
const postUndo = (site, fields, back = '/wiki/Lab') =>
  site.send('POST', `/wiki/?action=undo&back=${back}`, String(new URLSearchParams(fields)), {
    'content-type': 'application/x-www-form-urlencoded',
  });
const undoFields = async (site, rev) => ({ rev, time: (await site.wiki.getRevision(rev)).time });

test('a revision says who changed what, with values as text', async () => {
  const site = await makeApp({ Lab: boards, Old: 'kept\n' });
  const edits = [set('Lab#id=bbb/status', '<b>'), { op: 'rename', resource: 'Old', name: 'New' }];
  const { revision } = await site.wiki.write(edits, { author: 'ci', message: 'Reserve' });
  const body = await show(site, `/wiki/?action=revision&rev=${revision}`);
  expect(said(body)).toEqual(['status of bbb: idle → &lt;b&gt;']);
  expect(words(body)).toMatch(/Reserve.*by ci · 2 pages.*New renamed from Old/);
  expect(words(body)).not.toContain('__table');
  for (const list of ['/wiki/?action=recent', '/wiki/Lab?action=history']) {
    expect(await show(site, list)).toContain(`action=revision&amp;rev=${revision}"`);
  }
  expect((await site.send('GET', '/wiki/?action=revision&rev=99')).statusCode).toBe(404);
  expect((await site.send('GET', '/wiki/?action=revision&rev=x')).statusCode).toBe(400);
});

test('a revision of 1,000 pages is shown 50 at a time', async () => {
  const site = await makeApp();
  await site.wiki.write(Array.from({ length: 1000 }, (_, at) => set(`runs/${1000 + at}`, 'ok\n')));
  const body = await show(site, '/wiki/?action=revision&rev=1&offset=950');
  expect(body.match(/class="page-change"/g)).toHaveLength(50);
  expect(words(body)).toMatch(/1,000 pages.*runs\/1999.*951–1,000 of 1,000/);
});

test('the history of a table, a row and a cell gives values over time', async () => {
  const site = await makeApp({ Lab: `= Boards =\n${boards}= Notes =\nowner:: ann\n` });
  await site.wiki.write([set('Lab#id=bbb/status', 'busy'), set('Lab#Notes', 'None.')]);
  await site.wiki.write([set('Lab#id=aaa/status', 'away')]);
  await site.wiki.write([{ op: 'remove', resource: 'Lab#id=aaa' }]);
  const [removed, away, busy] = [
    'aaa: removed id: aaa, status: away',
    'status of aaa: idle → away',
    'status of bbb: idle → busy',
  ];
  for (const table of ['Lab#__table1', 'Lab#Boards']) {
    expect((await history(site, table)).slice(0, 3)).toEqual([removed, away, busy]);
  }
  expect((await history(site, 'Lab#id=bbb'))[0]).toBe(busy);
  expect((await history(site, 'Lab#id=bbb/status'))[0]).toBe(busy);
  expect(await show(site, '/wiki/Lab%23id=bbb?action=history')).toContain('id=bbb/status?action=history');
});

test('a row without a key keeps its own history when its neighbours come and go', async () => {
  const site = await makeApp();
  const rows = (...lines) => site.wiki.write([set('log.csv', `day,job,result\n${lines.join('\n')}\n`)]);
  await rows('mon,boot,pass', 'mon,net,open', 'mon,usb,open');
  await rows('mon,boot,pass', 'mon,net,fail', 'mon,usb,open');
  await rows('mon,boot,pass', 'mon,net,fail', 'mon,usb,skip');
  await rows('mon,net,fail', 'mon,usb,skip');
  expect(await history(site, 'log.csv#1/result')).toEqual([
    'result of row 2: open → skip',
    'result of row 2: added open',
  ]);
  expect(await history(site, 'log.csv#0', '&before=2')).toEqual(['row 1: added day: mon, job: net, result: open']);
  // A revert goes by position, and would bring back the neighbour's value.
  expect(await show(site, '/wiki/log.csv%231?action=history')).not.toContain('action=revert');
});

test('an undo that conflicts names the item and the later revision, and stores nothing', async () => {
  const site = await makeApp({ Lab: boards });
  const { revision } = await site.wiki.write([set('Lab#id=bbb/status', 'busy')]);
  await site.wiki.write([set('Lab#id=aaa/status', 'away')]);
  const later = await site.wiki.write([set('Lab#id=bbb/status', 'gone')], { author: 'ann' });
  const { statusCode, body } = await postUndo(site, await undoFields(site, revision));
  expect(statusCode).toBe(412);
  const conflicts = words(/<section class="conflicts".*?<\/section>/s.exec(body)[0]);
  expect(conflicts).toContain('status of bbb on Lab');
  expect(conflicts.match(/(by \w+ · )?revision \d+/g)).toEqual([`by ann · revision ${later.revision}`]);
  expect(site.text('Lab')).toBe('||id||status||\n||aaa||away||\n||bbb||gone||\n');
});

test('a revision of the same number in another history is not undone', async () => {
  const site = await makeApp({ Lab: boards });
  const { revision } = await site.wiki.write([set('Lab#id=bbb/status', 'busy')]);
  const reply = await postUndo(site, { rev: revision, time: '2020-01-01T00:00:00.000Z', in_place: 'true' });
  expect([reply.statusCode, await site.wiki.revision()]).toEqual([410, revision]);
});

test('undoing a rename leads to the old name', async () => {
  const site = await makeApp({ Old: 'a\n' });
  const { revision } = await site.wiki.write([{ op: 'rename', resource: 'Old', name: 'New' }]);
  const { headers } = await postUndo(site, await undoFields(site, revision), '/wiki/New');
  expect([headers.location, site.text('Old')]).toEqual(['/wiki/Old', 'a\n']);
});

test.each([
  [[], 404],
  [['write:ops:w'], 401],
])('with the tokens %j, an unknown address gives a browser a page and a program %i', async (tokens, status) => {
  const site = await makeApp({}, { tokens });
  const page = await site.send('GET', '/Lab%3Cb%3E', undefined, { accept: 'text/html,*/*;q=0.8' });
  expect([page.statusCode, page.headers['content-type']]).toEqual([404, 'text/html; charset=utf-8']);
  expect(page.body).toContain('<a href="/wiki/Lab%3Cb%3E">Look for the page Lab&lt;b&gt;</a>');
  const problem = await site.send('GET', '/Lab', undefined, { accept: '*/*' });
  expect([problem.statusCode, problem.json().status]).toEqual([status, status]);
});

test('a column that is named by a number is not taken for a position', async () => {
  const site = await makeApp({ 'sales.csv': 'id,2024\na,1\n' });
  await site.wiki.write([set('sales.csv#id=a/2024', '2')]);
  const body = await show(site, '/wiki/sales.csv%23id=a/2024?action=history');
  expect(said(body)[0]).toBe('2024 of a: 1 → 2');
  expect(body).toContain('action=revert');
});
