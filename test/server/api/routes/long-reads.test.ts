import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { finish } from '../../../../src/formats/core/chunks/steps.js';
import { stringifyJson } from '../../../../src/formats/data-json.js';
import { pieceLength } from '../../../../src/formats/json-pieces.js';
import { faultsOf } from '../../../../src/items/address/table-faults.js';
import { replyMark } from '../../../../src/items/index.js';
import { dataJson, readData } from '../../../../src/items/read/long-data.js';
import { bodyOf } from '../../../../src/server/http/long-body.js';
import { toCsv } from '../../../../src/tables/index.js';
import { makeApp } from '../../../support/app.js';
import { parse } from '../../../support/edit.js';
import { pagesByFormat } from '../../../support/pages.js';
import { runs } from '../../../support/properties.js';
import { startServer } from '../../../support/server.js';
import { makeFolder } from '../../../support/wiki.js';

const each = (count, print) => Array.from({ length: count }, (_, n) => print(n)).join('');

describe.each(Object.entries(pagesByFormat))('in %s', (_format, pages) => {
  test('data and problems are the same when they are read child by child', () => {
    const check = (item) => {
      const { body } = item;
      const long = { start: 0, end: Infinity };
      const json = stringifyJson(body.data());
      expect([...dataJson(body, long)].join('')).toBe(json);
      expect(stringifyJson(finish(readData(body, long)))).toBe(json);
      expect(finish(faultsOf(body))).toEqual(body.problems);
      for (const child of item.children()) check(child);
    };
    fc.assert(
      fc.property(pages, ({ page, text }) => check(parse(text, page).root)),
      { ...runs, numRuns: 40 },
    );
  });
});

describe('a long reply', () => {
  const rows = each(12_000, (n) => `,{"id":"r${n}","2":1.50,"1":"${'é😀'.repeat(8)}\\n"}`).slice(1);
  const pages = { 'runs.json': `{"b":0,"runs":[${rows}],"7":1,"b":2}`, 'cut.json': `[${rows}` };

  test('is streamed with the bytes and the ETag that it would have in one piece', async () => {
    const { get, wiki } = await makeApp(pages);
    const page = await wiki.item('runs.json');
    const whole = await get('runs.json');
    expect(whole.headers['content-length']).toBeUndefined();
    expect([whole.headers.etag, whole.body === stringifyJson(page.describe())]).toEqual([`"${page.version}"`, true]);

    const list = page.find('runs');
    const { body, headers } = await get('runs.json#runs');
    expect(body === stringifyJson(list.describe())).toBe(true);
    expect(headers.etag).toBe(`"${list.version}${list.dataMark}${replyMark(body)}"`);
    expect((await get('runs.json#runs', '', { 'if-none-match': headers.etag })).statusCode).toBe(304);
  });

  test('is refused before its first byte', async () => {
    const reply = await (await makeApp(pages)).get('cut.json', 'view=data');
    expect([reply.json().code, reply.headers.etag]).toEqual(['invalid', undefined]);
  });

  test('of a table has the rows that shorter replies have', async () => {
    const { app, tables } = await makeApp(pages);
    const query = async (text) => (await app.inject(`/tables/runs.json:runs?${text}`)).body;
    const rowsOf = async (text) => /"rows":\[(.*)\],"total"/.exec(await query(text))[1];
    expect(
      (await rowsOf('limit=6000')) === `${await rowsOf('limit=3000')},${await rowsOf('limit=3000&offset=3000')}`,
    ).toBe(true);
    expect((await query('format=csv')) === toCsv(await tables.query('runs.json#runs', { limit: Infinity }))).toBe(true);
  });

  test('is made only as it is read, and never cuts a character in two', async () => {
    let made = 0;
    function* pieces() {
      for (; made < 100; made += 1) yield `x${'😀'.repeat(2 * pieceLength)}`;
    }
    const stream = await bodyOf(pieces());
    expect(made).toBeLessThan(20);
    for await (const chunk of stream) expect(chunk.includes('\uFFFD')).toBe(false);
    expect(made).toBe(100);
  });
});

test('a table that is too long to keep its rows follows edits', async () => {
  const { wiki, tables } = await makeApp({ 't.csv': `id,n\n${each(200_002, (n) => `r${n},${n === 5 ? 'x' : 1}\n`)}` });
  const query = () => tables.query('t.csv', { offset: 5, limit: 2, summary: 'n:sum' });
  await query();
  await wiki.write([{ op: 'set', resource: 't.csv#5/n', content: '7' }]);
  expect((await query()).problems).toEqual([]);
  await wiki.write([{ op: 'remove', resource: 't.csv#2' }]);
  const { rows, summary } = await query();
  expect(rows.map(({ resource, data }) => [resource, data.id])).toEqual([
    ['t.csv#id=r6', 'r6'],
    ['t.csv#id=r7', 'r7'],
  ]);
  expect(Object.values(summary)).toEqual([200_007]);
}, 120_000);

test('reads that would fill the heap are refused, and the server goes on', async () => {
  const list = `[${'{"a":[]},'.repeat(1_000_000)}{}]`;
  const { dir } = makeFolder({ 'a.json': list, 'b.json': list, 'small.json': '[{"a":1}]' });
  const { url } = await startServer(['--content', dir], { NODE_OPTIONS: '--max-old-space-size=128' });
  const query = async (page) => (await fetch(`${url}/tables/${page}`)).json();
  for (const reply of await Promise.all([query('a.json'), query('b.json')])) {
    expect(reply).toMatchObject({ code: 'too_large', detail: expect.stringContaining('--max-old-space-size') });
  }
  expect((await query('small.json')).total).toBe(1);
}, 120_000);
