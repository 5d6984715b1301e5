import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Client } from '../../src/client/index.js';
import { makeApp } from '../support/app.js';

/** A client, with a proxy between it and a real server. `fate` says what becomes of each write's reply. */
async function behindProxy(fate, options = {}) {
  const app = await makeApp({ Log: 'one\n' });
  const upstream = await app.listen();
  const proxy = { keys: [], isRelease: false };
  const server = http.createServer((request, response) => {
    const { method, headers } = request;
    const outcome = method === 'GET' ? 'pass' : fate(proxy.keys.push(headers['idempotency-key']), proxy);
    const forwarded = http.request(upstream + request.url, { method, headers }, (reply) => {
      // The first release ignores keys, and so does not announce them.
      if (proxy.isRelease) delete reply.headers['tbitems-idempotency'];
      if (outcome === 'pass') return void reply.pipe(response.writeHead(reply.statusCode, reply.headers));
      reply.resume();
      if (outcome === 'bad gateway') response.writeHead(502).end();
      else if (outcome === 'half') response.writeHead(201, reply.headers).write('{', () => response.destroy());
      else response.destroy();
    });
    request.pipe(forwarded);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = new Client(`http://127.0.0.1:${server.address().port}`, options);
  onTestFinished(async () => {
    await client.close();
    server.close();
  });
  return { client, proxy, text: () => app.text('Log') };
}

test('a write whose answer is lost is sent again with its key, and is stored once', async () => {
  const { client, proxy, text } = await behindProxy((n) => ['cut', 'bad gateway', 'half'][n - 1] ?? 'pass');
  expect(await client.append('Log', 'two\n')).toMatchObject({ content: 'one\ntwo\n' });
  await client.append('Log', 'two\n');
  expect([text(), proxy.keys.length, new Set(proxy.keys).size]).toEqual(['one\ntwo\ntwo\n', 5, 2]);
});

test.each([
  ['all along', true, true],
  ['until it was upgraded', true, false],
  ['since it was downgraded', false, true],
])('a write is not sent again to a server that ignored keys %s', async (_, before, after) => {
  const { client, proxy } = await behindProxy((_, state) => {
    state.isRelease = after;
    return 'cut';
  });
  proxy.isRelease = before;
  await expect(client.append('Log', 'two\n')).rejects.toMatchObject({ code: 'unavailable' });
  expect(proxy.keys).toHaveLength(1);
});

test('retries end after retryMs, and a refusal is not retried', async () => {
  const cut = await behindProxy(() => 'cut', { retryMs: 200 });
  await expect(cut.client.append('Log', 'two\n')).rejects.toMatchObject({ code: 'unavailable' });
  expect([cut.text(), cut.proxy.keys.length > 1]).toEqual(['one\ntwo\n', true]);
  const { client, proxy } = await behindProxy(() => 'pass');
  await expect(client.append('Nope', 'x')).rejects.toMatchObject({ code: 'not_found' });
  expect(proxy.keys).toHaveLength(1);
});

test('close waits for a write that has not been sent yet', async () => {
  const { client, text } = await behindProxy(() => 'pass');
  await Promise.all([client.append('Log', 'two\n'), client.close()]);
  expect(text()).toBe('one\ntwo\n');
});
