import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { defaultLimits } from '../../../src/limits.js';
import { change, put, soon, storyOf, textOf } from '../pages.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

describe('reading', () => {
  it('sees an edit of the same size that left every time as it was', async () => {
    const folder = scratchFolder({ P: 'one' });
    const store = await folder.open();
    // A file system that counts whole seconds, whose clock does not move on during the test.
    const second = Math.floor(Date.now() / 1000) * 1000;
    const frozen = Object.assign(fs.statSync(folder.at('P')), { mtimeMs: second, ctimeMs: second });
    vi.spyOn(Date, 'now').mockReturnValue(second + 900);
    for (const stat of ['statSync', 'lstatSync'] as const) vi.spyOn(fs, stat).mockReturnValue(frozen);
    const known = await store.read('P');
    folder.save('P', 'two');
    expect(`${(await store.read('P', known))?.bytes}`).toBe('two');
  });

  it('does not open a settled page again, yet sees an edit whose time was set back', async () => {
    const folder = scratchFolder({ P: 'one' });
    const backdate = () => fs.utimesSync(folder.at('P'), 1000.5, 1000.5);
    backdate();
    const store = await folder.open();
    const known = await store.read('P');
    const opens = vi.spyOn(fs, 'openSync');
    await soon(async () => {
      opens.mockClear();
      await store.read('P', known);
      return opens.mock.calls.length;
    }).toBe(0);
    folder.save('P', 'two');
    backdate();
    expect(`${(await store.read('P', known))?.bytes}`).toBe('two');
  });

  it('refuses a page that is too large without opening it', async () => {
    const store = await scratchFolder({ P: '12345' }).open({ limits: { ...defaultLimits, pageBytes: 4 } });
    const opens = vi.spyOn(fs, 'openSync');
    await expect(store.read('P')).rejects.toMatchObject({ code: 'too_large' });
    expect(opens).not.toHaveBeenCalled();
  });

  it('takes only regular files with page names for pages, and creates nothing', async () => {
    const folder = scratchFolder({ P: '1', '.dot': '1', '.git/config': '1', 'back\\slash': '1' });
    execFileSync('mkfifo', [folder.at('Pipe')]);
    if (process.platform === 'linux') fs.writeFileSync(Buffer.from(folder.at('caf\xe9'), 'latin1'), 'not UTF-8');
    const store = await folder.open();
    await store.watch(() => {});
    expect([await store.list(), await store.read('Pipe')]).toEqual([['P'], undefined]);
    expect(fs.existsSync(folder.at('.tbitems'))).toBe(false);
    await expect(put(store, 'Pipe', '1')).rejects.toMatchObject({ code: 'bad_request' });
  });

  it('names a folder that is missing', async () => {
    const folder = scratchFolder();
    fs.rmdirSync(folder.dir);
    await expect(folder.open()).rejects.toThrow(/is not a folder/);
    fs.mkdirSync(folder.dir);
  });
});

describe('writing', () => {
  it('keeps the mode and the owner, and leaves nothing else behind', async () => {
    const folder = scratchFolder({ P: '1', Gone: '1' });
    fs.chmodSync(folder.at('P'), 0o766);
    if (process.getuid?.() === 0) fs.chownSync(folder.at('P'), 1234, 2345);
    const { mode, uid, gid } = fs.statSync(folder.at('P'));
    await (await folder.open()).commit([change({ P: ['1', '2'], Gone: ['1', undefined] })]);
    expect(fs.statSync(folder.at('P'))).toMatchObject({ mode, uid, gid });
    expect(folder.files()).toEqual({ P: '2' });
  });

  it('keeps its state out of git', async () => {
    const folder = scratchFolder();
    await put(await folder.open(), 'P', '1');
    const git = (...args: string[]) => execFileSync('git', args, { cwd: folder.dir, env: { PATH: process.env.PATH } });
    git('init', '--quiet');
    expect(`${git('status', '--porcelain')}`).toBe('?? P\n');
  });

  it('refuses a read-only file or folder, even for root', async () => {
    const folder = scratchFolder({ P: '1', Q: '1' });
    fs.chmodSync(folder.at('P'), 0o444);
    fs.mkdirSync(folder.at('closed'), 0o555);
    const store = await folder.open();
    for (const pages of [{ P: ['1', '2'] }, { P: ['1', undefined] }, { 'closed/a/b': [undefined, '1'] }] as const) {
      const commit = store.commit([change({ Q: ['1', '2'], ...pages })]);
      await expect(commit).rejects.toMatchObject({ code: 'read_only' });
    }
    expect(folder.files()).toEqual({ P: '1', Q: '1', closed: 'an empty folder' });
  });

  it('serves a read-only folder', async () => {
    const folder = scratchFolder({ P: '1' });
    fs.chmodSync(folder.dir, 0o555);
    const store = await folder.open({ follow: true });
    expect([await textOf(store, 'P'), await store.list(), await storyOf(store, 'P')]).toEqual(['1', ['P'], []]);
    await expect(put(store, 'P', '2')).rejects.toMatchObject({ code: 'read_only' });
    expect([fs.readdirSync(folder.dir), folder.errors]).toEqual([['P'], []]);
  });
});

describe('symbolic links', () => {
  it('follows none to outside, to a dot file or in a circle', async () => {
    const outside = scratchFolder({ secret: 'x' });
    const folder = scratchFolder({ P: '1', '.git/config': 'x' });
    const links = {
      Out: outside.at('secret'),
      Dangling: outside.at('new'),
      dir: outside.dir,
      Dot: '.git/config',
      Loop: 'Loop',
    };
    for (const [name, target] of Object.entries(links)) folder.link(name, target);
    const store = await folder.open();
    for (const page of ['Out', 'Dangling', 'dir/secret', 'dir/new/P', 'Dot', 'Loop']) {
      await expect(store.read(page)).rejects.toMatchObject({ code: 'forbidden' });
      await expect(store.commit([change({ [page]: [undefined, '1'] })])).rejects.toMatchObject({ code: 'forbidden' });
    }
    expect([await store.list(), outside.files()]).toEqual([['P'], { secret: 'x' }]);
  });

  it('follows them into an allowed path, but not to its dot files or its namesakes', async () => {
    const outside = scratchFolder({ 'open/P': '1', 'open/.env': 'x', 'opener/P': 'x' });
    const folder = scratchFolder();
    for (const target of ['open', 'open/.env', 'opener']) folder.link(target.replace('/.', '-'), outside.at(target));
    const store = await folder.open({ allowPaths: [outside.at('open')] });
    await put(store, 'open/P', '2');
    expect([await store.list(), outside.files()['open/P']]).toEqual([['open/P'], '2']);
  });

  it('lists linked folders without going round in circles', async () => {
    const folder = scratchFolder({ 'a/P': '1' });
    folder.link('b', 'a');
    folder.link('a/up', '..');
    expect(await (await folder.open()).list()).toEqual(['a/P', 'b/P']);
  });

  it('writes through a link, deletes only the link, and reports every name of a file', async () => {
    const folder = scratchFolder({ 'a/P': '1' });
    folder.link('Link', 'a/P');
    folder.link('b', 'a');
    folder.link('Soon', 'a/New');
    const store = await folder.open();
    const reported: string[] = [];
    await store.watch((pages) => reported.push(...pages));
    await put(store, 'Link', '2');
    expect(new Set(reported)).toEqual(new Set(['Link', 'a/P', 'b/P']));
    await put(store, 'Soon', 'new');
    expect(await store.list()).toEqual(['Link', 'Soon', 'a/New', 'a/P', 'b/New', 'b/P']);
    await put(store, 'Link', undefined);
    expect(folder.files()).toEqual({ 'a/P': '2', 'a/New': 'new', b: '-> a', Soon: '-> a/New' });
  });

  it('refuses two names of one file in a commit, but deletes a link beside its target', async () => {
    const folder = scratchFolder({ P: '1' });
    folder.link('Link', 'P');
    const store = await folder.open();
    for (const group of [
      [change({ P: ['1', '2'] }), change({ Link: ['1', '3'] })],
      [change({ Link: ['1', undefined] }), change({ Link: [undefined, '3'] })],
    ]) {
      await expect(store.commit(group)).rejects.toMatchObject({ code: 'bad_request' });
    }
    await store.commit([change({ P: ['1', undefined], Link: ['1', undefined] })]);
    expect(folder.files()).toEqual({});
  });
});
