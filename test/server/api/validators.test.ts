import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Client } from '../../../src/client/index.js';
import { makeApp } from '../../support/app.js';
import { tbitems } from '../../support/command.js';

const alias = 'defaults: &d\n  timeout: 30\nbbb: *d\n';
const table = '||id||state||\n||a||idle||\n';
const views = ['', 'view=raw', 'view=data', 'view=html', 'view=evaluated', 'view=outline'];
const reads = views.flatMap((view) => [view, `${view}&part=outer`]);

describe('If-None-Match', () => {
  test.each([
    ['an anchor', 'a.yaml#bbb', alias, alias.replace('30', '99')],
    ['a header', 'T#0', table, table.replace('state', 'status')],
    ['a comment', 'a.yaml#n', 'n: 1\n', 'n: 1 # keep\n'],
    ['a processor', 'P#B', '{{{#!json:B\n{"a": 1}\n}}}\n', '{{{#!yaml:B\n{"a": 1}\n}}}\n'],
    ['a heading', 'P#S', '= S =\n; a: 1\n', '== S ==\n; a: 1\n'],
    ['the line of a problem', 'P#B', '{{{#!json:B\n[\n}}}\n', 'new\n{{{#!json:B\n[\n}}}\n'],
    ['the content', 'P', '; a: 1\n', '; a: 2\n'],
  ])('after %s changed, 304 comes exactly where the reply is the same', async (_, resource, before, after) => {
    const page = resource.split('#')[0];
    const { get, save } = await makeApp({ [page]: before });
    const old = await Promise.all(reads.map((query) => get(resource, query)));
    save(page, after);
    const statuses = new Set();
    for (const [at, query] of reads.entries()) {
      const { statusCode, headers, body } = old[at];
      if (statusCode !== 200) continue;
      const now = await get(resource, query);
      const revalidated = await get(resource, query, { 'if-none-match': headers.etag });
      if (now.body !== body) expect([query, revalidated.statusCode, revalidated.body]).toEqual([query, 200, now.body]);
      expect((await get(resource, query, { 'if-none-match': now.headers.etag })).statusCode).toBe(304);
      statuses.add(revalidated.statusCode);
    }
    expect(statuses).toContain(200);
  });

  test('HTML that draws on another page is sent again when that changes', async () => {
    const { get, put } = await makeApp({ P: '{{{#!Table\nsource_spec=T\n}}}\n', T: table });
    const { etag } = (await get('P', 'view=html')).headers;
    await put('T#id=a/state', 'busy');
    expect((await get('P', 'view=html', { 'if-none-match': etag })).body).toContain('busy');
  });

  test('a page that is found under another spelling is sent again', async () => {
    const { get, dir } = await makeApp({ 'A B': 'text\n' });
    const { etag } = (await get('A B')).headers;
    fs.renameSync(path.join(dir, 'A B'), path.join(dir, 'A_B'));
    expect((await get('A B', '', { 'if-none-match': etag })).json().name).toBe('A_B');
  });

  test('the data handler and a write give the ETag of a read', async () => {
    const { send, get, put } = await makeApp({ T: table });
    const { etag } = (await put('T#id=a/state', 'busy')).headers;
    const url = '/data?action=get_page_item&page=T&item=id=a/state';
    expect((await get('T#id=a/state', '', { 'if-none-match': etag })).statusCode).toBe(304);
    expect((await send('GET', url, undefined, { 'if-none-match': etag })).statusCode).toBe(304);
  });

  test('the ETag of a page, and of raw content, is the version', async () => {
    const { get } = await makeApp({ T: table });
    expect((await get('T')).headers.etag).toBe(`"${(await get('T')).json().version}"`);
    expect((await get('T#0', 'view=raw')).headers.etag).toBe(`"${(await get('T#0')).json().version}"`);
  });
});

describe('If-Match', () => {
  test.each([...reads, 'as=tbattr'])('takes the ETag of ?%s until the item itself changes', async (query) => {
    const { get, put, save } = await makeApp({ T: table });
    for (const resource of ['T#id=a/state', 'T#0/state']) {
      save('T', table);
      const tag = { 'if-match': (await get(resource, query)).headers.etag };
      expect(tag['if-match']).toBeDefined();
      save('T', `${table}||b||new||\n`);
      expect((await put(resource, 'busy', tag)).statusCode).toBe(200);
      expect((await put(resource, 'lost', tag)).statusCode).toBe(412);
    }
  });

  test.each(reads)('the ETag of a row from ?%s serves in a batch and in a table action', async (query) => {
    const { get, write, send } = await makeApp({ T: table });
    const etag = async () => (await get('T#id=a', query)).headers.etag;
    const edit = { op: 'update', resource: 'T#id=a', data: { state: 'busy' }, ifMatch: await etag() };
    expect([(await write([edit])).statusCode, (await write([edit])).statusCode]).toEqual([200, 412]);
    const tag = { 'if-match': await etag() };
    const act = () => send('POST', '/tables/T', { action: 'edit_record', id: '0', data: { state: 'done' } }, tag);
    expect([(await act()).statusCode, (await act()).statusCode]).toEqual([200, 412]);
  });

  test('data that changed through its anchor is not overwritten', async () => {
    const { get, put } = await makeApp({ 'a.yaml': alias });
    const { etag } = (await get('a.yaml#bbb', 'view=data')).headers;
    await put('a.yaml#defaults/timeout', '99');
    expect((await put('a.yaml#bbb', { data: { timeout: 31 } }, { 'if-match': etag })).statusCode).toBe(412);
  });

  test.each(['/items/a.yaml:n?part=outer', '/items/a.yaml:n?part=outer&view=raw'])(
    'the ETag of %s covers the outer text',
    async (url) => {
      const { send, save, text } = await makeApp({ 'a.yaml': 'n: 1\n' });
      const etag = async () => (await send('GET', url)).headers.etag;
      const set = async (tag) => (await send('PUT', url, 'n: 2\n', { 'if-match': tag })).statusCode;
      const old = await etag();
      save('a.yaml', 'n: 1 # keep\n');
      expect([await set(old), text('a.yaml')]).toEqual([412, 'n: 1 # keep\n']);
      expect([await set(await etag()), text('a.yaml')]).toEqual([200, 'n: 2\n']);
    },
  );

  test('outerVersion guards outer text in the client, the library and the command; version is as without it', async () => {
    const { listen, save, wiki, dir, text } = await makeApp({ P: '= S =\nbody\n' });
    const client = new Client(await listen());
    onTestFinished(() => client.close());
    const { version, outerVersion } = await client.get('P#S', { part: 'outer' });
    expect(await wiki.item('P#S')).toMatchObject({ version, outerVersion });
    const printed = await tbitems(['get', 'P#S', '--outer', '--full', '--content', dir]);
    expect(JSON.parse(printed.stdout)).toMatchObject({ version, outerVersion });

    save('P', '== S ==\nbody\n');
    const set = (ifMatch) => client.set('P#S', { content: '= S =\nnew\n' }, { part: 'outer', ifMatch });
    await expect(set(outerVersion)).rejects.toMatchObject({ code: 'stale' });
    const refused = await tbitems(['set', 'P#S', 'x', '--outer', '--if-match', outerVersion, '--content', dir]);
    expect(refused.code).toBe(4);
    await set(version);
    expect(text('P')).toBe('= S =\nnew\n');
  });
});
