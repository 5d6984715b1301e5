import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../src/client/index.js';
import { makeApp } from '../../support/app.js';

const pages = { P: '; a: 1\n', T: '||id||\n||a||\n' };

describe('Accept', () => {
  test.each([
    ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', 302],
    ['application/xhtml+xml, TEXT/HTML', 302],
    ['application/json;q=0.5, text/html', 302],
    ['text/html;q=0, application/json', 200],
    ['text/html;q=0.5, application/json; charset=utf-8', 200],
    ['text/html;q=0.5, */*', 200],
    ['text/html-fragment', 200],
    ['*/*', 200],
    [';;,', 200],
  ])('%s gets %i', async (accept, status) => {
    const reply = await (await makeApp(pages)).get('P', '', { accept });
    expect([reply.statusCode, reply.headers.vary]).toEqual([status, 'Accept']);
  });

  test('Vary is on a miss and a 304 too, beside that of CORS', async () => {
    const origin = 'https://dashboard.example.org';
    const { get } = await makeApp(pages, { allowOrigins: [origin] });
    for (const [resource, headers] of [['Missing'], ['P', { 'if-none-match': '*' }], ['P', { accept: 'text/html' }]]) {
      expect((await get(resource, '', { origin, ...headers })).headers.vary).toBe('Origin, Accept');
    }
  });

  test('a list of changes is sent to a client that ranks the stream lower', async () => {
    const { send } = await makeApp(pages);
    const reply = await send('GET', '/changes', undefined, { accept: 'text/event-stream;q=0.1, application/json' });
    expect([reply.json().changes, reply.headers.vary]).toEqual([[], 'Accept']);
  });
});

test.each([
  ['PUT', '/items/P:a', '2', 'GET, HEAD'],
  ['POST', '/tables/T', { action: 'remove_record', id: '0' }, 'GET, HEAD'],
  ['POST', '/data', { action: 'put_page_item', page: 'P', item: 'a', content: '2' }, 'GET, HEAD'],
  ['POST', '/write', { edits: [{ op: 'remove', resource: 'P#a' }] }, ''],
  ['POST', '/wiki/P?action=remove', 'version=*', 'GET, HEAD'],
])('the 405 of %s %s has Allow', async (method, url, body, allow) => {
  const headers = url.startsWith('/wiki') ? { 'content-type': 'application/x-www-form-urlencoded' } : {};
  const reply = await (await makeApp(pages, { readOnly: true })).send(method, url, body, headers);
  expect([reply.statusCode, reply.headers.allow]).toEqual([405, allow]);
});

test.each(['PUT', 'POST', 'PATCH'])('a %s with Content-Range is refused', async (method) => {
  const { send, text } = await makeApp(pages);
  const reply = await send(method, '/items/P:a', '22', { 'content-range': 'bytes 2-3/4' });
  expect([reply.statusCode, reply.json().detail, text('P')]).toEqual([400, expect.stringMatching(/Range/), pages.P]);
});

describe('a body that is refused before it is read', () => {
  /** Far more than the buffers of a connection hold. */
  const large = Buffer.alloc(32 * 2 ** 20, 'x');
  const serve = async (options) => (await makeApp(pages, { limits: { bodyBytes: 1000 }, ...options })).listen();

  function connect(url, head) {
    const socket = net.connect(Number(new URL(url).port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    socket.write(`${head}\r\nHost: localhost\r\n\r\n`);
    return socket.on('error', () => {});
  }

  /** Reads nothing until all is sent, and fails if sending does, as Python's clients do. */
  async function sendThenRead(url, head, ...parts) {
    const socket = connect(url, head);
    for (const part of parts) {
      await new Promise((resolve, reject) => socket.write(part, (error) => (error ? reject(error) : resolve())));
    }
    return Buffer.concat(await socket.toArray()).toString();
  }

  test.each([
    ['PUT /items/P:a', /^HTTP\/1.1 413.*"limit":1000\}$/s],
    ['POST /nowhere', /^HTTP\/1.1 413/],
    ['POST /wiki/P?action=edit', /^HTTP\/1.1 413.*Too large/s],
    ['POST /fuego/fserver.py', /FAIL\nError: A request body may have 1000 bytes/],
  ])('%s is answered to a client that sends before it reads', async (target, answer) => {
    const url = await serve();
    expect(await sendThenRead(url, `${target} HTTP/1.1\r\nContent-Length: ${large.length}`, large)).toMatch(answer);
    const chunks = [`${large.length.toString(16)}\r\n`, large, '\r\n0\r\n\r\n'];
    expect(await sendThenRead(url, `${target} HTTP/1.1\r\nTransfer-Encoding: chunked`, ...chunks)).toMatch(answer);
  });

  test('so is the lack of a token', async () => {
    const head = `PUT /items/P:a HTTP/1.1\r\nConnection: close\r\nContent-Length: ${large.length}`;
    expect(await sendThenRead(await serve({ tokens: ['write:ci:secret'] }), head, large)).toMatch(/^HTTP\/1.1 401/);
  });

  test('fetch and the client get the 413, and can go on', async () => {
    const url = await serve();
    const reply = await fetch(`${url}/items/P:a`, { method: 'PUT', body: large });
    expect(await reply.json()).toMatchObject({ status: 413, limit: 1000 });
    const client = new Client(url);
    onTestFinished(() => client.close());
    await expect(client.append('P', String(large))).rejects.toMatchObject({
      code: 'too_large',
      facts: { limit: 1000 },
    });
    expect(await client.data('P#a')).toBe('1');
  });

  test('a client that asks first is not invited to send it', async () => {
    const headers = { 'content-length': large.length, expect: '100-continue' };
    const request = http.request(`${await serve()}/items/P:a`, { method: 'PUT', headers }).on('error', () => {});
    onTestFinished(() => void request.destroy());
    const first = await Promise.race([once(request, 'continue'), once(request, 'response')]);
    expect(first[0]?.statusCode).toBe(413);
  });

  test('a client that falls silent has its answer, and loses its connection', async () => {
    const head = `PUT /items/P:a HTTP/1.1\r\nContent-Length: ${large.length}`;
    expect(await sendThenRead(await serve(), head, 'x')).toMatch(/^HTTP\/1.1 413.*\}$/s);
  });

  test('a body without end is cut off', async () => {
    const head = `PUT /items/P:a HTTP/1.1\r\nContent-Length: ${2 ** 40}`;
    const twoGibibytes = Array(64).fill(large);
    await expect(sendThenRead(await serve(), head, ...twoGibibytes)).rejects.toThrow(/EPIPE|ECONNRESET|destroyed/);
  });
});
