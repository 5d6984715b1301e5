import { getHeapStatistics } from 'node:v8';
import { LosslessNumber } from 'lossless-json';
import { expect, test } from 'vitest';
import { CacheBudget } from '../../src/memory/cache-budget.js';
import { detached } from '../../src/memory/detached.js';

function twoCaches() {
  const budget = new CacheBudget(1000);
  const evicted = [];
  const [pages, tables] = [0, 1].map(() => budget.createCache({ onEvict: (value) => evicted.push(value) }));
  const add = (cache, name, bytes) => cache.set(name, name, bytes);
  return { budget, evicted, pages, tables, add };
}

test('the caches share the limit, and the fullest gives up what was used longest ago', () => {
  const { budget, evicted, pages, tables, add } = twoCaches();
  add(tables, 'table', 200);
  for (let n = 0; n < 8; n += 1) add(pages, `p${n}`, 100);
  pages.get('p0');
  add(pages, 'p8', 100);
  expect([evicted, budget.bytes]).toEqual([['p1'], 1000]);
  add(tables, 'table', 250);
  expect([evicted, budget.bytes]).toEqual([['p1', 'p2'], 950]);
});

test('the last two large entries stay past the limit, and leave half of it to the others', () => {
  const { budget, evicted, pages, tables, add } = twoCaches();
  add(tables, 'a', 5000);
  add(tables, 'b', 5000);
  for (let n = 0; n < 6; n += 1) add(n % 2 ? pages : tables, `small${n}`, 100);
  expect([evicted, budget.bytes]).toEqual([['small1'], 10_500]);
  tables.get('a');
  add(tables, 'c', 5000);
  expect(evicted).toEqual(['small1', 'b']);
});

test('only the last large entry stays where two would crowd the heap', () => {
  const { evicted, tables, add } = twoCaches();
  for (const name of ['a', 'b']) add(tables, name, getHeapStatistics().heap_size_limit / 4);
  expect(evicted).toEqual(['a']);
});

test('a detached copy is equal in every value', () => {
  const data = JSON.parse('{"__proto__": "a key like any other"}');
  Object.assign(data, {
    odd: ['half a pair: \ud83d', -0, Number.NaN, null],
    n: new LosslessNumber('1.50000000000000'),
  });
  expect(detached(data)).toStrictEqual(data);
});
