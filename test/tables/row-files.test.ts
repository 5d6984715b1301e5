import { expect, test } from 'vitest';
import { openServices } from '../../src/services.js';
import { makeFolder } from '../support/wiki.js';

/* CSV and JSON Lines pages, through all of the services. */

async function withPages(pages, use) {
  const folder = makeFolder(pages);
  const services = await openServices(folder.dir);
  await use({ ...services, text: folder.text }).finally(() => services.close());
}

test('a CSV page takes every table action', () =>
  withPages({ 'p.csv': 'Stock\r\nid;note\r\n"a";x\r\nb;y\r\n' }, async ({ tables, text }) => {
    for (const action of [
      { action: 'edit_record', id: '0', data: { note: ' two\nlines' } },
      { action: 'add_record', data: { id: 'c', note: '=1' } },
      { action: 'add_column', name: 'n', value: '1' },
      { action: 'edit_column', name: 'n', to: 'max temp' },
      { action: 'remove_record', id: '1' },
      { action: 'import', csv: 'id,max temp\nc,2\nd,3\n', key: 'id' },
    ]) {
      await tables.act('p.csv', action);
    }
    expect(text('p.csv')).toBe('Stock\r\nid;note;max temp\r\n"a";" two\nlines";"1"\r\nc;\'=1;2\r\nd;;3\r\n');
    const { rows, problems } = await tables.query('p.csv', {});
    expect([rows.map(({ data }) => data.note), problems]).toEqual([[' two\nlines', '=1', ''], []]);
  }));

test.each([
  ['p.csv', 'a,b;c\n1,2;3\n', /delimiter could be/],
  ['p.jsonl', '{"a": "1"}\n{"a"\n', /no row/],
])('a table on %s has the problems that lie in no row, after an edit too', (page, content, detail) =>
  withPages({ [page]: content }, async ({ tables }) => {
    const expected = { problems: [{ resource: page, detail: expect.stringMatching(detail) }] };
    expect(await tables.query(page, {})).toMatchObject(expected);
    await tables.act(page, { action: 'edit_record', id: '0', data: { a: '5' } });
    expect(await tables.query(page, {})).toMatchObject({ ...expected, rows: [{ data: { a: '5' } }] });
  }),
);

test('an import into an empty page reports a doubt about the delimiter', () =>
  withPages({ 'p.csv': '' }, async ({ tables, text }) => {
    const { problems } = await tables.act('p.csv', { action: 'import', csv: 'a,b;c\n1,2;3\n' });
    expect(problems).toMatchObject([{ line: 1, detail: expect.stringMatching(/delimiter could be/) }]);
    expect(text('p.csv')).toBe('a,"b;c"\n1,2;3\n');
  }));

test.each([
  ['p.csv', 'id,note\na,"<b>""x"""\nb,zebra\n', 'p.csv#id=b'],
  ['p.jsonl', '{"id":"a","note":"<b>"}\n{"id":"b","note":"zebra"}\n', 'p.jsonl#1'],
])('%s is searched, shown and reverted by row', (page, content, hit) =>
  withPages({ [page]: content }, async ({ wiki, search, text }) => {
    expect((await search.find('zebra')).hits.map(({ resource }) => resource)).toEqual([hit]);
    expect(String(await (await wiki.item(page)).toHtml())).toMatch(/<table[\s\S]*&lt;b&gt;/);
    const resource = `${page}#id=a/note`;
    await wiki.write([{ op: 'set', resource, data: 'one' }]);
    expect(await wiki.history(resource)).toHaveLength(1);
    await wiki.write([{ op: 'revert', resource, rev: 0 }]);
    expect((await wiki.item(resource)).contentToData()).toMatch(/^<b>/);
    expect(text(page)).toBe(content);
  }),
);

test('a value keeps its spelling between JSON and JSON Lines', () =>
  withPages(
    { 'a.json': '[\n  {\n    "v": 1.50,\n    "s": "\\u00e9"\n  }\n]\n', 'b.jsonl': '' },
    async ({ wiki, text }) => {
      await wiki.write([{ op: 'move', resource: 'a.json#0', to: 'b.jsonl' }]);
      expect(text('b.jsonl')).toBe('{"v": 1.50, "s": "\\u00e9"}\n');
      await wiki.write([{ op: 'move', resource: 'b.jsonl#0', to: 'a.json' }]);
      expect([text('a.json'), text('b.jsonl')]).toEqual(['[\n  {"v": 1.50, "s": "\\u00e9"}\n]\n', '']);
    },
  ));
