import { describe, expect, test } from 'vitest';
import { tableHtml } from '../../src/processors/table-html.js';
import { fillTemplate } from '../../src/processors/table-template.js';
import { html } from '../../src/render/core/html.js';
import { block, makeTables, moin } from '../tables/tables.js';

const Data = moin('name|n|url', "'''a''' <i>|1|javascript:x()", 'b|20|http://b.example/ class=x');
const cellsOf = (markup) => [...markup.matchAll(/<td[^>]*>(.*?)<\/td>/g)].map(([, cell]) => cell);

test('a table shows markup, colours, its summary and how many rows there are', async () => {
  const { html } = await makeTables({
    Data,
    P: block('source_spec=Data\ncols=name,n\nlimit=1\nsummary=n:sum\nfield=n\ncolors=1:rgb(255,0,0)'),
  });
  const markup = await html('P');
  expect(cellsOf(markup)).toEqual(['<strong>a</strong> &lt;i&gt;', '1']);
  expect(markup).toContain('<td class="number" bgcolor="#ff0000">1</td>');
  expect(markup).toMatch(/sum of n<\/dt><dd>21<.*Rows 1 to 1 of 2/s);
});

test('values of JSON are not markup', async () => {
  const { html } = await makeTables({ 'l.json': `[{"a": "''x'' <b>"}]`, P: block('source_spec=l.json') });
  expect(cellsOf(await html('P'))).toEqual(['&#39;&#39;x&#39;&#39; &lt;b&gt;']);
});

test('a failing table is an inline error, and the rest of the page renders', async () => {
  const { html } = await makeTables({
    Data,
    P: `${block('conf=#:T')}{{Table(Nope)}}\n${block('source_spec=Data\nx<y>=1', 'U')}after\n`,
  });
  expect(await html('P')).toMatch(
    /class="error".*cycle.*class="error".*Nope.*<table>.*class="error".*x&lt;y&gt;.*after/s,
  );
});

test('evaluating a block gives its rows as data', async () => {
  const { wiki } = await makeTables({ P: block(moin('a', '1')) });
  const result = await (await wiki.item('P#T')).evaluateContent();
  expect(Object.keys(result)).toEqual(['columns', 'rows', 'total', 'writable', 'problems']);
  expect(result.rows[0].data).toEqual({ a: '1' });
});

test.each([
  ['Data, cols=n, sortby=n:rev_int', ['20', '1']],
  ['source_spec=Data; col_list=n,name; filter=n>1; filter=(name in ("b", "c"))', ['20', 'b']],
  ['#:Own', ['own']],
  ['conf=#:Conf, query=#:Last', ['20']],
  ['#P:Conf, limit=1', ['1']],
  ['R.*', ['r']],
  ['test_data, cols=board, limit=1', ['bbb']],
])('{{Table(%s)}}', async (args, cells) => {
  const blocks = `{{{#Own\n${moin('a', 'own')}}}}\n{{{#Conf\nsource_spec=Data\ncols=n\n}}}\n{{{#Last\noffset=1\n}}}\n`;
  const { html } = await makeTables({ Data, R1: 'a=r\n', P: `${blocks}{{Table(${args})}}\n` });
  expect(cellsOf(await html('P'))).toEqual(cells);
});

describe('templates', () => {
  async function show(settings) {
    const { query, wiki } = await makeTables({ Data, P: block(`source_spec=Data\ncols=name\n${settings}`) });
    return String(await tableHtml(await query('P#T'), wiki));
  }

  test('the header opens what the footer closes, and any column fills a slot', async () => {
    const markup = await show(
      'show_header=<ul title="%(total)s">\nshow_record=<li>%(n)s%% %%(id)s %(nope)s\nshow_footer=</ul></div>',
    );
    expect(markup.replaceAll('\n', '')).toBe('<ul title="2"><li>1% 0 %(nope)s</li><li>20% 1 %(nope)s</li></ul>');
  });

  test('neither a template nor a value can bring script or attributes in', async () => {
    const markup = await show(
      'show_record=<script>1</script><a href=%(url)s onclick="x()" style="a:b" id="c">%(name)s</a>',
    );
    expect(markup.trim().split('\n')).toEqual([
      "<a>'''a''' &lt;i&gt;</a>",
      '<a href="http://b.example/ class=x">b</a>',
    ]);
  });

  test('a header without show_record goes above the grid', async () => {
    expect(await show('show_header=<h3>Boards</h3>')).toMatch(/^<h3>Boards<\/h3><div class="scroll"><table>/);
  });

  test("a form's inputs are kept whole, but never inside a tag", async () => {
    const filled = await fillTemplate(
      '<form><input name="x"><p title="%(aField)s">%(aField)s</p></form>',
      () => html`<input name="a">`,
    );
    expect(String(filled).match(/<\w+/g)).toEqual(['<p', '<input']);
    expect(String(filled)).toContain('><input name="a"></p>');
  });

  test('one that multiplies past the limit is refused', async () => {
    await expect(fillTemplate('%(a)s'.repeat(100), () => 'x'.repeat(100_000))).rejects.toMatchObject({
      code: 'too_large',
    });
  });
});

describe('WebSed', () => {
  const sed = (body) =>
    makeTables({ Card: 'name = <QA>\nphone = 1\nphone = 2\n', P: `{{{#!WebSed:S\n${body}\n}}}\nafter\n` });

  test('fills its template once', async () => {
    const { html, wiki } = await sed('!Card\nname=^name = (.*)\nfax=^fax = (.*)\n---\n<b>%(name)s</b>%(fax)s');
    expect(await html('P')).toContain('<b>&lt;QA&gt;</b>\n');
    expect(await (await wiki.item('P#S')).evaluateContent()).toBe('<b><QA></b>\n');
  });

  test('or once a record', async () => {
    const { html } = await sed('!Card\nrecord_start=^phone\nn=^phone = (.*)\n---\nCall %(n)s');
    expect(await html('P')).toContain('Call 1\nCall 2\n');
  });

  test.each([
    ['!Gone\na=.\n---\nx', /no page/],
    ['http://127.0.0.1:1/\na=.\n---\nx', /--allow-url/],
    ['!Card\na=.', /a line ---/],
  ])('%j shows an error', async (body, message) => {
    const markup = await (await sed(body)).html('P');
    expect(markup).toMatch(message);
    expect(markup).toMatch(/class="error".*after/s);
  });
});
