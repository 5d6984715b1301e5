// One value of a large page, in each format; and writes of thousands of edits to one page.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { folderOf, smallPage, smallRead } from './data.mjs';
import { rewrite } from './disk.mjs';
import { medians, medianTime, printFigures, printTarget, timed } from './figures.mjs';
import { largePages, largePagesLike } from './formats.mjs';
import { alongside, Connection, nextNumber } from './load.mjs';
import { startTbitems } from './servers.mjs';

const longestWait = ({ latencies }) => Math.max(...latencies);

async function benchOneValue(title, { name, count, text, status }, rounds) {
  const bytes = Buffer.from(text(count));
  const dir = folderOf([smallPage, [name, bytes]]);
  const spare = folderOf([[name, bytes]]);
  const server = await startTbitems('--content', dir);
  await server.settle();
  const connection = await Connection.open(server.port);
  const address = (n) => `/items/${name}%23${status((n * 7919) % count)}`;
  const request = (n) => ({
    method: 'PUT',
    path: `${address(n)}?view=data`,
    body: `"s${n}"`,
    type: 'application/json',
  });
  const edit = () => connection.send(request(nextNumber()));

  const first = await alongside(server.port, smallRead, 5, () => timed(edit));
  const times = await medians(rounds, {
    'the edit': () => medianTime(5, edit),
    'a durable rewrite of the file': () => medianTime(5, () => rewrite(spare, name, bytes)),
  });
  const later = await alongside(server.port, smallRead, 5, () => medianTime(5, edit));
  const last = nextNumber();
  await server.json(request(last));
  assert.equal((await server.json({ path: address(last) })).data, `s${last}`);
  assert.ok(fs.readFileSync(path.join(dir, name), 'utf8').includes(`s${last}`));

  const size = `${count.toLocaleString('en')} records, ${(bytes.length / 1e6).toFixed(1)} MB`;
  printFigures(`Edit one value: ${title}, ${size}`, 'ms', {
    'the first edit, which reads the page': first.result,
    ...times,
  });
  printTarget('the edit / the rewrite', times['the edit'] / times['a durable rewrite of the file'], { atMost: 5 });
  printTarget('longest wait of a small read', Math.max(longestWait(first), longestWait(later)), { atMost: 250 });
  connection.close();
  await server.stop();
}

/** Sets a value, adds a record, removes one and updates one, in turn. The page has two records for each edit. */
function mixedEdits(title, name, count) {
  const isTable = title === 'wiki table';
  const record = (n) => `${name}#${isTable ? `id=r${n}` : `r${n}`}`;
  const added = (n) => {
    const data = { id: `a${n}`, status: 'new', board: 'bbb', ms: n };
    return isTable ? { data } : { name: `a${n}`, data };
  };
  const kinds = [
    (n) => ({ op: 'set', resource: `${record(n)}/status`, data: `s${n}` }),
    (n) => ({ op: 'add', resource: `${name}#`, ...added(n) }),
    (n) => ({ op: 'remove', resource: record(n) }),
    (n) => ({ op: 'update', resource: record(n), data: { board: `b${n}` } }),
  ];
  return Array.from({ length: count }, (_, n) => kinds[n % kinds.length](2 * n));
}

async function benchMixedEdits(title, { name, text }, rounds) {
  const dir = folderOf([smallPage]);
  const server = await startTbitems('--content', dir);
  const smallWrite = (n) => ({ method: 'PUT', path: '/items/Small:id=r2/status', body: `s${n}` });
  const waits = { read: 0, write: 0 };
  const write = (count) => async () => {
    const page = `${nextNumber()}-${name}`;
    await server.json({ method: 'PUT', path: `/items/${page}`, body: text(2 * count) });
    const body = JSON.stringify({ edits: mixedEdits(title, page, count) });
    const send = () => timed(() => server.json({ method: 'POST', path: '/write', body, type: 'application/json' }));
    const reads = await alongside(server.port, smallRead, 5, () => alongside(server.port, smallWrite, 50, send));
    assert.ok(fs.readFileSync(path.join(dir, page), 'utf8').includes(`b${2 * (count - 1)}`));
    waits.read = Math.max(waits.read, longestWait(reads));
    waits.write = Math.max(waits.write, longestWait(reads.result));
    return reads.result.result;
  };
  const times = await medians(rounds, { '500 edits': write(500), '5,000 edits': write(5000) });
  printFigures(`One write of mixed edits: ${title}`, 'ms', {
    ...times,
    'longest wait of a write to another page': waits.write,
  });
  printTarget('5,000 edits / 500 edits', times['5,000 edits'] / times['500 edits'], { atMost: 12 });
  printTarget('longest wait of a small read', waits.read, { atMost: 250 });
  await server.stop();
}

export async function benchEdits({ rounds, only }) {
  for (const [title, page] of largePagesLike(only)) await benchOneValue(title, page, rounds);
}

export async function benchLongWrites({ rounds, only }) {
  const titles = largePagesLike(only).map(([title]) => title);
  for (const title of ['wiki table', 'YAML'].filter((title) => titles.includes(title))) {
    await benchMixedEdits(title, largePages[title], rounds);
  }
}
