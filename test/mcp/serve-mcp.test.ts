import fs from 'node:fs';
import { expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';
import { connect } from './connect.js';

const pages = { Lab: '= Boards =\n||id||state||\n||a||idle||\n||b||busy||\n', 'n.json': '{"n": 9007199254740993}\n' };
const edits = [{ op: 'set', resource: 'Lab#id=a/state', content: 'gone' }];

test('write says that a record changes its format', async () => {
  const { dir } = await makeApp({ Rig: 'ip=1\n' });
  const { call } = await connect(['mcp', '--content', dir]);
  const { formatChanges } = await call('write', { edits: [{ op: 'append', resource: 'Rig', content: 'Words' }] });
  expect(formatChanges).toMatchObject([{ resource: 'Rig', from: 'tbattr', to: 'tbmarkup' }]);
});

test.each(['--content', '--url'])('the tools work with %s', async (where) => {
  const wiki = await makeApp(pages);
  const { client, call, text } = await connect(['mcp', where, where === '--url' ? await wiki.listen() : wiki.dir]);
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual([
    'outline',
    'get',
    'query',
    'search',
    'links',
    'history',
    'check',
    'write',
    'act',
    'revision',
    'diff',
    'undo',
  ]);
  expect((await call('outline', {})).total).toBe(2);
  expect((await call('outline', { resource: 'Lab', depth: 1 })).items).toMatchObject([{ resource: 'Lab#Boards' }]);
  expect(await text('get', { resource: 'n.json' })).toContain('"data":{"n":9007199254740993}');
  expect((await call('query', { resource: 'Lab', filter: ['state=busy'] })).rows).toMatchObject([
    { data: { id: 'b' } },
  ]);

  expect(await call('write', { edits, dryRun: true })).toMatchObject({
    revision: null,
    diff: expect.stringContaining('+||a||gone||'),
  });
  expect(wiki.text('Lab')).toBe(pages.Lab);
  await call('write', { edits });
  expect(wiki.text('Lab')).toContain('||a||gone||');
  expect((await call('search', { q: 'gone' })).hits).toMatchObject([{ resource: 'Lab#__table1/id=a' }]);

  expect(await client.callTool({ name: 'get', arguments: { resource: 'Lab#Bords' } })).toMatchObject({ isError: true });
  expect(await call('get', { resource: 'Lab#Bords' })).toMatchObject({ code: 'not_found', candidates: ['Lab#Boards'] });
  expect(await call('write', { edits, dry_run: true })).toMatchObject({ code: 'bad_request' });
  const rounded = [{ op: 'set', resource: 'n.json#n', data: 2 ** 60 }];
  expect(await call('write', { edits: rounded })).toMatchObject({ code: 'unrepresentable' });
});

test('the entry in the docs offers the wiki read-only', async () => {
  const { dir, text } = makeFolder(pages);
  const { args } = JSON.parse(/```json(.*?)```/s.exec(fs.readFileSync('docs/mcp.md', 'utf8'))[1]).mcpServers.wiki;
  const { client, call } = await connect(args.map((word) => (word === '/srv/wiki' ? dir : word)));
  const { tools } = await client.listTools();
  expect(tools.filter(({ name, annotations }) => /write|act/.test(name) || !annotations.readOnlyHint)).toEqual([]);
  expect(await call('query', { resource: 'Lab' })).toMatchObject({ writable: false });
  expect(await call('act', { resource: 'Lab', action: 'remove_record', id: 0 })).toMatchObject({ code: 'read_only' });
  expect(await call('write', { edits })).toMatchObject({ code: 'read_only' });
  expect(text('Lab')).toBe(pages.Lab);
});

test('standard output holds only answers, also to calls that were sent just before the input ended', async () => {
  const plugin = 'console.log("noise"); export const macros = { M: { render: () => "" } };';
  const { dir } = makeFolder({ ...pages, '.plugin.mjs': plugin });
  const input = `${JSON.stringify({ jsonrpc: '2.0', id: 7, method: 'tools/call', params: { name: 'write', arguments: { edits } } })}\n`;
  const { code, stdout, stderr } = await tbitems(['mcp', '--plugin', '.plugin.mjs'], { cwd: dir, input });
  expect([code, stderr]).toEqual([0, 'noise\n']);
  expect(JSON.parse(JSON.parse(stdout).result.content[0].text).revision).toBe(1);
});
