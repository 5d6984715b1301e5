import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeApp } from '../support/app.js';
import { command, run, start, tbitems } from '../support/command.js';
import { hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder } from '../support/wiki.js';

const pages = {
  Lab: '= Boards =\r\n; Owner: ops\r\n{{{Data\r\n||id ||n ||\r\n||a  ||1 ||\r\n||b  ||20||\r\n}}}\r\n',
  'run.json': '{"id": 9007199254740993, "ok": true, "name": "a\\nb", "tries": [1], "sets": [{"ms": 1.50}]}\n',
  'sub/Notes': 'See [[Nowhere]].\nThe café is shut.\n',
};

/** Runs each command on a folder and on a server with the same pages, and requires that the two agree in all. */
async function makeTwins() {
  const [local, served] = [makeFolder(pages), await makeApp(pages)];
  const url = await served.listen();
  const timeless = (result) => ({ ...result, stdout: result.stdout.replace(/\d{4}-[\d-]+T[\d:.]+Z/g, 'TIME') });
  async function both([name, ...args], input = '') {
    const [here, there] = await Promise.all([
      tbitems([name, '--content', local.dir, ...args], { input }),
      tbitems([name, '--url', url, ...args], { input }),
    ]);
    expect(timeless(there)).toEqual(timeless(here));
    for (const page of Object.keys(pages).filter(local.exists)) expect(served.text(page)).toBe(local.text(page));
    return timeless(here);
  }
  return { ...local, both, out: async (args, input) => succeeded(await both(args, input)) };
}

function succeeded({ code, stdout, stderr }) {
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

test('a server that wants a token is answered with the flag that gives one', async () => {
  const url = await (await makeApp(pages, { tokens: ['read:guest:r'] })).listen();
  const result = await tbitems(['get', 'Lab', '--url', url]);
  expect(result).toMatchObject({ code: 6, stderr: expect.stringContaining('--token') });
});

describe('alike on a folder and on a server', () => {
  test('reading', async () => {
    const { out, both } = await makeTwins();
    expect(await out(['get', 'run.json#name'])).toBe('a\nb\n');
    expect(await out(['get', 'run.json#id', '--json'])).toBe('9007199254740993\n');
    expect(await out(['get', 'Lab'])).toBe(pages.Lab);
    expect(await out(['ls', 'sub'])).toBe('sub/Notes\n');
    expect(await out(['query', 'Lab', 'n=~^2'])).toBe('id,n\nb,20\n');
    expect(await out(['search', 'CAFE'])).toBe('resource,snippet\nsub/Notes,See Nowhere. The café is shut.\n');
    expect(await both(['get', 'Lab#Ownr'])).toMatchObject({ code: 3, stderr: expect.stringContaining('Lab#Owner') });
    expect(await both(['check'])).toMatchObject({ code: 1, stdout: expect.stringMatching(/^sub\/Notes:1:5: .*\n$/) });
  });

  test('a plain value keeps its type and its digits', async () => {
    const { out, both, text } = await makeTwins();
    await out(['set', 'run.json#name', '-'], '42\n');
    await out(['update', 'run.json', 'id=-18446744073709551617', 'ok=false', 'new=1', 'list:=[1.0]']);
    await out(['add', 'run.json#sets', 'ms=2.50']);
    expect(await both(['set', 'run.json#ok', 'yes'])).toMatchObject({
      code: 5,
      stderr: expect.stringContaining('true or false'),
    });
    expect((await both(['update', 'run.json#sets', 'ms=1'])).code).toBe(5);
    expect(text('run.json')).toBe(
      '{"id": -18446744073709551617, "ok": false, "name": "42", "tries": [1], "sets": [{"ms": 1.50}, {"ms": 2.50}], "new": "1", "list": [1.0]}\n',
    );
  });

  test('a dry run, a stale version, history and undoing', async () => {
    const { out, both, text } = await makeTwins();
    expect(await out(['rm', 'Lab#id=a', '--dry-run'])).toContain('\n-||a  ||1 ||');
    expect((await both(['set', 'Lab#Owner', 'x', '--if-match', 'old'])).code).toBe(4);
    await out(['set', 'Lab#Owner', '-O2', '--message', 'why']);
    expect(await out(['history', 'Lab#Owner', '--diff'])).toMatch(/^Revision 1 at TIME: why\n.*\n-ops\n.*\+-O2\n/s);
    await out(['revert', 'Lab#Owner']);
    expect(text('Lab')).toBe(pages.Lab);
  });
});

test('slips that would wipe a page, or write a flag, are refused', async () => {
  const { dir, text, exists } = makeFolder(pages);
  const codeOf = async (args, input) => (await tbitems(args, { cwd: dir, input })).code;
  const slips = [
    ['set', 'Lab', 'busy'],
    ['set', 'Lab'],
    ['rm', 'Lab#'],
    ['set', 'Lba:Owner', 'x'],
    ['set', 'Lab#Owner', '--dryrun'],
  ];
  expect(await Promise.all(slips.map((args) => codeOf(args, '')))).toEqual([4, 4, 4, 3, 2]);
  expect(text('Lab')).toBe(pages.Lab);
  expect(await codeOf(['set', 'Lab#Owner', '--', '--dryrun'])).toBe(0);
  expect(text('Lab')).toContain('; Owner: --dryrun\r\n');
  expect(await codeOf(['set', 'Lab'], Buffer.from('\ufeffnéw\n', 'utf16le'))).toBe(0);
  expect(text('Lab')).toBe('néw\n');
  expect([await codeOf(['set', 'a:b#', 'x']), text('a:b')]).toEqual([0, 'x\n']);
  expect([await codeOf(['rm', 'Lab']), exists('Lab')]).toEqual([0, false]);
});

test('a token comes from a flag or a variable, names the author, and is never printed', async () => {
  const { listen, wiki } = await makeApp(pages, { tokens: ['write:ci:s3cret'] });
  const env = { TBITEMS_URL: await listen(), TBITEMS_TOKEN: 'write:ci:s3cret' };
  const results = await Promise.all([
    tbitems(['set', 'Lab#Owner', 'x'], { env }),
    tbitems(['--token', 'wrong-s3cret', 'get', 'Lab'], { env }),
    tbitems(['get', 'Lab', '--tokn=s3cret'], { env }),
    tbitems(['get', 'Lab', '--url', env.TBITEMS_URL.replace('//', '//ci:s3cret@')]),
    tbitems(['get', '--help'], { env }),
    tbitems(['get', 'Lab#Owner', '--content', makeFolder(pages).dir], { env }),
  ]);
  expect(results.map(({ code }) => code)).toEqual([0, 6, 2, 2, 0, 0]);
  expect(JSON.stringify(results)).not.toContain('s3cret');
  expect((await wiki.history('Lab#Owner'))[0].author).toBe('ci');
});

test('long output arrives whole, and a reader that stops early is no failure', async () => {
  const long = 'line\n'.repeat(200_000);
  const { dir } = makeFolder({ Long: long });
  expect(succeeded(await tbitems(['get', 'Long'], { cwd: dir })) === long).toBe(true);
  const script = 'set -o pipefail; "$0" "$1" get Long | head -1';
  expect(succeeded(await run('bash', ['-c', script, process.execPath, command], { cwd: dir }))).toBe('line\n');
});

test('a terminal gets aligned columns, and no control characters', async () => {
  const { dir } = makeFolder({ T: '||name||n||\n||東京||5||\n||\x1b[2J||120||\n' });
  const onTerminal = ['-c', 'import pty, sys; pty.spawn(sys.argv[1:])', process.execPath, command];
  const shown = async (...args) => (await run('python3', [...onTerminal, ...args], { cwd: dir })).stdout;
  expect(await shown('query', 'T')).toBe('name         n\r\n東京         5\r\n\\u001b[2J  120\r\n');
  expect(await shown('get', 'T#1/name')).toBe('\\u001b[2J\r\n');
});

test('watch on a folder reports edits by other commands and on disk', async () => {
  const { dir, save } = makeFolder(pages);
  await tbitems(['set', 'Lab#Owner', 'lee'], { cwd: dir });
  const { child, output, ended } = start(process.execPath, [command, 'watch', '--since', '0'], { cwd: dir });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toMatch(/^1\t\S+\tchanged\tLab#Owner\t$/m);
  save('New', 'text\n');
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toMatch(/\tcreated\tNew\t$/m);
  child.kill('SIGINT');
  expect((await ended).code).toBe(0);
});

test('a local get loads no package of the server, and leaves nothing in the folder', async () => {
  const { dir } = makeFolder(pages);
  const { stdout, stderr } = await tbitems(['get', 'Lab#Owner'], { cwd: dir, env: { NODE_DEBUG: 'module,esm' } });
  expect(stdout).toBe('ops\n');
  expect(stderr).toContain('bin.cjs');
  expect(stderr).not.toMatch(/node_modules\/(?:fastify|undici|libsql|pg|yaml|typebox|string-width)\//);
  expect(fs.readdirSync(dir).sort()).toEqual(['Lab', 'run.json', 'sub']);
});

test('a local get loads no table code but the entry point, and a remote one no parser', async () => {
  const { listen, dir } = await makeApp(pages);
  const modulesLoaded = async (...where) => {
    const args = [path.resolve('dist/cli/main.js'), 'get', 'Lab#Owner', ...where];
    const { stdout, stderr } = await run(process.execPath, args, { env: { NODE_DEBUG: 'esm' } });
    expect(stdout).toBe('ops\n');
    return [...new Set(stderr.match(/(?<=\/dist\/)[\w/-]+\.js/g))];
  };
  const local = await modulesLoaded('--content', dir);
  expect(local.filter((name) => name.startsWith('tables/'))).toEqual(['tables/tables.js']);
  const remote = await modulesLoaded('--url', await listen());
  expect(remote).toContain('client/client.js');
  expect(remote.filter((name) => /^(?:items\/|tables\/|formats\/registry)/.test(name))).toEqual([]);
});

test('--as lists its choices in the help, and refuses others', async () => {
  for (const args of [
    ['get', '--help'],
    ['help', 'set'],
  ]) {
    expect((await tbitems(args)).stdout).toMatch(/choices:\s+"tbmarkup"/);
  }
  const refused = await tbitems(['get', 'Lab', '--as=cobol']);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('Allowed choices are tbmarkup') });
});

test('a plugin that imports the package meets the classes that the command uses', async () => {
  const { dir } = makeFolder({
    Page: '{{Hello}}\n',
    '.plugin.mjs': `import { html } from ${JSON.stringify(path.resolve('dist/index.js'))};
      export const macros = { Hello: { render: () => html\`<b>hi</b>\` } };`,
  });
  const shown = await tbitems(['get', 'Page', '--html', '--plugin', '.plugin.mjs'], { cwd: dir });
  expect(succeeded(shown)).toContain('<b>hi</b>');
});

test('init refuses a folder that has pages', async () => {
  const { dir } = makeFolder({ Lab: 'mine\n' });
  expect((await tbitems(['init', dir])).code).toBe(5);
  expect(fs.readdirSync(dir)).toEqual(['Lab']);
});

test.runIf(hasPostgres('import and export'))('a wiki goes into a database and back, byte for byte', async (context) => {
  const cluster = await startCluster();
  context.onTestFinished(() => cluster.remove());
  const store = ['--store', await cluster.newWiki()];
  const [from, to] = [
    makeFolder({ ...pages, Old: Buffer.from('caf\xe9\r\n', 'latin1') }),
    makeFolder({ Lab: 'other' }),
  ];
  expect(succeeded(await tbitems(['import', from.dir, ...store]))).toBe('Copied 4 pages.\n');
  expect(succeeded(await tbitems(['search', 'cafe', '--glob', 'Old', ...store]))).toContain('Old,café');
  expect((await tbitems(['export', to.dir, ...store])).code).toBe(4);
  succeeded(await tbitems(['export', '--content', to.dir, '--overwrite', ...store]));
  for (const page of [...Object.keys(pages), 'Old']) expect(to.bytes(page)).toEqual(from.bytes(page));
});
