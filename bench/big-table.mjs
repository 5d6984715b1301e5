// One cell of a page that is a 100,000-row table.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { folderOf, smallRead, tablePage } from './data.mjs';
import { rewrite } from './disk.mjs';
import { median, medians, medianTime, percentile, printFigures, printTarget } from './figures.mjs';
import { alongside, Connection } from './load.mjs';
import { startTbitems } from './servers.mjs';

const sizes = { Small: 10, Tenth: 10_000, Big: 100_000 };

export async function benchBigTable({ rounds }) {
  const text = tablePage(sizes.Big);
  const dir = folderOf(Object.entries(sizes).map(([page, rows]) => [page, tablePage(rows)]));
  const spare = folderOf([['Big', text]]);
  const server = await startTbitems('--content', dir);
  await server.settle();
  const connection = await Connection.open(server.port);
  let n = 0;
  const cell = (page) => `/items/${page}:id=r${(++n * 7919) % sizes[page]}/status`;
  const read = (page) => () => medianTime(1000, () => connection.send({ path: cell(page) }));
  const edit = (page) => () =>
    medianTime(15, () => connection.send({ method: 'PUT', path: cell(page), body: `s${n}` }));

  const reads = await medians(rounds, { '10 rows': read('Small'), '100,000 rows': read('Big') });
  printFigures('Read one cell, warm', 'ms', reads);
  printTarget('100,000 rows / 10 rows', reads['100,000 rows'] / reads['10 rows'], { atMost: 2 });

  const bytes = Buffer.from(text);
  const edits = await medians(rounds, {
    '10,000 rows': edit('Tenth'),
    '100,000 rows': edit('Big'),
    'a durable rewrite of the file': () => medianTime(15, () => rewrite(spare, 'Big', bytes)),
  });
  const { data } = await server.json({ method: 'PUT', path: '/items/Big:id=r77777/status', body: 'checked' });
  assert.ok(data === 'checked' && fs.readFileSync(path.join(dir, 'Big'), 'utf8').includes('||r77777||checked||'));
  printFigures(`Edit one cell; the large file has ${(bytes.length / 1e6).toFixed(1)} MB`, 'ms', edits);
  printTarget('100,000 rows / the rewrite', edits['100,000 rows'] / edits['a durable rewrite of the file'], {
    atMost: 3,
  });
  printTarget('100,000 rows / 10,000 rows', edits['100,000 rows'] / edits['10,000 rows'], { atMost: 12 });

  const loadAnew = async () => {
    for (let round = 0; round < rounds; round += 1) {
      await fs.promises.writeFile(path.join(dir, `New${round}`), text);
      await connection.send({ path: `/items/New${round}:id=r99999/status` });
      await connection.send({ path: `/tables/New${round}?filter=status=open&sortby=ms&limit=50` });
    }
  };
  const { latencies } = await alongside(server.port, smallRead, 5, loadAnew);
  printFigures('Small reads while such pages are parsed and first queried', 'ms', { median: median(latencies) });
  printTarget('99th percentile', percentile(latencies, 0.99), { atMost: 100 });
  connection.close();
  await server.stop();
}
