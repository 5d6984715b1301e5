import { expect, onTestFinished, test } from 'vitest';
import { openWiki } from '../../src/index.js';
import { hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder } from '../support/wiki.js';
import { block, makeTables, moin, refusal } from './tables.js';

const set = (resource, content) => ({ op: 'set', resource, content });

async function expectPastToBeRead(location) {
  const wiki = await openWiki(location);
  onTestFinished(() => wiki.close());
  const { revision: first } = await wiki.write([
    set('P', block('source_spec=r/*.json\nsortby=n:rev_int')),
    set('tbitems.yaml', 'ignore:\n  - r/9.json\n'),
    ...[1, 2, 9].map((n) => set(`r/${n}.json`, `{"n": ${n}}\n`)),
  ]);
  const { revision: second } = await wiki.write([
    set('P', block('source_spec=r/*.json\nsortby=n')),
    { op: 'remove', resource: 'tbitems.yaml' },
    { op: 'remove', resource: 'r/1.json' },
    set('r/2.json', '{"n": 20}\n'),
    set('r/3.json', '{"n": 3}\n'),
  ]);
  const { revision: third } = await wiki.write([{ op: 'remove', resource: 'P' }]);
  const query = (rev) => wiki.tables.query('P#T', { rev });
  const numbers = async (rev) => (await query(rev)).rows.map(({ data }) => data.n);
  expect([await numbers(first), await numbers(second)]).toEqual([
    [2, 1],
    [3, 9, 20],
  ]);
  expect(await query(first)).toMatchObject({ writable: false, problems: [] });
  expect(await refusal(query(third))).toMatchObject({ code: 'not_found' });
  expect(await refusal(query(third + 1))).toMatchObject({ code: 'not_found', message: /newest/ });
  expect(await refusal(query(-1))).toMatchObject({ code: 'bad_request' });
  await wiki.pruneHistory(third);
  expect(await refusal(query(first))).toMatchObject({ code: 'not_found', message: /pruned/ });
  expect(await numbers(second)).toEqual([3, 9, 20]);
  await wiki.close();
}

test('a folder gives the rows, settings and pages of a revision', () => expectPastToBeRead(makeFolder().dir));

test.skipIf(!hasPostgres('the past of a table in PostgreSQL'))('so does PostgreSQL', async () => {
  const cluster = await startCluster();
  try {
    await expectPastToBeRead(await cluster.newWiki());
  } finally {
    await cluster.remove();
  }
});

test('the macro takes rev, and pages that are older than history are there', async () => {
  const { wiki, html } = await makeTables({ 'r/1.json': '{"s": "old"}', 'r/2.json': '{"s": "kept"}' });
  await wiki.write([set('r/1.json', '{"s": "fresh"}'), set('P', '{{Table(r/*.json, rev=0)}}\n')]);
  expect(await html('P')).toMatch(/old.*kept/s);
});

test('a page that history has never seen is a problem, and is not left out in silence', async () => {
  const { query } = await makeTables({ 'r/1.json': '{"n": 1}', P: moin('a', '1') }, { readOnly: true });
  const { problems } = await query(undefined, { source_spec: 'r/*.json', rev: 0 });
  expect(problems).toContainEqual(expect.objectContaining({ resource: 'r/1.json', code: 'not_found' }));
  expect((await refusal(query('P', { rev: 0 }))).message).toMatch(/no record of P/);
});

test('files outside the wiki have no past', async () => {
  const { dir } = makeFolder({ 'a.log': 'run 1\n' });
  const P = block(`source_spec=${dir}/a.log\nmatch_spec="""record_start=run\nn=run (\\d+)"""`);
  const { query } = await makeTables({ P }, { allowPaths: [dir] });
  expect((await query('P#T')).total).toBe(1);
  const said = await query('P#T', { rev: 0 }).then(
    ({ problems }) => problems[0].detail,
    ({ message }) => message,
  );
  expect(said).toMatch(/have no history/);
});
