import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { block, eventually, makeTables, moin, refusal } from './tables.js';

const rows = moin('a', '1', '2');

test.each([
  ['only rows', { P: block(rows) }, 'P#T'],
  ['settings and rows', { P: block(`cols=a\n${rows}`) }, 'P#T'],
  ['_inline_', { P: block(`source_spec=_inline_\n${rows}`) }, 'P#T'],
  ['the rows of a chained block', { P: block('conf=#:U') + block(`cols=a\n${rows}`, 'U') }, 'P#T'],
  ['a named block', { P: `${block('source_spec=#:Data')}{{{Data\n${rows}}}}\n` }, 'P#T'],
  ["a page's first table", { P: block('source_spec=Q'), Q: `text\n${rows}\n= B =\n${moin('b', '3')}` }, 'P#T'],
  ['a section', { P: `${moin('b', '3')}= A =\n${rows}` }, 'P#A'],
  ['a page with one Table block', { P: `Our table\n${block('source_spec=Q')}`, Q: rows }, 'P'],
  ['a JSON list', { 'l.json': '[{"a": "1"}, {"a": "2"}]' }, 'l.json'],
  ['a YAML list under a key', { P: block('source_spec=l.yaml#x'), 'l.yaml': "x:\n  - a: '1'\n  - a: '2'\n" }, 'P#T'],
  ['the list in a JSON record', { 'l.json': '{"n": 2, "x": [{"a": "1"}, {"a": "2"}]}' }, 'l.json'],
  ['a page whose name looks like a pattern', { P: block('source_spec=Q[1]'), 'Q[1]': rows }, 'P#T'],
])('%s is a source whose rows are items', async (_, pages, resource) => {
  const { query, wiki } = await makeTables(pages);
  const result = await query(resource);
  expect(result).toMatchObject({ rows: [{ id: '0', data: { a: '1' } }, { id: '1' }], writable: true, problems: [] });
  const { resource: row, version } = result.rows[1];
  await wiki.write([{ op: 'update', resource: row, ifMatch: version, data: { a: '3' } }]);
  expect((await query(resource)).rows[1].data).toEqual({ a: '3' });
});

test('test_data is read-only', async () => {
  const { query, act } = await makeTables({ P: block('source_spec=test_data') });
  expect(await query('P#T')).toMatchObject({ total: 4, writable: false });
  expect(await refusal(act('P#T', { action: 'remove_record', id: '0' }))).toMatchObject({ code: 'read_only' });
});

test('so is every table of a read-only wiki', async () => {
  const { query, act } = await makeTables({ P: rows }, { readOnly: true });
  expect(await query('P')).toMatchObject({ total: 2, writable: false });
  expect(await refusal(act('P', { action: 'remove_record', id: '0' }))).toMatchObject({ code: 'read_only' });
});

test('a thousand problems are listed, and the rest counted', async () => {
  const { query } = await makeTables({ 'l.json': JSON.stringify(Array(1200).fill(0)) });
  expect((await query('l.json')).problems.slice(999)).toMatchObject([
    { resource: 'l.json#999' },
    { detail: /^200 more/ },
  ]);
});

test('what is no table says so', async () => {
  const { query } = await makeTables({
    P: 'prose\n',
    'torn.json': '[{"a"',
    Two: block('cols=a') + block('cols=a', 'U'),
  });
  expect(await refusal(query('P'))).toMatchObject({ code: 'invalid', message: /holds no table/ });
  expect(await refusal(query('torn.json'))).toMatchObject({ code: 'invalid', line: 1 });
  expect(await refusal(query('Two'))).toMatchObject({ code: 'ambiguous', candidates: ['Two#T', 'Two#U'] });
  expect(await refusal(query(undefined))).toMatchObject({ code: 'bad_request' });
});

test('a faulty row is one problem, and the other rows keep their positions', async () => {
  const { query } = await makeTables({ 'l.json': '[1, {"a": 1}]', P: block(`cols=a\n${moin('a', '1|2')}`) });
  expect(await query('l.json')).toMatchObject({ rows: [{ id: '1' }], problems: [{ resource: 'l.json#0' }] });
  expect(await query('P#T')).toMatchObject({ total: 1, problems: [{ line: 4 }] });
});

describe('a record for each page', () => {
  const pages = {
    Book1: 'record=b1\ntitle=Dune\n',
    Book2: '; title: Emma\n\n= SEE ALSO =\nKim\n',
    'Book3.json': '{"title": "Kim", "shelf": {"row": 3}}',
    Book4: 'title=Torn\nno equals sign\n',
    'Book5.yaml': 'title: [',
    BookList: `= Books =\n${block('source_spec=Book.*')}`,
    BookAddForm: '<b>%(titleField)s</b>\n',
    Book_template: 'title=\nyear=\n',
    MyBook1: 'title=No\n',
  };

  test('in any format; a broken page is a problem', async () => {
    const { query } = await makeTables(pages);
    const { rows, columns, problems } = await query('BookList#T');
    expect(rows.map(({ id, resource }) => [id, resource])).toEqual([
      ['b1', 'Book1'],
      ['Book2', 'Book2'],
      ['Book3.json', 'Book3.json'],
    ]);
    expect(columns.map(({ name }) => name)).toEqual(['record', 'title', 'SEE ALSO', 'shelf', 'year']);
    expect(problems).toMatchObject([{ resource: 'Book4', line: 2 }, { resource: 'Book5.yaml' }]);
  });

  test.each([
    ['Book?', 'Book1 Book2'],
    ['*.json', 'Book3.json'],
    ['*Book1', 'Book1 MyBook1'],
    ['Book{1,3}*', 'Book1 Book3.json'],
    [String.raw`Book\d`, 'Book1 Book2'],
    ['(My)?Book1.*', 'Book1 MyBook1'],
    ['Book2|MyB.*', 'Book2 MyBook1'],
    ['Nothing.*', ''],
  ])('%s names pages', async (source_spec, names) => {
    const { rows } = await (await makeTables(pages)).query(undefined, { source_spec, sortby: '' });
    expect(rows.map(({ resource }) => resource).join(' ')).toBe(names);
  });

  test('nested values are columns', async () => {
    const { query } = await makeTables({
      'r/a.json': '{"m": {"b.c": 2}}',
      'r/b.yaml': 'm: {b.c: 1}\n',
      'r/c.json': '{}',
    });
    const { rows, columns, view } = await query(undefined, { source_spec: 'r/*', cols: 'm.b.c', sortby: 'm.b.c' });
    expect(rows.map(({ data }) => data)).toEqual([{ 'm.b.c': 1 }, { 'm.b.c': 2 }, {}]);
    expect(await refusal(query(undefined, { source_spec: 'r/*', cols: 'm.x' }))).toMatchObject({
      candidates: ['m', 'm.b.c'],
    });
    expect([columns[0].type, view.cellResource(0, 'm.b.c')]).toEqual(['Number', 'r/b.yaml#m/b.c']);
  });

  test('<tbwikidb> reads pages that have only sections', async () => {
    const { query } = await makeTables({ C1: '= Name =\nls\n', P: block("source_spec=C.*\nmatch_spec='<tbwikidb>'") });
    expect((await query('P#T')).rows).toMatchObject([{ id: 'C1', data: { Name: 'ls' } }]);
  });

  test('a table of no pages takes any column', async () => {
    const { query } = await makeTables();
    expect(await query(undefined, { source_spec: 'r/*', filter: 'a=1', sortby: 'b' })).toMatchObject({ total: 0 });
  });
});

describe('freshness', () => {
  const spec = { source_spec: 'r/*', sortby: 'n' };

  test('own writes show at once, and only their pages are read again', async () => {
    const { column, wiki } = await makeTables(Object.fromEntries([1, 2, 3].map((n) => [`r/${n}`, `n=${n}\n`])));
    await column(undefined, 'n', spec);
    const read = vi.spyOn(wiki, 'page');
    await wiki.write([{ op: 'set', resource: 'r/1#n', content: '9' }]);
    expect(await column(undefined, 'n', spec)).toEqual(['2', '3', '9']);
    expect(new Set(read.mock.calls.map(([name]) => name))).toEqual(new Set(['r/1']));
  });

  test('edits, new pages and deletions on disk show', async () => {
    const { column, query, save, dir } = await makeTables({ 'r/1': 'n=1\n', 'r/2': 'n=2\n', 'r/3': 'n=3\nbroken\n' });
    expect(await column(undefined, 'n', spec)).toEqual(['1', '2']);
    save('r/0', 'n=7\n');
    save('r/3', 'n=3\n');
    fs.rmSync(path.join(dir, 'r/1'));
    await eventually(() => column(undefined, 'n', spec)).toEqual(['2', '3', '7']);
    expect((await query(undefined, spec)).problems).toEqual([]);
  });

  test('a write that lands while the pages are being read shows whole', async () => {
    const names = Array.from({ length: 300 }, (_, at) => `r/${at}`);
    const { query, wiki } = await makeTables(Object.fromEntries(names.map((name) => [name, 'n=0\n'])));
    const read = wiki.page.bind(wiki);
    let reads = 0;
    vi.spyOn(wiki, 'page').mockImplementation(async (...args) => {
      if (++reads === 150) await wiki.write(names.map((name) => ({ op: 'set', resource: `${name}#n`, content: '1' })));
      return read(...args);
    });
    expect((await query(undefined, { ...spec, filter: 'n=1' })).total).toBe(300);
  });

  test('indexes that follow changes answer as those of a fresh table do', async () => {
    const { query, wiki } = await makeTables();
    const value = fc.constantFrom('', '1', '2', '10', 'a', 'yes');
    const change = fc.tuple(
      fc.nat(7),
      fc.option(fc.dictionary(fc.constantFrom('x', 'y', 'z'), value, { noNullPrototype: true })),
    );
    const fixed = { op: 'set', resource: 'r/5.5.json#', data: { x: '3', y: '3' } };
    await wiki.write([fixed]);
    for (const [step, [page, data]] of fc.sample(change, { seed: 1, numRuns: 150 }).entries()) {
      const resource = `r/${page}.json#`;
      if (data) await wiki.write([{ op: 'set', resource, data }]);
      else if (await wiki.page(`r/${page}.json`)) await wiki.write([{ op: 'remove', resource }]);
      const settings = { sortby: 'x:rev_natural,y', filter: 'y!=1' };
      const { view: _kept, ...kept } = await query(undefined, { ...settings, source_spec: 'r/*' });
      const { view: _fresh, ...fresh } = await query(undefined, { ...settings, source_spec: `r/{*,${step}}` });
      expect(kept).toEqual(fresh);
    }
  });
});
