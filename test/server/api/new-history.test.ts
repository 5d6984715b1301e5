import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Client } from '../../../src/client/index.js';
import { makeApp } from '../../support/app.js';
import { command, start, tbitems } from '../../support/command.js';
import { startServer } from '../../support/server.js';
import { makeFolder } from '../../support/wiki.js';

const told = { code: 'not_found', message: expect.stringMatching(/begun anew/) };
const stream = { accept: 'text/event-stream' };
const dropHistory = (dir) => fs.rmSync(path.join(dir, '.tbitems'), { recursive: true });

/** A server whose newest revision is 3. */
async function serve() {
  const site = await makeApp({ P: '; n: 0\n' });
  for (const n of '123') await site.put('P#n', n);
  const url = await site.listen();
  return { ...site, url, client: clientOf(url) };
}

function clientOf(url) {
  const client = new Client(url);
  onTestFinished(() => client.close());
  return client;
}

test('a revision that is ahead of history is refused by every way in', async () => {
  const { send, put, dir, wiki, client, url } = await serve();
  dropHistory(dir);
  await put('P#n', 'anew');
  for (const [query, headers] of [['?since=3'], ['?since=3', stream], ['', { ...stream, 'last-event-id': '3' }]]) {
    const reply = await send('GET', `/changes${query}`, undefined, headers);
    expect(reply.json()).toMatchObject({ status: 404, detail: told.message });
  }
  for (const api of [wiki, client]) {
    await expect(api.changes(3)).rejects.toMatchObject(told);
    await expect(api.follow({ since: 3 }).next()).rejects.toMatchObject(told);
    expect(await api.changes(1)).toEqual({ changes: [], last: 1 });
  }
  for (const where of [`--url=${url}`, `--content=${dir}`]) {
    expect(await tbitems(['watch', '--since', '3', where])).toMatchObject({ code: 3, stderr: told.message });
  }
});

test('a stream opens with an id, and ends with a problem when history is begun anew', async () => {
  const { put, dir, url } = await serve();
  const reply = await fetch(`${url}/changes`, { headers: stream });
  dropHistory(dir);
  await put('P#n', 'anew');
  const [opening, problem, rest] = (await reply.text()).split('\n\n');
  expect([opening.split('\n').at(-1), rest]).toEqual(['id: 3', '']);
  expect(JSON.parse(problem.replace('event: problem\ndata: ', ''))).toMatchObject({
    status: 404,
    detail: told.message,
  });
});

test('the client and the command are told while they follow', async () => {
  const { put, dir, url, client } = await serve();
  const watch = start(process.execPath, [command, 'watch', '--since', '2', '--url', url]);
  const changes = client.follow({ since: 2 });
  await changes.next();
  await vi.waitFor(() => expect(watch.output.stdout).toMatch(/^3\t/), 30_000);
  dropHistory(dir);
  await put('P#n', 'anew');
  await expect(changes.next()).rejects.toMatchObject(told);
  expect(await watch.ended).toMatchObject({ code: 3, stderr: told.message });
});

test.each(['abc', 'abcde'])('a follower is told although the new history has caught up (%s)', async (values) => {
  const { put, dir, wiki } = await serve();
  const changes = wiki.follow({ since: 2 });
  await changes.next();
  dropHistory(dir);
  for (const value of values) await put('P#n', value);
  await expect(changes.next()).rejects.toMatchObject(told);
});

test('pruning up to a follower is not taken for a new history', async () => {
  const { put, wiki } = await serve();
  const changes = wiki.follow({ since: 2 });
  await changes.next();
  await put('P#n', '4');
  await wiki.pruneHistory(4);
  expect((await changes.next()).value.rev).toBe(4);
  await changes.return();
});

test('the client is told if it reconnects to a new history that has passed it', async () => {
  const { dir } = makeFolder({ P: '; n: 0\n' });
  const first = await startServer(['--content', dir]);
  const client = clientOf(first.url);
  await client.set('P#n', { content: '1' });
  const changes = client.follow({ since: 0 });
  await changes.next();
  await first.stop();
  dropHistory(dir);
  for (const value of 'ab') await tbitems(['set', 'P#n', value, '--content', dir]);
  await startServer(['--content', dir, '--port', new URL(first.url).port]);
  await expect(changes.next()).rejects.toMatchObject(told);
});
