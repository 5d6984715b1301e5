import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { withFileLock } from '../../src/cli/files/file-lock.js';
import { makeApp } from '../support/app.js';
import { run, start, tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

function makeFiles(files) {
  const folder = makeFolder(files);
  const attempt = (...args) => tbitems(args, { cwd: folder.dir });
  async function out(...args) {
    const { code, stdout, stderr } = await attempt(...args);
    expect(code, stderr).toBe(0);
    return stdout;
  }
  return { ...folder, attempt, out, entries: () => fs.readdirSync(folder.dir, { recursive: true }).sort() };
}

describe('a file outside any wiki', { timeout: 120_000 }, () => {
  test('keeps its other bytes, its mode and its owner, and gets nothing beside it', async () => {
    const { dir, out, text, entries } = makeFiles({ 'app/c.yaml': 'web:\n  image: a # pinned\n' });
    fs.chmodSync(`${dir}/app/c.yaml`, 0o640);
    if (process.geteuid?.() === 0) fs.chownSync(`${dir}/app/c.yaml`, 60001, 60002);
    const { mode, uid, gid } = fs.statSync(`${dir}/app/c.yaml`);
    await out('set', './app/c.yaml:web/image', 'b');
    expect(text('app/c.yaml')).toBe('web:\n  image: b # pinned\n');
    expect(fs.statSync(`${dir}/app/c.yaml`)).toMatchObject({ mode, uid, gid });
    expect(await out('ls', `${dir}/app/c.yaml`)).toBe(`${dir}/app/c.yaml#web\n`);
    expect(entries()).toEqual(['app', 'app/c.yaml']);
  });

  test('may be a dot file, also in a wiki, but a server never has it', async () => {
    const files = { 'tbitems.yaml': '', '.env.local': 'A=1\n', '.github/ci.yml': 'on: push\n' };
    const { out, attempt, text, exists } = makeFiles(files);
    await out('set', '.env.local:A', 'two words');
    await out('set', '.github/ci.yml:on', 'pull');
    await out('set', './.env', 'B=1');
    expect(text('.env.local')).toMatch(/^A=(["'])two words\1\n$/);
    expect([text('.github/ci.yml'), text('.env'), exists('.tbitems')]).toEqual(['on: pull\n', 'B=1\n', false]);
    expect((await attempt('get', './.env:C')).stderr).toBe('tbitems: ./.env has no item "C". Did you mean ./.env#B?\n');
    const url = await (await makeApp(files)).listen();
    expect((await attempt('get', '.env.local', '--url', url)).code).toBe(2);
    expect((await attempt('get', '\uFDD0.env.local', '--url', url)).code).toBe(3);
  });

  test('is written through a symbolic link, and rm takes the link alone', async () => {
    const { dir, out, attempt, text, exists } = makeFiles({
      'a.json': '{"n": 1}',
      'w/tbitems.yaml': '',
      'w/P': '; n: 1\n',
    });
    fs.symlinkSync('a.json', `${dir}/link.json`);
    fs.symlinkSync('w/P', `${dir}/page`);
    await out('set', './link.json:n', '2');
    expect(fs.readlinkSync(`${dir}/link.json`)).toBe('a.json');
    await out('rm', './link.json');
    expect([text('a.json'), exists('link.json')]).toEqual(['{"n": 2}', false]);
    await out('set', './page:n', '2', '--message', 'linked');
    expect(await out('history', './w/P')).toContain('linked');
    expect([(await attempt('rm', './page')).code, exists('w/P')]).toEqual([2, true]);
  });

  test('may have ":" or "#" in its path', async () => {
    const { out, attempt, text } = makeFiles({ 'a:b/c#/x#1.json': '{"k": {"n": 1}}' });
    await out('set', './a:b/c#/x#1.json:k/n', '2');
    await out('set', './a:b/c#/new.txt', 'hello');
    expect(await out('ls', './a:b/c#')).toBe('./a:b/c~23/new.txt\n./a:b/c~23/x~231.json\n');
    expect(await out('get', './a:b/c~23/x~231.json#k/n')).toBe('2\n');
    expect(await out('query', './a:b/c#/*.json', '--cols', 'k.n')).toBe('k.n\n2\n');
    expect((await attempt('rm', './a:b/c#/new.txt:')).code).toBe(3);
    expect(text('a:b/c#/new.txt')).toBe('hello\n');
  });

  test('is a table, alone or by a glob, but only one is changed at a time', async () => {
    const files = { 'r.csv': 'id,ms\na,5\nb,70\n', 'runs/1.json': '{"s": "x"}', 'runs/2.json': '{"s": "y"}' };
    const { out, attempt, text } = makeFiles(files);
    expect(await out('query', './r.csv', 'ms>9', '--resources')).toBe('resource,id,ms\n./r.csv#id=b,b,70\n');
    expect(await out('query', './*/*.json', '--resources')).toBe('resource,s\n./runs/1.json,x\n./runs/2.json,y\n');
    await out('update', './runs/*.json', 's=z', '--filter', 's=x');
    const several = await attempt('update', './runs/*.json', 's=w', '--filter', '(True)');
    expect(several).toMatchObject({ code: 2, stderr: expect.stringContaining('2 files') });
    expect([text('runs/1.json'), text('runs/2.json')]).toEqual(['{"s": "z"}', '{"s": "y"}']);
  });

  test('has no history, and commands that need it say so', async () => {
    const { attempt, entries } = makeFiles({ 'a.json': '{}' });
    const uses = [['history'], ['revert'], ['watch'], ['get', '--rev', '1'], ['query', '--rev', '1']];
    for (const [name, ...flags] of uses) {
      const result = await attempt(name, './a.json', ...flags);
      expect(result, name).toMatchObject({ code: 2, stderr: expect.stringContaining('needs history') });
    }
    expect(entries()).toEqual(['a.json']);
  });

  test('loses no edit of commands that run at once', async () => {
    const { out, text, entries } = makeFiles({ 'list.json': '[0]' });
    const numbers = [1, 2, 3, 4, 5, 6, 7, 8];
    await Promise.all(numbers.map((number) => out('add', './list.json', String(number))));
    expect(JSON.parse(text('list.json')).sort()).toEqual([0, ...numbers]);
    expect(entries()).toEqual(['list.json']);
  });

  test('is not edited while an editor is in the middle of saving it', async () => {
    const { dir, out, text } = makeFiles({ 'a.env': 'A=1\n' });
    const fd = fs.openSync(`${dir}/a.env`, 'a');
    const edited = out('set', './a.env:A', '2');
    for (let line = 0; line < 40; line += 1) {
      fs.writeSync(fd, `B${line}=1\n`);
      await sleep(20);
    }
    fs.closeSync(fd);
    await edited;
    expect(text('a.env')).toMatch(/^A=2\n(?:B\d+=1\n){40}$/);
  });

  test('is named by a path even where a variable names a server', async () => {
    const { dir } = makeFiles({ 'a.json': '{"n": 1}' });
    const env = { TBITEMS_URL: await (await makeApp({})).listen() };
    expect((await tbitems(['get', './a.json:n'], { cwd: dir, env })).stdout).toBe('1\n');
  });
});

describe('the lock on a file', () => {
  const script = (work) => [
    '--input-type=module',
    '-e',
    `import fs from 'node:fs';
     import { withFileLock } from '${new URL('../../dist/cli/files/file-lock.js', import.meta.url)}';
     ${work}`,
  ];

  test('lets one process in at a time', async () => {
    const { dir, text, entries } = makeFiles({ count: '0' });
    const increments = script(`for (let i = 0; i < 100; i += 1) {
      await withFileLock('lock', async () => fs.writeFileSync('count', String(Number(await fs.promises.readFile('count')) + 1)));
    }`);
    const results = await Promise.all([1, 2, 3].map(() => run(process.execPath, increments, { cwd: dir })));
    expect(results.map(({ stderr }) => stderr)).toEqual(['', '', '']);
    expect([text('count'), entries()]).toEqual(['300', ['count']]);
  });

  test('ends with a process that is killed', async () => {
    const { dir, entries } = makeFiles({});
    const killed = script(`await withFileLock('lock', async () => process.kill(process.pid, 'SIGKILL'));`);
    await start(process.execPath, killed, { cwd: dir }).ended;
    expect(entries()).toEqual(['lock']);
    await withFileLock(`${dir}/lock`, async () => {});
    expect(entries()).toEqual([]);
  });
});

test('a dot file has the format that its name stands for, and a folder is no file', async () => {
  const { out, attempt, text } = makeFiles({
    '.editorconfig': '[*]\nindent = 2\n',
    '.profile': 'export A=1\n',
    'd/a': '',
  });
  expect(await out('get', '.editorconfig:*/indent')).toBe('2\n');
  await out('mv', '.profile:A', '--name', 'B');
  expect(text('.profile')).toBe('export B=1\n');
  expect((await attempt('get', './d')).stderr).toBe('tbitems: "./d" is a folder. Name a file in it.\n');
});
