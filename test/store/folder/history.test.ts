import fs from 'node:fs';
import Database from 'libsql';
import { describe, expect, it, vi } from 'vitest';
import { Sqlite } from '../../../src/store/folder/state/sqlite.js';
import { change, feedOf, put, soon, storyOf, tableOf, textOf } from '../pages.js';
import { scratchFolder } from './scratch.js';

describe('edits made on disk', () => {
  it('are recorded before a write that builds on them, and when history is asked for', async () => {
    const folder = scratchFolder({ P: 'first' });
    const store = await folder.open();
    await put(store, 'P', 'a');
    folder.save('P', 'b');
    await put(store, 'P', 'c');
    folder.save('P', 'd');
    expect(await storyOf(store, 'P')).toEqual(['disk: c -> d', 'write: b -> c', 'disk: a -> b', 'write: first -> a']);
    expect(`${await store.history.readAt('P', 0)}`).toBe('first');
  });

  it('are found at the next start, while a first start adds nothing to the feed', async () => {
    const folder = scratchFolder({ Same: '1', Edited: '1', Gone: '1' });
    const first = await folder.open({ follow: true });
    await soon(() => surveyed(folder.dir)).toBe(true);
    expect(await feedOf(first)).toEqual([]);
    await first.close();
    folder.save('Same', '1');
    folder.save('Edited', '2');
    folder.save('New', '3');
    fs.rmSync(folder.at('Gone'));
    const store = await folder.open({ follow: true });
    await soon(() => feedOf(store)).toEqual(['disk changed Edited', 'disk created New', 'disk deleted Gone']);
    expect(await storyOf(store, 'Gone')).toEqual(['disk: 1 -> none']);
  });

  it('are recorded once by two servers', async () => {
    const folder = scratchFolder({ P: '0' });
    const stores = [await folder.open({ follow: true }), await folder.open({ follow: true })];
    await soon(() => surveyed(folder.dir)).toBe(true);
    folder.save('P', '1');
    for (const store of stores) await soon(() => feedOf(store)).toEqual(['disk changed P']);
    for (const store of stores) expect(await storyOf(store, 'P')).toEqual(['disk: 0 -> 1']);
  });

  it('are recorded once a fault has passed', async () => {
    const folder = scratchFolder({ P: '0' });
    const store = await folder.open({ follow: true });
    await soon(() => surveyed(folder.dir)).toBe(true);
    const fullDisk = vi.spyOn(Sqlite.prototype, 'transaction').mockImplementation(() => {
      throw Object.assign(new Error('injected'), { code: 'SQLITE_FULL' });
    });
    folder.save('P', '1');
    await soon(() => folder.errors).toMatchObject([{ code: 'storage_failed' }]);
    expect(await storyOf(store, 'P')).toEqual([]);
    fullDisk.mockRestore();
    await soon(() => feedOf(store)).toEqual(['disk changed P']);
  });

  it.each([
    ['empties the file first', (file: string) => fs.truncateSync(file)],
    ['moves the file away first', (file: string) => fs.rmSync(file)],
  ])('are one change where the editor %s', async (_, beginSave) => {
    const folder = scratchFolder();
    const store = await folder.open();
    await put(store, 'P', 'old');
    beginSave(folder.at('P'));
    setTimeout(() => folder.save('P', 'new'), 20);
    expect(await storyOf(store, 'P')).toEqual(['disk: old -> new', 'write: none -> old']);
  });
});

function surveyed(dir: string) {
  const database = new Database(`file:${dir}/.tbitems/history.db?mode=ro`);
  return database.prepare('SELECT 1 FROM tbitems_state WHERE surveyed').all().length === 1;
}

describe('the state folder', () => {
  const sizeOf = (dir: string) =>
    ['history.db', 'history.db-wal'].reduce((sum, name) => sum + fs.statSync(`${dir}/.tbitems/${name}`).size, 0);

  it('grows with the edits, and shrinks when pruned', async () => {
    const folder = scratchFolder({ P: tableOf(10_000) });
    let store = await folder.open();
    let text = tableOf(10_000);
    const edit = (n: number) => {
      const before = text;
      text = text.replace(`id${n} `, 'near the top').replace(`id${9999 - n} `, 'near the end');
      return change({ P: [before, text] });
    };
    await store.commit(Array.from({ length: 50 }, (_, n) => edit(n)));
    await store.close();
    expect(sizeOf(folder.dir)).toBeLessThan(text.length + 130_000);

    store = await folder.open();
    await put(store, 'P', 'short');
    await store.history.prune(52);
    expect(sizeOf(folder.dir)).toBeLessThan(130_000);
  });

  it('can be deleted under two running stores, which loses only history', async () => {
    const folder = scratchFolder();
    const [one, two] = [await folder.open(), await folder.open()];
    await put(one, 'P', '1');
    await put(two, 'P', '2');
    fs.rmSync(folder.at('.tbitems'), { recursive: true });
    expect([await one.history.last(), await put(one, 'P', '3'), await put(two, 'P', '4')]).toEqual([0, 1, 2]);
    expect(await storyOf(one, 'P')).toEqual(['write: 3 -> 4', 'write: 2 -> 3']);
  });

  it('can be deleted in the middle of a write', async () => {
    const folder = scratchFolder({ P: '1' });
    const store = await folder.open();
    const { renameSync } = fs;
    const spy = vi.spyOn(fs, 'renameSync').mockImplementationOnce((from, to) => {
      fs.rmSync(folder.at('.tbitems'), { recursive: true });
      void store.history.last();
      renameSync(from, to);
    });
    await put(store, 'P', '2').finally(() => spy.mockRestore());
    await put(store, 'P', '3');
    expect([await storyOf(store, 'P'), folder.errors]).toEqual([['write: 2 -> 3'], []]);
  });

  it.each([
    ['damaged', (file: string) => fs.writeFileSync(file, 'not a database, '.repeat(999)), /damaged.*delete/],
    ['of a newer version', (file: string) => new Database(file).exec('PRAGMA user_version = 2'), /version 2.*Upgrade/],
  ])('stops writes and history when it is %s, but not reads', async (_, spoil, mend) => {
    const folder = scratchFolder({ P: '1' });
    fs.mkdirSync(folder.at('.tbitems'));
    spoil(folder.at('.tbitems/history.db'));
    const store = await folder.open({ follow: true });
    const refusal = { code: 'storage_failed', message: expect.stringMatching(mend) };
    await expect(put(store, 'P', '2')).rejects.toMatchObject(refusal);
    await expect(storyOf(store, 'P')).rejects.toMatchObject(refusal);
    await soon(() => folder.errors).toMatchObject([refusal]);
    expect([await textOf(store, 'P'), await store.list()]).toEqual(['1', ['P']]);
    fs.rmSync(folder.at('.tbitems'), { recursive: true });
    expect(await put(store, 'P', '2')).toBe(1);
  });
});
