import { describe, expect, test } from 'vitest';
import { makeWiki } from '../support/wiki.js';

/** The HTML of an item of the page `P`, less the line ends that follow tags. */
async function shown(text, path = '', page = 'P') {
  const { wiki } = await makeWiki({ [page]: text });
  return (await (await wiki.item(`${page}#${path}`)).toHtml()).replaceAll('>\n', '>');
}

const cases = (table) => test.each(table)('%j', async (text, expected) => expect(await shown(text)).toBe(expected));
const block = (id, inner) => `<div class="block" id="${id}">${inner}</div>`;
const table = (rows) => block('__table1', `<div class="scroll ruled"><table>${rows}</table></div>`);

describe('prose', () =>
  cases([
    ["a ''b\r\nc''\r\n\r\nd\r\n----\r\n", '<p>a <em>b\nc</em></p><p>d</p><hr>'],
    ['## note\n#format wiki\n#acl All:read\na\n## note\n#1 b\n', '<p>a\n#1 b</p>'],
    [' a\n  b\nc\n', '<div class="indent"><p>a</p><div class="indent"><p>b</p></div></div><p>c</p>'],
    ['', ''],
  ]));

describe('lists', () =>
  cases([
    [' * a\n more\n * b\nc\n', '<ul><li>a\nmore</li><li>b</li></ul><p>c</p>'],
    [' * a\n     * b\n   * c\n * d\n', '<ul><li>a<ul><li>b</li><li>c</li></ul></li><li>d</li></ul>'],
    ['   * a\n * b\n', '<ul><li>a</li><li>b</li></ul>'],
    [' * a\n\n   b\n\n * c\n', '<ul><li>a<p>b</p></li><li>c</li></ul>'],
    [' 1. a\n  I.#42 b\n * c\n', '<ol><li>a<ol type="I" start="42"><li>b</li></ol></li></ol><ul><li>c</li></ul>'],
    ['\u00a01.\u00a0a\n', '<ol><li>a</li></ol>'],
    [' . a\n', '<ul class="plain"><li>a</li></ul>'],
    [' 1. a\n {{{\n x\n }}}\n 1. b\n', `<ol><li>a${block('__block1', '<pre> x\n</pre>')}</li><li>b</li></ol>`],
    ['1. a\n *b\n', '<p>1. a</p><div class="indent"><p>*b</p></div>'],
  ]));

describe('sections, definitions and blocks', () =>
  cases([
    [
      "= A ''b'' =\n== Log ==\n== Log ==\n",
      '<h1 id="A_&#39;&#39;b&#39;&#39;">A <em>b</em></h1><h2 id="Log">Log</h2><h2 id="Log___2">Log</h2>',
    ],
    [
      '; Due by: [[X]]\n term:: b\n',
      '<dl class="record"><div id="Due_by"><dt>Due by</dt><dd><a href="/wiki/X">X</a></dd></div><div id="term"><dt>term</dt><dd>b</dd></div></dl>',
    ],
    ['{{{\n= <a> =\n||b||\n}}}\n', block('__block1', '<pre>= &lt;a&gt; =\n||b||\n</pre>')],
    ['{{{#Secret\nx\n}}}\n', ''],
    ['{{{#!YellowBox\n5%%\n}}}\n', block('__block1', '<pre class="yellow-box">5%\n</pre>')],
    ['= D =\n{{{D\nx\n}}}\n', `<h1 id="D">D</h1>${block('block:D', '<pre>x\n</pre>')}`],
  ]));

describe('tables', () =>
  cases([
    ['x\n||a||b||\n||||2||\n', `<p>x</p>${table('<tr><th>a</th><th>b</th></tr><tr><td></td><td>2</td></tr>')}`],
    ['#language en\n||||a||\n', table('<tr><td colspan="2" align="center">a</td></tr>')],
    [
      'x\n||<|2)#ff0000>a||<rowbgcolor="red" style="background: url(x); width: 5%">b||<test_name>||\n',
      `<p>x</p>${table('<tr><td rowspan="2" align="right" bgcolor="#ff0000">a</td><td width="5%">b</td><td>&lt;test_name&gt;</td></tr>')}`,
    ],
  ]));

describe('an item by itself', () => {
  const page = "= A =\n; Owner: ''x''\n{{{#Data\n||id||n||\n||[[b]]||1||\n}}}\n= B =\nno\n";

  test('a section has its heading and nothing of the next', async () => {
    expect(await shown(page, 'A')).toMatch(/^<h1 id="A">A<\/h1><dl.*<\/dl>$/);
  });
  test('a hidden block shows', async () => expect(await shown(page, 'Data')).toContain('<th>id</th>'));
  test('a field is its value', async () => expect(await shown(page, 'Owner')).toBe('<em>x</em>'));
  test('a row is a record', async () => {
    expect(await shown(page, 'Data/0')).toContain('<dt>id</dt><dd><a href="/wiki/b">b</a></dd>');
  });
});

describe('data', () => {
  test('keeps digits, odd keys and text that looks like markup', async () => {
    const json = await shown(`{"__proto__": 1.10, "<k>": "''a''%%", "none": null, "e": []}`, '', 'a.json');
    expect(json).toContain('<dt>__proto__</dt><dd><span class="literal">1.10</span>');
    expect(json).toContain('<dt>&lt;k&gt;</dt><dd>&#39;&#39;a&#39;&#39;%%</dd>');
    expect(json).toContain('<span class="literal">null</span>');
  });

  test('a list of records is a table, unless it would be mostly empty', async () => {
    expect(await shown('- {a: x}\n- {b: y}\n', '', 'a.yaml')).toContain(
      '<tr><td>x</td><td></td></tr><tr><td></td><td>y</td></tr>',
    );
    const sparse = Array.from({ length: 9 }, (_, at) => ({ [`k${at}`]: at }));
    expect(await shown(JSON.stringify(sparse))).not.toContain('<table');
  });

  test('a page that does not parse shows its fault and its text', async () => {
    expect(await shown('{\n"a": <}\n', '', 'a.json')).toMatch(/class="error".*Line 2.*<pre>\{\n&quot;a&quot;: &lt;\}/s);
  });

  test('dataToHtml shows the record and not the prose', async () => {
    const { wiki } = await makeWiki({ P: 'prose\n; a: <b>\n' });
    expect((await wiki.item('P')).dataToHtml()).toBe(
      '<dl class="record"><div><dt>a</dt><dd>&lt;b&gt;</dd></div>\n</dl>',
    );
  });

  test('with no processor, an item evaluates to its data, or else its content', async () => {
    const { wiki } = await makeWiki({ P: '= A =\ntext\n{{{#!json:J\n{"a": null}\n}}}\n= B =\nb\n' });
    const evaluated = async (resource) => (await wiki.item(resource)).evaluateContent();
    expect(await Promise.all(['P#J', 'P#J/a', 'P#B'].map(evaluated))).toEqual([{ a: null }, null, 'b\n']);
  });
});
