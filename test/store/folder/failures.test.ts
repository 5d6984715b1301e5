import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Sqlite } from '../../../src/store/folder/state/sqlite.js';
import { PageChanged } from '../../../src/store/page-store.js';
import { saveEarlier } from '../../support/wiki.js';
import { change, storyOf, textOf } from '../pages.js';
import { changing, expectAllOrNone, none, pages } from './many-page-write.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

const everyOperation = [...changing, 'openSync', 'readSync', 'lstatSync', 'fstatSync', 'accessSync', 'rmdirSync'];

/** Fails the file operations and database commits that `fails` picks by their number, as a full disk would. */
function injectErrors(operations: string[], fails: (count: number) => boolean) {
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
    ['once', everyOperation, (count: number, first: number) => count === first],
    ['from there on', changing, (count: number, first: number) => count >= first],
  ])('is all or nothing, as it answered, when any operation fails %s', async (_, operations, fails) => {
    const folder = scratchFolder();
    const outcomes = new Set<boolean>();
    for (let first = 1, reached = true; reached; first += 1) {
      for (const entry of fs.readdirSync(folder.dir)) fs.rmSync(folder.at(entry), { recursive: true });
      for (const [page, text] of Object.entries(none)) saveEarlier(folder.at(page), text);
      const store = await folder.open();
      const count = injectErrors(operations, (number) => fails(number, first));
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
