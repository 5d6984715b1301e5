import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Sqlite } from '../../../src/store/folder/sqlite.js';
import { PageChanged, type PageStore } from '../../../src/store/page-store.js';
import { change, feedOf, put, storyOf, textOf } from '../pages.js';
import { startScript } from '../processes.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

const pages: Parameters<typeof change>[0] = {
  A: ['a', 'A'],
  'sub/B': ['b', 'B'],
  'new/deep/C': [undefined, 'C'],
  Gone: ['g', undefined],
};
const none = { A: 'a', 'sub/B': 'b', Gone: 'g' };
const all = { A: 'A', 'sub/B': 'B', 'new/deep/C': 'C' };
const feedOfAll = ['write changed A', 'write deleted Gone', 'write created new/deep/C', 'write changed sub/B'];

/** The calls that change what is on disk. A crash between two others leaves what a crash before the next of these does. */
const changing = ['writeFileSync', 'mkdirSync', 'fsync', 'renameSync', 'unlinkSync'];
const operations = [...changing, 'openSync', 'readSync', 'lstatSync', 'fstatSync', 'accessSync', 'rmdirSync'];

async function expectAllOrNone(folder: ReturnType<typeof scratchFolder>, store: PageStore) {
  const stored = (await textOf(store, 'A')) === 'A';
  expect(folder.files()).toEqual(stored ? all : none);
  expect(await feedOf(store)).toEqual(stored ? feedOfAll : []);
  expect(await put(store, 'A', 'next')).toBe(stored ? 2 : 1);
  return stored;
}

/** Fails the file operations and database commits that `fails` picks by their number, as a full disk would. */
function injectErrors(fails: (count: number) => boolean) {
  let count = 0;
  const check = () => {
    count += 1;
    if (fails(count)) throw Object.assign(new Error('injected'), { code: 'ENOSPC' });
  };
  const calls = fs as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (const name of operations) {
    const real = calls[name] as (...args: unknown[]) => unknown;
    vi.spyOn(calls, name).mockImplementation((...args) => {
      check();
      return real(...args);
    });
  }
  const exec = Sqlite.prototype.exec;
  vi.spyOn(Sqlite.prototype, 'exec').mockImplementation(function (this: Sqlite, text) {
    if (text === 'COMMIT') check();
    exec.call(this, text);
  });
  return () => count;
}

describe('a write of many pages', () => {
  it.each([
    ['once', (count: number, first: number) => count === first],
    ['from there on', (count: number, first: number) => count >= first],
  ])('is all or nothing, as it answered, when any operation fails %s', async (_, fails) => {
    const folder = scratchFolder();
    const outcomes = new Set<boolean>();
    for (let first = 1, reached = true; reached; first += 1) {
      for (const entry of fs.readdirSync(folder.dir)) fs.rmSync(folder.at(entry), { recursive: true });
      for (const [page, text] of Object.entries(none)) folder.save(page, text);
      const store = await folder.open();
      const count = injectErrors((number) => fails(number, first));
      const error = await store.commit([change(pages)]).then(
        () => undefined,
        (thrown) => thrown,
      );
      reached = count() >= first;
      vi.restoreAllMocks();
      if (error)
        expect(error).toMatchObject({ code: 'storage_failed', message: expect.stringMatching(/Free some space/) });
      // Any write first ends the one before, which takes with it the files that a failed undo had to leave.
      await expect(store.commit([change({ A: ['stale', 'x'] })])).rejects.toBeInstanceOf(PageChanged);
      await store.close();
      const restarted = await folder.open();
      expect(await expectAllOrNone(folder, restarted), `operation ${first}`).toBe(!error);
      await restarted.close();
      outcomes.add(!error);
    }
    expect(outcomes.size).toBe(2);
  });

  it('flushes the journal and the new bytes before any rename, and every folder before it is finished', async () => {
    const folder = scratchFolder(none);
    const store = await folder.open();
    await storyOf(store, 'A');
    const log: string[] = [];
    const names = new Map<number, string>();
    const { openSync, fsync, renameSync } = fs;
    vi.spyOn(fs, 'openSync').mockImplementation((file, ...rest) => {
      const fd = openSync(file, ...rest);
      names.set(fd, `${file}`.endsWith('.tmp') ? 'spare' : `/${path.relative(folder.dir, `${file}`)}`);
      return fd;
    });
    vi.spyOn(fs, 'fsync').mockImplementation((fd, done) =>
      fsync(fd, (error) => {
        log.push(names.get(fd) as string);
        done(error);
      }),
    );
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      log.push('rename');
      renameSync(from, to);
    });
    await store.commit([change(pages)]);
    expect([5, 4, 4, 9].map((length) => log.splice(0, length).sort())).toEqual([
      ['/.tbitems', '/.tbitems/history.db-wal', 'spare', 'spare', 'spare'],
      ['rename', 'rename', 'rename', 'rename'],
      ['/', '/new', '/new/deep', '/sub'],
      ['/.tbitems/history.db-wal'],
    ]);
  });

  it('gives way to an edit made on disk between its renames', async () => {
    const folder = scratchFolder(none);
    const store = await folder.open();
    const { renameSync } = fs;
    vi.spyOn(fs, 'renameSync').mockImplementationOnce((from, to) => {
      renameSync(from, to);
      folder.save('sub/B', 'edited');
    });
    await expect(store.commit([change(pages)])).rejects.toBeInstanceOf(PageChanged);
    expect(folder.files()).toEqual({ ...none, 'sub/B': 'edited' });
  });

  it('is not seen before it is finished', async () => {
    const folder = scratchFolder(none);
    const store = await folder.open();
    const seen: Promise<unknown>[] = [];
    const { renameSync } = fs;
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      renameSync(from, to);
      seen.push(Promise.all(Object.keys(pages).map((page) => textOf(store, page))));
    });
    await store.commit([change(pages)]);
    expect(await Promise.all(seen)).toEqual(Array(4).fill(['a', 'b', undefined, 'g']));
  });
});

/** Runs a script in a process that is killed just before the nth of these calls. Answers whether it got that far. */
async function crash(
  dir: string,
  calls: string[],
  nth: number,
  script = `await (await open()).commit([change(${JSON.stringify(pages)})]);`,
) {
  const { ended, output } = startScript(
    dir,
    `let count = 0;
     for (const name of ${JSON.stringify(calls)}) {
       const real = fs[name];
       fs[name] = (...args) => (++count === ${nth} && process.kill(process.pid, 'SIGKILL'), real(...args));
     }
     ${script}`,
  );
  expect(['SIGKILL', 0], output()).toContain(await ended);
  return (await ended) === 'SIGKILL';
}

describe('a killed write of many pages', () => {
  it('is all or nothing after a restart, wherever it was killed', async () => {
    const outcomes: boolean[] = [];
    for (let nth = 1, killed = true; killed; nth += 1) {
      const folder = scratchFolder(none);
      killed = await crash(folder.dir, changing, nth);
      outcomes.push(await expectAllOrNone(folder, await folder.open()));
    }
    expect(outcomes.join()).toMatch(/^(false,){10,}(true,){3,}true$/);
  });

  it('is undone even if the recovery is killed, again and again', async () => {
    const folder = scratchFolder(none);
    await crash(folder.dir, ['renameSync'], 4);
    let nth = 1;
    while (await crash(folder.dir, changing, nth, 'await open();')) nth += 2;
    expect(nth).toBeGreaterThan(1);
    expect(await expectAllOrNone(folder, await folder.open())).toBe(false);
  });

  it.each(['A', 'sub/B', 'new/deep/C', 'Gone'])('is undone around an edit made to %s since', async (page) => {
    const folder = scratchFolder(none);
    await crash(folder.dir, ['renameSync'], 2);
    folder.save(page, 'edited');
    const store = await folder.open();
    expect(folder.files()).toEqual({ ...none, [page]: 'edited' });
    expect(await storyOf(store, page)).toEqual(page in none ? [`disk: ${pages[page]?.[0]} -> edited`] : []);
  });

  it('is neither served nor built on by a process that lives on', async () => {
    const [read, written] = [scratchFolder(none), scratchFolder(none)];
    const [reader, writer] = [await read.open(), await written.open()];
    for (const { dir } of [read, written]) await crash(dir, ['renameSync'], 2);
    expect([read.files().A, await textOf(reader, 'A')]).toEqual(['A', 'a']);
    await expect(writer.commit([change({ A: ['A', 'built on half'] })])).rejects.toBeInstanceOf(PageChanged);
    expect([read.files(), written.files()]).toEqual([none, none]);
  });

  it('is read as it is, with a warning, where the journal is damaged', async () => {
    const folder = scratchFolder(none);
    await crash(folder.dir, ['renameSync'], 2);
    for (const file of ['history.db', 'history.db-wal']) folder.save(`.tbitems/${file}`, 'damaged '.repeat(999));
    expect(await textOf(await folder.open(), 'A')).toBe('A');
    expect(folder.errors.map(({ message }) => message)).toEqual([expect.stringMatching(/cut short.*damaged/)]);
  });
});
