import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Client, LosslessNumber, WikiError } from '../../src/client/index.js';
import { makeApp } from '../support/app.js';
import { run } from '../support/command.js';
import { startServer } from '../support/server.js';
import { makeFolder } from '../support/wiki.js';

const pages = {
  Lab: '= Notes =\nhi\n{{{Data\n||id||v||\n||a||1||\n}}}\n',
  'n.json': '{"n": 0, "big": 9007199254740993}',
};

function clientOf(url, options) {
  const client = new Client(url, options);
  onTestFinished(() => client.close());
  return client;
}

async function connected(more = {}, options = {}) {
  const made = await makeApp({ ...pages, ...more }, options);
  return { ...made, client: clientOf(await made.listen(), options) };
}

/** A stand-in for a proxy, or for a server that dies at a chosen moment. */
async function mock(handler) {
  const server = http.createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test('every route has its method', async () => {
  const { client, text } = await connected({}, { tokens: ['admin:ann:key'], token: 'key' });
  expect(await client.health()).toEqual({ status: 'ok' });
  expect((await client.pages({ glob: 'L*', limit: Infinity })).total).toBe(1);
  expect((await client.outline('Lab', { depth: 1 })).total).toBe(1);
  expect([await client.html('Lab#Notes'), await client.evaluate('n.json#n')]).toEqual([
    expect.stringContaining('<p>hi'),
    0,
  ]);

  await client.set('Lab#id=a/v', { content: '2' });
  await client.add('Lab#Data', { data: { id: 'b' } });
  await client.update('Lab#id=b', { v: '3' }, { message: 'why' });
  await client.patch('Lab#Data', [{ op: 'add', path: '/-', value: { id: 'c', v: '4' } }]);
  await client.act('Lab#Data', { action: 'import', csv: Buffer.from('id,v\n\xe9,5\n', 'latin1') });
  await client.remove('Lab#id=a');
  await client.append('Lab', 'énd');
  await client.putPageItem('Lab', 'id=c/v', '6');
  expect(text('Lab')).toMatch(/\|\|b\|\|3\|\|\n\|\|c\|\|6\|\|\n\|\|é\|\|5\|\|\n\}\}\}\nénd\n$/);

  expect((await client.getPageItem('Lab', 'id=c/v')).data).toBe('6');
  expect((await client.query('Lab#Data', { filter: ['v>3', 'v<6'] })).rows).toMatchObject([{ data: { id: 'é' } }]);
  expect(await client.queryAs('csv', undefined, { source_spec: '*.json', cols: 'n' })).toBe('n\r\n0\r\n');
  expect((await client.write([{ op: 'remove', resource: 'Lab' }], { dryRun: true })).diff).toContain('-hi');
  expect((await client.history('Lab#id=b', { limit: 1 }))[0]).toMatchObject({ author: 'ann', message: 'why' });
  expect((await client.changes(0)).last).toBe(8);
  expect(await client.pruneHistory(3)).toBe(2);
  expect([(await client.search('end')).total, (await client.check()).problems]).toEqual([1, []]);
  expect(await client.fuego('query_boards')).toBe('');
  await expect(client.fuego('put_run')).rejects.toMatchObject({ code: 'invalid' });
});

test('any name and any number travel unchanged', async () => {
  const { client, text } = await connected({
    'a b/100%?.json': '{"..": {"a+b&c": "\ufeffx"}}',
    Mark: '; a: \ufeffx\n',
  });
  expect(await client.data('a b/100%?.json#field:../a+b&c')).toBe('\ufeffx');
  expect(await client.data('n.json#big')).toEqual(new LosslessNumber('9007199254740993'));
  await client.update('n.json', { n: new LosslessNumber('1.50') });
  expect(text('n.json')).toBe('{"n": 1.50, "big": 9007199254740993}');
  await expect(client.get('../health')).rejects.toMatchObject({ code: 'bad_request' });
});

test('errors are the WikiErrors of the library, with their facts', async () => {
  const { client, wiki } = await connected();
  const [remote, local] = await Promise.all(
    [client.get('Lab#Dta'), wiki.item('Lab#Dta')].map((it) => it.catch((error) => error)),
  );
  expect(remote).toBeInstanceOf(WikiError);
  expect([remote.code, remote.message, remote.facts]).toEqual([local.code, local.message, local.facts]);
  await expect(client.set('n.json#big', { data: 1 }, { ifMatch: 'old' })).rejects.toMatchObject({
    code: 'stale',
    facts: { current: { data: new LosslessNumber('9007199254740993') } },
  });
  await expect(client.set('Lab', { content: '' })).rejects.toMatchObject({ code: 'version_required' });
});

test("a proxy's error, a cut connection and silence are `unavailable`, and a write is sent once", async () => {
  const seen = [];
  const url = await mock((request, response) => {
    seen.push(request.url);
    if (request.method === 'PUT') request.socket.destroy();
    else if (request.url.endsWith('/health')) response.writeHead(502).end('<h1>Bad Gateway</h1>');
  });
  const client = clientOf(`${url}/wiki/`);
  await expect(client.health()).rejects.toMatchObject({ code: 'unavailable', message: expect.stringContaining('502') });
  await expect(client.set('A#b', { content: 'x' })).rejects.toMatchObject({ code: 'unavailable' });
  expect(seen).toEqual(['/wiki/health', '/wiki/health', '/wiki/items/A%23b']);
  await expect(clientOf(url, { timeoutMs: 50 }).get('A')).rejects.toMatchObject({ code: 'unavailable' });
});

test('modify loses no increment, and writes nothing over what does not parse', async () => {
  const { client, text } = await connected({ 'bad.json': '{"a":' });
  await Promise.all(Array.from({ length: 20 }, () => client.modify('n.json', (data) => ({ ...data, n: data.n + 1 }))));
  expect(text('n.json')).toBe('{"n": 20, "big": 9007199254740993}');
  await expect(client.modify('bad.json', () => ({}))).rejects.toMatchObject({ code: 'invalid' });
  const meddle = async (n) => (await client.set('n.json#n', { data: n + 1 })).data + 1;
  await expect(client.modify('n.json#n', meddle, { attempts: 2 })).rejects.toMatchObject({ code: 'stale' });
  expect(await client.data('n.json#n')).toBe(22);
});

test('follow goes on after the server was killed, with what was written meanwhile', async () => {
  const { dir } = makeFolder();
  const first = await startServer(['--content', dir]);
  const client = clientOf(first.url);
  const create = (by, ...names) => by.write(names.map((resource) => ({ op: 'set', resource, content: 'x' })));
  const changes = client.follow({ since: 0 });
  const next = async () => (await changes.next()).value.page;
  await create(client, 'A', 'B');
  expect([await next(), await next()]).toEqual(['A', 'B']);
  const waiting = next();
  await first.stop('SIGKILL');
  const other = await startServer(['--content', dir]);
  await create(clientOf(other.url), 'C');
  await startServer(['--content', dir, '--port', new URL(first.url).port]);
  await create(client, 'D');
  expect([await waiting, await next()]).toEqual(['C', 'D']);
  const last = changes.next();
  await client.close();
  expect((await last).done).toBe(true);
});

test('follow resumes from where the stream began, and repeats nothing of a revision that was cut short', async () => {
  const event = (page, id) => `${id ? `id: ${id}\n` : ''}data: ${JSON.stringify({ rev: 8, page })}\n\n`;
  const answers = [`${event('A')}id: 8\ndata: {"re`, 503, event('A') + event('B', 8), 401];
  const asked = [];
  const url = await mock((request, response) => {
    const answer = answers[asked.push(request.url) - 1];
    if (typeof answer === 'number') response.writeHead(answer).end();
    else response.writeHead(200, { 'tbitems-revision': '7' }).end(answer);
  });
  const seen = [];
  const loop = async () => {
    for await (const { page } of clientOf(url).follow()) seen.push(page);
  };
  await expect(loop()).rejects.toMatchObject({ code: 'unauthorized' });
  expect(seen).toEqual(['A', 'B']);
  expect(asked).toEqual(['/changes', '/changes?since=7', '/changes?since=7', '/changes?since=8']);
});

test('the client loads nothing of the server', async () => {
  const input = "import 'tbitems/client';";
  const { code, stderr } = await run(process.execPath, ['--input-type=module'], { input, env: { NODE_DEBUG: 'esm' } });
  expect([code, stderr.includes('dist/client/client.js')]).toEqual([0, true]);
  expect(stderr).not.toMatch(/dist\/(?:http|items|store|tables)\/|node_modules\/(?:fastify|libsql)\//);
});
