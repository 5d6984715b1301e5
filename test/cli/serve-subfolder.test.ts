import fs from 'node:fs';
import { expect, test } from 'vitest';
import { connect } from '../mcp/connect.js';
import { command, start, tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

const pages = {
  'tbitems.yaml': 'formats:\n  "r#1/*.data": yaml\nignore: ["r#1/*.tmp", build]\n',
  Secret: '; pin: 1234\n',
  'r#1/x.data': 'k: 1\n',
  'r#1/y.tmp': 'left over\n',
  'r#1/Notes': '; a: 1\n{{Include(Secret)}} {{Include(../Secret)}} {{Include(Leak)}}\n',
  'build/Out': 'made\n',
};

function makeWikiAbove() {
  const made = makeFolder(pages);
  fs.symlinkSync('../Secret', `${made.dir}/r#1/Leak`);
  const fromTop = async (...args) => {
    const { code, stdout, stderr } = await tbitems(args, { cwd: made.dir });
    expect(code, stderr).toBe(0);
    return stdout;
  };
  return { ...made, fromTop };
}

async function serveIn(cwd) {
  const { output } = start(process.execPath, [command, 'serve', '--port', '0'], { cwd });
  await expect.poll(() => output.stdout + output.stderr, { timeout: 30_000 }).toContain('http:');
  const url = /at (http:\S+)\/ /.exec(output.stdout)[1];
  return async (path, method = 'GET', body = undefined, headers = {}) => {
    const reply = await fetch(url + path, { method, body, headers });
    return { status: reply.status, text: await reply.text() };
  };
}

test('serve offers the subfolder alone, under the history and settings above', { timeout: 120_000 }, async () => {
  const { dir, exists, text, fromTop } = makeWikiAbove();
  await fromTop('set', 'Secret:pin', '12345');
  const send = await serveIn(`${dir}/r#1`);
  const json = async (...args) => JSON.parse((await send(...args)).text);
  expect((await json('/items')).pages.map(({ name }) => name)).toEqual(['Notes', 'x.data']);

  const put = () => send('/items/x.data%23k?message=below', 'PUT', '2', { 'idempotency-key': 'once' });
  const first = await put();
  expect([first.status, text('r#1/x.data'), exists('r#1/.tbitems')]).toEqual([200, 'k: 2\n', false]);
  await fromTop('set', './r#1/x.data:k', '3');
  expect([await put(), text('r#1/x.data')]).toEqual([first, 'k: 3\n']);
  expect(await fromTop('history', './r#1/x.data')).toContain('below');
  const { changes } = await json('/changes?since=0');
  expect(changes.find(({ message }) => message === 'below')).toMatchObject({ page: 'x.data', resources: ['x.data#k'] });

  const revisions = Array.from({ length: changes.at(-1).rev }, (_, index) => `/revisions/${index + 1}`);
  const ways = [
    '/items/Secret',
    '/items/..%2FSecret',
    '/items/Leak',
    '/files/Leak',
    '/items/Leak?rev=2',
    '/history/Leak',
  ];
  const views = [
    '/wiki/Notes',
    '/search?q=pin',
    '/changes?since=0',
    '/diff?from=1&to=3',
    '/tables?source_spec=.*',
    '/check',
  ];
  for (const path of [...ways, ...views, ...revisions]) expect((await send(path)).text, path).not.toContain('1234');
  for (const path of views) expect((await send(path)).status, path).toBe(200);
  expect((await send('/items/Leak%23pin', 'PUT', '0')).status).toBe(403);
  expect((await send('/items/tbitems.yaml', 'PUT', 'ignore: []\n')).text).toContain('second wiki');

  const edits = ['Secret2', 'r~231/Both'].map((resource) => ({ op: 'set', resource, content: 'text' }));
  const { revision } = await (await connect(['mcp'], dir)).call('write', { edits });
  expect((await send(`/revisions/${revision}/undo`, 'POST')).text).toContain('outside this folder');
  expect(exists('r#1/Both')).toBe(true);

  fs.writeFileSync(`${dir}/tbitems.yaml`, 'formats:\n  "r#1/*.data": cobol\n');
  await expect.poll(async () => (await send('/check')).text).toContain('cobol');
});

test('mcp does too', { timeout: 60_000 }, async () => {
  const { dir, exists, text } = makeWikiAbove();
  const { call } = await connect(['mcp'], `${dir}/r#1`);
  expect(await call('get', { resource: 'Secret' })).toMatchObject({ code: 'not_found' });
  const { revision } = await call('write', { edits: [{ op: 'set', resource: 'Notes#a', content: '2' }] });
  expect(text('r#1/Notes')).toContain('; a: 2');
  expect(await call('undo', { rev: revision })).toMatchObject({ stored: true });
  expect([text('r#1/Notes'), exists('r#1/.tbitems'), exists('.tbitems')]).toEqual([pages['r#1/Notes'], false, true]);
});

test('a folder that the wiki ignores is offered as a wiki of its own', { timeout: 60_000 }, async () => {
  const { call } = await connect(['mcp'], `${makeWikiAbove().dir}/build`);
  expect(await call('outline', {})).toMatchObject({ pages: [{ name: 'Out' }] });
});
