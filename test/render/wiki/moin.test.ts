import { describe, expect, test } from 'vitest';
import { pageReferences } from '../../../src/links/page-references.js';
import { checkWiki } from '../../../src/lint/check-wiki.js';
import { inlineHtml } from '../../../src/render/wiki/inline.js';
import { makeApp } from '../../support/app.js';
import { makeWiki } from '../../support/wiki.js';

const moin = (text) => `#format wiki\n${text}`;
const external = (url, label) => `<a href="${url}" class="external" rel="noreferrer">${label}</a>`;
const words = (html) =>
  html
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();

async function shown(pages, options = {}) {
  const { wiki } = await makeWiki(pages, options);
  return (await wiki.item(Object.keys(pages)[0])).toHtml();
}

test.each([
  ['a /* [[B]] */ c /*d*/ src/* e */', 'a  c /*d*/ src/* e */'],
  [':) f(a:) {1} x{1} <:( :-))', '🙂 f(a:) ① x{1} 😟 😄'],
  ['&mdash; &#60;b&#62; &nosuch; `&lt;`', '— &lt;b&gt; &amp;nosuch; <code>&amp;lt;</code>'],
  ['<<GetText(Edit <b>)>> <<Verbatim("[[a]]")>>', 'Edit &lt;b&gt; [[a]]'],
  ['<<Date(2009-02-13T23:31:30Z)>>, <<DateTime(1234567890)>>', '2009-02-13, 2009-02-13 23:31:30 UTC'],
  ['<<MailTo(a AT b DOT org, Desk)>>', 'Desk &lt;a AT b DOT org&gt;'],
  ['[[attachment:a b.pdf]]', '<a href="/wiki/lab/a%20b.pdf">a b.pdf</a>'],
  [
    '[[attachment:a.png|{{attachment:s.png|S}}|class=x]]',
    '<a href="/wiki/lab/a.png"><img src="/files/lab/s.png" alt="S"></a>',
  ],
  ['[[Self:Lab||target=_blank]]', '<a href="/wiki/Lab">Lab</a>'],
  [
    '(DebianPkg:python3.11), Note:this',
    `(${external('https://packages.debian.org/python3.11', 'DebianPkg:python3.11')}), Note:this`,
  ],
  ['[[WikiPedia:A "b"#c|d]]', external('https://en.wikipedia.org/wiki/A%20%22b%22#c', 'd')],
  ['[[irc://irc.example/a|chat]]', external('irc://irc.example/a', 'chat')],
])("%j is read on MoinMoin's pages only", (text, expected) => {
  expect(String(inlineHtml(text, { page: 'lab/P', moin: true }))).toBe(expected);
  expect(String(inlineHtml(text, { page: 'lab/P' }))).not.toBe(expected);
});

test('the settings name other wikis, but only by web addresses', async () => {
  const site = await makeApp({
    P: moin('Bug:42 [[Bad:x]] [[javascript:alert(1)]]\n'),
    'tbitems.yaml':
      'interwiki:\n  Bug: https://b.example/?id=$PAGE&v=1\n  Bad: "javascript:alert(1)//"\n  Host: https://$PAGE/\n',
  });
  const html = async () => (await site.wiki.item('P')).toHtml();
  expect((await html()).match(/(?<=href=")[^"]*/g)).toEqual([
    'https://b.example/?id=42&amp;v=1',
    '/wiki/Bad:x',
    '/wiki/javascript:alert(1)',
  ]);
  expect((await checkWiki(site, 'tbitems.yaml')).problems.map(({ line }) => line)).toEqual([3, 4]);
  await site.wiki.write([{ op: 'set', resource: 'tbitems.yaml#interwiki/Bug', data: 'https://c.example/' }]);
  expect(await html()).toContain('https://c.example/42');
});

describe('blocks', () => {
  test.each(['highlight sh', 'python', '/bin/sh', 'wiki'])('#!%s is an error on a TBWiki page only', async (word) => {
    const text = `{{{#!${word}\n<b>\n}}}\n`;
    expect(await shown({ P: moin(text) })).toMatch(/^(?![\s\S]*error)[\s\S]*&lt;b&gt;/);
    expect(await shown({ P: text })).toContain('class="error"');
  });

  test('a misspelt processor is still an error, and a plugin wins over a language', async () => {
    expect(await shown({ P: moin('{{{#!table\n}}}\n') })).toContain('class="error"');
    const plugins = [
      { processors: { python: { render: () => 'ran' } }, macros: { GetText: { render: () => 'mine' } } },
    ];
    expect(words(await shown({ P: moin('{{{#!python\nx\n}}}\n<<GetText(a)>>\n') }, { plugins }))).toBe('ran mine');
  });

  test('#!wiki shows markup, tables and blocks, and a comment nothing', async () => {
    const html = await shown({
      P: moin(
        `{{{{#!wiki red/caution "x\n'''a'''\n{{{\n''b''\n}}}\n}}}}\n{{{#!wiki\n||c||\n}}}\n{{{#!wiki comment\nd\n}}}\n`,
      ),
    });
    expect(html).toMatch(
      /class="admonition admonition-caution"><p><strong>a<\/strong>[\s\S]*<pre>&#39;&#39;b[\s\S]*<td>c/,
    );
    expect(words(html)).toMatch(/ c$/);
  });

  test('a block can follow a term', async () => {
    expect(await shown({ P: moin(' Build:: {{{\nmake}}}\n') })).toMatch(/<dt>Build<\/dt>[\s\S]*<pre>make</);
  });

  test('the text around braces stays in its list item', async () => {
    const html = await shown({ P: moin(' *run: {{{\nmake}}} * then\n * next\n') });
    expect(html.replace(/\n|<\/?div[^>]*>/g, '')).toBe(
      '<ul><li>run:<pre>make</pre><p>* then</p></li><li>next</li></ul>',
    );
  });
});

describe('Include', () => {
  const part = 'a\n## A\nb\n= One =\nc\n k:: v\n{{{\nd\ne\n}}}\n## B\nf\n== Two ==\ng\n';
  const pages = { Part: part, Dos: part.replaceAll('\n', '\r\n'), 'L/1': 'p1\n', 'L/2': 'p2\n', 'L/3': 'p3\n' };
  test.each([
    ['Part, , from="^## A", to="^## B"', 'b One c k v d e'],
    ['Dos, , from="^## B$", to="^== Two ==$"', 'f'],
    [`Part, "H, <i>", 3, from='^= One =$', to="^e", editlink`, 'H, &lt;i&gt; c k v d'],
    ['Part,,to="^= "', 'a b'],
    ['Part#Two', 'g'],
    ['Part, , titlesonly', 'One Two'],
    ['../L/2', 'p2'],
    ['../Part, , from="(?:g|x)+$"', ''],
    ['^L/, , sort=descending, items=2', 'p3 p2'],
    ['Part, , from="(a+)+z"', expect.stringContaining('finds nothing')],
    ['Part, , from="(?=b)"', expect.stringContaining('looks around')],
    ['Part, , to="(a|bc){200}"', expect.stringContaining('too large')],
    ['Part, , form="a"', expect.stringContaining('no argument')],
    ['P, , from="x"', expect.stringContaining('includes itself')],
  ])('(%s)', async (args, expected) => {
    expect(words(await shown({ P: moin(`<<Include(${args})>>\n`), ...pages }))).toEqual(expected);
  });

  test('a pattern that would backtrack for ever ends', async () => {
    const html = await shown({ P: moin('<<Include(Q, , from="^(a+)+$")>>\n'), Q: `${'a'.repeat(5000)}!\n` });
    expect(html).toContain('finds nothing');
  });

  test('takes no further arguments on a TBWiki page', async () => {
    expect(await shown({ P: '<<Include(Part, , to="b")>>\n', Part: part })).toContain('There is no page');
  });
});

test("Navigation lists the pages around, on MoinMoin's pages only", async () => {
  const others = { 'C/2': '', 'C/3/a': '', D: '' };
  expect(words(await shown({ 'C/1': moin('<<Navigation(siblings,1)>> <<Navigation(slides)>>\n'), ...others }))).toBe(
    '1 2 1 2 3/a',
  );
  expect(await shown({ 'C/1': '<<Navigation(slides)>>\n', ...others })).toContain('&lt;&lt;Navigation');
});

test.each(['\n', '\r\n'])('a comment runs over the lines of one paragraph, and no further (%j)', async (lineEnd) => {
  const text = moin(`a /* hidden
## x
[[hidden1]] */ [[One]] /*
[[hidden2]]
*/ b
 * c /* hidden
 [[hidden3]] */ [[Two]] /* open
 * [[Three]] */ /* open

[[Four]] */ /* open
= Head =
[[Five]] */ /* open
||[[Six]] */||
`).replaceAll('\n', lineEnd);
  const site = await makeApp({ P: text });
  const page = await site.wiki.item('P');
  const links = [...pageReferences(page, site.registry)].filter(({ type }) => type === 'link');
  const targets = links.map(({ targetRange }) => text.slice(targetRange.start, targetRange.end));
  expect(targets).toEqual(['One', 'Two', 'Three', 'Four', 'Five', 'Six']);
  expect(words(await page.toHtml())).toMatch(/^a One b c Two .. open Three .* Four .* Five .* Six/);
  expect((await site.search.find('hidden*')).total).toBe(0);
});

test('references, check and search agree with what is shown', async () => {
  const text = moin(`#pragma keywords [[hidden1]]
## [[hidden2]]
[[Shown1]] /* [[hidden3]] */ [[WikiPedia:Fan]] [[ attachment:shown2.pdf |x]] {{{#!python
[[code]]}}} [[Self:Shown3]]
{{{#!wiki comment
= hidden4 =
[[hidden5]]
}}}
{{{{#!wiki tip
[[Shown4|label]] <<GetText(translated)>> <<Navigation(children)>>
{{{
[[code]]
}}}
}}}}
||a /* hidden6 */||{{attachment:shown5.png|rack}}||
<<Include(Q, , from="^q")>> <<Include(Q, , from="^z")>>
`);
  const site = await makeApp({ P: text, Q: 'q\n' });
  const page = await site.wiki.item('P');
  const links = [...pageReferences(page, site.registry)].filter(({ type }) => type === 'link');
  const targets = ['Shown1', 'shown2.pdf', 'Shown3', 'Shown4', 'shown5.png'];
  expect(links.map(({ targetRange }) => text.slice(targetRange.start, targetRange.end))).toEqual(targets);
  expect((await checkWiki(site)).problems.map(({ detail }) => /"(.*?)"/.exec(detail)[1])).toEqual([...targets, '^z']);
  expect(await page.toHtml()).not.toContain('hidden');
  for (const word of ['hidden*', 'pragma', 'gettext']) expect((await site.search.find(word)).total, word).toBe(0);
  for (const word of [...targets, 'code', 'label', 'translated', 'rack']) {
    expect((await site.search.find(word)).total, word).toBeGreaterThan(0);
  }
});

test('a rename follows attachments and the targets of Include, but not comments or code', async () => {
  const page = (file, part, section) =>
    moin(`[[attachment:${file}|x]] {{attachment:${file}}} /* [[attachment:a.txt]] */ {{{#!python
[[d/Part]]}}} <<Include(d/${part}, , from="^= ")>> <<Include( ../${part} ,"Part")>> <<Include(d/${part}#${section})>>
{{{#!wiki
[[Self:d/${part}]]}}}
`);
  const { wiki, text } = await makeWiki({ 'd/P': page('a.txt', 'Part', 'A'), 'd/a.txt': 'a\n', 'd/Part': '= A =\n' });
  const rename = (resource, name) => wiki.write([{ op: 'rename', resource, name, updateLinks: true }]);
  await rename('d/a.txt', 'd/b.txt');
  await rename('d/Part#A', 'B');
  await rename('d/Part', 'd/Piece');
  expect(text('d/P')).toBe(page('b.txt', 'Piece', 'B'));
});
