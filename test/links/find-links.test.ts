import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { localApi } from '../../src/cli/local-api.js';
import { Client } from '../../src/client/index.js';
import { openWiki } from '../../src/index.js';
import { tools } from '../../src/mcp/tools.js';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';
import { type Cluster, hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder, makeWiki } from '../support/wiki.js';

const pages = {
  Lab: '= Boards =\n{{{#!Table:Data\n||id ||arch||\n||bbb||arm ||\n||rpi||a64 ||\n}}}\n= Notes =\n[[#Boards]]\n',
  Cites: '= See =\n[[Lab#Notes]] `[[Lab]]` [[Gone]]\n{{Include(Lab#Data/id=rpi/arch)}}\n',
  'n.md': 'Text\n\n[the lab](Lab)\n',
  'bugs.csv': 'n,on\n1,bbb\n2,rpi\n',
  Bugs: '{{{#!Table:T\nsource_spec=bugs.*\nconf=#Base\n}}}\n{{{#!Table:U\nsource_spec=bugs.csv\nconf=#Base\n}}}\n{{{#!Table:Base\nfield=on\nrefers_to=Lab#Data\n}}}\n',
};

const rows = ({ links }) => links.map(({ resource, line, type, target }) => `${resource} ${line} ${type} ${target}`);

test('links lead to an item or to anything in it', async () => {
  const { wiki } = await makeWiki(pages);
  expect(rows(await wiki.links.to('Lab'))).toEqual([
    'Bugs#Base/refers_to 11 table Lab#Data',
    'Cites#See 2 link Lab#Notes',
    'Cites#See 3 include Lab#Data/id=rpi/arch',
    'Lab#Notes 8 link Lab#Boards',
    'n.md 3 link Lab',
    'bugs.csv#n=1/on 2 reference Lab#Data/id=bbb',
    'bugs.csv#n=2/on 3 reference Lab#Data/id=rpi',
  ]);
  expect(rows(await wiki.links.to('Lab:Data/1'))).toEqual([
    'Cites#See 3 include Lab#Data/id=rpi/arch',
    'bugs.csv#n=2/on 3 reference Lab#Data/id=rpi',
  ]);
  expect(rows(await wiki.links.to('bugs.csv'))).toEqual([
    'Bugs#T/source_spec 2 table bugs.csv',
    'Bugs#U/source_spec 6 table bugs.csv',
  ]);
  expect(rows(await wiki.links.to('Gone'))).toEqual(['Cites#See 2 link Gone']);
  expect(await wiki.links.to('Lab', { offset: 4, limit: 2 })).toMatchObject({
    total: 7,
    links: [{ page: 'n.md' }, { line: 2 }],
  });
  await expect(wiki.links.to('Lab#Nope')).rejects.toMatchObject({ code: 'not_found' });
  await expect(wiki.links.to('Lab', { limit: 10_001 })).rejects.toMatchObject({ code: 'bad_request' });
});

test('a table refers to its template', async () => {
  const { wiki } = await makeWiki({ Bug_template: 'a=\n', List: '{{{#!Table:T\nsource_spec=Bug_[0-9]+\n}}}\n' });
  expect(rows(await wiki.links.to('Bug_template'))).toEqual(['List#T 1 table Bug_template']);
});

test('a page that cannot be read is named in every answer', async () => {
  const { wiki } = await makeWiki({ Big: 'x'.repeat(300) }, { limits: { pageBytes: 200 } });
  for (const _ of [1, 2]) expect((await wiki.links.to('A')).problems).toMatchObject([{ resource: 'Big' }]);
});

test('the answer follows the disk, also when the index has no room to be kept', async () => {
  for (const limits of [{}, { cacheBytes: 1 }]) {
    const { wiki, save } = await makeWiki({ A: '', B: '[[A]]\n' }, { limits });
    expect((await wiki.links.to('A')).total).toBe(1);
    save('C', '[[A]] [[A]]\n');
    await expect.poll(async () => (await wiki.links.to('A')).total, { timeout: 10_000 }).toBe(3);
  }
});

const withPostgres = hasPostgres('links in PostgreSQL');
let cluster: Cluster;
beforeAll(async () => {
  if (withPostgres) cluster = await startCluster();
});
afterAll(() => cluster?.remove());

describe.each(withPostgres ? ['folder', 'database'] : ['folder'])('in a %s', (kind) => {
  test('a link that another user of the store has just written is found, and follows a rename', async () => {
    const location = kind === 'folder' ? makeFolder().dir : await cluster.newWiki();
    const [one, other] = [await openWiki(location), await openWiki(location)];
    onTestFinished(() => Promise.all([one.close(), other.close()]));
    await one.write([{ op: 'set', resource: 'A', content: 'a\n' }]);
    expect((await one.links.to('A')).total).toBe(0);
    await other.write([{ op: 'set', resource: 'C', content: '[[A]]\n' }]);
    expect((await one.links.to('A')).total).toBe(1);
    await other.write([{ op: 'set', resource: 'D', content: '[[A]]\n' }]);
    const { revision } = await one.write([{ op: 'rename', resource: 'A', name: 'B', updateLinks: true }]);
    expect(revision).toBe(4);
    for (const page of ['C', 'D']) expect((await other.item(page)).getContent()).toBe('[[B]]\n');
  });
});

test('the client lists links, and is told what a rename could not keep', async () => {
  const app = await makeApp(pages);
  const client = new Client(await app.listen());
  onTestFinished(() => client.close());
  expect(await client.links('Lab#Notes')).toEqual({
    links: [{ page: 'Cites', resource: 'Cites#See', line: 2, target: 'Lab#Notes', type: 'link' }],
    total: 1,
  });
  const { linkProblems } = await client.write([{ op: 'move', resource: 'bugs.csv', to: 'old.csv', updateLinks: true }]);
  expect(linkProblems).toMatchObject([{ resource: 'Bugs', line: 2 }]);
  expect(app.text('Bugs')).toContain('source_spec=old.csv\n');
});

test('the command lists links, and mv updates them unless it is told not to', async () => {
  const { dir, text, exists } = makeFolder({ A: '= S =\nx\n', B: '', C: '[[A#S]]\n' });
  const run = (...args) => tbitems([...args, '--content', dir]);
  expect((await run('links', 'A', '--csv')).stdout).toMatch(/^resource,line,type,target\r?\nC,1,link,A#S\r?\n$/);
  await run('mv', 'A:S', 'A:T');
  expect(text('C')).toBe('[[A#T]]\n');
  await run('mv', 'A:T', 'B');
  await run('mv', 'B', 'old/');
  expect(text('C')).toBe('[[old/B#T]]\n');
  await run('mv', 'old/B', '--name', 'D', '--no-update-links');
  expect([exists('D'), text('C')]).toEqual([true, '[[old/B#T]]\n']);
}, 60_000);

test('an agent lists links, and renames with updateLinks', async () => {
  const app = await makeApp({ A: '', C: '[[A]]\n' });
  const api = localApi(app);
  expect(await tools.links.run(api, { resource: 'A' })).toMatchObject({ links: [{ page: 'C' }] });
  await tools.write.run(api, { edits: [{ op: 'rename', resource: 'A', name: 'B', updateLinks: true }] });
  expect(app.text('C')).toBe('[[B]]\n');
});
