import { expect, test } from 'vitest';
import { checkWiki } from '../../../src/lint/check-wiki.js';
import { makeApp } from '../../support/app.js';
import { otherPng, png } from '../../support/files.js';
import { makeWiki } from '../../support/wiki.js';

test('a binary page is described by its bytes, which a caller cannot change', async () => {
  const { wiki } = await makeWiki({ 'a.png': png, b: otherPng });
  const [a, b] = [await wiki.page('a.png'), await wiki.page('b')];
  expect(b.toJSON()).toMatchObject({
    format: 'binary',
    content: '',
    data: null,
    size: otherPng.length,
    mediaType: 'image/png',
  });
  expect(a.version).not.toBe(b.version);
  a.getBytes().fill(0);
  expect(a.getBytes()).toEqual(png);
  expect(() => a.readAs('tbattr')).toThrow('is binary');
});

test('it can be replaced, renamed, removed and reverted, and its diffs say that it is binary', async () => {
  const { wiki, bytes, exists } = await makeWiki();
  const created = await wiki.write([{ op: 'set', resource: 'a.png', bytes: png }]);
  const replaced = await wiki.write([
    { op: 'set', resource: 'a.png', bytes: otherPng, ifMatch: created.items[0].version },
  ]);
  expect(replaced.diff).toBe('Binary files a/a.png and b/a.png differ\n');
  expect(await wiki.write([{ op: 'set', resource: 'a.png', bytes: otherPng }])).toMatchObject({
    revision: null,
    diff: '',
  });
  const stale = wiki.write([{ op: 'remove', resource: 'a.png', ifMatch: created.items[0].version }]);
  await expect(stale).rejects.toMatchObject({ code: 'stale' });

  await wiki.write([{ op: 'rename', resource: 'a.png', name: 'b.png' }]);
  expect(bytes('b.png')).toEqual(otherPng);
  await wiki.write([
    { op: 'remove', resource: 'b.png' },
    { op: 'revert', resource: 'a.png', rev: created.revision },
  ]);
  expect([exists('b.png'), bytes('a.png')]).toEqual([false, png]);
  expect((await wiki.history('a.png')).map(({ diff }) => diff)).toEqual([
    'Binary files /dev/null and b/a.png differ\n',
    'Binary files a/a.png and /dev/null differ\n',
    'Binary files a/a.png and b/a.png differ\n',
    'Binary files /dev/null and b/a.png differ\n',
  ]);
});

test.each([
  { op: 'set', content: '' },
  { op: 'set', data: { a: 1 } },
  { op: 'update', data: { a: 1 } },
  { op: 'patch', operations: [] },
  { op: 'append', content: 'x' },
  { op: 'add', kind: 'section', name: 'S' },
  { op: 'add_column', name: 'c' },
  { op: 'move', resource: 'P#a', to: 'a.png' },
])('%j is refused', async (edit) => {
  const { wiki, bytes } = await makeWiki({ 'a.png': png, P: '; a: 1\n' });
  const refusal = { code: 'unrepresentable', message: expect.stringContaining('a.png is binary') };
  for (const times of [1, 2]) {
    await expect(wiki.write(Array(times).fill({ resource: 'a.png', ...edit }))).rejects.toMatchObject(refusal);
  }
  expect(bytes('a.png')).toEqual(png);
});

test('text that would read back as binary is refused', async () => {
  const { wiki } = await makeWiki();
  await expect(wiki.write([{ op: 'set', resource: 'P', content: '%PDF-1.4\n' }])).rejects.toThrow('store it as bytes');
});

test('files and items change in one write, or not at all', async () => {
  const { wiki, bytes, text, exists } = await makeWiki({ P: '; photo: none\n' });
  const edits = [
    { op: 'set', resource: 'a.png', bytes: new Uint8Array(png) },
    { op: 'set', resource: 'Old', bytes: Buffer.from('\uFEFF; a: 1\n', 'utf16le').toString('base64') },
    { op: 'set', resource: 'Old#a', content: '2' },
    { op: 'set', resource: 'P#photo', content: 'a.png' },
  ];
  await expect(wiki.write([...edits, { op: 'remove', resource: 'P#nothing' }])).rejects.toMatchObject({
    code: 'not_found',
  });
  expect(exists('a.png')).toBe(false);
  await wiki.write(edits);
  expect([bytes('a.png'), bytes('Old').toString('utf16le'), text('P')]).toEqual([
    png,
    '\uFEFF; a: 2\n',
    '; photo: a.png\n',
  ]);
});

test.each([
  [{ resource: 'P#a', bytes: png }, 'Only a whole page'],
  [{ resource: 'P', bytes: png, content: '' }, 'go with no'],
  [{ resource: 'P', bytes: 'not base64!' }, 'base64'],
  [{ resource: 'P', bytes: [1, 2] }, 'Uint8Array'],
])('bytes that are given wrongly are refused: %#', async (edit, message) => {
  const { wiki } = await makeWiki({ P: '; a: 1\n' });
  await expect(wiki.write([{ op: 'set', ...edit }])).rejects.toThrow(message);
});

test('search, check, tables and the scanner never read it', async () => {
  const site = await makeApp({ R1: '; secret: 1\n', R2: otherPng });
  expect((await site.search.find('needle')).hits).toEqual([]);
  expect((await checkWiki(site)).problems).toEqual([]);
  site.save(
    'Scan',
    '{{{#!Table:T\nsource_spec=R\\d\nmatch_spec="""\nrecord_start=secret\nsecret=secret: (.*)\n"""\n}}}\n',
  );
  expect(await site.tables.query('Scan#T')).toMatchObject({
    rows: [{ data: { secret: '1' } }],
    problems: [{ resource: 'R2' }],
  });
  for (const match_spec of [undefined, '<tbwikidb>']) {
    const { rows, problems } = await site.tables.query(undefined, { source_spec: 'R\\d', match_spec });
    expect(rows.map(({ id }) => id)).toEqual(['R1']);
    expect(problems).toMatchObject([{ resource: 'R2', detail: expect.stringContaining('binary') }]);
  }
});
