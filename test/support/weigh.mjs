// Run as: node --expose-gc weigh.mjs FOLDER WORK. WORK is JSON: {pages}, or {queries: [[target, query], ...]}.
// It prints what the wiki's caches are estimated to hold after that work, and what they really hold.
import { setImmediate } from 'node:timers/promises';
import { openWiki } from '../../dist/index.js';

const [dir, work] = [process.argv[2], JSON.parse(process.argv[3])];

async function used() {
  for (let round = 0; round < 3; round += 1) {
    // The last text that a regular expression matched stays alive.
    /./.test('.');
    await setImmediate();
    globalThis.gc();
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function fill(wiki) {
  for (const page of work.pages ? await wiki.pages() : []) (await wiki.item(page)).outline();
  for (const [target, query] of work.queries ?? []) await wiki.tables.queryJson(target ?? undefined, query);
}

async function weigh() {
  const wiki = await openWiki(dir, { readOnly: true, limits: { cacheBytes: 2 ** 30 } });
  await wiki.pages();
  const before = await used();
  await fill(wiki);
  const weights = { real: (await used()) - before, estimated: wiki.cacheBudget.bytes };
  await wiki.close();
  return weights;
}

// The first round loads and compiles the code, which would otherwise be counted.
await weigh();
console.log(JSON.stringify(await weigh()));
