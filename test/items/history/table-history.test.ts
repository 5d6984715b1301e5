import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { openWiki } from '../../../src/index.js';
import { actionUrl } from '../../../src/server/web/urls.js';
import { makeApp } from '../../support/app.js';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { bin } from '../../support/server.js';
import { makeFolder, makeWiki } from '../../support/wiki.js';

const block = (settings) => `Text.\n\n{{{#!Table:T\n${settings}\n}}}\n`;
const set = (resource, content) => ({ op: 'set', resource, content });
const remove = (resource) => ({ op: 'remove', resource });
const rename = (from, name) => ({ op: 'rename', resource: `${from}#`, name });

/** Each revision as its number, `own` if the block changed, and the other items that did. */
const story = async (wiki, options?, resource = 'View#T') =>
  (await wiki.history(resource, options)).map(({ rev, rowsOnly, rowsIn = [] }) =>
    [rev, ...(rowsOnly ? [] : ['own']), ...rowsIn].join(' '),
  );

const withPostgres = hasPostgres("the tests of a table's history in a database");
let cluster: Cluster;
beforeAll(async () => {
  if (withPostgres) cluster = await startCluster();
});
afterAll(() => cluster?.remove());

describe.each(withPostgres ? ['folder', 'database'] : ['folder'])("a table's history in a %s", (kind) => {
  /** Revision 1 makes the table, and each of the writes is one more. */
  async function wikiAfter(settings, ...writes) {
    const wiki = await openWiki(kind === 'folder' ? makeFolder().dir : await cluster.newWiki());
    onTestFinished(() => wiki.close());
    for (const edits of [set('View', block(settings)), ...writes]) await wiki.write([edits].flat());
    return wiki;
  }

  it('has the changes to a list on another page, and to its own settings', async () => {
    const wiki = await wikiAfter(
      'source_spec=Lab#Data',
      set('Lab', '; room: 1\n\n{{{#!Table:Data\n||id||state||\n||a||idle||\n||b||idle||\n}}}\n'),
      set('Lab#room', '2'),
      set('Lab#Data/id=a/state', 'busy'),
      remove('Lab#Data/id=b'),
      [rename('Lab', 'Shop'), set('View#T', 'source_spec=Shop#Data\n'), set('Shop#Data/id=a/state', 'off')],
    );
    const all = await wiki.history('View#T');
    expect(all.map(({ rev, rowsOnly }) => [rev, rowsOnly])).toEqual([
      [6, undefined],
      [5, true],
      [4, true],
      [2, true],
      [1, undefined],
    ]);
    expect(all[0].diff).toMatch(/\+source_spec=Shop#Data\n.*\+\|\|a\|\|off/s);
    expect(all[1]).toMatchObject({ action: 'changed', diff: expect.stringContaining('-||b||idle||') });
    expect(await wiki.history('View#T', { before: 6, limit: 2 })).toEqual(all.slice(1, 3));
    expect(await story(wiki, { rows: false })).toEqual(['6 own', '1 own']);
    expect([await story(wiki, {}, 'View'), (await story(wiki, { rows: true }, 'View')).length]).toEqual([
      ['6 own', '1 own'],
      5,
    ]);
  });

  it('has the changes to pages that are rows, or were', async () => {
    const wiki = await wikiAfter(
      'source_spec=runs/*.json',
      [set('runs/1.json', '{"n": 1}'), set('runs/2.json', '{"n": 2}'), set('runs/notes.txt', 'x')],
      set('draft.json', '{"n": 3}'),
      set('runs/template.json', '{"n": 0}'),
      remove('runs/2.json'),
      rename('draft.json', 'runs/3.json'),
      set('draft.json', '{"n": 4}'),
    );
    const all = ['6 draft.json runs/3.json', '5 runs/2.json', '3 draft.json', '2 runs/1.json runs/2.json', '1 own'];
    expect(await story(wiki)).toEqual(all);
    expect(await story(wiki, { before: 5, limit: 2 })).toEqual(all.slice(2, 4));
  });

  it('pages through more changes than one read holds', async () => {
    const many = Array.from({ length: 520 }, (_, n) => set(`r/${n}.json`, `{"n": ${n}}`));
    const wiki = await wikiAfter('source_spec=r/*.json', set('r/first.json', '{}'), many);
    const [large, first] = await wiki.history('View#T');
    expect([large.rowsIn.length, large.diff.match(/^\+\{/gm).length, first.rowsIn]).toEqual([
      100,
      520,
      ['r/first.json'],
    ]);
  }, 60_000);

  it.each(['*.json#sets/*/cases', 'run.json#sets/*/cases'])(
    'has the changes to the nested rows of %s',
    async (spec) => {
      const wiki = await wikiAfter(
        `source_spec=${spec}`,
        set('run.json', '{"host": "a", "sets": {"s": {"cases": [{"name": "x"}, {"name": "y"}]}}}'),
        set('run.json#host', '"b"'),
        remove('run.json#sets/s/cases/1'),
      );
      expect(await story(wiki)).toEqual(['4 run.json#sets/s/cases', '2 run.json#sets/s/cases', '1 own']);
    },
  );

  it('has the changes to stanzas, to scanned text, and to a source that is gone', async () => {
    const hosts = [set('hosts.conf', 'host=a\nip=1\n\nhost=b\nip=2\n'), set('hosts.conf', 'host=a\nip=1\n')];
    const wiki = await wikiAfter('source_spec=hosts.conf\nrecord_start=host', ...hosts);
    expect(await story(wiki)).toEqual(['3 hosts.conf', '2 hosts.conf', '1 own']);
    await wiki.write([remove('hosts.conf')]);
    expect((await story(wiki))[0]).toBe('4 hosts.conf');
    const scanned = await wikiAfter('source_spec=*.conf\nmatch_spec="""record_start=host\nip=ip=(.*)\n"""', ...hosts);
    expect(await story(scanned)).toEqual(['3 hosts.conf', '2 hosts.conf', '1 own']);
  });

  it('lists rows in its own block once, and can be read while its settings are faulty', async () => {
    const wiki = await wikiAfter('||id||\n||a||', set('View#T', '||id||\n||b||\n'));
    expect(await story(wiki)).toEqual(['2 own', '1 own']);
    await wiki.write([set('View#T', 'conf=Nowhere\n')]);
    expect(await story(wiki, { limit: 1 })).toEqual(['3 own']);
  });

  it('can be queried as of a revision before its page was renamed', async () => {
    const wiki = await wikiAfter('||id||\n||a||', rename('View', 'Board'));
    expect((await wiki.tables.query('Board#T', { rev: 1 })).rows).toMatchObject([{ data: { id: 'a' } }]);
  });
});

it('has the rows that were edited and deleted on disk while nothing watched', async () => {
  const { wiki, save, dir } = await makeWiki({ View: block('source_spec=r/*.json') });
  await wiki.write([set('r/1.json', '{"n": 1}'), set('r/2.json', '{"n": 2}')]);
  save('r/1.json', '{"n": 10}');
  fs.rmSync(path.join(dir, 'r/2.json'));
  expect(await story(wiki)).toEqual(['3 r/2.json', '2 r/1.json', '1 r/1.json r/2.json']);
});

it('is given over HTTP, and shown in the browser without a button that would not revert it', async () => {
  const app = await makeApp({ View: block('source_spec=r/*.json') });
  await app.write([set('r/1.json', '{"n": 1}'), set('r/2.json', '{"n": 2}')]);
  await app.put('r/1.json#n', { data: 5 });
  expect((await app.send('GET', '/history/View:T?limit=1')).json()).toMatchObject({
    revisions: [{ rev: 2, rowsIn: ['r/1.json'], rowsOnly: true }],
    next: 2,
  });
  expect((await app.send('GET', '/history/View:T?rows=false')).json().revisions).toEqual([]);
  const { body } = await app.send('GET', actionUrl('View#T', 'history'));
  expect(body.match(/(?<=In <a [^>]*>)[^<]*/g)).toEqual(['r/1.json', 'r/1.json', 'r/2.json']);
  expect(body).not.toContain('Revert this');
});

it("is listed by the command, whose revert still undoes the block's own last change", async () => {
  const { wiki, dir, text } = await makeWiki();
  for (const edit of [
    set('View', block('source_spec=L')),
    set('View#T', 'source_spec=L\ncols=id\n'),
    set('L', '||id||\n||a||\n'),
  ]) {
    await wiki.write([edit]);
  }
  const run = (...args) => execFileSync(process.execPath, [bin, ...args, '--content', dir], { encoding: 'utf8' });
  const listed = (...flags) => JSON.parse(run('history', 'View#T', '--json', ...flags)).revisions.map(({ rev }) => rev);
  expect([listed(), listed('--no-rows')]).toEqual([
    [3, 2, 1],
    [2, 1],
  ]);
  run('revert', 'View#T');
  expect(text('View')).toBe(block('source_spec=L'));
}, 60_000);
