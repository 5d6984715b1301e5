import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pageReferences } from '../../../src/links/page-references.js';
import { PluginRegistry } from '../../../src/render/core/plugin-registry.js';
import { makeApp } from '../../support/app.js';
import { makeWiki } from '../../support/wiki.js';

const linksIn = (page) => [...pageReferences(page, new PluginRegistry())].filter(({ type }) => type === 'link');

async function findings(pages) {
  const { problems } = (await (await makeApp(pages)).send('GET', '/check')).json();
  return problems.map(({ page, line, column, code }) => `${page}:${line}:${column} ${code}`);
}

test.each([
  ['a [[ Note#H | b ]] ![[x.png]]', ['[[ Note#H | b ]]', 'Note#H'], ['![[x.png]]', 'x.png']],
  [
    '[a](<b c.md> "t") [![d](e\\(.png)](f)',
    ['[a](<b c.md> "t")', 'b c.md'],
    ['[![d](e\\(.png)](f)', 'f'],
    ['![d](e\\(.png)', 'e\\(.png'],
  ],
  ['> 1. 1 [a\r\n>    b](\r\n> c.md)\r\n', ['[a\r\n>    b](\r\n> c.md)', 'c.md']],
  ['[a][r] [r]\n\n# H\n> [r]:\n> <b.md> "t"\n', ['[r]:\n> <b.md> "t"', 'b.md']],
  ['| [[h]] | b |\n|-|-|\n| \\|[[a\\|b]] | `[[no]]` |\n', ['[[h]]', 'h'], ['[[a\\|b]]', 'a']],
  ['---\na: ["[[b]]"]\nlist: [[no]]\n---\nk:: [c](d)\n', ['[[b]]', 'b'], ['[c](d)', 'd']],
  [
    "<p><!-- <a href=no> --><img\nsrc='a.png'></p>\n\nb <a href=c>",
    ["<img\nsrc='a.png'>", 'a.png'],
    ['<a href=c>', 'c'],
  ],
  ['`[[a]]`\n\n    [[b]]\n\n```\n[[c]]\n```\n- ```\n  [d](e)\n  ```\n\n[f](https://e.org) [g]() [h](tel:1)'],
])('the links in %j have exact ranges', async (text, ...expected) => {
  const { wiki } = await makeWiki({ 'P.md': text });
  const page = await wiki.item('P.md');
  const written = linksIn(page).map(({ range, targetRange }) =>
    [range, targetRange].map((it) => page.source.slice(it)),
  );
  expect(written).toEqual(expected);
});

test('rewriting each target range changes every link, and nothing else', async () => {
  const { wiki } = await makeWiki({ 'P.md': '' });
  const link = fc.constantFrom(
    '[[@]]',
    '[1.old](@)',
    '![old](<@>)',
    '<a href="@">old</a>',
    '`[[old]]`',
    '\\|',
    '😀',
    '1',
    'old',
  );
  const run = fc.array(link, { minLength: 1, maxLength: 4 }).map((parts) => `1 ${parts.join(' ')}`);
  const shapes = [
    '%\n%',
    '## % ##',
    '%\n===',
    '> - %\n>\t%',
    '1.\t%\n%',
    'k:: %',
    '| % | % |\n|-|-|\n% | %',
    '> % | %\n> -|-\n> % | %',
  ];
  const part = fc
    .tuple(fc.constantFrom(...shapes), fc.array(run, { minLength: 4, maxLength: 4 }))
    .map(([shape, runs]) => runs.reduce((text, next) => text.replace('%', next), shape));
  const property = fc.asyncProperty(fc.array(part), fc.constantFrom('\n', '\r\n'), async (parts, eol) => {
    const template = `# T\n\n${parts.join('\n\n')}\n`.replaceAll('\n', eol);
    const page = await wiki.item('P.md');
    page.setContent(template.replaceAll('@', '1.old'));
    const renamed = linksIn(page).reduceRight(
      (text, { targetRange: { start, end } }) => `${text.slice(0, start)}new${text.slice(end)}`,
      page.source.text,
    );
    expect(renamed).toBe(template.replaceAll('@', 'new'));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('check accepts headings, slugs, anchors, folders and unique names', async () => {
  const Lab = '# Big boards (2)\n<a name="spot"></a>\n\n| id |\n|-|\n| a |\n\n# Log\n# Log\n';
  const links =
    '[[Lab#Big boards (2)]] [a](Lab#big-boards-2) [a](../x/Lab.md#log-1) [a](Lab#spot) [a](../x) [a](#own-part)';
  const page = `${links}\n# Own part\n\`\`\`sh\n[[ -n x ]]\n\`\`\`\n`;
  expect(await findings({ 'x/Lab.md': Lab, 'y/P.md': page })).toEqual([]);
});

test('check places each missing or ambiguous target, and each unknown processor', async () => {
  const page = '[[Lost]] [[Twin]]\n\n- [a](a/Twin#nope) ![](lost.png) [a](../../up)\n\n[r]: gone\n\n```#!Nope\n```\n';
  expect(await findings({ 'P.md': page, 'a/Twin.md': '', 'b/Twin.md': '' })).toEqual([
    'P.md:1:1 not_found',
    'P.md:1:10 ambiguous',
    'P.md:3:3 not_found',
    'P.md:3:20 not_found',
    'P.md:3:34 bad_request',
    'P.md:5:1 not_found',
    'P.md:7:1 invalid',
  ]);
});

test('search finds front matter, sections, rows and code, without the marks', async () => {
  const page =
    '---\nowner: ada\n---\n# Fan\nIt **rattles**, see [the log](Boot.md).\n\n| id |\n|-|\n| bbb |\n\n```sh\nreboot\n```\n';
  const { send } = await makeApp({ 'P.md': page });
  const hits = async (words) => (await send('GET', `/search?q=${words}`)).json().hits;
  const places = [];
  for (const words of ['ada', 'rattles', 'bbb', 'reboot'])
    places.push((await hits(words)).map(({ resource }) => resource));
  expect(places).toEqual([['P.md'], ['P.md#Fan'], ['P.md#__table1/id=bbb'], ['P.md#__block1']]);
  expect((await hits('rattles'))[0].snippet).toContain('It rattles, see the log (Boot.md).');
});
