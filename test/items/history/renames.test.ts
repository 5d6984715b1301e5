import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { openWiki } from '../../../src/index.js';
import { defaultLimits } from '../../../src/limits.js';
import { openStore } from '../../../src/store/open-store.js';
import { change, soon } from '../../store/pages.js';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { makeFolder } from '../../support/wiki.js';

const set = (resource, content) => ({ op: 'set', resource, content });
const rename = (from, name) => ({ op: 'rename', resource: `${from}#`, name });

async function open(location, options = {}) {
  const wiki = await openWiki(location, options);
  onTestFinished(() => wiki.close());
  return wiki;
}

/** Each revision as its number and action, with the other name if it renamed the page. */
const story = async (wiki, resource, options?) =>
  (await wiki.history(resource, options)).map(({ rev, action, renamedFrom, renamedTo }) =>
    [rev, action, renamedFrom && `from ${renamedFrom}`, renamedTo && `to ${renamedTo}`].filter(Boolean).join(' '),
  );
const contentAt = async (wiki, resource, rev?) => (await wiki.item(resource, { rev })).getContent();

const withPostgres = hasPostgres('the tests of renames in a database');
let cluster: Cluster;
beforeAll(async () => {
  if (withPostgres) cluster = await startCluster();
});
afterAll(() => cluster?.remove());

describe.each(withPostgres ? ['folder', 'database'] : ['folder'])('a renamed page in a %s', (kind) => {
  const newLocation = async () => (kind === 'folder' ? makeFolder().dir : cluster.newWiki());
  async function wikiAfter(...writes) {
    const wiki = await open(await newLocation());
    for (const edits of writes) await wiki.write([edits].flat());
    return wiki;
  }

  it('keeps its history through several renames, one of which changed its text', async () => {
    const wiki = await wikiAfter(
      set('A', '; x: 1\n; y: 1\n'),
      set('A#x', '2'),
      rename('A', 'B'),
      [rename('B', 'T'), rename('T', 'C'), set('C#y', '2')],
      set('C#x', '3'),
    );
    expect(await story(wiki, 'C')).toEqual([
      '5 changed',
      '4 changed from B',
      '3 changed from A',
      '2 changed',
      '1 created',
    ]);
    expect(await story(wiki, 'C', { before: 4, limit: 2 })).toEqual(['3 changed from A', '2 changed']);
    expect(await story(wiki, 'C#x')).toEqual(['5 changed', '2 changed', '1 created']);
    expect(await story(wiki, 'C#y')).toEqual(['4 changed from B', '1 created']);
    expect(await story(wiki, 'A')).toEqual(['3 deleted to B', '2 changed', '1 created']);
    expect([await contentAt(wiki, 'C#x', 1), await contentAt(wiki, 'A#x', 2)]).toEqual(['1', '2']);

    await wiki.write([{ op: 'revert', resource: 'C#x', rev: 1 }]);
    expect(await contentAt(wiki, 'C')).toBe('; x: 1\n; y: 2\n');
    await wiki.write([rename('C', 'D'), { op: 'revert', resource: 'D#', rev: 2 }]);
    expect([await wiki.pages(), await contentAt(wiki, 'D')]).toEqual([['D'], '; x: 2\n; y: 1\n']);
  });

  it('keeps it when the rename rewrites its links to itself, and when the rename is undone', async () => {
    const wiki = await wikiAfter(set('A', 'See [[A]].\n'), { ...rename('A', 'B'), updateLinks: true });
    expect([await contentAt(wiki, 'B'), await contentAt(wiki, 'B', 1)]).toEqual(['See [[B]].\n', 'See [[A]].\n']);
    await wiki.undo(2);
    expect(await story(wiki, 'A')).toEqual(['3 changed from B', '2 changed from A', '1 created']);
  });

  it('is told from the page that it swapped names with', async () => {
    const wiki = await wikiAfter(set('A', 'a'), set('B', 'b'), [rename('A', 'T'), rename('B', 'A'), rename('T', 'B')]);
    expect([await story(wiki, 'A'), await story(wiki, 'B')]).toEqual([
      ['3 changed from B', '2 created'],
      ['3 changed from A', '1 created'],
    ]);
    expect([await contentAt(wiki, 'A', 2), await contentAt(wiki, 'B', 2)]).toEqual(['b', 'a']);
  });

  it.each([
    ['later', [rename('A', 'B'), set('A', 'new')], ['3 created', '2 deleted to B']],
    ['in the same write', [[rename('A', 'B'), set('A', 'new')]], ['2 changed to B']],
  ])('shares it with a page that is made under its old name %s', async (_, writes, newest) => {
    const wiki = await wikiAfter(set('A', 'old'), ...writes);
    expect(await story(wiki, 'A')).toEqual([...newest, '1 created']);
    expect(await story(wiki, 'B')).toEqual(['2 changed from A', '1 created']);
    expect(await contentAt(wiki, 'A', 1)).toBe('old');
  });

  it('does not hide the page that it replaced from history, a read of the past, or a revert', async () => {
    const wiki = await wikiAfter(set('A', 'old'), set('T', 'new'), { op: 'remove', resource: 'A' }, rename('T', 'A'));
    expect(await story(wiki, 'A')).toEqual(['4 changed from T', '2 created', '1 created']);
    expect(await story(wiki, 'A', { before: 2 })).toEqual(['1 created']);
    expect(await contentAt(wiki, 'A', 1)).toBe('old');
    await wiki.write([{ op: 'revert', resource: 'A', rev: 1 }]);
    expect(await contentAt(wiki, 'A')).toBe('old');
  });

  it('is followed as far as history is kept', async () => {
    const wiki = await wikiAfter(set('A', '1'), set('A', '2'), rename('A', 'B'), set('B', '3'));
    await wiki.pruneHistory(3);
    expect([await story(wiki, 'B'), await contentAt(wiki, 'B', 2)]).toEqual([['4 changed', '3 changed from A'], '2']);
    await wiki.pruneHistory(4);
    expect([await story(wiki, 'B'), await contentAt(wiki, 'B', 3)]).toEqual([['4 changed'], '2']);
    await expect(contentAt(wiki, 'B', 2)).rejects.toThrow(/pruned/);
  });

  it('is recognised by its bytes where an older release recorded no rename, unless it has a twin', async () => {
    const location = await newLocation();
    const store = await openStore(location, { limits: defaultLimits });
    await store.commit([
      change({ A: [undefined, 'a'], X: [undefined, 'x'], Y: [undefined, 'x'] }),
      change({
        A: ['a', undefined],
        B: [undefined, 'a'],
        X: ['x', undefined],
        Y: ['x', undefined],
        Z: [undefined, 'x'],
      }),
    ]);
    expect(await store.history.renames(0)).toEqual([{ rev: 2, from: 'A', to: 'B' }]);
    await store.close();
    const wiki = await open(location);
    expect([await story(wiki, 'B'), await story(wiki, 'Z')]).toEqual([
      ['2 changed from A', '1 created'],
      ['2 created'],
    ]);
  });
});

describe('a file that is moved on disk', () => {
  async function written(pages, options?) {
    const { dir, save } = makeFolder();
    const wiki = await open(dir, options);
    await wiki.write(Object.entries(pages).map(([page, text]) => set(page, text)));
    return { dir, wiki, save, mv: (from, to) => fs.renameSync(path.join(dir, from), path.join(dir, to)) };
  }
  const feed = async (wiki) =>
    (await wiki.changes(1)).changes.map(({ rev, action, page }) => `${rev} ${action} ${page}`);

  it.each(['A', 'B'])('is a rename, if the history of %s is read first', async (first) => {
    const { wiki, mv } = await written({ A: 'a' });
    mv('A', 'B');
    await wiki.history(first);
    expect(await story(wiki, 'B')).toEqual(['2 changed from A', '1 created']);
  });

  it('is a rename, if it is written first', async () => {
    const { wiki, mv } = await written({ A: 'a' });
    mv('A', 'B');
    await wiki.write([set('B', 'b')]);
    expect(await story(wiki, 'B')).toEqual(['3 changed', '2 changed from A', '1 created']);
  });

  it('is a rename to a server that watches, or that starts later', async () => {
    const { dir, wiki, mv } = await written({ 'old/A': 'a' }, { follow: true });
    mv('old', 'new');
    await soon(() => feed(wiki)).toEqual(['2 created new/A', '2 deleted old/A']);
    await wiki.close();
    mv('new/A', 'B');
    const later = await open(dir, { follow: true });
    await soon(() => feed(later)).toHaveLength(4);
    expect(await story(later, 'B')).toEqual(['3 changed from new/A', '2 changed from old/A', '1 created']);
  });

  it('is a new page if it was edited too, is empty, or could be either of two', async () => {
    const { dir, wiki, mv, save } = await written({ Edited: 'e', Empty: '', One: 'twin', Two: 'twin' });
    for (const page of ['Edited', 'Empty', 'One']) mv(page, `${page}2`);
    save('Edited2', 'f');
    fs.rmSync(path.join(dir, 'Two'));
    for (const page of ['Edited2', 'Empty2', 'One2'])
      expect(await contentAt(wiki, page, 1).catch(({ code }) => code)).toBe('not_found');
  });
});
