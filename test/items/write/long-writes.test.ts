import { expect, onTestFinished, test, vi } from 'vitest';
import { Stage } from '../../../src/items/write/stage.js';
import { makeWiki, saveEarlier } from '../../support/wiki.js';

const pages = { 'long.json': '{"n": 0}\n', 'a.json': '{"n": 0}\n', 'b.json': '{"n": 0}\n' };
const set = (page, data) => ({ op: 'set', resource: `${page}#n`, data });

/** Makes the staging of a write that sets the value "long" last until `finish` is called. */
async function wikiWithLongWrites() {
  const made = await makeWiki(pages);
  let finish = () => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const { applyAll } = Stage.prototype;
  const spy = vi.spyOn(Stage.prototype, 'applyAll').mockImplementation(async function (edits, timeSlice) {
    const isLong = edits.some(({ data }) => data === 'long');
    try {
      await applyAll.call(this, edits, timeSlice);
    } finally {
      if (isLong) await finished;
    }
  });
  onTestFinished(() => {
    finish();
    spy.mockRestore();
  });
  const valueOn = async (page) => (await made.wiki.item(`${page}#n`)).contentToData();
  return { ...made, finish, valueOn };
}

test('writes to other pages pass a long write, and those to its page keep their order', async () => {
  const { wiki, finish, valueOn } = await wikiWithLongWrites();
  const long = wiki.write([set('long.json', 'long')]);
  const behind = wiki.write([set('long.json', 1), set('a.json', 1)]);
  const behindThat = wiki.write([set('a.json', 2)]);
  expect((await wiki.write([set('b.json', 1)])).revision).toBe(1);
  expect((await wiki.write(async () => [set('b.json', (await valueOn('b.json')) + 1)])).revision).toBe(2);
  finish();
  expect((await Promise.all([long, behind, behindThat])).map(({ revision }) => revision)).toEqual([3, 4, 5]);
  expect(await Promise.all(Object.keys(pages).map(valueOn))).toEqual([1, 2, 2]);
});

test('a callback that reads the page of a long write sees its result', async () => {
  const { wiki, finish, valueOn } = await wikiWithLongWrites();
  wiki.write([set('long.json', 'long')]);
  const copy = wiki.write(async () => [set('a.json', `${await valueOn('long.json')} copied`)]);
  await wiki.write([set('b.json', 1)]);
  finish();
  await copy;
  expect(await valueOn('a.json')).toBe('long copied');
});

test('no callback passes a long write that a callback decided', async () => {
  const { wiki, finish } = await wikiWithLongWrites();
  const writes = [wiki.write(() => [set('long.json', 'long')]), wiki.write(() => [set('a.json', 1)])];
  await wiki.write([set('b.json', 1)]);
  finish();
  expect((await Promise.all(writes)).map(({ revision }) => revision)).toEqual([2, 3]);
});

test.each([
  ['changes the settings', { op: 'set', resource: 'tbitems.yaml', content: 'ignore: []\n' }],
  ['updates links', { op: 'rename', resource: 'a.json', name: 'c.json', updateLinks: true }],
])('a write that %s does not pass a long write', async (_title, edit) => {
  const { wiki, finish } = await wikiWithLongWrites();
  const writes = [wiki.write([set('long.json', 'long')]), wiki.write([edit])];
  setTimeout(finish, 400);
  expect((await Promise.all(writes)).map(({ revision }) => revision)).toEqual([1, 2]);
});

test('a long write is staged again if its page was edited on disk, also where it was refused', async () => {
  const { wiki, dir, finish } = await wikiWithLongWrites();
  const long = wiki.write([set('long.json', 'long'), { op: 'remove', resource: 'long.json#m' }]);
  await wiki.write([set('b.json', 1)]);
  saveEarlier(`${dir}/long.json`, '{"n": 0, "m": 1, "k": 2}\n');
  finish();
  await long;
  expect((await wiki.item('long.json')).contentToData()).toEqual({ n: 'long', k: 2 });
});
