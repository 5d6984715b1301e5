import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { makeApp } from '../../support/app.js';
import { lab } from '../../support/lab.js';

const json = { 'content-type': 'application/json' };
const form = { 'content-type': 'application/x-www-form-urlencoded' };

describe('GET', () => {
  test('answers with the item, and 304 while it is the same', async () => {
    const { get, put } = await makeApp({ Lab: lab });
    const reply = await get('Lab:Data/0');
    const { version } = reply.json();
    expect(reply.json()).toEqual({
      resource: 'Lab#Data/id=bbb',
      kind: 'row',
      name: '0',
      format: 'moin_table_row',
      version,
      content: '||bbb||idle  ||',
      data: { id: 'bbb', status: 'idle' },
      problems: [],
    });
    await put('Lab#Owner', 'qa');
    expect(reply.headers.etag).toMatch(new RegExp(`^"${version}\\.`));
    expect((await get('Lab:Data/0', '', { 'if-none-match': `"x", W/${reply.headers.etag}` })).statusCode).toBe(304);
  });

  test.each([
    ['Lab#Owner', 'view=raw', 'text/plain', 'lab-team'],
    ['Lab#Owner', 'view=raw&part=outer', 'text/plain', '; Owner: lab-team\n'],
    ['Lab#Owner', 'view=data', 'application/json', '"lab-team"'],
    ['Lab#Wiring', 'view=data', 'application/json', 'null'],
    ['Lab#Wiring', 'view=data&as=tbwikidb', 'application/json', '{}'],
    ['Lab#Conf', 'view=evaluated', 'application/json', '"# bench\\nbaud = 115200\\n"'],
    ['Lab#Wiring', 'view=html', 'text/html', expect.stringContaining('red to pin 1')],
  ])('%s?%s', async (resource, query, type, body) => {
    const reply = await (await makeApp({ Lab: lab })).get(resource, query);
    expect([reply.headers['content-type'], reply.body]).toEqual([`${type}; charset=utf-8`, body]);
  });

  test('a page that is read again and again still shows an edit on disk at once', async () => {
    const { get, save, wiki } = await makeApp({ P: '; a: 1\n' });
    const first = await get('P');
    await vi.waitFor(async () => expect(await get('P').then(() => wiki.describeAtOnce('P'))).toBeDefined(), 10_000);
    const again = await get('P');
    expect([again.body, again.headers.etag]).toEqual([first.body, first.headers.etag]);
    save('P', '; a: 2\n');
    expect((await get('P')).json().data).toEqual({ a: '2' });
  });

  test('a field that is read again and again still shows an edit on disk at once, and a page of its name', async () => {
    const { get, save, wiki } = await makeApp({ P_1: '; a: 1\n' });
    const readUntilCached = () =>
      vi.waitFor(async () => expect(await get('P_1:a').then(() => wiki.itemAtOnce('P_1:a'))).toBeDefined(), 10_000);
    const first = await get('P_1:a');
    await readUntilCached();
    const again = await get('P_1:a');
    expect([again.body, again.headers.etag]).toEqual([first.body, first.headers.etag]);
    save('P_1', '; a: 2\n');
    expect((await get('P_1:a')).json().data).toBe('2');
    await readUntilCached();
    save('P 1:a', 'own page\n');
    expect((await get('P_1:a')).json()).toMatchObject({ kind: 'page', content: 'own page\n' });
  });

  test('pages through an outline', async () => {
    const { get } = await makeApp({ Lab: lab });
    expect((await get('Lab', 'view=outline&offset=5&limit=1')).json()).toEqual({
      items: [{ resource: 'Lab#Data/id=bbb/id', kind: 'field', name: 'id', format: 'moin_table_row', line: 7 }],
      total: 14,
    });
    expect((await get('Lab', 'view=outline&depth=1')).json().total).toBe(2);
  });

  test('lists pages', async () => {
    const { send } = await makeApp({ A: '', 'r/1.json': '1', 'r/2.json': '2', '.hidden': '' });
    expect((await send('GET', '/items')).json().total).toBe(3);
    expect((await send('GET', '/items?glob=r/*.json&offset=1')).json()).toMatchObject({
      pages: [{ resource: 'r/2.json' }],
      total: 2,
    });
  });

  test('serves a page that does not parse, so that it can be mended', async () => {
    const { get } = await makeApp({ 'a.yaml': 'a: 1\nb: [\n' });
    expect((await get('a.yaml')).json()).toMatchObject({
      content: 'a: 1\nb: [\n',
      data: null,
      problems: [{ code: 'invalid' }],
    });
    expect([(await get('a.yaml', 'view=data')).statusCode, (await get('a.yaml#a')).statusCode]).toEqual([422, 422]);
  });

  test('sends a browser to the wiki', async () => {
    const reply = await (await makeApp({ Lab: lab })).get('Lab:Data', '', { accept: 'text/html,*/*' });
    expect([reply.statusCode, reply.headers.location]).toEqual([302, '/wiki/Lab#Data']);
  });
});

describe('writing', () => {
  test.each([
    ['text', 'qa', {}, ''],
    ['what curl -d sends', 'qa', form, ''],
    ['content', { content: 'qa' }, {}, ''],
    ['data', { data: 'qa' }, {}, ''],
    ['the data itself', '"qa"', json, '?view=data'],
    ['the data itself, from curl -d', '"qa"', form, '?view=data'],
    ['text in a named charset', Buffer.from('qa', 'utf16le'), { 'content-type': 'text/plain; charset=utf-16le' }, ''],
  ])('PUT takes %s', async (_, body, headers, query) => {
    const { send, text } = await makeApp({ Lab: lab });
    const reply = await send('PUT', `/items/Lab:Owner${query}`, body, headers);
    expect([reply.statusCode, reply.json().data, text('Lab')]).toEqual([200, 'qa', lab.replace('lab-team', 'qa')]);
  });

  test('a page is created from a file as it is, once', async () => {
    const { put, bytes } = await makeApp();
    const file = Buffer.from('\uFEFF= Köln =\r\nx', 'utf16le');
    const reply = await put('a b/50%', file, { 'if-none-match': '*' });
    expect([reply.statusCode, reply.headers.location, bytes('a b/50%')]).toEqual([201, '/items/a%20b/50%25', file]);
    expect((await put('a b/50%', 'x', { 'if-none-match': '*' })).statusCode).toBe(412);
    expect((await put('Gone', 'x', { 'if-match': '*' })).statusCode).toBe(412);
  });

  test('a compressed body is not stored as text', async () => {
    const api = await makeApp({});
    expect((await api.put('New', gzipSync('x'), { 'content-encoding': 'gzip' })).statusCode).toBe(400);
    expect(api.exists('New')).toBe(false);
  });

  test('a whole page is not replaced by accident', async () => {
    const api = await makeApp({ Lab: lab });
    const replaceRoot = '[{"op": "replace", "path": "", "value": {"a": "1"}}]';
    for (const reply of [
      await api.put('Lab', 'x'),
      await api.delete('Lab'),
      await api.patch('Lab', '"x"', json),
      await api.patch('Lab', replaceRoot, { 'content-type': 'application/json-patch+json' }),
    ]) {
      expect(reply.json()).toMatchObject({
        status: 428,
        code: 'version_required',
        detail: expect.stringContaining('%23'),
      });
    }
    expect((await api.delete('Lab', undefined, { 'if-match': (await api.get('Lab')).headers.etag })).statusCode).toBe(
      204,
    );
    expect(api.exists('Lab')).toBe(false);
  });

  test('a version that was reached by position serves both spellings, until the row shifts', async () => {
    const { get, put, delete: remove } = await makeApp({ T: '||id||s||\n||a||open||\n||b||open||\n' });
    const tag = { 'if-match': (await get('T#0/s')).headers.etag };
    expect((await put('T#id=a/s', 'open', tag)).statusCode).toBe(200);
    await remove('T#0');
    expect((await put('T#0/s', 'done', tag)).json()).toMatchObject({
      code: 'stale',
      current: { resource: 'T#id=b/s' },
    });
  });

  test('the version in a reply serves the next write to that address', async () => {
    const { put } = await makeApp({ T: '||id||s||\n||a||open||\n' });
    const { etag } = (await put('T#0/s', 'one')).headers;
    expect((await put('T#0/s', 'two', { 'if-match': etag })).statusCode).toBe(200);
  });

  test('POST adds a child and says where it is', async () => {
    const { post } = await makeApp({ Lab: lab });
    const reply = await post('Lab#Data', { data: { id: 'x15' } });
    expect([reply.statusCode, reply.headers.location]).toEqual([201, '/items/Lab%23Data/id%3Dx15']);
  });

  test('numbers keep their digits, and __proto__ is a key', async () => {
    const { patch, text } = await makeApp({ 'a.json': '{"p": 1.50}' });
    const reply = await patch('a.json', '{"p": 1.5, "__proto__": 9007199254740993}', form);
    expect(text('a.json')).toBe('{"p": 1.50, "__proto__": 9007199254740993}');
    expect(reply.body).toContain('"data":{"p":1.50,"__proto__":9007199254740993}');
  });

  test('two removals in one write leave JSON whole', async () => {
    const { write, text } = await makeApp({ 'a.json': '{"a":1,"b":2,"c":3}' });
    const reply = await write(['b', 'c'].map((key) => ({ op: 'remove', resource: `a.json#${key}` })));
    expect([reply.json(), text('a.json')]).toMatchObject([{ revision: 1, items: [null, null] }, '{"a":1}']);
  });

  test('a read-only server refuses', async () => {
    expect((await (await makeApp({ Lab: lab }, { readOnly: true })).put('Lab#Owner', 'x')).json().status).toBe(405);
  });
});

test.each([
  ['GET', '/items/Lab?veiw=raw', undefined, {}, 400, /unknown parameter "veiw".*view, as/],
  ['GET', '/items/Lab?as=xml', undefined, {}, 400, /one of: tbmarkup/],
  ['GET', '/items/Lab?view=outline&limit=-1', undefined, {}, 400, /"limit" must be >= 0/],
  ['GET', '/items/50%_x', undefined, {}, 400, /%25/],
  ['GET', '/items/Lab?rev=99', undefined, {}, 404, /99/],
  ['GET', '/nowhere', undefined, {}, 404, /no route/],
  ['PUT', '/items/Lab:Owner', undefined, {}, 400, /needs a body/],
  ['PUT', '/items/Lab:Owner', '{\n"content" 1}', json, 400, /line 2, column 11/],
  ['PUT', '/items/Lab:Owner', { content: 5 }, {}, 400, /"content" must be string/],
  ['PUT', '/items/Lab:Owner', { value: 'x' }, {}, 400, /unknown key "value"/],
  ['PUT', '/items/Lab:Owner', { content: 'x', data: 'x' }, {}, 400, /either/],
  ['PUT', '/items/Lab:Owner', 'null', json, 400, /must be object/],
  ['PUT', '/items/Lab:Owner', Buffer.of(0xe9), { 'content-type': 'text/plain; charset=utf-8' }, 400, /charset/],
  ['PUT', '/items/Lab:Owner', 'x'.repeat(3000), {}, 413, /2048 bytes/],
  ['PUT', '/items/Lab:Nope', 'x', {}, 404, /no item "Nope"/],
  ['PUT', '/items/Lab/Sub', 'x', {}, expect.toSatisfy((status) => status < 500), /Lab/],
  ['PATCH', '/items/Lab:Conf', '['.repeat(500) + ']'.repeat(500), json, 413, /nests/],
  ['PATCH', '/items/Lab:Conf', '{}', { 'content-type': 'application/json-patch+json' }, 400, /must be array/],
  ['PATCH', '/items/Lab:Data', { id: 'x' }, {}, 422, /Name a row/],
  ['POST', '/items/Lab:Owner', { name: 'a', data: 'x' }, {}, 422, /holds text/],
  ['POST', '/items/Lab:Data', {}, {}, 400, /either/],
  ['POST', '/write', { edits: [{ op: 'zap', resource: 'Lab' }] }, {}, 400, /"op" to be one of: set, update/],
  ['POST', '/write', { edits: [{ op: 'rename', resource: 'Lab' }] }, {}, 400, /"edits\/0" needs the key "name"/],
  ['POST', '/write', { edits: [], dryRun: 'true' }, {}, 400, /must be boolean/],
  ['POST', '/write', undefined, {}, 400, /must be object/],
])('%s %s, case %#, is refused as a problem document', async (method, url, body, headers, status, detail) => {
  const { send, text } = await makeApp({ Lab: lab }, { limits: { bodyBytes: 2048 } });
  const reply = await send(method, url, body, headers);
  expect(reply.json()).toMatchObject({ status, detail: expect.stringMatching(detail) });
  expect([reply.statusCode, reply.headers['content-type'], text('Lab')]).toEqual([
    status,
    'application/problem+json; charset=utf-8',
    lab,
  ]);
});
