import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { childrenNotIn } from '../../../src/formats/core/changed-children.js';
import { eachChild } from '../../../src/formats/core/node.js';
import { Source } from '../../../src/formats/core/source.js';
import { parseEnv } from '../../../src/formats/env/parse-env.js';
import { parseIni } from '../../../src/formats/ini/parse-ini.js';
import { parseMarkdown } from '../../../src/formats/markdown/parse-markdown.js';
import { parseMarkup } from '../../../src/formats/markup/parse-markup.js';
import { readAs } from '../../../src/formats/read-content.js';
import { parseAttributes } from '../../../src/formats/tbattr/attributes.js';
import { moinPages, pagesByFormat } from '../../support/pages.js';
import { runs } from '../../support/properties.js';
import { changesOf } from '../../support/splices.js';

/* With chunks of a few characters, a short text is cut at nearly every place where a long one could be. */

const readBlock = (source, content) => readAs('text', source, content, true);

const treeOf = (body) => ({
  format: body.format,
  shape: body.shape,
  problems: body.problems,
  data: body.data(),
  children: Array.from(eachChild(body.children), (node) => {
    const { kind, name, level, outer, content, fence, commentStart } = node;
    return { kind, name, level, outer, content, fence, commentStart, body: treeOf(node.body) };
  }),
});

const textsOf = (...pages) => fc.oneof(...pages).map(({ text }) => text);

const wiki = {
  pieces: ['=', '||', '{{{', '}}}', '; ', '::', '{'],
  lines: ['= A =\n', '== B ==\n', '=== C ===\n', '; a: 1\n', '||a||\n', 'x||a||\n', '{{{\n', '}}}\n', '#format wiki\n'],
  parse: (source, chunkLength) => parseMarkup(source, source.whole, readBlock, undefined, chunkLength),
};

const formats = {
  'wiki markup': { ...wiki, texts: textsOf(pagesByFormat.tbmarkup, pagesByFormat.tbwikidb) },
  MoinMoin: { ...wiki, texts: textsOf(moinPages) },
  Markdown: {
    texts: textsOf(pagesByFormat.markdown, pagesByFormat.markdown_table),
    pieces: ['#', '|', '- ', '1. ', '> ', '    ', '`', '::', '<', '\r'],
    lines: [
      ...['# A\n', '## B\n', '===\n', '---\n', 'a:: 1\n', '```\n', '  ```\n', '<!--\n', '-->\n', '<div>\n', '- a\n'],
      ...['> q\n', '|a|b|\n', 'a|b\n', '-|-\n', '|-|\n', '[a]: b\n', '[a]:\n', '"t\n', 't"\n', '#\u00A0a\n'],
    ],
    parse: (source, chunkLength) => parseMarkdown(source, source.whole, readBlock, chunkLength),
  },
  INI: {
    texts: textsOf(pagesByFormat.ini),
    pieces: ['[', ']', '=', '#', ';', '\t'],
    lines: ['[a]\n', '  [a]\n', 'k = 1\n', '  k = 1\n', 'bare\n', '# c\n', '=\n'],
    parse: (source, chunkLength) => parseIni(source, source.whole, false, chunkLength),
  },
  'shell settings': {
    texts: textsOf(pagesByFormat.env),
    pieces: ['"', "'", '\\', '$(', ')', '#', ' &&', ' <<E'],
    lines: ['A=1\n', 'if x; then\n', 'fi\n', 'E\n', '# c\n', '# A is not set\n', 'A = 1\n'],
    parse: (source, chunkLength) => parseEnv(source, source.whole, { isPage: true, isForKconfig: false }, chunkLength),
  },
  tbattr: {
    texts: textsOf(pagesByFormat.tbattr),
    pieces: ['"""', '=', '#', '||'],
    lines: ['a=1\n', 'b="""\n', '"""\n', '# c\n', '||a||\n', 'x||a||\n', 'prose\n'],
    parse: (source, chunkLength) => parseAttributes(source, source.whole, true, chunkLength),
  },
};

describe.each(Object.entries(formats))('%s', (_name, { texts, pieces, lines, parse }) => {
  const someLines = fc.array(fc.constantFrom('\n', ...lines), { maxLength: 12 }).map((list) => list.join(''));
  const longTexts = fc.array(fc.oneof(texts, someLines), { minLength: 3, maxLength: 6 }).map((list) => list.join(''));
  const change = changesOf(['\n', '\n', ' ', ...pieces], lines);

  test('a text that is read in chunks, and after each of a chain of splices, reads as it does whole', () => {
    let passedOver = 0;
    const chains = fc.array(change, { minLength: 1, maxLength: 8 });
    const property = fc.property(longTexts, chains, fc.constantFrom(1, 4, 12), (text, changes, chunkLength) => {
      const read = (source) => {
        const body = parse(source, chunkLength);
        const expected = treeOf(parse(new Source(source.text, 200), Infinity));
        expect(treeOf(body), JSON.stringify(source.text)).toEqual(expected);
        return { source, children: body.children };
      };
      /** The text of each child that the check of an edit would pass over. */
      const inherited = ({ source, children }, other) => {
        const changed = new Set(childrenNotIn(children, other.children));
        return children.filter((child) => !changed.has(child)).map(({ outer }) => source.slice(outer));
      };
      let before = read(new Source(text, 200));
      for (const makeChange of changes) {
        const after = read(makeChange(before.source));
        expect(inherited(after, before)).toEqual(inherited(before, after));
        passedOver += inherited(after, before).length;
        before = after;
      }
    });
    fc.assert(property, { ...runs, endOnFailure: true });
    expect(passedOver).toBeGreaterThan(runs.numRuns);
  }, 300_000);
});

test('a long Markdown table ends where too many cells are missing, though no single chunk lacks that many', () => {
  const text = `${'|h'.repeat(101)}|\n${'|-'.repeat(101)}|\n${'|a|\n'.repeat(700)}`;
  const { problems } = formats.Markdown.parse(new Source(text, 200), 64);
  expect(problems).toMatchObject([{ code: 'too_large', limit: 65_536 }]);
});
