import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import Database from 'libsql';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { change, feedOf, put, storyOf } from '../pages.js';
import { crash, expectAllOrNone, none } from './many-page-write.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

const recoveryLogOf = (folder) =>
  fs.readFileSync(folder.at('.tbitems/recovery.log'), 'utf8').trim().split('\n').map(JSON.parse);

const copy = (from, to) => execFileSync('cp', ['-Rp', from, to]);

/** Makes a write that creates a page, takes a backup in the middle of it, and then makes one more write. */
async function backUpDuringWrite(takeBackup) {
  const folder = scratchFolder({ Board: 'idle' });
  const store = await folder.open();
  const { renameSync } = fs;
  vi.spyOn(fs, 'renameSync').mockImplementationOnce((from, to) => {
    takeBackup(folder);
    renameSync(from, to);
  });
  await store.commit([change({ Board: ['idle', 'busy'], Job: [undefined, 'PASS'] })]);
  await put(store, 'Board', 'idle');
  await store.close();
  return folder;
}

describe('a history that was backed up during a write', () => {
  it.each([
    [
      'the database alone',
      (folder, backup) => {
        fs.mkdirSync(backup);
        new Database(folder.at('.tbitems/history.db')).exec(`VACUUM INTO '${backup}/history.db'`);
      },
    ],
    ['the whole state folder', (folder, backup) => copy(folder.at('.tbitems'), backup)],
  ])('leaves the pages as they are when %s is restored', async (_, takeBackup) => {
    const backup = scratchFolder().at('state');
    const folder = await backUpDuringWrite((live) => takeBackup(live, backup));
    fs.rmSync(folder.at('.tbitems'), { recursive: true });
    copy(backup, folder.at('.tbitems'));

    const store = await folder.open();
    expect(fs.readFileSync(folder.at('.tbitems/.gitignore'), 'utf8')).toBe('*\n');
    await put(store, 'Other', '1');
    expect(folder.files()).toEqual({ Board: 'idle', Job: 'PASS', Other: '1' });
    expect(await feedOf(store)).toEqual(['write created Other']);
    expect(`${await store.history.readAt('Job', await store.history.last())}`).toBe('PASS');
    expect(fs.existsSync(folder.at('.tbitems/history.db-wal'))).toBe(true);
    expect(folder.errors.map(({ message }) => message)).toEqual([expect.stringMatching(/"Board", "Job".*restore/)]);
    expect(recoveryLogOf(folder)).toMatchObject([{ outcome: 'forgotten', pages: ['Board', 'Job'] }]);
  });

  it('is not matched with the marker of a later write that was cut short', async () => {
    const backup = scratchFolder().at('history.db');
    const folder = await backUpDuringWrite((live) =>
      new Database(live.at('.tbitems/history.db')).exec(`VACUUM INTO '${backup}'`),
    );
    await crash(folder.dir, ['renameSync'], 1, `await (await open()).commit([change({ Job: ['PASS', 'FAIL'] })]);`);
    for (const suffix of ['', '-wal', '-shm']) fs.rmSync(folder.at(`.tbitems/history.db${suffix}`), { force: true });
    copy(backup, folder.at('.tbitems/history.db'));
    await storyOf(await folder.open(), 'Job');
    expect(folder.files()).toMatchObject({ Board: 'idle', Job: 'PASS' });
  });
});

describe('a write that was cut short in this folder', () => {
  it.each([
    ['undone', 'renameSync', 2],
    ['finished', 'fsync', 7],
  ])('is logged and recorded as %s', async (outcome, call, nth) => {
    const folder = scratchFolder(none);
    await crash(folder.dir, [call], nth);
    expect(await expectAllOrNone(folder, await folder.open())).toBe(outcome === 'finished');
    expect(folder.errors.map(({ message }) => message)).toEqual([expect.stringMatching(`"A".*1 more.*now ${outcome}`)]);
    expect(recoveryLogOf(folder)).toMatchObject([{ outcome, pages: ['A', 'sub/B', 'new/deep/C', 'Gone'] }]);
  });

  it('is undone after the folder was moved, or given to another mode', async () => {
    const [folder, moved] = [scratchFolder(none), scratchFolder()];
    await crash(folder.dir, ['renameSync'], 2);
    for (const entry of fs.readdirSync(folder.dir)) fs.renameSync(folder.at(entry), moved.at(entry));
    execFileSync('chmod', ['-R', 'g+rX', moved.dir]);
    expect(await expectAllOrNone(moved, await moved.open())).toBe(false);
  });

  it.each([
    ['is undone', false, 'a'],
    ['is left alone in a copy', true, 'A'],
  ])("%s if its plan does not have the marker's identity", async (_, copied, text) => {
    const folder = scratchFolder(none);
    await crash(folder.dir, ['renameSync'], 2);
    const database = new Database(folder.at('.tbitems/history.db'));
    database.exec("UPDATE tbitems_journal SET plan = json_remove(plan, '$.marker')");
    if (copied) {
      copy(folder.at('.tbitems/writing'), folder.at('.tbitems/copy'));
      fs.renameSync(folder.at('.tbitems/copy'), folder.at('.tbitems/writing'));
    }
    await folder.open();
    expect(folder.files().A).toBe(text);
  });
});
