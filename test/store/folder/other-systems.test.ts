import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { PageChanged } from '../../../src/store/page-store.js';
import { makeWiki } from '../../support/wiki.js';
import { change, put } from '../pages.js';
import { scratchFolder } from './scratch.js';

afterEach(() => vi.restoreAllMocks());

/** Makes the file operations under a folder find names in any case, as they do on macOS and Windows. */
function ignoreCase(dir) {
  const { readdirSync, existsSync } = fs;
  const onDisk = (file) => {
    if (typeof file !== 'string' || !file.startsWith(`${dir}/`)) return file;
    const [parent, name] = [onDisk(path.dirname(file)), path.basename(file)];
    const entries = existsSync(`${parent}/.`) ? readdirSync(parent) : [];
    return `${parent}/${entries.find((entry) => entry.toLowerCase() === name.toLowerCase()) ?? name}`;
  };
  const calls = 'statSync lstatSync existsSync accessSync openSync readdirSync mkdirSync renameSync unlinkSync';
  for (const name of calls.split(' ')) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((...args) => real(...args.map(onDisk)));
  }
}

const set = (resource, content) => ({ op: 'set', resource, content });

describe('on a disk that ignores case', () => {
  async function lab() {
    const made = await makeWiki({ Lab: 'a=1\nb=1\n', 'Runs/One': 'a=1\n' });
    ignoreCase(fs.realpathSync(made.dir));
    return made;
  }

  it('has one page with one history under every spelling', async () => {
    const { wiki, text } = await lab();
    await wiki.write([set('lab#a', '2'), set('LAB#b', '2'), set('runs/Two', 'a=2\n')]);
    await wiki.write([set('Lab#a', '3')]);
    expect([text('Lab'), (await wiki.item('lab#a')).resource]).toEqual(['a=3\nb=2\n', 'Lab#a']);
    expect((await wiki.history('lAb')).map(({ rev, origin }) => `${rev} ${origin}`)).toEqual(['2 write', '1 write']);
    expect((await wiki.item('lab#a', { rev: 1 })).getContent()).toBe('2');
    expect((await wiki.changes()).changes.map(({ page }) => page)).toEqual(['Lab', 'Runs/Two', 'Lab']);
    expect(await wiki.pages()).toEqual(['Lab', 'Runs/One', 'Runs/Two']);
  });

  it.each([
    [[{ op: 'rename', resource: 'Lab', name: 'lab' }], /ignores case/],
    [[{ op: 'rename', resource: 'Runs/One', name: 'LAB' }], /already is a page "Lab"/],
    [[set('New', 'a=1\n'), set('new', 'a=2\n')], /same file as "New"/],
    [[set('new/A', 'a=1\n'), set('New/B', 'a=2\n')], /in two ways/],
  ])('refuses %j', async (edits, cause) => {
    const { wiki, dir } = await lab();
    await wiki.item('Lab');
    await expect(wiki.write(edits)).rejects.toThrow(cause);
    expect(fs.readdirSync(dir).filter((name) => name !== '.tbitems')).toEqual(['Lab', 'Runs']);
  });
});

it('keeps apart two pages that differ in case on a disk that heeds it', async () => {
  const { wiki, text, exists } = await makeWiki({ Lab: 'a=1\n' });
  if (exists('lAB')) return;
  await wiki.write([set('lAB', 'a=2\n')]);
  await wiki.write([set('lab', 'a=3\n'), set('LAB', 'a=4\n')]);
  expect(['Lab', 'lAB', 'lab', 'LAB'].map(text).join('')).toBe('a=1\na=2\na=3\na=4\n');
});

describe('on Windows', () => {
  async function windowsStore(pages) {
    const folder = scratchFolder(pages);
    const store = await folder.open();
    // SQLite's library is chosen by platform, so it is loaded first.
    await put(store, 'First', '1');
    const platform = Object.getOwnPropertyDescriptor(process, 'platform');
    Object.defineProperty(process, 'platform', { value: 'win32' });
    onTestFinished(() => void Object.defineProperty(process, 'platform', platform));
    return { folder, store };
  }

  const inUse = () => {
    throw Object.assign(new Error('in use'), { code: 'EPERM' });
  };

  it('tries a rename again while a scanner has the file open', async () => {
    const { folder, store } = await windowsStore({ P: '1' });
    vi.spyOn(fs, 'renameSync').mockImplementationOnce(inUse).mockImplementationOnce(inUse);
    await put(store, 'P', '2');
    expect(folder.files()).toEqual({ First: '1', P: '2' });
  });

  it('gives way to an edit made between the attempts', async () => {
    const { folder, store } = await windowsStore({ P: '1' });
    vi.spyOn(fs, 'renameSync').mockImplementationOnce(() => inUse(folder.save('P', 'by hand')));
    await expect(put(store, 'P', '2')).rejects.toBeInstanceOf(PageChanged);
    expect(folder.files()).toEqual({ First: '1', P: 'by hand' });
  });

  it('refuses the names that it cannot hold, and finds no page under them', async () => {
    const { folder, store } = await windowsStore({ 'a:stream': '1' });
    for (const name of ['a:stream', 'what?', 'a/b*', 'end.', 'dir /P', 'NUL', 'com1.txt', 'aux/P', 'Con .log']) {
      expect(await store.read(name)).toBeUndefined();
      await expect(store.commit([change({ [name]: [undefined, '1'] })]), name).rejects.toThrow(/Windows/);
    }
    await store.commit([change({ Console: [undefined, '1'], 'com10.txt': [undefined, '1'] })]);
    expect(Object.keys(folder.files())).toEqual(['Console', 'First', 'a:stream', 'com10.txt']);
  });
});
