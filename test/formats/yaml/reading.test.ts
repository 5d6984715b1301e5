import { expect, test } from 'vitest';
import { parseJson } from '../../../src/formats/data-json.js';
import { parseYamlBody } from '../../../src/formats/yaml/yaml-body.js';
import { casesFor, childrenOf } from '../structured/edits.js';

const { parse, contentAt } = casesFor(parseYamlBody);

test.each([
  ['[0x1F, 0o17, +1, .5, 1.10, 1e3, 9007199254740993]', '[31, 15, 1, 0.5, 1.10, 1e3, 9007199254740993]'],
  [
    '[yes, 1:30, 2024-01-02, .inf, .nan, True, ~, "1"]',
    '["yes", "1:30", "2024-01-02", ".inf", ".nan", true, null, "1"]',
  ],
  ['[!!str 1, !!int "2", !Ref x, !!set {a}]', '["1", 2, "x", {"a": null}]'],
  ['1.10: a\ntrue: b\n[c, d]: e\n__proto__: f', '{"1.10": "a", "true": "b", "[c, d]": "e", "__proto__": "f"}'],
  ['a: |\r\n  x\r\n  y\r\nb: >\r\n  x\r\n  y\r\n', '{"a": "x\\ny\\n", "b": "x y\\n"}'],
  ['- &a {x: 1}\n- *a\n- &a 2\n- *a', '[{"x": 1}, {"x": 1}, 2, 2]'],
  ['- {x: 0, <<: [{x: 1, y: 1}, {y: 2, z: 2}]}\n- {"<<": {}}', '[{"x": 0, "y": 1, "z": 2}, {"<<": {}}]'],
  ['%YAML 1.1\n---\na: no\n...\n', '{"a": "no"}'],
  ['a: 1\n---\n', '{"a": 1}'],
  ['a: 1\n---\nb: 2\n', '[{"a": 1}, {"b": 2}]'],
  ['# nothing yet\n', 'null'],
  ['', 'null'],
])('%j means %s', (text, json) => expect(parse(text).data()).toStrictEqual(parseJson(json, 200)));

test.each([
  ["a: &x 'b' # c\n", 'a', "'b'"],
  ['a: # c\nb: 1\n', 'a', ''],
  ['a: | # c\n  x\n\nb: 1\n', 'a', '| # c\n  x'],
  ['a: # c\n  # d\n  b: 1\n  # e\n# f\n', 'a', '  # d\n  b: 1\n  # e'],
  ['- a: 1\n  b: 2\n', '0', 'a: 1\n  b: 2'],
  ['a: &x {b: 1}\nc: *x\n', 'c', '*x'],
  ['a: &x {b: 0x1}\nc: *x\n', 'c/b', '0x1'],
  ['a: &x {b: 0x1}\nc: {<<: *x}\n', 'c/b', '0x1'],
])('in %j, the content of %s is %j', (text, path, content) => expect(contentAt(text, path)).toBe(content));

test('a repeated key is a problem, and the last counts', () => {
  const body = parse('a: 1\na: 2\n');
  expect([body.broken, childrenOf(body).length, body.data()]).toEqual([undefined, 2, { a: 2 }]);
  expect(body.problems).toMatchObject([{ code: 'invalid', offset: 5 }]);
});

test.each([
  ['a: 1\nb: @x\n', 8, /in quotes/],
  ['a:\n\tb: 1\n', 3, /spaces/],
  ['a: b: c\n', 3, /in quotes/],
  ['? a\n- b\n', 4, /colon/],
  ['a: *nowhere\n', 3, /no anchor/],
])('%j is broken at %i', (text, offset, detail) =>
  expect(parse(text)).toMatchObject({ broken: true, problems: [{ offset, detail: expect.stringMatching(detail) }] }),
);

test('a fault that is repeated is not mistaken for depth', () =>
  expect(parse('a: b: c\n'.repeat(1000)).problems).toMatchObject([{ code: 'invalid', offset: 3 }]));

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join('\n');

test.each([
  ['brackets', '['.repeat(100_000)],
  ['dashes', '- '.repeat(100_000)],
  ['question marks', '? '.repeat(100_000)],
  ['indented keys', lines(1000, (at) => `${' '.repeat(at)}a:`)],
  ['a chain of aliases', `- &a0 1\n${lines(300, (at) => `- &a${at + 1} [*a${at}]`)}`],
  ['aliases that multiply', `- &a0 1\n${lines(40, (at) => `- &a${at + 1} [*a${at}, *a${at}]`)}`],
  ['merges that multiply', `- &a0 {}\n${lines(40, (at) => `- &a${at + 1} {<<: [*a${at}, *a${at}]}`)}`],
  ['a long string, repeated', `- &a ${'x'.repeat(100_000)}\n${'- *a\n'.repeat(1000)}`],
  ['an alias inside its anchor', '&a [*a]'],
])('too large: %s', (_name, text) =>
  expect(parse(text)).toMatchObject({ broken: true, problems: [{ code: 'too_large' }] }),
);

test('nesting up to the limit is read', () => {
  expect(parse('a:\n  - [x]\n', 3).data()).toEqual({ a: [['x']] });
  expect(parse('a:\n  - [[]]\n', 3).problems).toMatchObject([{ code: 'too_large', limit: 3 }]);
});
