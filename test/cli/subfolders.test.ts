import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { findWiki } from '../../src/cli/files/find-wiki.js';
import { command, start, tbitems } from '../support/command.js';
import { makeFolder } from '../support/wiki.js';

const pages = {
  'tbitems.yaml': 'formats:\n  "**/*.data": yaml\n',
  Top: '; a: 1\nA rattle. [[Nowhere]]\n',
  'runs/r.json': '{"s": 1, "note": "a rattle"}\n',
  'runs/x.data': 'k: 1\n',
  'runs/deep/Notes': 'See [[Gone]].\n',
};

/** Runs commands in a folder of the wiki. `out` requires that one succeeds. */
function inFolder(dir, folder, env = {}) {
  const run = (...args) => tbitems(args, { cwd: path.join(dir, folder), env });
  async function out(...args) {
    const { code, stdout, stderr } = await run(...args);
    expect(code, stderr).toBe(0);
    return stdout;
  }
  return { run, out, json: async (...args) => JSON.parse(await out(...args)) };
}

describe('in a subfolder', { timeout: 120_000 }, () => {
  test('the wiki above gives the lock, the history and the settings', async () => {
    const { dir, exists, text } = makeFolder(pages);
    const { out } = inFolder(dir, 'runs');
    await out('set', 'x.data:k', '2', '--message', 'from below');
    await out('set', '../Top:a', '2', '--message', 'upwards');
    await inFolder('/', '').out('set', `${dir}/runs/r.json:s`, '2', '--message', 'from afar');
    expect([text('runs/x.data'), exists('runs/.tbitems')]).toEqual(['k: 2\n', false]);
    const top = inFolder(dir, '');
    expect(await top.out('history', 'runs/x.data')).toContain('from below');
    expect(await top.out('history', 'Top')).toContain('upwards');
    expect(await out('history', 'r.json', '--diff')).toMatch(/from afar\n--- a\/r.json/);
    expect(await out('show')).toContain('--- a/r.json');
    expect(await out('undo', '--json')).toContain('"page": "r.json"');
  });

  test('names are printed as they would be given', async () => {
    const { dir } = makeFolder(pages);
    const { run, out, json } = inFolder(dir, 'runs');
    expect(await out('ls')).toBe('deep/Notes\nr.json\nx.data\n');
    expect(await out('ls', '..')).toContain('../Top\n');
    expect(await out('ls', 'r.json')).toBe('r.json#s\nr.json#note\n');
    expect(await json('get', '../Top', '--full')).toMatchObject({ resource: '../Top', name: '../Top' });
    expect(await out('get', 'r.json', '--bytes')).toBe(pages['runs/r.json']);
    expect(await out('query', '*.json', '--resources', '--cols', 's')).toBe('resource,s\nr.json,1\n');
    expect(await out('query', '.*json', '--cols', 's')).toBe('s\n1\n');
    expect((await json('search', 'rattle', '--json')).hits.map((hit) => hit.resource)).toEqual([
      expect.stringMatching(/^r\.json/),
    ]);
    expect((await run('check')).stdout).toMatch(/^deep\/Notes:1:5: .*\n$/);
    expect(await out('set', 'r.json:s', '2', '--dry-run')).toMatch(/^--- a\/r.json\n\+\+\+ b\/r.json\n/);
    expect((await run('get', 'r.json:not')).stderr).toBe(
      'tbitems: r.json has no item "not". Did you mean r.json#note?\n',
    );
    expect((await run('get', 'r.jsn')).stderr).toBe('tbitems: There is no page "r.jsn". Did you mean r.json?\n');
  });

  test('at the top too, the target of mv may be a path', async () => {
    const { dir, text } = makeFolder(pages);
    await inFolder(dir, '').out('mv', 'Top', './runs/Top');
    expect(text('runs/Top')).toBe(pages.Top);
  });

  test('watch reports this folder alone', async () => {
    const { dir } = makeFolder(pages);
    const { out } = inFolder(dir, 'runs');
    await out('set', '../Top:a', '2');
    await out('set', 'r.json:s', '2');
    const { output } = start(process.execPath, [command, 'watch', '--since', '0'], { cwd: `${dir}/runs` });
    await expect.poll(() => output.stdout, { timeout: 30_000 }).toMatch(/\tchanged\tr.json#s\t$/m);
    expect(output.stdout).not.toContain('Top');
  });

  test.each(['a:b', 'c#1', 'd[1]*'])('a folder may be called %s', async (name) => {
    const { dir } = makeFolder({ ...pages, [`${name}/r.json`]: '{"s": 1}', a: '; x: 1\n', 'd1/r.json': '{"s": 9}' });
    const { out } = inFolder(dir, name);
    await out('set', 'r.json:s', '2');
    expect(await out('ls')).toBe('r.json\n');
    const top = inFolder(dir, '');
    const printed = await top.out('ls', `./${name}/r.json`);
    expect(await top.out('get', printed.trim())).toBe('2\n');
    if (!name.includes('#')) expect(await out('query', '*.json')).toBe('s\n2\n');
  });

  test('--content names the wiki exactly, and no path leads out of it', async () => {
    const { dir, exists } = makeFolder(pages);
    const { run, out } = inFolder(dir, 'runs');
    expect(await out('get', 'Top:a', '--content', '..')).toBe('1\n');
    expect(await out('get', './r.json:s', '--content', '..')).toBe('1\n');
    expect((await run('get', '../Top', '--content', '.')).code).toBe(2);
    await out('set', 'r.json:s', '2', '--content', '.', '--message', 'nested');
    expect([exists('runs/.tbitems'), exists('.tbitems')]).toEqual([true, false]);
    // The nearest wiki wins from now on.
    expect(await out('history', 'r.json')).toContain('nested');
  });

  test('a new sample wiki is found from its folders, and from outside', async () => {
    const { dir, exists } = makeFolder();
    await inFolder(dir, '').out('init', 'wiki');
    await inFolder(dir, 'wiki/runs').out('set', 'run-0412.json:status', 'PASS');
    await inFolder(dir, '').out('set', 'wiki/Lab:Owner', 'qa');
    expect([exists('wiki/runs/.tbitems'), exists('.tbitems')]).toEqual([false, false]);
  });
});

describe('a wiki above is passed over', () => {
  const real = (files) => fs.realpathSync(makeFolder(files).dir);

  test('if it is the home folder, unless that has settings', ({ onTestFinished }) => {
    const home = real({ '.tbitems/lock': '', 'work/a': '' });
    expect(findWiki(`${home}/work`)).toBe(home);
    vi.stubEnv('HOME', home);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect([findWiki(`${home}/work`), findWiki(home)]).toEqual([undefined, home]);
    fs.writeFileSync(`${home}/tbitems.yaml`, '');
    expect(findWiki(`${home}/work`)).toBe(home);
  });

  test('from a dot folder, and if it is a folder like /tmp', () => {
    const wiki = real({ 'tbitems.yaml': '', '.github/x/a': '', 'work/a': '' });
    expect(findWiki(`${wiki}/.github/x`)).toBeUndefined();
    fs.chmodSync(wiki, 0o1777);
    expect(findWiki(`${wiki}/work`)).toBeUndefined();
  });

  test.runIf(process.geteuid?.() === 0)("if it is another user's, and the folder is private", () => {
    const wiki = real({ 'tbitems.yaml': '', 'work/a': '' });
    fs.chownSync(wiki, 60001, 60001);
    fs.chmodSync(`${wiki}/work`, 0o755);
    expect(findWiki(`${wiki}/work`)).toBe(wiki);
    fs.chmodSync(`${wiki}/work`, 0o700);
    expect(findWiki(`${wiki}/work`)).toBeUndefined();
  });
});
