import { describe, expect, it } from 'vitest';
import { PageChanged } from '../../../src/store/page-store.js';
import { change, storyOf, textOf } from '../pages.js';
import { changing, crash, expectAllOrNone, none, pages } from './many-page-write.js';
import { scratchFolder } from './scratch.js';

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

  it.each([
    ['before it had a journal', 'fsync', 3],
    ['before its first rename', 'renameSync', 1],
  ])('leaves the same edit made by hand, if it was killed %s', async (_, call, nth) => {
    const folder = scratchFolder(none);
    await crash(folder.dir, [call], nth);
    folder.save('new/deep/C', 'C');
    await folder.open();
    expect(folder.files()).toEqual({ ...none, 'new/deep/C': 'C' });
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
