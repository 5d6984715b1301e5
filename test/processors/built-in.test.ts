import { expect, test } from 'vitest';
import { makeWiki } from '../support/wiki.js';

async function shown(pages, options) {
  const { wiki } = await makeWiki(pages, options);
  return (await (await wiki.item('P')).toHtml()).replaceAll('>\n', '>');
}

test('TableOfContents links to the ids of the headings, as deep as asked', async () => {
  const page = '= [[X|A]] =\n== B c ==\n= B c =\n';
  const links = async (macro) => (await shown({ P: `${macro}\n${page}` })).match(/(?<=href="#)[^"]*">[^<]*/g);
  expect(await links('{{TableOfContents}}')).toEqual(['%5B%5BX%7CA%5D%5D">A', 'B_c">B c', 'B_c___2">B c']);
  expect(await links('<<TableOfContents(1)>>')).toHaveLength(2);
});

test('an unknown macro or processor is an error in place, and the block keeps its text', async () => {
  const html = await shown({ P: 'a {{Nope(<x>)}} b\n{{{#!python\nprint(1)\n}}}\nc\n' });
  expect(html).toMatch(/<p>a <span class="error"[^>]*>Unknown macro Nope\..*TableOfContents.*<\/span> b<\/p>/);
  expect(html).toMatch(/Unknown processor python\..*<pre>print\(1\)\n<\/pre><\/div><p>c<\/p>/);
});

test('Include shows an item without its heading or ids, as often as asked', async () => {
  const html = await shown({
    P: '{{Include(Q#A)}}\n{{Include(Q#n)}} and {{Include(Q#n)}}.\n',
    Q: '= A =\n== B ==\n; n: 5\n',
  });
  expect(html).toMatch(/^<div class="macro"><h2>B<\/h2>.*<p>5 and 5\.<\/p>$/);
  expect(html).not.toContain('id=');
});

test('a cycle is named once, and the rest renders', async () => {
  const html = await shown({ P: '= A =\n{{Include(Q)}}\nend\n', Q: 'q {{Include(P)}}\n' });
  expect(html.match(/class="error"[^>]*>[^<]*/g)).toEqual([expect.stringContaining('P#A → Q → P')]);
  expect(html).toContain('<p>end</p>');
});

const chain = (length, times) =>
  Object.fromEntries(
    Array.from({ length }, (_, at) => [
      at === 0 ? 'P' : `P${at}`,
      `x ${`{{Include(P${at + 1})}} `.repeat(times)}end\n`,
    ]),
  );

test('includes that multiply are cut short', async () => {
  const html = await shown({ ...chain(20, 10), P20: 'leaf' });
  expect(html).toContain('A page may include 1000 items.');
  expect(html.length).toBeLessThan(200_000);
  expect(html).toMatch(/end<\/p>$/);
});

test('so are includes that nest too deep, or add too much', async () => {
  expect(await shown(chain(40, 1))).toContain('Includes may nest 32 deep.');
  const html = await shown({ ...chain(1, 50), P1: 'y'.repeat(3000) }, { limits: { pageBytes: 10_000 } });
  expect(html).toContain('may add 10000 characters');
  expect(html.match(/y{3000}/g)).toHaveLength(1);
});

test('a page runs only so many macros', async () => {
  const html = await shown({ P: 'a {{Anchor(x)}}'.repeat(10_005) });
  expect(html.match(/id="x"/g)).toHaveLength(10_000);
  expect(html.match(/The rest are left out/g)).toHaveLength(1);
});
