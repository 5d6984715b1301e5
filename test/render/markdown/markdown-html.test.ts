import { describe, expect, test } from 'vitest';
import { makeWiki } from '../../support/wiki.js';

const others = {
  'dir/Near.md': '',
  'Top.md': '',
  Wiki: '',
  'far/Two words.md': '',
  'far/C#.md': '',
  'a/Twin.md': '',
  'b/Twin.md': '',
  'img/rack.png': Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0]),
};

/** The HTML of an item of the page `dir/P.md`, less the line ends that follow tags. */
async function shown(text, path = '', pages = others) {
  const { wiki } = await makeWiki({ ...pages, 'dir/P.md': text });
  return (await (await wiki.item(`dir/P.md#${path}`)).toHtml()).replaceAll('>\n', '>');
}

const cases = (table) => test.each(table)('%j', async (text, expected) => expect(await shown(text)).toBe(expected));
const paragraphs = (table) => cases(table.map(([text, inner]) => [text, `<p>${inner}</p>`]));
const block = (id, inner) => `<div class="block" id="${id}">${inner}</div>`;
const missing = (href, label) => `<a href="${href}" class="missing" title="This page does not exist yet">${label}</a>`;
const web = (href, label) => `<a href="${href}" class="external" rel="noreferrer">${label}</a>`;
const task = (state) => `<input type="checkbox" class="task" disabled${state}>`;

describe('prose', () =>
  cases([
    [
      '*a* **b** ~~c~~ `<d>`  \r\ne\r\n\r\n***\r\n',
      '<p><em>a</em> <strong>b</strong> <s>c</s> <code>&lt;d&gt;</code><br>e</p><hr>',
    ],
    ['3. a\n   ```sh\n   [[x]]\n   ```\n4. b\n', '<ol start="3"><li>a<pre>[[x]]\n</pre></li><li>b</li></ol>'],
    [
      '- [ ] a\n- [x] b\n- \\[ ] c\n',
      `<ul><li>${task(' aria-label="To do"')} a</li><li>${task(' checked aria-label="Done"')} b</li><li>[ ] c</li></ul>`,
    ],
    [
      '> a|\n> -:|\n',
      '<blockquote><div class="scroll"><table><thead><tr><th align="right">a</th></tr></thead></table></div></blockquote>',
    ],
    ['---\nJust a line\n\n---\n', '<hr><p>Just a line</p><hr>'],
  ]));

describe('items', () => {
  cases([
    [
      '# Big *boards*!\n## log\nlog\n---\n',
      '<h1 id="Big_*boards*!"><span id="big-boards"></span>Big <em>boards</em>!</h1>' +
        '<h2 id="log">log</h2><h2 id="log___2"><span id="log-1"></span>log</h2>',
    ],
    [
      '---\n# why\nn: 1.5\nsee: "[[Top]]"\n---\nA\nDue by:: *soon*\nb:: c\n',
      '<dl class="record"><div id="n"><dt>n</dt><dd><span class="literal">1.5</span></dd></div>' +
        '<div id="see"><dt>see</dt><dd><a href="/wiki/Top.md">Top</a></dd></div></dl><p>A</p>' +
        '<dl class="record"><div id="Due_by"><dt>Due by</dt><dd><em>soon</em></dd></div>' +
        '<div id="b"><dt>b</dt><dd>c</dd></div></dl>',
    ],
    ['---\n# only a comment\n---\nA\n', '<p>A</p>'],
    ['---\na: [\n---\nA\n', '<pre>---\na: [\n---\n</pre><p>A</p>'],
    ['```sh\n[[ -n <a> ]] 5%%\n```\n', block('__block1', '<pre>[[ -n &lt;a&gt; ]] 5%%\n</pre>')],
    ['```sh:Boot\n5%%\n```\n', block('Boot', '<pre>5%%\n</pre>')],
    ['```yaml\na: b # c\n```\n', block('__block1', '<pre>a: b # c\n</pre>')],
    ['```yaml:N\na: b\n```\n', block('N', '<dl class="record"><div><dt>a</dt><dd>b</dd></div></dl>')],
    ['```#Secret\nx\n```\n', ''],
    ['```#!YellowBox\nx\n```\n', block('__block1', '<pre class="yellow-box">x\n</pre>')],
    [
      '| a | b |\n|:-:|--:|\n| `x\\|y` | [[Top\\|t]] |\n',
      block(
        '__table1',
        '<div class="scroll"><table><thead><tr><th align="center">a</th><th align="right">b</th></tr></thead><tbody>' +
          '<tr><td align="center"><code>x|y</code></td><td align="right"><a href="/wiki/Top.md">t</a></td></tr></tbody></table></div>',
      ),
    ],
  ]);

  test('a definition serves every section, cell and field, also one shown by itself', async () => {
    const page = '# A\n[x][t]\n\nk:: [t]\n\n| id |\n|--|\n| [t] |\n\n# B\n\n[T]: Near\n[t]: Top\n';
    for (const path of ['A', 'k', '__table1', '__table1/0', '__table1/0/id']) {
      expect(await shown(page, path), path).toMatch(/<a href="\/wiki\/dir\/Near\.md">[xt]<\/a>/);
    }
  });

  test('a Table block shows each cell in the syntax of its own page', async () => {
    const pages = { 'r/a.md': "v:: **md** ''x'' [[b]]\n", 'r/b.md': "; v: **x** ''wiki''\n" };
    const markup = await shown('```#!Table\nsource_spec=r/*\n```\n', '', pages);
    expect(markup).toContain('<td><strong>md</strong> &#39;&#39;x&#39;&#39; <a href="/wiki/r/b.md">b</a></td>');
    expect(markup).toContain('<td>**x** <em>wiki</em></td>');
  });

  test('a wiki page can include Markdown, which then has no ids', async () => {
    const { wiki } = await makeWiki({ W: '{{Include(N.md)}}\n', 'N.md': '# T\n<a name="x"></a>[[W]]\n' });
    const markup = await (await wiki.item('W')).toHtml();
    expect(markup.replaceAll('\n', '')).toContain('<h1>T</h1><p><a></a><a href="/wiki/W">W</a></p>');
  });
});

describe('links', () =>
  paragraphs([
    [
      '[[Near]] [[Top.md]] [[Wiki]]',
      '<a href="/wiki/dir/Near.md">Near</a> <a href="/wiki/Top.md">Top.md</a> <a href="/wiki/Wiki">Wiki</a>',
    ],
    ['[[two Words#Big boards|it]]', '<a href="/wiki/far/Two%20words.md#Big_boards">it</a>'],
    [
      '[[Top#Data/id=a]] [[#Own]]',
      '<a href="/wiki/Top.md%23Data/id=a">Top#Data/id=a</a> <a href="/wiki/dir/P.md#Own">#Own</a>',
    ],
    [
      '[a](../Top "t") [b](/dir/Near.md?plain=1#x-y)',
      '<a href="/wiki/Top.md" title="t">a</a> <a href="/wiki/dir/Near.md#x-y">b</a>',
    ],
    ['[a](Two%20words) [b](C%23.md)', '<a href="/wiki/far/Two%20words.md">a</a> <a href="/wiki/far/C~23.md">b</a>'],
    ['[[Lost]] [a](./Top.md)', `${missing('/wiki/dir/Lost.md', 'Lost')} ${missing('/wiki/dir/Top.md', 'a')}`],
    [
      '[[Twin]] [[a/Twin]]',
      '<a href="/wiki/?name=Twin" class="ambiguous" title="2 pages have this name: a/Twin.md, b/Twin.md. Add the folder to the link.">Twin</a> <a href="/wiki/a/Twin.md">a/Twin</a>',
    ],
    ['[a](../far/)', '<a href="/wiki/?name=far%2F">a</a>'],
    [
      '[[1]](https://e.org) https://e.org/a. README.md',
      `${web('https://e.org', '[1]')} ${web('https://e.org/a', 'https://e.org/a')}. README.md`,
    ],
    ['`[[Top]]` \\[[Top]] [[a `b]]`', '<code>[[Top]]</code> [[Top]] [[a <code>b]]</code>'],
  ]));

describe('pictures', () =>
  paragraphs([
    ['![a *b*](../img/rack.png)', '<img src="/files/img/rack.png" alt="a b">'],
    ['![[rack.png|300]]', '<img src="/files/img/rack.png" alt="rack.png" width="300">'],
    [
      '![](lost.png)',
      '<a href="/wiki/dir/lost.png" class="embed missing" title="This page does not exist yet">lost.png</a>',
    ],
    ['[![ci](https://e.org/b.svg)](https://e.org)', web('https://e.org', '<span class="embed external">ci</span>')],
    ['![[Top]]', '<a href="/wiki/Top.md">Top</a>'],
  ]));

describe('raw HTML', () => {
  cases([
    ['<img src=rack.png width=9 onerror=alert(1) style="top:0">', '<img width="9" src="/files/img/rack.png" alt="" />'],
    ['a <img src="https://e.org/x.png" alt="<x>"> b', '<p>a <span class="embed">&lt;x&gt;</span> b</p>'],
    ['<a href="Top" class="sort" id="tb-main" data-copy=x>a</a>', '<p><a href="/wiki/Top.md">a</a></p>'],
    ['<script>alert(1)</script>', '&lt;script&gt;alert(1)&lt;/script&gt;'],
    [
      'a <your name> <slot></slot> <!-- b --></div><b>c',
      '<p>a &lt;your name&gt; &lt;slot&gt;&lt;/slot&gt; <b>c</b></p>',
    ],
    [
      '<details open>\n\n# t\n```\nx\n```\n</details>\n',
      `<details open><h1 id="t">t</h1>${block('__block1', '<pre>x\n</pre>')}</details>`,
    ],
  ]);

  test.each([
    '[a](javascript:alert(1)) [b](JaVa&#83;cript:alert(1)) <javascript:alert(1)> [[javascript:alert(1)]] [c](x-run:1)',
    '<a href="java&#9;script:alert(1)">a</a> <a href=" javascript:alert(1)">b</a> <a href="data:text/html,x">c</a>',
    '[a](/\\e.org) ![a](data:image/png;base64,AA) <img src="//e.org/a.png" srcset="https://e.org/a.png">',
    '<svg onload=alert(1)><iframe src=x></iframe><style>*{}</style><form action=x><input><base href=x><meta>',
    '# <b onclick=alert(1)>a\n\nk:: <p style="top:0">\n\n| <i onclick=x> |\n|-|\n| <video src=x> |',
  ])('%j can run nothing, and load nothing from elsewhere', async (text) => {
    const markup = await shown(text);
    expect(markup).not.toMatch(/<(?:svg|iframe|style|form|input|base|meta|video)|<[^>]*\s(?:on\w+|style|srcset)=/);
    expect(markup).not.toMatch(/<[^>]*\s(?:href|src)="(?!\/(?:wiki|files)\/)/);
  });

  test.each([
    ['an open comment', '<div><!-- a\n\n# Rest\n'],
    ['an open attribute', '<div title="a\n\nRest\n'],
    ['deep nesting', `${'<div>'.repeat(1000)}\n\nRest\n`],
  ])('%s hides nothing, and says so', async (_, text) => {
    expect(await shown(text)).toMatch(/^<span class="error".*&lt;div.*Rest</s);
  });
});

test('prose past the limit is shown as it is written, and says so', async () => {
  const markup = await shown(`# a\n${'*word* '.repeat(300_000)}\n# b\n*c*\n`, '', {});
  expect(markup.slice(0, 200)).toContain('Markdown is read up to 2097152 characters');
  expect(markup.slice(-80)).toContain('*word* \n</pre><h1 id="b">b</h1><p><em>c</em></p>');
});
