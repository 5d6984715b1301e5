import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { splitAtColons } from '../../src/tables/scanner/source-list.js';
import { makeFolder } from '../support/wiki.js';
import { block, eventually, makeSite, makeTables, refusal } from './tables.js';

// The sites here are on loopback, which the proxy of whoever runs the tests cannot reach.
vi.stubEnv('no_proxy', '*');

const parsed = (source, lines = 'record_start=.\nv=(.+)', more = '') =>
  block(`source_spec=${source}\nmatch_spec="""\n${lines}\n"""\n${more}`);

test.each([
  ['A:B', ['A', 'B']],
  ['http://h:8000/a:https://h:B:/x/.*[.]py$', ['http://h:8000/a', 'https://h', 'B', '/x/.*[.]py$']],
  ['http://[::1]:81: A\nB', ['http://[::1]:81', 'A', 'B']],
  [String.raw`a(?:b|c).*:d[:]e:f\:g`, ['a(?:b|c).*', 'd[:]e', String.raw`f\:g`]],
])('%j is a list of sources', (spec, entries) => {
  expect(splitAtColons(spec)).toEqual(entries);
});

describe('records', () => {
  const Log =
    'size 0\r\n# run\r\ndate: August 20, 2015\r\nsize 1\r\nsize 2\r\n# nothing\r\n# run date: May 1, 2015\r\n';
  const fields = String.raw`record_start=^#
    # a comment
    month=date: (\w*) \d
    year=date: .*, (\d{4})
    size=size (\d+)
    at=%%(basename)s:%(line_no)s`;

  test('run from one start to the next', async () => {
    const { query } = await makeTables({ 'a/Log': Log, P: parsed('a/Log', fields) });
    expect(await query('P#T')).toMatchObject({
      rows: [
        {
          id: 'August',
          resource: 'a/Log',
          data: { month: 'August', year: '2015', size: '2', at: 'Log:2', record_id: 'August' },
        },
        { id: 'May', data: { size: '', at: 'Log:7' } },
      ],
      writable: false,
      problems: [],
    });
  });

  test.each(['record_id_name=year', String.raw`record_id=(\d{4})`])(
    'with %s, the later replaces the earlier',
    async (line) => {
      const { query } = await makeTables({ Log, P: parsed('Log', `${fields}\n${line}`) });
      expect(await query('P#T')).toMatchObject({
        rows: [{ id: '2015', data: { month: 'May' } }],
        problems: [{ resource: 'Log', line: 7, detail: /line 2 of Log.*"2015"/ }],
      });
    },
  );

  test.each([
    ['v=(.)', /record_start/, 3],
    ['record_start=.', /no field/, 3],
    ['record_start=.\nv=(', /lacks a \)/, 5],
    ['record_start=.\nv', /not name=pattern/, 5],
    ['record_start=.\nv=.\nrecord_id_name=w', /the fields are: v/, 6],
  ])('%j is a faulty match_spec', async (lines, message, line) => {
    const { query } = await makeTables({ Log, P: parsed('Log', lines) });
    expect(await refusal(query('P#T'))).toMatchObject({ code: 'invalid', message, line });
  });

  test('a pattern that runs away is a problem of its page only', async () => {
    const { query } = await makeTables({
      A1: 'aa\n',
      A2: `${'a'.repeat(100)}b\n`,
      P: parsed('A.*', 'record_start=.\nv=(?=(a+)+$)'),
    });
    expect(await query('P#T')).toMatchObject({ total: 1, problems: [{ code: 'too_large', resource: 'A2' }] });
  });
});

describe('wiki pages', () => {
  test('by name, by pattern and by block; a missing one is a problem', async () => {
    const P = `{{{Own\nown\n}}}\n${parsed('lab:bbb:src/.*[.]py$:Gone:#:Own:src/a.py')}`;
    const { query } = await makeTables({ 'lab:bbb': 'colon\n', 'src/a.py': 'a\n', 'src/b.pyc': 'b\n', P });
    const { rows, problems } = await query('P#T');
    expect(rows.map(({ id, resource }) => `${id} ${resource}`)).toEqual(['colon lab:bbb', 'a src/a.py', 'own P#Own']);
    expect(problems).toMatchObject([{ code: 'not_found', resource: 'Gone' }]);
  });

  test('follow edits', async () => {
    const { ids, save, wiki } = await makeTables({ A1: 'a\n', B: 'b\n', P: parsed('A.*:B') });
    expect(await ids('P#T')).toEqual(['a', 'b']);
    await wiki.write([{ op: 'append', resource: 'A1', content: 'c' }]);
    save('B', 'd\n');
    expect(await ids('P#T')).toEqual(['a', 'c', 'd']);
    save('A2', 'e\n');
    await eventually(() => ids('P#T')).toEqual(['a', 'c', 'e', 'd']);
  });

  test('are all that a query can name, whatever is open to blocks', async () => {
    const [{ dir }, site] = [makeFolder({ a: 'v=1' }), await makeSite((_, reply) => reply.end('v=1'))];
    const { query } = await makeTables({ A: 'a' }, { allowPaths: [dir], allowUrls: [site.origin] });
    const match_spec = 'record_start=.\nv=.';
    const queries = [
      { source_spec: `${dir}/.*` },
      { source_spec: `${dir}/.*`, match_spec: '<tbwikidb>' },
      { source_spec: `${dir}/a`, match_spec },
      { source_spec: `A:${site.origin}`, match_spec },
    ];
    for (const it of queries) expect(await refusal(query(undefined, it))).toMatchObject({ code: 'forbidden' });
    expect(site.requests).toEqual([]);
  });
});

describe('outside files', () => {
  test('a list of things to fix, from two folders of code', async () => {
    const code = makeFolder({
      'main.py': `${'\n'.repeat(8)}# FIXTHIS - slow\n# FIXTHIS: odd\n`,
      'plugins/a.py': '# FIXTHIS rename\n',
      'a.pyc': 'FIXTHIS no',
    });
    const lines = 'record_start=FIXTHIS\ndescription=FIXTHIS[ -:]*(.*)$\nfile=%%(basename)s\nline_no=%%(line_no)s';
    const P = parsed(
      `${code.dir}/.*[.]py$:${code.dir}/plugins/.*[.]py$`,
      lines,
      'cols=file:line_no:description\nsortby=file:alpha,line_no:int',
    );
    const { rows } = await makeTables({ P }, { allowPaths: [code.dir] });
    expect((await rows('P#T')).map((row) => Object.values(row).join())).toEqual([
      'a.py,1,rename',
      'main.py,9,slow',
      'main.py,10,odd',
    ]);
    code.save('main.py', '');
    expect(await rows('P#T')).toHaveLength(1);
  });

  test('only those under an open folder are read, and no dot file', async () => {
    const { dir } = makeFolder({
      'open/ok': 'ok',
      'open/big': 'x'.repeat(100),
      'open/.state/db': 'secret',
      'open/.env': 'secret',
      'open2/x': 'secret',
    });
    const open = path.join(dir, 'open');
    fs.symlinkSync('../open2/x', path.join(open, 'link'));
    execFileSync('mkfifo', [path.join(open, 'pipe')]);
    const closed = ['open2/x', 'open2/.*', 'open2/missing', 'open/../open2/x', 'open/.env', 'open/.state/.*'];
    const P = parsed([...closed, 'open/missing', 'open/.*'].map((name) => `${dir}/${name}`).join(':'));
    const { query } = await makeTables({ P }, { allowPaths: [open], limits: { fetchBytes: 50 } });
    const { rows, problems } = await query('P#T');
    expect(rows.map(({ id }) => id)).toEqual(['ok']);
    expect(Object.fromEntries(problems.map(({ resource, code }) => [resource.slice(dir.length + 1), code]))).toEqual({
      ...Object.fromEntries([...closed, 'open/link'].map((name) => [name, 'forbidden'])),
      'open/missing': 'not_found',
      'open/big': 'too_large',
      'open/pipe': 'invalid',
    });
    expect((await (await makeTables({ P: parsed(`${open}/ok`) })).query('P#T')).problems).toMatchObject([
      { detail: /--allow-path/ },
    ]);
  });
});

describe('URLs', () => {
  test("the sizes of a mailing list's months, fetched once", async () => {
    const month = (name, size) =>
      `<tr>\n<td>${name}</td>\n<td><A href="${name}.txt.gz">[ Gzip'd Text ${size} KB ]</a></td>\n</tr>\n`;
    const page = `<table><tr><td>Archive</td></tr>\n${month('2015-April', 7)}${month('2015-February', 88)}${month('2014-May', 9)}`;
    const site = await makeSite((_, reply) => reply.end(page));
    const lines = String.raw`record_start=.*<tr>
      year_month=href="(.*)[.]txt[.]gz"
      year=href="(20\d\d)-.*[.]txt[.]gz"
      month=href="20\d\d-(.*)[.]txt[.]gz"
      size=Gzip'd Text (.*) KB`;
    const P = parsed(
      `${site.origin}/pipermail/list/`,
      lines,
      'cols=year_month:year:month:size\nsortby=year:alpha,month:month',
    );
    const { column } = await makeTables({ P }, { allowUrls: [site.origin] });
    expect(await Promise.all([column('P#T', 'size'), column('P#T', 'month')])).toEqual([
      ['9', '88', '7'],
      ['May', 'February', 'April'],
    ]);
    await column('P#T', 'size');
    expect(site.requests).toEqual(['/pipermail/list/']);
  });

  test.each([
    ['text/plain; charset=ISO-8859-2', Buffer.of(0xb3), 'ł'],
    ['text/plain; charset="latin1"', Buffer.of(0x80), '€'],
    ['text/html', Buffer.from('<meta charset=koi8-r>\n\xc1', 'latin1'), 'а'],
    ['text/plain; charset=nonsense', Buffer.from('é'), 'é'],
  ])('a reply of the type %s is decoded', async (type, body, text) => {
    const { origin } = await makeSite((_, reply) => reply.setHeader('content-type', type).end(body));
    const { ids } = await makeTables({ P: parsed(origin) }, { allowUrls: [`${origin}/`] });
    expect((await ids('P#T')).at(-1)).toBe(text);
  });

  test('whatever goes wrong is a named problem, and a closed origin is never asked', async () => {
    const closed = await makeSite((_, reply) => reply.end('secret'));
    const redirects = { '/moved': '/ok', '/away': `${closed.origin}/x`, '/loop': '/loop' };
    const { origin } = await makeSite(({ url, socket }, reply) => {
      if (url in redirects) reply.writeHead(302, { location: redirects[url] }).end();
      else if (url === '/ok') reply.end('ok');
      else if (url === '/bomb') reply.setHeader('content-encoding', 'gzip').end(gzipSync('x'.repeat(100_000)));
      else if (url === '/cut') socket.destroy();
      else reply.writeHead(500).end('oops');
    });
    const urls = ['/moved', '/away', '/loop', '/bomb', '/cut', '/fails'].map((it) => origin + it);
    const { query } = await makeTables(
      { P: parsed([...urls, closed.origin].join(':')) },
      { allowUrls: [origin], limits: { fetchBytes: 1000 } },
    );
    const { rows, problems } = await query('P#T');
    expect(rows.map(({ id }) => id)).toEqual(['ok']);
    expect(problems.map(({ code }) => code).join()).toBe(
      'forbidden,unavailable,too_large,unavailable,unavailable,forbidden',
    );
    expect(problems.map(({ resource }) => resource)).toEqual([...urls.slice(1), closed.origin]);
    expect(closed.requests).toEqual([]);
  });

  test('a reply that never ends is given up', async () => {
    const { origin } = await makeSite((_, reply) => reply.write('start'));
    const { query } = await makeTables({ P: parsed(origin) }, { allowUrls: [origin], limits: { fetchMs: 200 } });
    expect(await query('P#T')).toMatchObject({
      total: 0,
      problems: [{ code: 'unavailable', detail: /within 200 ms/ }],
    });
  });

  test('only an origin can be opened', async () => {
    expect(await refusal(makeTables({}, { allowUrls: ['http://127.0.0.1/lists'] }))).toMatchObject({
      message: /not an origin/,
    });
  });
});
