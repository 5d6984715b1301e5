import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { defaultLimits, type Limits } from '../../src/limits.js';
import { PageChanged, type PageStore } from '../../src/store/page-store.js';
import { change, feedOf, put, reportsOf, soon, storyOf, tableOf, textOf } from './pages.js';

export type Opener = (options?: { limits?: Limits; readOnly?: boolean }) => Promise<PageStore>;

/** What every PageStore does. `newWiki` makes an empty wiki, and answers with a function that opens stores on it. */
export function storeContract(newWiki: () => Promise<Opener>) {
  const newStore = async () => (await newWiki())();

  describe('pages', () => {
    it('keeps exact bytes under exact names, and tells an empty page from none', async () => {
      const open = await newWiki();
      const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
      const odd = ['a b/é:1.json', 'it\'s; -- {x},"y"', 'NULL', 'constructor', '😀', '\uffee'];
      await (await open()).commit([
        change({ Empty: [undefined, ''], ...Object.fromEntries(odd.map((page) => [page, [undefined, everyByte]])) }),
      ]);
      const store = await open();
      for (const page of odd) expect((await store.read(page))?.bytes).toEqual(everyByte);
      expect([await textOf(store, 'Empty'), await textOf(store, 'None')]).toEqual(['', undefined]);
      expect(await store.list()).toEqual(['Empty', ...odd].sort());
      expect(await store.history.readAt('Empty', 1)).toEqual(Buffer.alloc(0));
    });

    it('tells the sizes and dates of the pages that exist', async () => {
      const store = await newStore();
      await put(store, 'a/P', 'one');
      await put(store, 'a/P', 'café');
      const found = await store.statusOf?.(['a/P', 'a', 'None']);
      expect([...(found ?? [])]).toEqual([['a/P', { size: 5, time: expect.stringMatching(/^\d{4}-.+T.+Z$/) }]]);
    });

    it('answers with the known page for as long as the bytes are the same', async () => {
      const open = await newWiki();
      const [store, other] = [await open(), await open()];
      await put(store, 'P', 'one');
      const known = await store.read('P');
      const ownMake = { bytes: Buffer.from('one') };
      expect(await store.read('P', known)).toBe(known);
      expect(await store.read('P', ownMake)).toBe(ownMake);
      await put(other, 'P', 'two');
      expect((await store.read('P', known))?.bytes.toString()).toBe('two');
      await put(other, 'P', 'one');
      expect(await store.read('P', known)).toBe(known);
      await put(other, 'P', undefined);
      expect(await store.read('P', known)).toBeUndefined();
    });

    it('answers thousands of reads at once, each with its own page', async () => {
      const store = await newStore();
      const texts = Array.from({ length: 20 }, (_, n) => String(n).repeat(n % 2 ? 1 : 140_000));
      await store.commit([change(Object.fromEntries(texts.map((text, n) => [`P${n}`, [undefined, text]])))]);
      const lengths = Array.from({ length: 1500 }, async (_, n) => (await store.read(`P${n % 21}`))?.bytes.length);
      expect(await Promise.all(lengths)).toEqual(lengths.map((_, n) => texts[n % 21]?.length));
    });

    it('lists with the same array while the names are the same', async () => {
      const open = await newWiki();
      const store = await open();
      await store.commit([change({ b: [undefined, '1'], a: [undefined, '1'] })]);
      const names = await store.list();
      await put(store, 'a', '2');
      await store.commit([change({ c: [undefined, '1'] }), change({ c: ['1', undefined] })]);
      expect(await store.list()).toBe(names);
      await store.commit([change({ B: [undefined, '1'], a: ['2', undefined] })]);
      expect([names, await store.list()]).toEqual([
        ['a', 'b'],
        ['B', 'b'],
      ]);
      await put(await open(), 'z/z', '1');
      await soon(() => store.list()).toEqual(['B', 'b', 'z/z']);
    });

    it('refuses a page past the limit, to read or to write', async () => {
      const open = await newWiki();
      await put(await open(), 'Big', '12345');
      const store = await open({ limits: { ...defaultLimits, pageBytes: 4 } });
      const refusal = { code: 'too_large', facts: { limit: 4 } };
      await expect(store.read('Big')).rejects.toMatchObject(refusal);
      await expect(put(store, 'New', '12345')).rejects.toMatchObject(refusal);
      expect(await put(store, 'New', '1234')).toBe(2);
    });

    it('reads but does not write when opened read-only', async () => {
      const open = await newWiki();
      await put(await open(), 'P', '1');
      const store = await open({ readOnly: true });
      await expect(put(store, 'P', '2')).rejects.toMatchObject({ code: 'read_only' });
      await expect(store.history.prune(2)).rejects.toMatchObject({ code: 'read_only' });
      expect(await storyOf(store, 'P')).toEqual(['write: none -> 1']);
    });
  });

  describe('commit', () => {
    it('gives each transaction a revision, and lets one build on another', async () => {
      const store = await newStore();
      const group = [change({ P: [undefined, '1'] }), change({ P: ['1', '2'], Q: [undefined, 'q'] })];
      expect(await store.commit(group)).toEqual([1, 2]);
      expect(await storyOf(store, 'P')).toEqual(['write: 1 -> 2', 'write: none -> 1']);
    });

    it.each([
      ['other bytes', [change({ A: ['a', 'A'], B: ['x', 'B'] })]],
      ['a page that exists', [change({ A: ['a', 'A'], B: [undefined, 'B'] })]],
      ['a page that is gone', [change({ A: ['a', 'A'] }), change({ C: ['c', 'C'] })]],
      ['a state that the same call has replaced', [change({ A: ['a', '1'] }), change({ A: ['a', '2'] })]],
      ['other bytes that it would leave alone', [change({ A: ['a', 'A'], B: ['x', 'x'] })]],
    ])('stores nothing of a group that builds on %s', async (_, group) => {
      const store = await newStore();
      await store.commit([change({ A: [undefined, 'a'], B: [undefined, 'b'] })]);
      await expect(store.commit(group)).rejects.toBeInstanceOf(PageChanged);
      expect([await textOf(store, 'A'), await textOf(store, 'B'), await store.history.last()]).toEqual(['a', 'b', 1]);
    });

    it('refuses a page and a folder of one name, so that any wiki fits in a folder', async () => {
      const store = await newStore();
      await store.commit([change({ page: [undefined, '1'], 'folder/in': [undefined, '1'] })]);
      for (const pages of [['page/a/b'], ['folder'], ['new', 'new/in'], ['../up'], ['.hidden']]) {
        const commit = store.commit([change(Object.fromEntries(pages.map((page) => [page, [undefined, 'x']])))]);
        await expect(commit).rejects.toMatchObject({ code: 'bad_request' });
      }
      expect([await textOf(store, 'page/a'), await textOf(store, 'folder')]).toEqual([undefined, undefined]);
      expect(await store.list()).toEqual(['folder/in', 'page']);
    });

    it('loses no edit between two stores', async () => {
      const open = await newWiki();
      const stores = [await open(), await open()];
      const count = async (store: PageStore) => {
        for (let done = 0; done < 15; ) {
          const before = await textOf(store, 'N');
          try {
            await store.commit([change({ N: [before, String(Number(before ?? 0) + 1)] })]);
            done += 1;
          } catch (error) {
            if (!(error instanceof PageChanged)) throw error;
          }
        }
      };
      await Promise.all(stores.map(count));
      for (const store of stores) expect([await textOf(store, 'N'), await store.history.last()]).toEqual(['30', 30]);
    });

    it('gets a slow edit through to a page that another store changes without pause', async () => {
      const open = await newWiki();
      const [slow, busy] = [await open(), await open()];
      const unlessChanged = (error: unknown) => (error instanceof PageChanged ? undefined : Promise.reject(error));
      let stored: number[] | undefined;
      let rounds = 0;
      await put(busy, 'P', 'first');
      const rival = (async () => {
        for (let n = 0; !stored && rounds < 15; n += 1) await put(busy, 'P', String(n)).catch(unlessChanged);
      })();
      for (; !stored && rounds < 15; rounds += 1) {
        const before = await textOf(slow, 'P');
        await sleep(30);
        stored = await slow.commit([change({ P: [before, 'slow'] })]).catch(unlessChanged);
      }
      await rival;
      expect(stored).toHaveLength(1);
    });

    it('is waited for by close, and refused after it', async () => {
      const open = await newWiki();
      const store = await open();
      const commit = store.commit([change({ P: [undefined, '1'] })]);
      await store.close();
      expect(await textOf(await open(), 'P')).toBe('1');
      expect(await commit).toEqual([1]);
      await expect(store.commit([change({ P: ['1', '2'] })])).rejects.toMatchObject({ code: 'unavailable' });
    });
  });

  describe('watch', () => {
    it('reports its own commits before they resolve, until it is ended', async () => {
      const store = await newStore();
      const seen: string[] = [];
      await store.watch(() => {
        throw new Error('a faulty listener');
      });
      const end = await store.watch((pages) => seen.push(...pages));
      await put(store, 'P', '1');
      expect(new Set(seen)).toEqual(new Set(['P']));
      end();
      await put(store, 'Q', '1');
      expect(seen).not.toContain('Q');
    });

    it("reports another store's commit at a time when the feed has it", async () => {
      const open = await newWiki();
      const [store, other] = [await open(), await open()];
      let feed: string[] = [];
      await store.watch(async () => {
        feed = await feedOf(store).catch(() => feed);
      });
      await store.history.last();
      const reported = await reportsOf(store);
      await put(other, 'sub/P', '1');
      await soon(() => feed).toEqual(['write created sub/P']);
      expect([[...reported], await store.list()]).toEqual([['sub/P'], ['sub/P']]);
    });
  });

  describe('history', () => {
    it('keeps who changed what, and why', async () => {
      const store = await newStore();
      const changes = [{ page: 'P', before: undefined, after: Buffer.from('1'), resources: ['P#a\0'] }];
      await store.commit([{ changes, author: 'lab', message: "it's\0new" }]);
      const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
      const [author, message, resources] = ['lab', "it's\uFFFDnew", ['P#a\0']];
      expect(await store.history.changesSince(0, 10)).toEqual([
        { rev: 1, page: 'P', action: 'created', origin: 'write', time, author, message, resources },
      ]);
    });

    it('reads a page as of any revision, through its deletion', async () => {
      const store = await newStore();
      await put(store, 'Other', 'x');
      for (const text of ['1', '2', undefined, '3']) await put(store, 'P', text);
      const states = await Promise.all([0, 1, 2, 3, 4, 5].map((rev) => store.history.readAt('P', rev)));
      expect(states.map((bytes) => bytes?.toString())).toEqual([undefined, undefined, '1', '2', undefined, '3']);
      expect(await storyOf(store, 'P', 5)).toEqual(['write: 2 -> none', 'write: 1 -> 2', 'write: none -> 1']);
      expect(await storyOf(store, 'Never')).toEqual([]);
      for (const rev of [6, 1e30]) {
        await expect(store.history.readAt('P', rev)).rejects.toMatchObject({ code: 'not_found' });
      }
    });

    it('replays many edits of a larger page, before and after pruning', async () => {
      const open = await newWiki();
      const store = await open();
      const states = [tableOf(200)];
      for (let n = 0; n < 60; n += 1) states.push((states[n] as string).replace(`||id${n * 3} `, `||edit${n}`));
      await store.commit(states.map((text, n) => change({ P: [states[n - 1], text] })));
      const story = states.map((text, n) => `write: ${states[n - 1] ?? 'none'} -> ${text}`).reverse();
      expect(await storyOf(store, 'P')).toEqual(story);

      expect([await store.history.prune(31), await store.history.prune(31)]).toEqual([30, 0]);
      expect(await storyOf(store, 'P')).toEqual(story.slice(0, 31));
      for (let rev = 30; rev <= 61; rev += 1) expect(`${await store.history.readAt('P', rev)}`).toBe(states[rev - 1]);
      await expect(store.history.readAt('P', 29)).rejects.toMatchObject({ code: 'not_found' });
      await expect(store.history.changesSince(29, 1)).rejects.toMatchObject({ code: 'not_found' });
      expect(await feedOf(store, 30)).toHaveLength(31);

      expect(await store.history.prune(1e30)).toBe(31);
      const later = await open();
      expect(await put(later, 'P', `${states[60]}more`)).toBe(62);
      expect(await storyOf(later, 'P')).toEqual([`write: ${states[60]} -> ${states[60]}more`]);
    });

    it('does not bring a deleted page back by pruning', async () => {
      const store = await newStore();
      for (const text of ['1', undefined]) await put(store, 'P', text);
      await store.history.prune(3);
      expect([await store.history.readAt('P', 2), await storyOf(store, 'P')]).toEqual([undefined, []]);
    });

    it('cuts the feed only at the end of a revision', async () => {
      const store = await newStore();
      await put(store, 'A', '1');
      await store.commit([change({ B: [undefined, '1'], C: [undefined, '1'] }), change({ A: ['1', undefined] })]);
      const pages = async (since: number, limit: number) =>
        (await store.history.changesSince(since, limit)).map(({ page }) => page).join('');
      expect([await pages(0, 1), await pages(0, 2), await pages(1, 9), await pages(1e30, 9)]).toEqual([
        'A',
        'ABC',
        'BCA',
        '',
      ]);
    });
  });
}
