import { once } from 'node:events';
import http from 'node:http';
import zlib from 'node:zlib';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { OutsideUrls } from '../../src/tables/scanner/outside-urls.js';

const text = Array.from({ length: 2000 }, (_, n) => `line ${n}\n`).join('');

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    vi.stubEnv(name, undefined).stubEnv(name.toUpperCase(), undefined);
  }
});
afterEach(() => void vi.unstubAllEnvs());

async function mock(handler) {
  const asked = [];
  const server = http.createServer((request, response) => {
    asked.push(request.url);
    handler(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const host = `127.0.0.1:${server.address().port}`;
  return { server, asked, host, url: `http://${host}` };
}

async function read(url, { open = new URL(url).origin, ...limits } = {}) {
  const urls = new OutsideUrls([open], { fetchMs: 30_000, fetchBytes: 100_000, ...limits });
  onTestFinished(() => urls.close());
  const [reply] = await urls.texts(url);
  return (await reply.read()).text;
}

const serving = async (coding, bytes) =>
  (await mock((_, response) => response.writeHead(200, { 'content-encoding': coding }).end(bytes))).url;

describe.each([
  ['gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['deflate', zlib.deflateRawSync],
  ['br', zlib.brotliCompressSync],
  ['GZIP, br', (plain) => zlib.brotliCompressSync(zlib.gzipSync(plain))],
])('a reply in %s', (coding, compress) => {
  const whole = compress(text);

  test('is read', async () => {
    expect(await read(await serving(coding, whole))).toBe(text);
  });

  test.each([0, whole.length >> 1, whole.length - 1])('is reported if it ends after %i bytes', async (length) => {
    await expect(read(await serving(coding, whole.subarray(0, length)))).rejects.toThrow(/is truncated/);
  });

  test('is held to the limit once unfolded', async () => {
    await expect(read(await serving(coding, compress('x'.repeat(100_001))))).rejects.toMatchObject({
      code: 'too_large',
    });
  });
});

test('a damaged reply and an unreadable coding are reported, and a word that is no coding is ignored', async () => {
  await expect(read(await serving('gzip', text))).rejects.toThrow(/is damaged/);
  await expect(read(await serving('zstd', text))).rejects.toThrow(/"zstd", which cannot be read/);
  expect(await read(await serving('none', text))).toBe(text);
});

test.each([
  'Content-Length: 100\r\n\r\nhalf',
  'Connection: close\r\nContent-Length: 100\r\n\r\nhalf',
  'Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n',
  'Connection: close\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n',
])('a plain reply that breaks off is reported: %j', async (rest) => {
  const { url } = await mock((request) => request.socket.end(`HTTP/1.1 200 OK\r\n${rest}`));
  await expect(read(url)).rejects.toMatchObject({ code: 'unavailable' });
});

describe('a proxy', () => {
  const answering = (body) => mock((_, response) => response.end(body));

  test.each([
    ['HTTP_PROXY', 'url'],
    ['http_proxy', 'host'],
  ])('in %s, given as a %s, is asked in place of the origin', async (variable, form) => {
    const [origin, proxy] = [await answering('direct'), await answering('proxied')];
    vi.stubEnv(variable, proxy[form]);
    expect(await read(`${origin.url}/log?n=1`)).toBe('proxied');
    expect([proxy.asked, origin.asked]).toEqual([[`${origin.url}/log?n=1`], []]);
  });

  test('is passed by for a host in NO_PROXY', async () => {
    const [origin, proxy] = [await answering('direct'), await answering('proxied')];
    vi.stubEnv('HTTP_PROXY', proxy.url).stubEnv('NO_PROXY', 'localhost, 127.0.0.1');
    expect([await read(origin.url), proxy.asked]).toEqual(['direct', []]);
  });

  test('gets its password, and its refusal is reported', async () => {
    const origin = await answering('direct');
    const proxy = await mock(({ headers }, response) => {
      response.writeHead(headers['proxy-authorization'] === `Basic ${btoa('ci:hush')}` ? 200 : 407).end('proxied');
    });
    vi.stubEnv('HTTP_PROXY', `http://ci:hush@${proxy.host}`);
    expect(await read(origin.url)).toBe('proxied');
    vi.stubEnv('HTTP_PROXY', proxy.url);
    await expect(read(origin.url)).rejects.toThrow(/407/);
  });

  test('opens no origin that is closed, by a redirect either', async () => {
    const [origin, closed] = [await answering('direct'), await answering('closed')];
    const proxy = await mock((_, response) => response.writeHead(302, { location: closed.url }).end());
    vi.stubEnv('HTTP_PROXY', proxy.url);
    for (const url of [closed.url, proxy.url, origin.url]) {
      await expect(read(url, { open: origin.url })).rejects.toMatchObject({ code: 'forbidden' });
    }
    expect([proxy.asked, closed.asked]).toEqual([[`${origin.url}/`], []]);
  });

  test('in HTTPS_PROXY is asked for a tunnel, and a silent one is not waited for', async () => {
    const [origin, proxy] = [await answering('direct'), await answering('proxied')];
    vi.stubEnv('HTTPS_PROXY', proxy.url);
    const tunnel = once(proxy.server, 'connect');
    await expect(read(`https://${origin.host}/`, { fetchMs: 2000 })).rejects.toThrow(/within 2000 ms/);
    const [request, socket] = await tunnel;
    socket.destroy();
    expect([request.url, await read(origin.url)]).toEqual([origin.host, 'direct']);
  });

  test('that is no URL is reported, without its password', async () => {
    const origin = await answering('direct');
    vi.stubEnv('HTTP_PROXY', 'ftp://ci:hush@127.0.0.1');
    await expect(read(origin.url)).rejects.toThrow(/^HTTP_PROXY is not the URL of an HTTP proxy(?!.*hush)/);
  });
});
