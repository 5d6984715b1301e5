import { expect, test, vi } from 'vitest';
import { Records } from '../../src/tables/records/records.js';
import { makeWiki } from '../support/wiki.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const pages = Object.fromEntries(times(40, (n) => [`R${n}`, `n=0\nnote=${'x'.repeat(2000)}\n`]));
const spec = (n) => ({ source_spec: `R{*,x${n}}`, cols: 'n' });

test('a table that alone passes the limit is not read again, whatever small things come between', async () => {
  const small = Object.fromEntries(times(30, (n) => [`S${n}`, '||a||\n||1||\n']));
  const { wiki } = await makeWiki({ ...pages, ...small }, { limits: { cacheBytes: 50_000 } });
  await wiki.tables.query(undefined, spec(0));
  for (const name of Object.keys(small)) await wiki.tables.query(name);
  const read = vi.spyOn(wiki, 'page');
  expect((await wiki.tables.query(undefined, spec(0))).total).toBe(40);
  expect(read).not.toHaveBeenCalled();
});

test.for([0, 300_000])(
  'with %i bytes, queries that evict each other see every write, and never half of one',
  async (cacheBytes) => {
    const { wiki } = await makeWiki(pages, { limits: { cacheBytes } });
    let written = 0;
    const writing = (async () => {
      for (let n = 1; n <= 10; n += 1) {
        await wiki.write(['R0', 'R9'].map((page) => ({ op: 'set', resource: `${page}#n`, content: String(n) })));
        written = n;
      }
    })();
    const querying = times(6, async (n) => {
      for (let least = 0; least < 10; ) {
        least = written;
        const { rows } = await wiki.tables.query(undefined, spec(n));
        expect(rows[0].data.n).toBe(rows.at(-1).data.n);
        expect(Number(rows[0].data.n)).toBeGreaterThanOrEqual(least);
        await new Promise(setImmediate);
      }
    });
    await Promise.all([writing, ...querying]);
  },
);

test('the wiki is watched only while a table needs it', async () => {
  const { wiki } = await makeWiki({ ...pages, A: '||a||\n', B: '||b||\n' }, { limits: { cacheBytes: 0 } });
  const watch = wiki.watch.bind(wiki);
  let listeners = 0;
  wiki.watch = async (listener) => {
    const unwatch = await watch(listener);
    listeners += 1;
    return () => {
      listeners -= 1;
      unwatch();
    };
  };
  for (let n = 0; n < 4; n += 1) await wiki.tables.query(undefined, spec(n));
  expect(listeners).toBe(1);
  for (const page of ['A', 'B']) await wiki.tables.query(page);
  await expect.poll(() => listeners).toBe(0);
  await wiki.write([{ op: 'set', resource: 'R0#n', content: '7' }]);
  expect((await wiki.tables.query(undefined, spec(3))).rows[0].data.n).toBe('7');
  expect(listeners).toBe(1);
});

test('a table that has missed far more changes than it has rows is let go, and is right when asked again', {
  timeout: 60_000,
}, async () => {
  const { wiki } = await makeWiki(pages, { limits: { cacheBytes: 0 } });
  await wiki.tables.query(undefined, spec(0));
  const withTable = wiki.cacheBudget.bytes;
  await wiki.write(times(1100, (n) => ({ op: 'set', resource: `Rx${n}`, content: 'n=1\n' })));
  expect(wiki.cacheBudget.bytes).toBeLessThan(withTable / 2);
  expect((await wiki.tables.query(undefined, spec(0))).total).toBe(1140);
});

test('indexes that outgrow their records are dropped, but for those of the last query', async () => {
  const rowOf = (n) => ({ id: `${n}`, resource: 'P', version: '', data: { a: `${n}`.padEnd(100_000) } });
  const records = await Records.of(times(10, rowOf));
  const sortBy = (name) =>
    records.hold(async () => {
      await records.indexes.column('a');
      return records.indexes.order(name, ['a'], (a, b) => a - b);
    });
  for (let n = 0; n < 15; n += 1) {
    expect(await sortBy(`order ${n}`)).toBe(await sortBy(`order ${n}`));
    expect(records.indexes.bytes).toBeLessThan(10_000_000);
  }
});
