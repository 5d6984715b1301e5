import fs from 'node:fs';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { defaultLimits } from '../../src/limits.js';
import { checkWiki } from '../../src/lint/check-wiki.js';
import { openServices } from '../../src/services.js';
import { copyPages } from '../../src/store/copy-pages.js';
import { openStore } from '../../src/store/open-store.js';
import { type Cluster, hasPostgres, startCluster } from '../support/postgres.js';
import { makeFolder } from '../support/wiki.js';

const settings = 'tbitems.yaml';
const soon = (check) => vi.waitFor(check, { timeout: 5000 });

async function open(location, options) {
  const services = await openServices(location, options);
  onTestFinished(() => services.close());
  const { wiki, tables, search } = services;
  return {
    ...services,
    check: async (glob) => (await checkWiki(services, glob)).problems,
    set: (resource, content) => wiki.write([{ op: 'set', resource, content }]),
    data: async (resource, options) => (await wiki.item(resource, options)).contentToData(),
    bytes: async (page) => (await wiki.page(page)).getBytes(),
    rows: async (source_spec) => (await tables.query(undefined, { source_spec })).rows.map(({ data }) => data),
    hits: async (words) => (await search.find(words, {})).total,
  };
}

const stores = hasPostgres('the settings on PostgreSQL') ? ['a folder', 'PostgreSQL'] : ['a folder'];

describe.each(stores)('in %s', (store) => {
  let cluster: Cluster | undefined;
  beforeAll(async () => {
    if (store === 'PostgreSQL') cluster = await startCluster();
  }, 60_000);
  afterAll(() => cluster?.remove());

  async function wikiWith(pages) {
    const location = cluster ? await cluster.newWiki() : makeFolder().dir;
    const opened = await open(location);
    await opened.wiki.write(
      Object.entries(pages).map(([resource, text]) => ({ op: 'set', resource, bytes: Buffer.from(text) })),
    );
    return { ...opened, location };
  }

  test('a format applies to reads, tables, history and new pages as soon as it is written', async () => {
    const w = await wikiWith({ 'rigs/r1': 'n: 7\n' });
    expect(await w.rows('rigs/*')).toEqual([]);
    await w.set(settings, 'formats:\n  "rigs/*": yaml\n');
    expect(await w.rows('rigs/*')).toEqual([{ n: 7 }]);
    await w.set('rigs/r1#n', '8');
    expect(await w.data('rigs/r1', { rev: 1 })).toEqual({ n: 7 });
    expect(await w.wiki.history('rigs/r1#n')).toHaveLength(2);
    await w.wiki.write([{ op: 'set', resource: 'rigs/r2', data: { n: 1 } }]);
    expect(String(await w.bytes('rigs/r2'))).toBe('n: 1\n');
  });

  test('a format is no mere hint, and the last glob that matches counts', async () => {
    const w = await wikiWith({ [settings]: 'formats:\n  "*": tbattr\n  "a*": json\n', 'a.yaml': '= Title =\n' });
    expect((await w.wiki.item('a.yaml')).format).toBe('json');
    expect((await w.wiki.item(settings)).format).toBe('yaml');
  });

  test('later edits of one write follow the settings that it has made', async () => {
    const w = await wikiWith({ a: 'n: 7\n' });
    await w.wiki.write([
      { op: 'set', resource: settings, content: 'formats: {a: yaml}\n' },
      { op: 'update', resource: 'a', data: { n: 8 } },
    ]);
    expect(String(await w.bytes('a'))).toBe('n: 8\n');
  });

  test("another process's change reaches cached pages, tables and the search index", async () => {
    const w = await wikiWith({ 'jp/a': iconv.encode('; a: 日本\n', 'shift_jis'), 'jp/b': '; a: quartz\n' });
    expect([await w.hits('日本'), await w.hits('quartz'), (await w.rows('jp/*')).length]).toEqual([0, 1, 2]);
    await (await open(w.location)).set(settings, 'encodings: {"jp/*": shift_jis}\nignore: [jp/b]\n');
    await soon(async () => expect(await w.data('jp/a')).toEqual({ a: '日本' }));
    expect([await w.hits('日本'), await w.hits('quartz'), await w.rows('jp/*')]).toEqual([1, 0, [{ a: '日本' }]]);
  });

  test('an encoding applies to edits and new pages, and keeps bytes that do not round-trip', async () => {
    // Shift_JIS has 髙 twice, and no character that starts with 0x85 0x20.
    const page = (b) =>
      Buffer.concat([Buffer.from('; a: \xee\xe0\xfb\xfc\x85 \xee\xe0\n; b: ', 'latin1'), iconv.encode(b, 'sjis')]);
    const w = await wikiWith({ [settings]: 'encodings: {"jp/*": shift_jis}\n', 'jp/a': page('1\n') });
    await w.set('jp/a#b', '表');
    expect(await w.bytes('jp/a')).toEqual(page('表\n'));
    expect(await w.data('jp/a')).toEqual({ a: '髙髙\uFFFD 髙', b: '表' });
    await expect(w.set('jp/a#b', 'é')).rejects.toThrow(/shift_jis, which cannot hold "é"/);
    await w.set('jp/new', '日本\n');
    expect(await w.bytes('jp/new')).toEqual(iconv.encode('日本\n', 'sjis'));
    await expect(w.wiki.write([{ op: 'rename', resource: 'jp/new', name: 'new' }])).rejects.toThrow(/"encodings"/);
  });

  test('a file that is UTF-8 after all is a problem', async () => {
    const w = await wikiWith({ [settings]: 'encodings: {a: cp1251}\n', a: '; a: Плата\n' });
    expect(await w.check()).toMatchObject([{ page: 'a', detail: expect.stringContaining('seems to be UTF-8') }]);
  });

  test.each([
    ['formats:\n  "rigs/*": jsno\n', 2, /no format "jsno"/, true],
    ['\nencodings:\n  "rigs/*": klingon\n', 3, /no encoding "klingon"/, true],
    ['# Ours\nformat:\n  "rigs/*": yaml\n', 2, /no setting "format"/, true],
    ['formats:\n"rigs/*": yaml\n', 2, /no setting "rigs\/\*"/, true],
    ['ignore: []\nformats: yaml\n', 2, /maps globs/, false],
    ['ignore: []\nformats: a: b\n', 2, /./, false],
  ])(
    'the mistake in %j names its line, and stops edits of the pages in doubt',
    async (text, line, detail, isNarrow) => {
      const w = await wikiWith({ 'rigs/a': 'n=1\n', Other: 'n=1\n', [settings]: text });
      const problem = { resource: settings, line, detail: expect.stringMatching(detail) };
      expect(await w.check()).toMatchObject([problem]);
      expect(await w.check('rigs/*')).toMatchObject([problem]);
      expect((await w.wiki.item('rigs/a')).problems).toMatchObject([problem]);
      await expect(w.set('rigs/a#n', '2')).rejects.toThrow(`line ${line} of ${settings}`);
      expect(await w.set('Other#n', '2').then(Boolean, () => false)).toBe(isNarrow);
      await w.set(settings, '# Mended\n');
      await w.set('rigs/a#n', '2');
      expect(await w.check()).toEqual([]);
    },
  );

  test('ignored pages are left out, but are read, written and copied', async () => {
    const w = await wikiWith({ B1: 'n=1\n', 'B1~': 'n=0\n', 'out/x': '[[Nowhere]]\n', [settings]: 'ignore: [out]\n' });
    expect([await w.rows('B*'), await w.hits('Nowhere')]).toEqual([[{ n: '1' }], 0]);
    await w.set('B1~#n', '5');
    expect(await w.data('B1~')).toEqual({ n: '5' });
    expect([await w.wiki.pages(), await w.rows('B*'), await w.check()]).toEqual([['B1', settings], [{ n: '1' }], []]);

    const copy = makeFolder();
    const options = { limits: defaultLimits, listsIgnored: true };
    const [from, to] = [await openStore(w.location, options), await openStore(copy.dir, options)];
    await copyPages(from, to).finally(() => Promise.all([from.close(), to.close()]));
    expect([copy.exists('B1~'), copy.exists('out/x')]).toEqual([true, true]);

    await w.set(settings, 'ignore: ["!*~"]\n');
    expect([(await w.rows('B*')).length, await w.hits('Nowhere')]).toEqual([2, 1]);
  });

  test('a table misses nothing that happened while a page was ignored', async () => {
    const w = await wikiWith({ B1: 'n=1\n', B2: 'n=2\n' });
    expect(await w.rows('B*')).toHaveLength(2);
    await w.set(settings, 'ignore: [B2]\n');
    await w.wiki.write([{ op: 'remove', resource: 'B2' }]);
    await w.wiki.write([{ op: 'remove', resource: settings }]);
    expect(await w.rows('B*')).toEqual([{ n: '1' }]);
  });

  test('an import needs the name of an encoding that is in doubt', async () => {
    const w = await wikiWith({ T: '||id||note||\n' });
    const csv = iconv.encode('id,note\n1,Плата\n', 'cp866');
    await expect(w.tables.act('T', { action: 'import', csv })).rejects.toThrow(/"encoding"/);
    await w.tables.act('T', { action: 'import', csv, encoding: 'cp866' });
    expect(await w.data('T')).toEqual([{ id: '1', note: 'Плата' }]);
  });

  test('a table over pages or rows in a doubtful encoding says so, once a page', async () => {
    const [T, R1] = ['||id||note||\n||1||Плата||\n||2||Ошибка||\n', 'note=Плата\n'].map((it) =>
      iconv.encode(it, 'cp1251'),
    );
    const w = await wikiWith({ T, R1 });
    const problems = [{ detail: expect.stringContaining('"encodings"') }];
    expect(await w.tables.query('T')).toMatchObject({ problems });
    expect(await w.tables.query(undefined, { source_spec: 'R*' })).toMatchObject({ problems });
  });
});

describe('a folder that is followed', () => {
  const changed = async ({ wiki }) => (await wiki.changes()).changes.map(({ page, action }) => `${action} ${page}`);

  test('an ignored folder is neither walked nor watched', async () => {
    const folder = makeFolder({ 'node_modules/a/b': 'x', 'out/c': 'x', 'docs/d': 'x', [settings]: 'ignore: [out/**]' });
    const spies = [vi.spyOn(fs, 'watch'), vi.spyOn(fs.promises, 'readdir')];
    onTestFinished(() => vi.restoreAllMocks());
    const w = await open(folder.dir, { follow: true });
    folder.save('new/node_modules/e', 'x');
    folder.save('new/f', 'x');
    await soon(async () => expect(await w.wiki.pages()).toEqual(['docs/d', 'new/f', settings]));
    const visited = spies.flatMap((spy) => spy.mock.calls.map(([path]) => path)).join();
    expect(visited).toMatch('/docs');
    expect(visited).not.toMatch(/node_modules|\/out/);
  });

  test('a page that becomes ignored is not recorded as deleted, and is caught up with when it is taken back', async () => {
    const folder = makeFolder();
    const w = await open(folder.dir, { follow: true });
    await w.set('out/a', '1');
    folder.save(settings, 'ignore: [out]\n');
    await soon(async () => expect(await w.wiki.pages()).toEqual([settings]));
    folder.save('out/a', '2');
    folder.save('Page~', 'x');
    folder.save('Page', 'x');
    const recorded = ['created out/a', `created ${settings}`, 'created Page'];
    await soon(async () => expect(await changed(w)).toEqual(recorded));
    expect(await w.wiki.history('out/a')).toHaveLength(1);
    await w.set(settings, '');
    await soon(async () => expect(await changed(w)).toEqual([...recorded, `changed ${settings}`, 'changed out/a']));
  });

  test('a scanned file is read in the encoding that a glob with a slash names', async () => {
    const outside = makeFolder({ log: iconv.encode('note Плата\rnote Ошибка\r', 'cp866') });
    const table = `{{{#!Table:T\nsource_spec=${outside.dir}/log\nmatch_spec="""\nrecord_start=^note\nnote=^note (.*)\n"""\n}}}\n`;
    const w = await open(makeFolder({ P: table }).dir, { allowPaths: [outside.dir] });
    expect((await w.tables.query('P#T')).problems).toMatchObject([{ detail: expect.stringContaining('"encodings"') }]);
    await w.set(settings, `encodings: {"${outside.dir}/*": cp866}\n`);
    const { rows, problems } = await w.tables.query('P#T');
    expect([rows.map(({ data }) => data.note), problems]).toEqual([['Плата', 'Ошибка'], []]);
  });
});
