import { spawnSync } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../src/client/index.js';
import { buildApp } from '../../../src/server/app.js';
import { openServices } from '../../../src/services.js';
import { makeApp } from '../../support/app.js';
import { cleanEnv, command, tbitems } from '../../support/command.js';
import { otherPng, png } from '../../support/files.js';
import { hasPostgres, startCluster } from '../../support/postgres.js';
import { makeFolder } from '../../support/wiki.js';

const utf16 = Buffer.from('\uFEFF; a: é\r\n', 'utf16le');

test('a page comes with its type, and an ETag that follows every byte', async () => {
  const { send, save } = await makeApp({ 'a.txt': png, 'a.js': 'run()\n', P: utf16 });
  const typeOf = async (page) => (await send('GET', `/files/${page}`)).headers['content-type'];
  expect(await Promise.all(['a.txt', 'a.js', 'P'].map(typeOf))).toEqual([
    'image/png',
    'text/plain; charset=utf-8',
    'text/plain; charset=utf-16le',
  ]);
  const { rawPayload, headers } = await send('GET', '/files/P');
  expect(rawPayload).toEqual(utf16);
  const head = await send('HEAD', '/files/P');
  expect([head.body, head.headers.etag, Number(head.headers['content-length'])]).toEqual([
    '',
    headers.etag,
    utf16.length,
  ]);
  const cached = { 'if-none-match': headers.etag };
  expect((await send('GET', '/files/P', undefined, cached)).statusCode).toBe(304);
  save('P', '; a: é\r\n');
  expect((await send('GET', '/files/P', undefined, cached)).statusCode).toBe(200);
});

test.each([
  ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
  ['bytes=8-', 206, '89', 'bytes 8-9/10'],
  ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
  ['bytes=-3', 206, '789', 'bytes 7-9/10'],
  ['bytes=-99', 206, '0123456789', 'bytes 0-9/10'],
  ['bytes=10-', 416, '', 'bytes */10'],
  ['bytes=-0', 416, '', 'bytes */10'],
  ['bytes=4-2', 200, '0123456789', undefined],
  ['bytes=0-1,4-5', 200, '0123456789', undefined],
])('Range: %s', async (range, ...expected) => {
  const { send } = await makeApp({ 'a.log': '0123456789' });
  const { statusCode, body, headers } = await send('GET', '/files/a.log', undefined, { range });
  expect([statusCode, body, headers['content-range']]).toEqual(expected);
  const ifRange = async (tag) => (await send('GET', '/files/a.log', undefined, { range, 'if-range': tag })).statusCode;
  expect([await ifRange(headers.etag), await ifRange('"older"')]).toEqual([statusCode, 200]);
});

test('PUT creates a page, and replaces one only by its version', async () => {
  const { send, bytes, exists } = await makeApp();
  const put = async (body, headers = {}, query = '') =>
    (await send('PUT', `/files/a:b.png${query}`, body, headers)).statusCode;
  expect([await put(png, {}, '?dryRun=true'), exists('a:b.png')]).toEqual([201, false]);
  expect(await put(png)).toBe(201);
  const { etag } = (await send('GET', '/files/a:b.png')).headers;
  expect([await put(otherPng), await put(otherPng, { 'if-none-match': '*' })]).toEqual([428, 412]);
  expect([await put(otherPng, { 'if-match': etag }), await put(png, { 'if-match': etag })]).toEqual([200, 412]);
  expect(bytes('a:b.png')).toEqual(otherPng);
});

test.each(['application/json', 'application/octet-stream', 'text/plain; charset=koi8-r'])(
  'a body sent as %s is stored as it is',
  async (type) => {
    const { send, bytes } = await makeApp();
    for (const [index, body] of [Buffer.from('{"a": \xe9', 'latin1'), Buffer.alloc(0)].entries()) {
      expect((await send('PUT', `/files/${index}.json`, body, { 'content-type': type })).statusCode).toBe(201);
      expect(bytes(`${index}.json`)).toEqual(body);
    }
  },
);

test('tokens, limits and the rules for names hold', async () => {
  const tokens = ['read:r:reader-secret-0123456789', 'write:w:writer-secret-0123456789'];
  const { send, wiki } = await makeApp({ P: 'x' }, { tokens, limits: { pageBytes: png.length } });
  const [reader, writer] = tokens.map((token) => ({ authorization: `Bearer ${token.split(':')[2]}` }));
  const status = async (...request) => (await send(...request)).statusCode;
  expect(await status('GET', '/files/P')).toBe(401);
  expect(await status('GET', '/files/Q', undefined, reader)).toBe(404);
  expect(await status('PUT', '/files/a.png', png, reader)).toBe(403);
  expect(await status('PUT', '/files/a.png', otherPng, writer)).toBe(413);
  expect(await status('PUT', '/files/.git/config', png, writer)).toBe(400);
  expect(await status('GET', '/files/..%2Fother', undefined, writer)).toBe(400);
  expect(
    await status('PUT', '/files/a.png', png, { ...writer, 'content-type': 'multipart/form-data; boundary=x' }),
  ).toBe(400);
  expect(await status('PUT', '/files/a.png?message=New', png, writer)).toBe(201);
  expect(await wiki.history('a.png')).toMatchObject([{ author: 'w', message: 'New' }]);
});

test('/items takes and gives a binary page exactly', async () => {
  const { put, get } = await makeApp();
  expect((await put('a.png', png)).statusCode).toBe(201);
  expect((await get('a.png', 'view=raw')).rawPayload).toEqual(png);
});

const stores = {
  'a folder': async () => makeFolder().dir,
  ...(hasPostgres('files on PostgreSQL') && {
    async PostgreSQL() {
      const cluster = await startCluster();
      onTestFinished(() => cluster.remove());
      return cluster.url;
    },
  }),
};

test.each(Object.keys(stores))('the client puts and gets bytes on %s', async (store) => {
  const services = await openServices(await stores[store]());
  const app = await buildApp(services);
  const client = new Client(await app.listen({ host: '127.0.0.1', port: 0 }));
  onTestFinished(async () => {
    await client.close();
    await app.close();
    await services.close();
  });
  const name = 'photos/a #1?.png';
  const { resource, version } = await client.putFile(name, png);
  const rev = await services.wiki.revision();
  await client.write([
    { op: 'set', resource, bytes: otherPng, ifMatch: version },
    { op: 'set', resource: 'P', bytes: utf16 },
  ]);
  expect([await client.getFile(name), await client.getFile(name, { rev }), await client.getFile('P')]).toEqual([
    otherPng,
    png,
    utf16,
  ]);
  await expect(client.content(resource)).rejects.toThrow('is binary');
});

describe('the command', () => {
  const run = (dir, args, input = Buffer.alloc(0)) =>
    spawnSync(process.execPath, [command, ...args, '--content', dir], { input, env: cleanEnv });

  test('pipes binary pages unasked, and others with --bytes', () => {
    const { dir, bytes } = makeFolder();
    run(dir, ['set', 'a.png'], png);
    run(dir, ['set', '--bytes', 'P'], utf16);
    expect([bytes('a.png'), bytes('P')]).toEqual([png, utf16]);
    expect([run(dir, ['get', '--raw', 'a.png']).stdout, run(dir, ['get', '--bytes', 'P']).stdout]).toEqual([
      png,
      utf16,
    ]);
  });

  test('does not empty a picture after a failed command', async () => {
    const { dir, bytes } = makeFolder({ 'a.png': png });
    expect((await tbitems(['set', '--bytes', 'a.png', '--content', dir])).stderr).toContain('--force');
    expect(bytes('a.png')).toEqual(png);
  });
});
