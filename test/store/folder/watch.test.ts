import fs from 'node:fs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { put, reportsOf, soon } from '../pages.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

const noWatches = () => {
  throw Object.assign(new Error('no watches left'), { code: 'ENOSPC' });
};

describe.each([
  ['the notices of the system', () => {}],
  ['rescanning alone', () => void vi.spyOn(fs, 'watch').mockImplementation(noWatches)],
])('watching by %s', (_, setUp) => {
  beforeEach(setUp);

  it('reports what is made, edited, moved and deleted, at any depth, and nothing else', async () => {
    const outside = scratchFolder({ Target: '1', 'tree/deep/P': '1' });
    const folder = scratchFolder({ Same: '1', Edited: '1', Gone: '1', 'old/in/P': '1' });
    folder.link('Link', outside.at('Target'));
    const store = await folder.open({ allowPaths: [outside.dir] });
    const reported = await reportsOf(store);
    const expectReports = async (...pages: string[]) => {
      await soon(() => [...reported].sort()).toEqual(expect.arrayContaining(pages));
      expect([...reported].filter((page) => /Same|hidden/.test(page))).toEqual([]);
      reported.clear();
    };

    folder.save('Edited', '2');
    folder.save('.hidden', '2');
    folder.save('a/b/New', '1');
    outside.save('Target', '2');
    fs.rmSync(folder.at('Gone'));
    fs.renameSync(folder.at('old'), folder.at('moved'));
    fs.renameSync(outside.at('tree'), folder.at('tree'));
    await expectReports('Edited', 'Gone', 'Link', 'a/b/New', 'moved/in/P', 'old/in/P', 'tree/deep/P');
    expect(await store.list()).toEqual(['Edited', 'Link', 'Same', 'a/b/New', 'moved/in/P', 'tree/deep/P']);

    for (const page of ['a/b/Q', 'moved/in/Q', 'tree/deep/Q']) folder.save(page, '1');
    await expectReports('a/b/Q', 'moved/in/Q', 'tree/deep/Q');
  });

  it('reports an edit that follows its own write at once', async () => {
    const folder = scratchFolder();
    const store = await folder.open();
    const reported = await reportsOf(store);
    await put(store, 'P', '1');
    folder.save('P', '2');
    reported.clear();
    await soon(() => [...reported]).toEqual(['P']);
  });
});

it('watches each folder of a tree that is moved in', async () => {
  const watch = vi.spyOn(fs, 'watch');
  const [folder, outside] = [scratchFolder(), scratchFolder({ 'tree/deep/P': '1' })];
  const reported = await reportsOf(await folder.open());
  fs.renameSync(outside.at('tree'), folder.at('tree'));
  await soon(() => [...reported]).toEqual(['tree/deep/P']);
  const watched = process.platform === 'linux' ? folder.at('tree/deep') : folder.dir;
  expect(watch.mock.calls.map(([dir]) => dir)).toContain(watched);
});

it('sweeps away a spare file that no write has claimed for an hour', async () => {
  const folder = scratchFolder({ 'a/.tbitems-0123456789ab-0.tmp': 'left by a power cut', 'a/.notes.tmp': 'not ours' });
  await folder.open({ follow: true });
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 61 * 60 * 1000);
  await soon(folder.files).toEqual({ 'a/.notes.tmp': 'not ours' });
});

it('says once that it cannot watch', async () => {
  vi.spyOn(fs, 'watch').mockImplementation(noWatches);
  const folder = scratchFolder({ 'a/P': '1' });
  await reportsOf(await folder.open());
  expect(folder.errors.map(({ message }) => message)).toEqual([expect.stringMatching(/ENOSPC.*max_user_watches/)]);
});
