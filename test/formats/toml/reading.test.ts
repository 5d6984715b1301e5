import { LosslessNumber } from 'lossless-json';
import { expect, test } from 'vitest';
import { parse, placeIn } from '../../support/edit.js';

const itemIn = (text, path = '') => placeIn(parse(text, 'p.toml'), path);

test.each([
  ['5_432', 5432],
  ['+7', 7],
  ['0xdead_beef', 3735928559],
  ['0o17', 15],
  ['0b101', 5],
  ['1.10', new LosslessNumber('1.10')],
  ['9007199254740993', new LosslessNumber('9007199254740993')],
  ['-inf', '-inf'],
  ['1979-05-27 07:32:00.999999-07:00', '1979-05-27 07:32:00.999999-07:00'],
  ['07:32:00', '07:32:00'],
  ['"caf\\u00e9"', 'café'],
  ["'C:\\new'", 'C:\\new'],
  ['"""\r\na \\\r\n  b\r\n"""', 'a b\n'],
  ['{ a.b = 1, __proto__ = [] }', JSON.parse('{"a": {"b": 1}, "__proto__": []}')],
  ['{\n  a = "\\e", # TOML 1.1\n}', { a: '\x1b' }],
])('the value %s', (text, data) => {
  const item = itemIn(`v = ${text} # note\n`, '#v');
  expect([item.content, item.body.data()]).toEqual([text, data]);
});

test.each([
  ['#a', 'x = 1\n# y = 2\n\n[a.b]\nz = 3\n[a.c]\n'],
  ['#a/b', 'z = 3\n'],
  ['#t', '[t.u]\nk.l = 1\nk.m = 2\n'],
  ['#t/u/k', 'k.l = 1\nk.m = 2\n'],
  ['#r', '[[r]]\nid = "p"\n[[r]]\nid = "q"\n'],
  ['#r/id=q', 'id = "q"\n'],
])('the content of %s is its own lines and no others', (path, content) => {
  const text =
    '[a]\nx = 1\n# y = 2\n\n[a.b]\nz = 3\n\n# T\n[t.u]\nk.l = 1\nk.m = 2\n[[r]]\nid = "p"\n[a.c]\n[[r]]\nid = "q"\n';
  expect(itemIn(text, path).content).toBe(content);
});

test.each(['', '# only a comment\n'])('%j is an empty record', (text) => expect(itemIn(text).body.data()).toEqual({}));

test.each([
  ['a repeated key', 'a = 1\na = 2\n', 'invalid', 'multiple times', 6],
  ['a string without quotes', 'a = my lab\n', 'invalid', 'Unexpected', 4],
  ['a lone CR', 'a = 1\rb = 2\n', 'invalid', 'CR alone', 5],
  ['deep keys', `x = 1\n${'a.'.repeat(5000)}a = 1\n`, 'too_large', 'levels deep', 6],
  ['deep brackets', `a = ${'['.repeat(50_000)}${']'.repeat(50_000)}`, 'too_large', 'nest', undefined],
  ['a huge file', '#'.repeat(4_000_001), 'too_large', '4000000 characters', 0],
])('%s is a problem', (_, text, code, detail, offset) => {
  const [problem] = itemIn(text).body.problems;
  expect(problem).toMatchObject({ code, detail: expect.stringContaining(detail), ...(offset && { offset }) });
});

test('a block that opens with #!toml still holds settings', () => {
  expect(placeIn(parse('{{{#!toml:T\nport = 1\n}}}\n'), '#T').body.data()).toEqual({ port: '1' });
});

test('a Markdown fence of TOML holds typed values', () => {
  expect(placeIn(parse('```toml:T\n[db]\nport = 1\n```\n', 'p.md'), '#T').body.data()).toEqual({ db: { port: 1 } });
});

test.each([
  ['= About =\nSome prose.\n', 'tbmarkup'],
  ['; Status: open\n', 'tbwikidb'],
  ['about = """\n= About =\n"""\n', 'toml'],
  ['a = \n', 'toml'],
])('a page named .toml that holds %j is %s', (text, format) => expect(itemIn(text).format).toBe(format));
