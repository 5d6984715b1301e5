import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeApp } from '../../support/app.js';

async function openStream(url, headers = {}) {
  const request = http.get(url, { headers: { accept: 'text/event-stream', ...headers } });
  onTestFinished(() => void request.destroy());
  const [response] = await once(request, 'response');
  return response.setEncoding('utf8').on('error', () => {});
}

async function readEvents(stream, count) {
  let text = '';
  for await (const chunk of stream) {
    text += chunk;
    const events = [...text.matchAll(/(?:id: (\d+)\n)?data: (.*)\n\n/g)];
    if (events.length >= count) return events.map(([, id, data]) => [id, ...JSON.parse(data).resources]);
  }
}

test('a stream starts now, and marks only the end of a revision', async () => {
  const { listen, put, write } = await makeApp({ A: '; n: 0\n', B: '; n: 0\n' });
  await put('A#n', '1');
  const stream = await openStream(`${await listen()}/changes`);
  await write(['A#n', 'B#n'].map((resource) => ({ op: 'set', resource, content: '2' })));
  expect(await readEvents(stream, 2)).toEqual([
    [undefined, 'A#n'],
    ['2', 'B#n'],
  ]);
});

test('a stream resumes from Last-Event-ID, within its glob', async () => {
  const { listen, put } = await makeApp();
  for (const page of ['runs/1', 'Other', 'runs/2']) await put(page, 'x');
  const stream = await openStream(`${await listen()}/changes?since=0&glob=runs/*`, { 'last-event-id': '1' });
  expect(await readEvents(stream, 1)).toEqual([['3', 'runs/2']]);
});

test('a reader is told if what it asks for was pruned', async () => {
  const { send, put } = await makeApp({ A: '; n: 0\n' });
  for (const n of '123') await put('A#n', n);
  expect((await send('DELETE', '/history?before=3')).json()).toEqual({ pruned: 2 });
  expect((await send('GET', '/changes?since=0', undefined, { accept: 'text/event-stream' })).statusCode).toBe(404);
  expect((await send('GET', '/changes')).json()).toMatchObject({ changes: [{ rev: 3 }], last: 3 });
});

test('a reader that does not keep up is dropped', async () => {
  const { listen, wiki, app } = await makeApp({ A: '; n: 0\n' });
  const message = 'x'.repeat(500_000);
  await Promise.all(
    Array.from({ length: 40 }, (_, n) => wiki.write([{ op: 'set', resource: 'A#n', data: n }], { message })),
  );
  await openStream(`${await listen()}/changes?since=0`);
  const connections = () => new Promise((resolve) => app.server.getConnections((_, count) => resolve(count)));
  expect(await connections()).toBe(1);
  await vi.waitFor(async () => expect(await connections()).toBe(0), { timeout: 30_000, interval: 200 });
});
