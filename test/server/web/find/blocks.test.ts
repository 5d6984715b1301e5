import { expect, test } from 'vitest';
import { makeApp } from '../../../support/app.js';

const rows = '||id||n||state||\n||a||1||open||\n||b||2||}}}||\n||c||3||||\n';
const block = (settings) => `{{{#!Table:T\n${settings}${rows}}}}\n`;
const unset = { type: '', possible_values: '', colors: '', formula: '', refers_to: '', refers_by: '' };

async function open(pages) {
  const site = await makeApp(pages);
  const post = (resource, parameters, fields) =>
    site.send(
      'POST',
      `/wiki/${encodeURIComponent(resource)}?${new URLSearchParams(parameters)}`,
      String(new URLSearchParams(fields)),
      { 'content-type': 'application/x-www-form-urlencoded' },
    );
  return {
    ...site,
    save: (resource, view, fields = {}, page = 'P') =>
      post(
        resource,
        { action: 'save_view', key: 'T', back: `/wiki/${page}?${new URLSearchParams(view)}` },
        { block: 'V', ...fields },
      ),
    setUp: (resource, name, fields, shown = {}) =>
      post(
        resource,
        { action: 'column', name, back: `/wiki/${resource.split('#')[0]}` },
        { shown: JSON.stringify({ ...unset, ...shown }), ...fields },
      ),
  };
}

test("a saved view keeps its block's filters, and users' values stay values", async () => {
  const { save, tables, text } = await open({ P: block('filter=n>1\n') });
  const filter = 'state in ["}}}", "x\\nsource_spec=Other", ""]';
  const view = { 'T.filter': filter, 'T.search': '"}}}"', 'T.offset': '1' };
  expect((await save('P#T', view)).statusCode).toBe(303);
  expect(text('P')).toContain(`conf=#T\nfilter=n>1\nfilter=${filter}\nsearch=`);
  expect((await tables.query('P#V')).rows.map(({ data }) => data.id)).toEqual(['b']);
});

test('a view is saved with its groups and chart on a new page, and never over a page or a block', async () => {
  const { save, tables, text } = await open({ P: block('sortby=n:rev\n'), Old: 'x\n' });
  const view = { 'T.group_by': 'state', 'T.chart': 'bar' };
  expect((await save('P#T', view, { place: 'new', page: 'Old' })).body).toContain('There is a page Old already');
  expect((await save('P#T', view, { block: 'T' })).statusCode).toBe(422);
  expect([text('P'), text('Old')]).toEqual([block('sortby=n:rev\n'), 'x\n']);
  for (const page of ['New', 'new.md']) {
    expect((await save('P#T', view, { place: 'new', page })).statusCode).toBe(303);
    expect((await tables.query(`${page}#V`)).view.chart.x.categories).toHaveLength(3);
  }
});

test("only a column's own lines change, whatever the line ends", async () => {
  const before = block('# Mine.\nfield = n\ntype = text\nlabel=N\nfield=id\nunique=true\n').replaceAll('\n', '\r\n');
  const mixed = (text) => text.replace('unique=true\r\n', 'unique=true\n');
  const { setUp, text } = await open({ P: mixed(before) });
  await setUp('P#T', 'n', { type: 'Text', possible_values: '1\n2' }, { type: 'Text' });
  expect(text('P')).toBe(mixed(before).replace('label=N\r\n', 'label=N\r\npossible_values="""1\r\n2"""\r\n'));
  await setUp('P#T', 'n', {}, { type: 'Text', possible_values: '1\n2' });
  expect(text('P')).toBe(mixed(before).replace('type = text\r\n', ''));
});

test("a faulty formula or reference, and someone else's change, are refused", async () => {
  const page = block('compute=twice=n * 2\nfield=n\ntype=Number\n');
  const { setUp, text } = await open({ P: page });
  const shown = { formula: 'n * 2' };
  expect((await setUp('P#T', 'twice', { formula: 'm * 2' }, shown)).body).toContain('There is no column');
  expect((await setUp('P#T', 'state', { refers_to: 'Nowhere' })).statusCode).toBe(422);
  expect((await setUp('P#T', 'n', { type: 'Text' })).body).toContain('Someone else');
  expect(text('P')).toBe(page);
  await setUp('P#T', 'twice', { formula: '"a" if n > 1 else "b"' }, shown);
  expect(text('P')).toBe(page.replace('n * 2', '"a" if n > 1 else "b"'));
});

test('a table without settings gets them, in its own block or in a new one', async () => {
  const { setUp, text } = await open({ P: block(''), 'r.csv': 'id,n\na,1\n', Q: `Text.\n\n${rows}\nMore.\n` });
  await setUp('P#T', 'n', { type: 'Text' });
  expect(text('P')).toBe(block('field=n\ntype=Text\n'));
  await setUp('r.csv', 'n', { type: 'Text', block: 'R', page: 'New' });
  expect(text('New')).toBe('{{{#!Table:R\nsource_spec=r.csv\nfield=n\ntype=Text\n}}}\n');
  await setUp('Q#__table1', 'n', { type: 'Text', block: 'R' });
  expect(text('Q')).toBe(`Text.\n\n{{{#!Table:R\nfield=n\ntype=Text\n${rows}}}}\n\nMore.\n`);
});

test('a plain table stays out of a block while another page names an unnamed table beside it', async () => {
  const page = `${rows}\n||other||\n||x||\n`;
  const { setUp, text, tables } = await open({ Q: page, User: '{{{#!Table:U\nsource_spec=Q#__table2\n}}}\n' });
  await setUp('Q#__table1', 'n', { type: 'Text', block: 'R' });
  expect(text('Q')).toContain('{{{#!Table:R\nsource_spec=#__table1\nfield=n\ntype=Text\n}}}');
  expect((await tables.query('User#U')).rows.map(({ data }) => data)).toEqual([{ other: 'x' }]);
});

test('a block names a table of Markdown by its heading, so that a table put above it does not take its place', async () => {
  const page = '# Runs\n\n| id | n |\n|---|---|\n| a | 1 |\n';
  const { setUp, text, wiki, tables } = await open({ 'q.md': page });
  await setUp('q.md#__table1', 'n', { type: 'Text', block: 'R' });
  expect(text('q.md')).toContain('source_spec=#Runs\n');
  await wiki.write([{ op: 'prepend', resource: 'q.md', content: '| other |\n|---|\n| x |\n\n' }]);
  expect((await tables.query('q.md#R')).rows.map(({ data }) => data)).toEqual([{ id: 'a', n: '1' }]);
});
