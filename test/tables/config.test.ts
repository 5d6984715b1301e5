import { expect, test } from 'vitest';
import { block, makeTables, moin, refusal } from './tables.js';

const hidden = (name, body) => `{{{#${name}\n${body}\n}}}\n`;
const data = `{{{Data\n${moin('n|state', '1|open', '30|done', '200|open')}}}}\n`;

test('a reference is relative to the page that holds it, and the nearer setting wins', async () => {
  const { column, rows } = await makeTables({
    Base: data + hidden('Conf', 'source_spec=#:Data\nsortby=n:int\nfilter=state=done\ncols=n'),
    View: `{{{Data\n${moin('n', '0')}}}}\n${hidden('Open', 'row_filter=state=open\nsortby=n:rev_int')}${block('conf=#Base:Conf\nquery=:Open')}${block('conf=View#T\nsortby=n:alpha', 'U')}`,
  });
  expect(await rows('View#T')).toEqual([{ n: '200' }, { n: '1' }]);
  expect(await column('View#U', 'n')).toEqual(['1', '200']);
  expect(await column('Base#Conf', 'n')).toEqual(['30']);
});

test("a query's filters add to the block's, and its other keys override", async () => {
  const { rows, query } = await makeTables({
    P:
      data +
      hidden('Big', 'source_spec=test_data\nfilter=n>5') +
      block('source_spec=#:Data\nfilter=state=open\nfilter=n>0\ncols=n\nlimit=1'),
  });
  expect(await rows('P#T')).toEqual([{ n: '1' }]);
  expect(await rows('P#T', { filter: ['n>5'], cols: '*' })).toEqual([{ n: '200', state: 'open' }]);
  expect(await rows('P#T', { query: 'P#Big' })).toEqual([{ n: '200' }]);
  expect(await refusal(query('P#T', { source_spec: 'test_data' }))).toMatchObject({ code: 'bad_request' });
});

test('field attributes merge one by one', async () => {
  const { query } = await makeTables({
    P: `${data}${hidden('Conf', 'source_spec=#:Data\nfield=state\npossible_values="""open\ndone"""\ncolors=open:red')}${block('conf=#:Conf\nfield=state\nlabel=State\ncolor_list="""open: #00f\n(len(value)>0):gray"""')}`,
  });
  const { columns, rows } = await query('P#T');
  expect(columns[1]).toEqual({ name: 'state', label: 'State', type: 'Select', possible_values: ['open', 'done'] });
  expect(rows.map((row) => row.colors)).toEqual([{ state: '#00f' }, { state: 'gray' }, { state: '#00f' }]);
});

test('what is faulty but harmless is a problem with its line', async () => {
  const colors = 'colors="""(int(value)<5:red\n1:url(x)\n(int(value))<50:green"""';
  const { query } = await makeTables({
    P: block(`source_spec=#:Data\nsort_by=n\nfield=n\ntype=Dial\n${colors}\nfield=gone\noops`) + data,
  });
  const { problems, rows } = await query('P#T');
  expect(problems.map(({ line }) => line).sort((a, b) => a - b)).toEqual([3, 5, 6, 7, 9, 10]);
  expect(rows.map((row) => row.colors.n)).toEqual(['green', 'green', undefined]);
});

test.each([
  ['conf=#:T', /cycle: P#T -> P#T/],
  ['conf=#:Nope', /Nope/],
  ['source_spec=Nowhere', /no page "Nowhere"/],
  ['source_spec=#:Data\ncols=nope', /The columns are: n, state/],
  ['source_spec=#:Data\nsortby=n:size', /no sort type/],
  ['source_spec=#:Data\nfilter=open', /no filter/],
  ['source_spec=#:Data\nlimit=ten', /whole number/],
  ['cols=n', /no source/],
])('a block that says %j is invalid, with the place', async (settings, message) => {
  const { query } = await makeTables({ P: block(settings) + data });
  expect(await refusal(query('P#T'))).toMatchObject({
    code: 'invalid',
    message,
    resource: /^P#T/,
    line: expect.any(Number),
  });
});

test('two ways to one block are no cycle, and a chain has a limit', async () => {
  const chain = ['A', 'B', 'C'].map((name, at) => hidden(name, `conf=#:${'BCD'[at]}\nquery=#:${'BCD'[at]}`)).join('');
  const pages = { P: data + chain + hidden('D', 'source_spec=#:Data') + block('conf=#:A') };
  expect((await (await makeTables(pages)).query('P#T')).total).toBe(3);
  const { query } = await makeTables(pages, { limits: { configChain: 4 } });
  expect(await refusal(query('P#T'))).toMatchObject({ code: 'too_large', limit: 4 });
});

test('a reference means the block, where its section has the same name', async () => {
  const { ids } = await makeTables({ P: `= Data =\n${data}= T =\n${block('source_spec=#:Data')}` });
  expect(await ids('P#T')).toHaveLength(3);
});

test('row_output_list picks rows by id', async () => {
  const { ids } = await makeTables({ P: data + block('source_spec=#:Data\nrow_output_list=2,0') });
  expect([await ids('P#T'), await ids('P#T', { sortby: 'n' })]).toEqual([
    ['2', '0'],
    ['0', '2'],
  ]);
});

test('a change to any block of the chain shows at once', async () => {
  const { query, save } = await makeTables({
    Data: moin('n', '1', '2'),
    Conf: 'source_spec=Data\n',
    P: block('conf=Conf'),
  });
  const { total, view } = await query('P#T');
  save('Conf', 'source_spec=Data\nfilter=n=2\n');
  expect([total, (await query('P#T')).total]).toEqual([2, 1]);
  expect(['P', 'Conf', 'Data', 'Other'].filter(view.dependsOn)).toEqual(['P', 'Conf', 'Data']);
});

test('a form is a setting, or a page named after the table', async () => {
  const { tables } = await makeTables({
    People: block(`edit_form=%(aField)s\n${moin('a')}`),
    PeopleAddForm: 'Add %(aField)s\n',
    Bugs: block('source_spec=Bug_.*'),
    BugEditForm: 'Edit\n',
  });
  const forms = ['People#T', 'Bugs#T'].flatMap((table) => ['add', 'edit'].map((kind) => tables.form(table, kind)));
  expect(await Promise.all(forms)).toEqual(['Add %(aField)s\n', '%(aField)s', undefined, 'Edit\n']);
});
