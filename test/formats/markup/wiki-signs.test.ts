import { expect, test } from 'vitest';
import { Source } from '../../../src/formats/core/source.js';
import { wikiSigns } from '../../../src/formats/markup/wiki-signs.js';

const kindsIn = (text) => [...wikiSigns(new Source(text, 64))].map(({ kind }) => kind);

test('finds each kind of wiki markup, in page order', () => {
  const text = '; Owner: lab\r\n= Notes =\r\n {{{#!Table\r\n||a||b||\r\n}}}\r\n';
  expect(kindsIn(text)).toEqual(['definition', 'heading', 'block', 'table']);
  expect(kindsIn('\n Owner:: lab\n')).toEqual(['definition']);
});

test.each([
  ['a setext heading', 'Title\n=====\n\n=== \n'],
  ["Markdown's fields", 'status:: open\n- item\n  id:: 7\n'],
  ['braces that are never closed', '}}}\n{{{\ntext\n'],
  ['a template tag', '{{{ body }}}\n}}}\n'],
  ['a command that goes on', 'make \\\n  || exit 1\n'],
  ['the end of a case', ';; next: one\n'],
])('%s is no wiki markup', (_name, text) => {
  expect(kindsIn(text)).toEqual([]);
});
