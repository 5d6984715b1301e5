import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { kinds } from '../../../src/formats/core/node.js';
import { formats } from '../../../src/formats/registry.js';
import { makeApp } from '../../support/app.js';

const post = (site, url, fields, headers = {}) =>
  site.send('POST', url, String(new URLSearchParams(fields)), {
    'content-type': 'application/x-www-form-urlencoded',
    ...headers,
  });

const edit = { base: JSON.stringify('a\n'), text: 'b' };

test('pages forbid inline scripts and styles, other hosts and frames', async () => {
  const { headers } = await (await makeApp({ P: 'a\n' })).send('GET', '/wiki/P');
  expect(headers['content-security-policy']).toMatch(/^default-src 'none';.*frame-ancestors 'none'$/);
  expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|http|data:/);
});

test.each(['boards', 'boards/'])('the folder %s leads to the list of its pages', async (folder) => {
  const { headers } = await (await makeApp({ 'boards/bbb': 'a=1\n' })).send('GET', `/wiki/${folder}`);
  expect(headers.location).toBe('/wiki/?action=view&name=boards%2F');
});

test("the query form names a table's own order in words", async () => {
  const site = await makeApp({ P: '{{{#!Table\nsortby=n:rev_int\n||n||\n||1||\n}}}\n' });
  expect((await site.send('GET', '/wiki/P')).body).toContain('<option value="n:rev_int" selected>n, descending<');
});

test('a form posted from another site is refused, with or without a session', async () => {
  const open = await makeApp({ P: 'a\n' });
  expect((await post(open, '/wiki/P?action=edit', edit, { origin: 'https://other.example' })).statusCode).toBe(403);

  const site = await makeApp({ P: 'a\n' }, { tokens: ['write:ops:w'] });
  const [session] = (await post(site, '/wiki/?action=sign_in', { sign_in_token: 'w' })).cookies.filter((it) =>
    /session/.test(it.name),
  );
  expect(session).toMatchObject({ httpOnly: true, sameSite: 'Lax' });
  const cookie = `${session.name}=${session.value}`;
  expect((await post(site, '/wiki/P?action=edit', edit, { cookie, 'sec-fetch-site': 'same-site' })).statusCode).toBe(
    403,
  );
  expect([open.text('P'), site.text('P')]).toEqual(['a\n', 'a\n']);
  expect((await post(site, '/wiki/P?action=edit', edit, { cookie, 'sec-fetch-site': 'same-origin' })).statusCode).toBe(
    303,
  );
  expect(site.text('P')).toBe('b\n');
});

test('without a token nothing is shown, and a reader changes nothing', async () => {
  const site = await makeApp({ P: 'classified\n' }, { tokens: ['read:guest:r'] });
  for (const url of ['P', 'P?action=history', 'P?action=csv', '', '?action=recent', '?action=search&q=classi*']) {
    const { statusCode, body } = await site.send('GET', `/wiki/${url}`);
    expect([statusCode, body.includes('classified')], url).toEqual([401, false]);
  }
  const authorization = 'Bearer r';
  for (const action of ['edit', 'revert', 'remove', 'import', 'add_record', 'edit_cell', 'edit_table', 'add_column']) {
    expect((await post(site, `/wiki/P?action=${action}`, edit, { authorization })).statusCode, action).toBe(403);
  }
});

test.each(['//other.example/', 'https://other.example/wiki/', '/wiki/..//other.example', '/wiki/\\..\\..\\x'])(
  'signing in does not lead on to %s',
  async (back) => {
    const site = await makeApp({}, { tokens: ['read:guest:r'] });
    const { headers } = await post(site, `/wiki/?${new URLSearchParams({ action: 'sign_in', back })}`, {
      sign_in_token: 'r',
    });
    expect(headers.location).toBe('/');
  },
);

test("users' text stays text on every screen, and no bad request is the server's fault", async () => {
  const x = `"'><x-x>`;
  const site = await makeApp({ [x]: `= ${x} =\n; ${x}: ${x}\n{{{${x}\n||${x}||\n||${x}||\n}}}\n{{{#${x}\n}}}\n` });
  await site.wiki.write([{ op: 'append', resource: x, content: x }], { author: x, message: x });
  const actions =
    `view show edit history revert remove table query csv import add_record edit_record remove_record edit_cell
    edit_table filter save_view column columns add_column edit_column remove_column new recent search sign_in __proto__`.split(
      /\s+/,
    );
  for (const resource of ['', x, `${x}#block:${x}`, `${x}#${x}`, `No${x}`, '.tbitems']) {
    for (const action of actions) {
      const query = new URLSearchParams({
        action,
        id: '0',
        column: x,
        name: x,
        q: x,
        back: `/wiki/${x}`,
        [`block:${x}.filter`]: x,
      });
      const url = `/wiki/${encodeURIComponent(resource)}?${query}`;
      for (const reply of [
        await site.send('GET', url),
        await post(site, url, { row: x, base: x, text: x, rev: x, name: '' }),
      ]) {
        expect(reply.statusCode, url).toBeLessThan(500);
        if (reply.headers['content-type']?.startsWith('text/html')) expect(reply.body, url).not.toContain('<x-x>');
      }
    }
  }
});

test('a read-only wiki shows no edit controls', async () => {
  const { body } = await (await makeApp({ P: '= A =\n||a||\n||1||\n' }, { readOnly: true })).send('GET', '/wiki/P');
  expect([...new Set(body.match(/(?<=action=)\w+/g))].sort()).toEqual([
    'csv',
    'filter',
    'history',
    'recent',
    'show',
    'table',
  ]);
});

test('a table of 100,000 rows sends its first hundred', async () => {
  const rows = Array.from({ length: 100_000 }, (_, at) => `||r${at}||${at}||\n`).join('');
  const { body } = await (await makeApp({ P: `= T =\n||id||n||\n${rows}` })).send('GET', '/wiki/P');
  expect(body.match(/data-column="id"/g)).toHaveLength(100);
  expect(body).toContain('1–100 of 100,000');
});

test('the sample wiki shows every kind and format, with no error, problem or broken link', async () => {
  const dir = fileURLToPath(new URL('../../../content', import.meta.url));
  const files = fs
    .readdirSync(dir, { recursive: true })
    .filter((it) => !it.startsWith('.') && fs.statSync(path.join(dir, it)).isFile());
  const site = await makeApp(Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(dir, file))])));
  const seen = new Set();
  const links = new Set(files.map((file) => `/wiki/${file}`));
  for (const link of links) {
    const [url, anchor] = link.split('#');
    const { statusCode, body } = await site.send('GET', url);
    expect(statusCode, link).toBeLessThan(400);
    expect(body, link).not.toMatch(/class="(?:error|problems|missing)"/);
    if (anchor) expect(body, link).toContain(`id="${anchor}"`);
    for (const [, href] of body.matchAll(/href="(\/wiki\/[^"?]+)"/g)) links.add(href);
  }
  for (const file of files) {
    const page = await site.wiki.page(file);
    for (const { kind, format } of [page, ...page.outline().items]) seen.add(kind).add(format);
  }
  expect(seen).toEqual(new Set([...kinds, ...formats]));
});
