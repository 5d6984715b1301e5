import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { openWiki } from '../../../src/index.js';
import { PageChanged } from '../../../src/store/page-store.js';
import { makeWiki } from '../../support/wiki.js';
import { change, put, soon } from '../pages.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

const set = (resource, content) => [{ op: 'set', resource, content }];
const saved = '||id||st||\n||a||idle||\n||typed||idle||\n';

/** Stops the clocks, so that a file that has just changed stays so until the returned function is called. */
function stopClocks() {
  const spies = [
    vi.spyOn(Date, 'now').mockReturnValue(Date.now()),
    vi.spyOn(performance, 'now').mockReturnValue(performance.now()),
  ];
  return () => {
    for (const spy of spies) spy.mockRestore();
  };
}

describe('a write that arrives in the middle of a save', () => {
  it.each([
    ['emptied', (file) => fs.writeFileSync(file, '')],
    ['written as far as the old page went', (file) => fs.writeFileSync(file, '||id||st||\n||a||idle||\n')],
    ['moved away', (file) => fs.rmSync(file)],
  ])('waits for a file that is %s, in order, while writes to other pages pass', async (_, beginSave) => {
    const { wiki, dir, text, save } = await makeWiki({ P: '||id||st||\n||a||old||\n', Other: 'n=0\n' });
    await wiki.write(set('P#id=a/st', 'idle'));
    await sleep(50);
    const restartClocks = stopClocks();
    beginSave(`${dir}/P`);
    const writes = [
      wiki.write([...set('Shared', 'n=1\n'), ...set('P#id=a/st', 'busy')]),
      wiki.write(set('Shared', 'n=2\n')),
      wiki.tables.act('P', { action: 'edit_record', id: '1', data: { st: 'done' } }),
    ];
    await wiki.write(set('Other#n', '1'));
    save('P', saved);
    restartClocks();
    await Promise.all(writes);
    expect([text('P'), text('Shared')]).toEqual(['||id||st||\n||a||busy||\n||typed||done||\n', 'n=2\n']);
  });

  it('is not committed on the first part of the page by the store itself', async () => {
    const folder = scratchFolder();
    const store = await folder.open();
    await put(store, 'P', 'whole');
    const restartClocks = stopClocks();
    folder.save('P', 'wh');
    const commit = store.commit([change({ P: ['wh', 'wh, edited'] })]);
    await put(store, 'Other', '1');
    fs.appendFileSync(folder.at('P'), 'ole, saved');
    restartClocks();
    await expect(commit).rejects.toBeInstanceOf(PageChanged);
    expect(folder.files().P).toBe('whole, saved');
  });

  it('is refused in time if the file never becomes still', async () => {
    const { wiki, dir, text } = await makeWiki({ Log: 'n=0\n' });
    const { lstatSync } = fs;
    vi.spyOn(fs, 'lstatSync').mockImplementation((file, options) => {
      if (`${file}`.endsWith('/Log')) fs.appendFileSync(`${dir}/Log`, '#\n');
      return lstatSync(file, options);
    });
    await expect(wiki.write(set('Log#n', '1'))).rejects.toThrow(/"Log" keeps being changed/);
    expect(text('Log')).toMatch(/^n=0\n/);
  });
});

describe('a write does not wait', () => {
  it("for the file of another store's write", async () => {
    const folder = scratchFolder();
    const [one, two] = [await folder.open(), await folder.open()];
    stopClocks();
    await put(one, 'P', '1');
    expect([await two.msUntilStill('P'), await two.msUntilStill('New'), await put(two, 'P', '2')]).toEqual([0, 0, 2]);
  });

  it('for good on a file whose time is in the future', async () => {
    const { wiki, dir, text } = await makeWiki({ P: 'n=0\n' });
    const tomorrow = new Date(Date.now() + 86_400_000);
    fs.utimesSync(`${dir}/P`, tomorrow, tomorrow);
    await wiki.write(set('P#n', '1'));
    expect(text('P')).toBe('n=1\n');
  });
});

it("refuses writes, and says so in the log, once a link in the wiki's path is flipped", async () => {
  const folder = scratchFolder({ 'r1/wiki/P': 'n=1\n', 'r2/wiki/P': 'n=2\n' });
  folder.link('current', 'r1');
  const logged = [];
  const wiki = await openWiki(folder.at('current/wiki'), {
    follow: true,
    onError: (error) => logged.push(error.message),
  });
  await wiki.write(set('P#n', '10'));
  folder.link('next', 'r2');
  fs.renameSync(folder.at('next'), folder.at('current'));
  await expect(wiki.write(set('P#n', '3'))).rejects.toMatchObject({ code: 'unavailable' });
  await soon(() => logged).toEqual([expect.stringMatching(/another folder.*Restart/)]);
  await wiki.close();
  expect(folder.files()).toMatchObject({ 'r1/wiki/P': 'n=10\n', 'r2/wiki/P': 'n=2\n' });
});
