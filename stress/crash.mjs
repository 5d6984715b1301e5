// Kills processes with SIGKILL under concurrent writers, and checks after each kill that no acknowledged write is lost,
// no write is half there, no page is torn and history agrees. A server and a script that uses the library share the
// wiki, and either or both are killed. In a folder, an editor keeps saving a page in place, backups of the history are
// restored, and, if this runs as root, a second account keeps reading. After `npm run build`:
//
//   node stress/crash.mjs [--kills 1000] [--writers 8] [--store postgres://URL-of-an-empty-database]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { accounts, Backups, Editor, readerTotals, shareFolder, startReading } from './folder-users.mjs';

const { values: flags } = parseArgs({
  options: {
    kills: { type: 'string', default: '1000' },
    writers: { type: 'string', default: '8' },
    store: { type: 'string' },
  },
});
const bin = fileURLToPath(new URL('../dist/cli/bin.cjs', import.meta.url));
const dir = flags.store ? undefined : fs.mkdtempSync(path.join(os.tmpdir(), 'tbitems-crash-'));
if (dir) shareFolder(dir);
// Reading extra certificates would only slow each of the many starts.
delete process.env.NODE_EXTRA_CA_CERTS;
// The commands keep their code cache out of the user's cache folder.
process.env.XDG_CACHE_HOME = fileURLToPath(new URL('../node_modules/.cache', import.meta.url));
const children = new Set();
process.on('SIGTERM', () => process.exit(1)).on('SIGINT', () => process.exit(1));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});

const totals = { kills: 0, acknowledged: 0, unansweredStored: 0, unansweredDropped: 0 };

/** Recovery is expected to speak up. Anything else in a log is shown. */
function noteLogLine(line) {
  if (!/The write of .* (?:was cut short|is unfinished)/.test(line)) console.error(line);
}

/** The arguments of the two processes that share the wiki. */
const programs = [
  [bin, 'serve', '--port', '0', ...(dir ? ['--content', dir] : ['--store', flags.store])],
  [fileURLToPath(new URL('library-writer.mjs', import.meta.url)), dir ?? flags.store],
];
/** The positions in `programs` of those that each round kills. The script is killed most, as it starts much sooner. */
const victimsByRound = [[1], [1], [0, 1], [1], [1], [0], [1]];

async function startServer(args) {
  const child = spawn(process.execPath, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    ...(dir && accounts?.service),
  });
  createInterface(child.stderr).on('line', noteLogLine);
  children.add(child);
  const exited = once(child, 'exit').then(() => children.delete(child));
  const [greeting] = await Promise.race([once(child.stdout, 'data'), exited.then(() => assert.fail('no server'))]);
  const url = /http:\/\/[^/\s]+/.exec(greeting)[0];
  const server = {
    killed: false,
    get: (route) => fetch(url + route),
    write: (edits) =>
      fetch(`${url}/write`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ edits }),
      }),
    kill() {
      server.killed = true;
      child.kill('SIGKILL');
      return exited;
    },
  };
  return server;
}

const filler = (lines) =>
  Array.from({ length: lines }, (_, line) => `Line ${line} ${'stays as it is, '.repeat(8)}\n`).join('');
const [shortFiller, longFiller] = [filler(3), filler(2000)];

/**
 * The pages of a writer after its nth write. Each write edits two of them, makes the third and deletes the last one's.
 */
const pagesOf = ({ id }, n) => ({
  [`Small${id}`]: `; n: ${n}\n\n${shortFiller}`,
  [`deep/er/Page${id}`]: `; n: ${n}\n\n${id % 4 === 0 ? longFiller : shortFiller}`,
  [`log${id}/${n}`]: `Write ${n}\n`,
});

const editsOf = ({ id }, n) => [
  ...[`Small${id}#n`, `deep/er/Page${id}#n`, `Shared#w${id}`].map((resource) => ({
    op: 'set',
    resource,
    content: `${n}`,
  })),
  { op: 'set', resource: `log${id}/${n}`, content: `Write ${n}\n` },
  { op: 'remove', resource: `log${id}/${n - 1}`, ifMatch: '*' },
];

const wikiOf = (writers) =>
  Object.assign(
    { Shared: writers.map(({ id, n }) => `; w${id}: ${n}\n`).join('') },
    ...writers.map((writer) => pagesOf(writer, writer.n)),
  );

async function keepWriting(writer, server, round) {
  writer.unanswered = false;
  while (!round.over) {
    let reply;
    try {
      const response = await server.write(editsOf(writer, writer.n + 1));
      reply = { status: response.status, body: await response.json() };
    } catch (error) {
      if (!server.killed) throw error;
      writer.unanswered = true;
      return;
    }
    assert.equal(reply.status, 200, JSON.stringify(reply.body));
    writer.n += 1;
    writer.acknowledged = { n: writer.n, rev: reply.body.revision };
    totals.acknowledged += 1;
  }
}

const filesOnDisk = () =>
  fs
    .readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(dir, path.join(entry.parentPath, entry.name)))
    .filter((name) => !name.startsWith('.tbitems/'));

/** Holds at any moment, also before recovery. */
function checkNoPageIsTorn(writers) {
  for (const writer of writers) {
    for (const page of Object.keys(pagesOf(writer, 0)).slice(0, 2)) {
      const text = fs.readFileSync(path.join(dir, page), 'utf8');
      assert.ok(text === pagesOf(writer, /\d+/.exec(text)?.[0])[page], `${page} is torn`);
    }
  }
}

const textOf = async (server, page, query = '') => (await server.get(`/items/${page}?view=raw${query}`)).text();

async function checkWriter(writer, server) {
  const n = Number(await textOf(server, `Small${writer.id}%23n`));
  assert.ok(n === writer.n || (writer.unanswered && n === writer.n + 1), `writer ${writer.id}: ${n}, not ${writer.n}`);
  if (writer.unanswered) totals[n === writer.n ? 'unansweredDropped' : 'unansweredStored'] += 1;
  writer.n = n;
  if (!writer.acknowledged) return;
  for (const [page, text] of Object.entries(pagesOf(writer, writer.acknowledged.n))) {
    assert.ok((await textOf(server, page, `&rev=${writer.acknowledged.rev}`)) === text, `history has lost ${page}`);
  }
}

let lastRevision = 0;
/** The writers' revisions that the feed has shown, counting those that a restore took out of it. */
let writesInFeed = 0;

/** Every write that is there is one revision, and only the editor's page has others. */
async function checkFeed(writers, server) {
  for (;;) {
    const { changes, last } = await (await server.get(`/changes?since=${lastRevision}`)).json();
    if (changes.length === 0) break;
    const own = changes.filter(({ page }) => page !== Editor.page);
    assert.ok(
      own.every(({ origin }) => origin === 'write'),
      'a write was taken for an edit on disk',
    );
    writesInFeed += new Set(own.map(({ rev }) => rev)).size;
    assert.equal(new Set(changes.map(({ rev }) => rev)).size, last - lastRevision, 'the feed skips a revision');
    lastRevision = last;
  }
  assert.equal(writesInFeed, writesMade(writers));
}

const writesMade = (writers) => writers.reduce((sum, { n }) => sum + n, 1);

/**
 * A restored history lacks the latest writes, and takes their pages in as edits on disk. The feed goes on from there.
 */
async function restartFeed(writers, server) {
  // The server has taken in every page once the feed stands still for a while.
  let stillSince = performance.now();
  lastRevision = 0;
  while (performance.now() - stillSince < 2000) {
    const { changes, last } = await (await server.get(`/changes?since=${lastRevision}`)).json();
    lastRevision = last;
    if (changes.length > 0) stillSince = performance.now();
    else await sleep(100);
  }
  writesInFeed = writesMade(writers);
  for (const writer of writers) writer.acknowledged = undefined;
}

async function checkPages(writers, servers) {
  const wiki = wikiOf(writers);
  for (const [page, text] of Object.entries(wiki)) {
    for (const server of servers) assert.ok((await textOf(server, page)) === text, `${page} is not as written`);
    if (dir) assert.ok(fs.readFileSync(path.join(dir, page), 'utf8') === text, `the file ${page} is not as written`);
  }
}

async function checkWiki(writers, servers) {
  for (const writer of writers) await checkWriter(writer, servers[0]);
  await checkPages(writers, servers);
  await checkFeed(writers, servers[0]);
  if (dir) assert.deepEqual(filesOnDisk().sort(), [...Object.keys(wikiOf(writers)), Editor.page].sort());
}

const started = performance.now();
const writers = Array.from({ length: Number(flags.writers) }, (_, id) => ({ id, n: 0 }));
const [editor, backups] = dir ? [new Editor(dir), new Backups(dir)] : [];
let servers = await Promise.all(programs.map(startServer));
const creation = Object.entries(wikiOf(writers)).map(([resource, content]) => ({ op: 'set', resource, content }));
assert.equal((await servers[0].write(creation)).status, 200);

const readAsSecondAccount = () => (dir && accounts ? startReading(dir, children) : async () => {});
let stopReading = readAsSecondAccount();

for (let turn = 0; totals.kills < Number(flags.kills); turn += 1) {
  const round = { over: false };
  const restores = backups && turn % 20 === 19;
  const writing = Promise.all([
    ...writers.map((writer) => keepWriting(writer, servers[writer.id % 2], round)),
    editor?.saveUnderWrites(servers[turn % 2]),
  ]);
  if (restores) await Promise.race([writing, backups.takeDuringWrite()]);
  const inFullSwing = totals.acknowledged + writers.length * 2;
  while (totals.acknowledged < inFullSwing) await Promise.race([writing, sleep(5)]);
  await Promise.race([writing, sleep(Math.random() * 100)]);
  const victims = victimsByRound[turn % victimsByRound.length].map((index) => servers[index]);
  await Promise.all(victims.map((server) => server.kill()));
  totals.kills += victims.length;
  if (dir) checkNoPageIsTorn(writers);
  // The survivor writes on for a moment, over whatever the killed one has left.
  await Promise.race([writing, sleep(Math.random() * 100)]);
  round.over = true;
  await writing;
  servers = await Promise.all(servers.map((server, index) => (server.killed ? startServer(programs[index]) : server)));
  await checkWiki(writers, servers);
  await editor?.check(servers[0]);
  if (restores) {
    await Promise.all([stopReading(), ...servers.map((server) => server.kill())]);
    backups.restore();
    servers = await Promise.all(programs.map(startServer));
    stopReading = readAsSecondAccount();
    await restartFeed(writers, servers[0]);
    await checkPages(writers, servers);
  }
  if (turn % 15 === 14) console.log(`${totals.kills} kills`);
}

await Promise.all([stopReading(), ...servers.map((server) => server.kill())]);
if (dir) fs.rmSync(dir, { recursive: true });
console.log('Nothing was lost or torn.', {
  ...totals,
  ...editor?.totals,
  ...backups?.totals,
  ...readerTotals,
  seconds: Math.round((performance.now() - started) / 1000),
});
