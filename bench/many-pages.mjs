// A table over very many pages, from a first start, beside one over a tenth of them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { idOf, wikiOf } from './data.mjs';
import { median, medians, percentile, printFigures, printTarget, timed } from './figures.mjs';
import { alongside } from './load.mjs';
import { startTbitems, tbitemsBin } from './servers.mjs';

const readAll = (dir) =>
  fs
    .readdirSync(dir)
    .reduce((sum, name) => sum + (name.startsWith('.') ? 0 : fs.readFileSync(path.join(dir, name)).length), 0);

async function firstStart(dir, count) {
  fs.rmSync(path.join(dir, '.tbitems'), { recursive: true, force: true });
  const plainMs = await timed(() => readAll(dir));
  const server = await startTbitems('--content', dir);
  const query = async () =>
    assert.equal((await server.json({ path: '/tables/Tracker:Issues?sortby=ms&limit=50' })).total, count);
  const { result: queryMs, latencies } = await alongside(
    server.port,
    () => ({ path: '/items/Small:0' }),
    5,
    () => timed(query),
  );
  await server.settle();
  const figures = {
    plainMs,
    startMs: server.startMs,
    queryMs,
    slowMs: percentile(latencies, 0.99),
    megabytes: server.peakMegabytes(),
  };
  await server.stop();
  return figures;
}

async function measure(dir, count, rounds) {
  const runs = [];
  for (let round = 0; round < rounds; round += 1) runs.push(await firstStart(dir, count));
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));
}

export async function benchManyPages({ rounds, pages }) {
  const tenth = await measure(wikiOf(pages / 10), pages / 10, rounds);
  const dir = wikiOf(pages);
  const full = await measure(dir, pages, rounds);
  const megabytes = readAll(dir) / 1e6;
  printFigures(`${pages.toLocaleString('en')} pages, ${megabytes.toFixed(0)} MB, from a first start`, 'ms', {
    'reading the files, and no more': full.plainMs,
    'the first query': full.queryMs,
    'the first query over a tenth of them': tenth.queryMs,
  });
  printTarget('from start to the first item read', full.startMs, { atMost: 1000 });
  printTarget('first query / reading the files', full.queryMs / full.plainMs, { atMost: 3 });
  printTarget('all pages / a tenth of them', full.queryMs / tenth.queryMs, { atMost: 12 });
  printTarget('small reads meanwhile, 99th percentile', full.slowMs, { atMost: 100 });
  printTarget('peak resident memory, MB', full.megabytes, { atMost: 100 + 8 * megabytes });

  const run =
    (...args) =>
    () =>
      timed(() => execFileSync(process.execPath, args));
  const commands = await medians(rounds * 5, {
    'node -e 0': run('-e', '0'),
    'tbitems get': run(tbitemsBin, 'get', `${idOf(7)}#status`, '--content', dir),
  });
  printFigures('The command, on those pages', 'ms', commands);
  printTarget('tbitems get / node -e 0', commands['tbitems get'] / commands['node -e 0'], { atMost: 3 });
}
