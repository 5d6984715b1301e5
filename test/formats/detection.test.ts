import { expect, test } from 'vitest';
import { decode, encode } from '../../src/formats/core/charsets/encoding.js';
import { expectEdit, parse, placeIn, set, tryEdits } from '../support/edit.js';

test.each([
  ['a.json', '{"a": 1}', 'json'],
  ['a.json', '{"a": ', 'json'],
  ['a.json', '= Intro =\n{"a": 1}\n', 'tbmarkup'],
  ['a.yml', 'a: 1\n', 'yaml'],
  ['a.yaml', 'text: |\n  = Not a heading =\n', 'yaml'],
  ['a.yaml', '= Intro =\nAbout the file.\n', 'tbmarkup'],
  ['A', ' [1, 2]\n', 'json'],
  ['A', '[[Link]]\n', 'tbmarkup'],
  ['A', '12\n', 'tbmarkup'],
  ['A', '\n||a||\n||1||\n\n', 'moin_table'],
  ['A', 'Title\n||a||\n', 'tbmarkup'],
  ['A', '# note\nmax temp = 70\n', 'tbattr'],
  ['A', '; a: x=1\n', 'tbwikidb'],
  ['A', 'See http://example.org/?a=1\n', 'tbmarkup'],
  ['A', '= S =\n; a: 1\n', 'tbwikidb'],
  ['A', '{{{\n; a: 1\n}}}\n', 'tbmarkup'],
  ['A', '', 'tbmarkup'],
])('a page %s holding %j is %s', (page, text, format) => expect(parse(text, page).root.body.format).toBe(format));

test.each([
  ['{{{B\n{"a": 1}\n}}}\n', 'json'],
  ['{{{#!yaml:B\na: 1\n}}}\n', 'yaml'],
  ['{{{#!json:B\noops\n}}}\n', 'json'],
  ['{{{B\na=1\n}}}\n', 'tbattr'],
  ['{{{B\n; a: 1\n}}}\n', 'tbwikidb'],
  ['{{{B\ntext\n}}}\n', 'tbmarkup'],
])('the block in %j is %s', (text, format) => expect(placeIn(parse(text), '#B').body.format).toBe(format));

test('as= reaches the items that only the other format has', () =>
  expectEdit('a:\n  b: 1 # keep\n', set('#a/b', '2', { as: 'yaml' })).toGive('a:\n  b: 2 # keep\n'));

test('as= reads and edits the text of a field', () =>
  expectEdit('; opts: {"n": 1.50,  "m": 1}\n', { op: 'update', path: '#opts', as: 'json', data: { m: 2 } }).toGive(
    '; opts: {"n": 1.50,  "m": 2}\n',
  ));

const encodings = {
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
};

test.each(Object.entries(encodings))('%s survives an edit', (_, toBytes) =>
  expectEdit(toBytes('; a: Köln\r\n; b: 1'), set('#b', '5 €')).toGive(toBytes('; a: Köln\r\n; b: 5 €')),
);

test('every byte survives as Windows-1252', () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const { text, encoding } = decode(bytes);
  expect(encode(text, encoding)).toEqual(bytes);
});

test('a character that the encoding lacks is refused by name', () =>
  expectEdit(Buffer.from('; a: é\n', 'latin1'), set('#a', 'é😀')).toBeRefused(/Windows-1252.*"😀" \(U\+1F600\)/));

test('such a refusal gives the place of the character', async () => {
  const refusal = await tryEdits(Buffer.from('é\n; a: 1\n', 'latin1'), [set('#a', 'x😀')]);
  expect(refusal.facts).toEqual({ resource: 'P', line: 2, column: 7 });
});

test('Windows-1252 that would pass for UTF-8 is refused', () =>
  expectEdit(Buffer.from('; a: é\n', 'latin1'), set('#a', 'Ã©')).toBeRefused(/another encoding/));

test('half a surrogate pair is refused', () => expectEdit('; a: 1\n', set('#a', '\uD83D')).toBeRefused(/U\+D83D/));

test('YAML with more tokens than memory could hold is refused before it is parsed', () => {
  const { body } = parse('- 1\n'.repeat(1_200_000), 'p.yaml').root;
  expect(body.problems).toMatchObject([{ code: 'too_large', limit: 5_000_000, offset: 0 }]);
});
