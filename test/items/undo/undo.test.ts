import fs from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openWiki } from '../../../src/index.js';
import { pagesByFormat } from '../../support/pages.js';
import { type Cluster, hasPostgres, startCluster } from '../../support/postgres.js';
import { runs } from '../../support/properties.js';
import { makeFolder, makeWiki, saveEarlier } from '../../support/wiki.js';

const set = (resource, content) => ({ op: 'set', resource, content });
const put = (page, bytes) => ({ op: 'set', resource: `${page}#`, bytes: Buffer.from(bytes) });
const remove = (page) => ({ op: 'remove', resource: `${page}#` });
const rename = (page, name) => ({ op: 'rename', resource: `${page}#`, name });
const record = (a, b) => `; a: ${a}\n\n; b: ${b}\n`;
const picture = (last) => Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, last]);

const stores = { 'a folder': async () => makeFolder().dir };
if (hasPostgres('the tests of undo on PostgreSQL')) {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster();
  });
  afterAll(() => cluster.remove());
  stores.PostgreSQL = () => cluster.newWiki();
}

describe.each(Object.keys(stores))('on %s', (store) => {
  /** A wiki whose revision 1 has made these pages. */
  async function wikiWith(pages) {
    const location = await stores[store]();
    const open = async () => {
      const wiki = await openWiki(location);
      onTestFinished(() => wiki.close());
      return wiki;
    };
    const wiki = await open();
    const write = async (...edits) => (await wiki.write(edits)).revision;
    await write(...Object.entries(pages).map(([page, bytes]) => put(page, bytes)));
    const bytes = async (page) => (await wiki.page(page))?.snapshot.bytes;
    const texts = async () => {
      const names = await wiki.pages();
      return Object.fromEntries(await Promise.all(names.map(async (page) => [page, String(await bytes(page))])));
    };
    return { wiki, open, write, bytes, texts };
  }

  test('a revision is read and taken back on all its pages, and later edits stay', async () => {
    const { wiki, write, texts } = await wikiWith({ P: record(1, 1), Gone: 'old\n' });
    await wiki.write([set('P#a', '2'), remove('Gone'), put('New', 'new\n')], { author: 'ci', message: 'Three' });
    await write(set('P#b', 'later'));
    expect(await wiki.getRevision(2)).toEqual({
      ...{ rev: 2, time: expect.any(String), author: 'ci', message: 'Three', origin: 'write' },
      changes: [
        { page: 'Gone', action: 'deleted', diff: '--- a/Gone\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-old\n' },
        { page: 'New', action: 'created', diff: '--- /dev/null\n+++ b/New\n@@ -0,0 +1,1 @@\n+new\n' },
        { page: 'P', action: 'changed', diff: expect.stringContaining('-; a: 1\n+; a: 2\n') },
      ],
    });

    const dry = await wiki.undo(2, { dryRun: true });
    expect([dry.revision, await wiki.revision()]).toEqual([null, 3]);
    expect(await wiki.undo(2)).toEqual({ ...dry, revision: 4, undone: 2 });
    expect(
      dry.changes
        .map(({ page, action }) => `${action} ${page}`)
        .sort()
        .reverse(),
    ).toEqual(['deleted New', 'created Gone', 'changed P']);
    expect(await texts()).toEqual({ P: record(1, 'later'), Gone: 'old\n' });
    expect((await wiki.getRevision(4)).message).toBe('Undo revision 2');

    expect(await wiki.undo(2)).toEqual({ revision: null, undone: 2, changes: [], diff: '' });
    await wiki.undo(4);
    expect(await texts()).toEqual({ P: record(2, 'later'), New: 'new\n' });
  });

  test.each([
    [
      'an edit, after a rename',
      [set('P#a', '2')],
      [[rename('P', 'Q')], [put('P', 'other')], [rename('Q', 'R')]],
      { P: 'other', R: record(1, 1) },
    ],
    [
      'an edit, after a rename and back',
      [set('P#a', '2')],
      [[rename('P', 'Q')], [set('Q#b', '3')], [rename('Q', 'P')]],
      { P: record(1, 3) },
    ],
    ['a rename', [rename('P', 'Q')], [], { P: record(1, 1) }],
    ['a rename, after an edit', [rename('P', 'Q')], [[set('Q#b', '3')]], { P: record(1, 3) }],
    [
      'a rename that is taken back already',
      [rename('P', 'Q')],
      [[set('Q#b', '3')], [rename('Q', 'P')]],
      { P: record(1, 3) },
    ],
    ['a rename with an edit', [rename('P', 'Q'), set('Q#a', '2')], [], { P: record(1, 1) }],
    [
      'a rename with an edit, after another',
      [rename('P', 'Q'), set('Q#a', '2')],
      [[set('Q#b', '3')]],
      { P: record(1, 3) },
    ],
    [
      'a rename with a new page in its place',
      [rename('P', 'Q'), put('P', 'stub')],
      [[set('Q#b', '3')]],
      { P: record(1, 3) },
    ],
    ['a new page that is gone already', [put('N', 'new')], [[remove('N')]], { P: record(1, 1) }],
  ])('undoing %s', async (_, edits, later, expected) => {
    const { wiki, write, texts } = await wikiWith({ P: record(1, 1) });
    await write(...edits);
    for (const each of later) await write(...each);
    await wiki.undo(2);
    expect(await texts()).toEqual(expected);
  });

  test.each([
    ['an edit of the same item', [set('P#a', '2')], [set('P#a', '3')], /^P#a: /],
    ['the deletion of a changed page', [set('P#a', '2')], [remove('P')], /^P: .* deleted since/],
    ['an edit of a created page', [put('N', 'new')], [put('N', 'newer')], /^N: .* edited since/],
    ['the rename of a created page', [put('N', 'new')], [rename('N', 'M')], /^N: .* renamed to "M"/],
    ['a page in the place of a deleted one', [remove('P')], [put('P', 'other')], /^P: Another page/],
    ['a page under the old name', [rename('P', 'Q')], [put('P', 'other')], /^P: Another page/],
    ['a second rename', [rename('P', 'Q')], [rename('Q', 'R')], /^Q: .* renamed to "R"/],
    ['the deletion of a renamed page', [rename('P', 'Q')], [remove('Q')], /^Q: .* deleted since/],
    ['another picture', [put('a.png', picture(2))], [put('a.png', picture(3))], /^a\.png: .*binary/],
  ])('%s is a conflict, and no page is stored', async (_, edits, later, said) => {
    const { wiki, write, texts } = await wikiWith({ P: record(1, 1), 'a.png': picture(1), Other: 'one\n' });
    await write(...edits, put('Other', 'two\n'));
    await write(...later);
    const before = await texts();
    const { code, message, facts } = await wiki.undo(2).catch((error) => error);
    const listed = facts.conflicts.map(({ resource, detail }) => `${resource}: ${detail}`);
    expect([code, listed]).toEqual(['stale', [expect.stringMatching(said)]]);
    expect(message).toContain(listed[0]);
    expect([await texts(), await wiki.revision()]).toEqual([before, 3]);
  });

  test.each([
    ['a swap', [rename('A', 'T'), rename('B', 'A'), rename('T', 'B')]],
    ['a chain', [rename('B', 'C'), rename('A', 'B')]],
    ['a rename into the place of a deleted page', [remove('B'), rename('A', 'B')]],
    ['the rename of a page that did not parse', [rename('bad.json', 'bad.log'), put('bad.log', 'text')]],
  ])('%s is taken back', async (_, edits) => {
    const pages = { A: 'a\n', B: 'b\n', 'bad.json': '{' };
    const { wiki, write, texts } = await wikiWith(pages);
    await wiki.undo(await write(...edits));
    expect(await texts()).toEqual(pages);
  });

  test('a removed row and a changed cell come back beside later edits of their table', async () => {
    const { wiki, write, texts } = await wikiWith({ 'a.csv': 'id,x,y\r\na,"1",1\r\nb,2,2\r\nc,3,3\r\n' });
    await write(set('a.csv#id=a/x', '7'), { op: 'remove', resource: 'a.csv#id=b' });
    await write(set('a.csv#id=a/y', '8'), { op: 'add', resource: 'a.csv#', data: { id: 'd', x: '4', y: '4' } });
    await wiki.undo(2);
    expect((await wiki.undo(2)).changes).toEqual([]);
    expect(await texts()).toEqual({ 'a.csv': 'id,x,y\r\na,"1",8\r\nb,2,2\r\nc,3,3\r\nd,4,4\r\n' });
  });

  test('names that answer for each other are told apart', async () => {
    const { wiki, write, texts } = await wikiWith({ 'a b': 'text\n' });
    await wiki.undo(await write(rename('a b', 'a_b')));
    expect(await texts()).toEqual({ 'a b': 'text\n' });
  });

  test('without a number it takes the newest write, of the author if there is one', async () => {
    const { wiki, write, texts } = await wikiWith({ P: record(1, 1) });
    await wiki.write([set('P#a', '2')], { author: 'ci' });
    for (const value of 'cdefg') await write(set('P#b', value));
    expect([(await wiki.getRevision()).rev, (await wiki.getRevision(undefined, { author: 'ci' })).rev]).toEqual([7, 2]);
    await expect(wiki.undo(undefined, { author: 'qa' })).rejects.toThrow('History has no write by qa');
    expect((await wiki.undo(undefined, { author: 'ci' })).undone).toBe(2);
    expect(await texts()).toEqual({ P: record(1, 'g') });
  });

  test('a revision that history lacks is not found', async () => {
    const { wiki, write, texts } = await wikiWith({ P: record(1, 1) });
    for (const value of '23') await write(set('P#a', value));
    await wiki.pruneHistory(3);
    for (const [rev, said] of [
      [0, /no revision 0/],
      [2, /was pruned/],
      [4, /the newest is 3/],
    ]) {
      await expect(wiki.undo(rev)).rejects.toMatchObject({ code: 'not_found', message: expect.stringMatching(said) });
    }
    await expect(wiki.getRevision(1.5)).rejects.toMatchObject({ code: 'bad_request' });
    await wiki.undo(3);
    expect(await texts()).toEqual({ P: record(2, 1) });
  });

  test('no write of another process is lost', async () => {
    const fields = Array.from({ length: 12 }, (_, index) => `f${index}`);
    const page = (a, value) => `; a: ${a}\n\n${fields.map((field) => `; ${field}: ${value}\n`).join('')}`;
    const { wiki, open, write, texts } = await wikiWith({ P: page(1, 'old') });
    await write(set('P#a', '2'));
    const other = await open();
    const writeAll = async () => {
      for (const field of fields) await other.write([set(`P#${field}`, 'new')]);
    };
    await Promise.all([writeAll(), wiki.undo(2)]);
    expect(await texts()).toEqual({ P: page(1, 'new') });
  });

  test('settings come back with their pages, and a changed encoding is never merged', async () => {
    const text = (a, b) => record(a, b).replace('; a', '; é: ü\n\n; a');
    const { wiki, write, bytes } = await wikiWith({ P: text(1, 1) });
    const recode = [put('tbitems.yaml', 'encodings:\n  P: latin1\n'), put('P', Buffer.from(text(2, 1), 'latin1'))];
    await wiki.undo(await write(...recode));
    expect([await wiki.pages(), String(await bytes('P'))]).toEqual([['P'], text(1, 1)]);

    const recoded = await write(...recode);
    const edited = await write(set('P#a', 'ä'));
    await write(set('P#b', 'ö'));
    await expect(wiki.undo(recoded)).rejects.toThrow('the same encoding');
    await wiki.undo(edited);
    expect(await bytes('P')).toEqual(Buffer.from(text(2, 'ö'), 'latin1'));
  });

  test.each(Object.keys(pagesByFormat))('undoing the latest revision restores every byte of %s', async (format) => {
    const { wiki, write, bytes } = await wikiWith({ Start: '' });
    const encoded = fc.constantFrom(
      (text) => Buffer.from(text),
      (text) => Buffer.from(text, 'latin1'),
      (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    );
    const pages = pagesByFormat[format];
    const property = fc.asyncProperty(pages, pages, encoded, fc.nat(), async ({ page, text }, other, encode, pick) => {
      await write(put(page, encode(text)));
      const { items } = (await wiki.page(page)).outline({});
      const { resource } = items[pick % items.length] ?? { resource: `${page}#` };
      const edits = [set(resource, 'x'), { op: 'remove', resource }, rename(page, 'Moved'), remove(page)];
      // Not every item takes every edit, but every page takes other bytes.
      const revision =
        (await write(edits[pick % edits.length]).catch(() => null)) ?? (await write(put(page, `${other.text}!`)));
      expect((await wiki.undo()).undone).toBe(revision);
      expect([await bytes(page), await bytes('Moved')]).toEqual([encode(text), undefined]);
    });
    await fc.assert(property, { ...runs, numRuns: Math.ceil(runs.numRuns / 10) });
  });
});

describe('edits on disk', () => {
  test('one that history has not seen is kept, and is not what a bare undo means', async () => {
    const { wiki, dir, text } = await makeWiki({ P: record(1, 1) });
    await wiki.write([set('P#a', '2')]);
    saveEarlier(`${dir}/P`, record(2, 'by hand'));
    expect((await wiki.undo()).undone).toBe(1);
    expect(text('P')).toBe(record(1, 'by hand'));

    expect((await wiki.getRevision(2)).origin).toBe('disk');
    await wiki.undo(2);
    expect(text('P')).toBe(record(1, 1));
  });

  test('a file that was moved is followed, and the move can be undone', async () => {
    const { wiki, dir, text, exists } = await makeWiki({ P: record(1, 1) });
    await wiki.write([set('P#a', '2')]);
    fs.renameSync(`${dir}/P`, `${dir}/Q`);
    expect((await wiki.undo(1)).changes).toEqual([{ page: 'Q', action: 'changed' }]);
    await wiki.undo(2);
    expect([text('P'), exists('Q')]).toEqual([record(1, 1), false]);
  });

  test('a file that was only found is not deleted, and one that was deleted comes back', async () => {
    const { wiki, dir, text } = await makeWiki({ P: record(1, 1) });
    await wiki.write([set('P#a', '2')]);
    await wiki.write([put('Mine', 'first\n'), put('Keep', '')]);
    await wiki.write([remove('Mine')]);
    saveEarlier(`${dir}/Mine`, 'by hand\n');
    const [found] = await wiki.history('Mine');
    await expect(wiki.undo(found.rev)).rejects.toThrow(/only records that "Mine" was found on disk/);

    fs.rmSync(`${dir}/Mine`);
    await wiki.undo((await wiki.history('Mine'))[0].rev);
    expect(text('Mine')).toBe('by hand\n');
  });
});

test('a read-only wiki shows an undo, and stores none', async () => {
  const { wiki, dir, text } = await makeWiki({ P: record(1, 1) });
  await wiki.write([set('P#a', '2')]);
  const reader = await openWiki(dir, { readOnly: true });
  onTestFinished(() => reader.close());
  expect((await reader.undo(1, { dryRun: true })).diff).toContain('+; a: 1');
  await expect(reader.undo(1)).rejects.toMatchObject({ code: 'read_only' });
  expect(text('P')).toBe(record(2, 1));
});

test('the diffs of a large revision are bounded, and its undo passes the limit on edits', async () => {
  const { wiki } = await makeWiki({}, { limits: { edits: 5 } });
  const pages = Array.from({ length: 12 }, (_, index) =>
    put(`P${index}`, `${String(index).padEnd(999)}\n`.repeat(1000)),
  );
  await wiki.write(pages, { unlimited: true });
  const { changes } = await wiki.getRevision(1);
  expect(changes.map(({ shortened }) => shortened ?? false)).toEqual([...Array(8).fill(false), ...Array(4).fill(true)]);
  expect((await wiki.undo(1)).diff.length).toBeLessThan(1024 * 1024);
  expect(await wiki.pages()).toEqual([]);
});
