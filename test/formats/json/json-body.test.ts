import { describe, expect, test } from 'vitest';
import { Source } from '../../../src/formats/core/source.js';
import { applySplices } from '../../../src/formats/core/splice.js';
import { parseJsonBody } from '../../../src/formats/json/json-body.js';
import { casesFor, childrenOf, field, insert, remove, rename, row, set, write } from '../structured/edits.js';

const { parse, contentAt, expectEdit } = casesFor(parseJsonBody);

describe('reading', () => {
  test('content is the source of the value', () => expect(contentAt('{"a": [1, "\\u00e9"]}', 'a/1')).toBe('"\\u00e9"'));

  test('a repeated key is listed each time, and the last counts', () => {
    const body = parse('{"a": 1, "a": 2}');
    expect([childrenOf(body).map(({ name }) => name), body.data()]).toEqual([['a', 'a'], { a: 2 }]);
  });

  test.each([
    ['{"a": 1,}', 7, /trailing comma/],
    ['[1, // one\n2]', 4, /no comments/],
    ['# note\n{}', 0, /no comments/],
    ["{'a': 1}", 1, /double quotes/],
    ['{"a": 1 "b": 2}', 8, /comma is missing/],
    ['{"a": 007}', 7, /number is malformed/],
    ['["C:\\dir"]', 1, /backslash/],
    ['{"a": [1]', 9, /not closed/],
    ['{} {}', 3, /More text/],
  ])('%j is broken at %i', (text, offset, detail) =>
    expect(parse(text)).toMatchObject({ broken: true, problems: [{ offset, detail: expect.stringMatching(detail) }] }),
  );

  test('deep nesting is too large', () =>
    expect(parse('['.repeat(100_000)).problems).toMatchObject([{ code: 'too_large', offset: 200, limit: 200 }]));
});

describe('editing', () => {
  test.each([
    ['other numbers keep their spelling', '{"a":1.50,\t"b":1}', set('', { a: 1.5, b: 2 }), '{"a":1.50,\t"b":2}'],
    ['$& is text', '["a"]', set('0', '$& $1'), '["$& $1"]'],
    ['__proto__ is a key', '{"a": 1}', insert('', 0, field('__proto__', 2)), '{"__proto__": 2, "a": 1}'],
    ['the last element goes', '[1,2]\n', remove('', 1), '[1]\n'],
    ['several go at once', '[1, 2, 3, 4, 5]', remove('', 0, 1, 3, 4), '[3]'],
    ['all go', '{\n  "a": 1,\n  "b": 2\n}\n', set('', {}), '{}\n'],
    ['all of a repeated key go', '{"a": 1, "b": 2, "a": 3}', set('', { b: 2 }), '{"b": 2}'],
    [
      'a key takes the indent',
      '{\n\t"a": 1\n}\n',
      set('', { a: 1, b: [2] }),
      '{\n\t"a": 1,\n\t"b": [\n\t\t2\n\t]\n}\n',
    ],
    ['compact stays compact', '{"a":1}', insert('', 1, field('b', { c: [1, 2] })), '{"a":1,"b":{"c":[1,2]}}'],
    [
      'a row looks like its neighbour',
      '[\n  { "a": 1 }\n]\n',
      insert('', 1, row({ a: 2 })),
      '[\n  { "a": 1 },\n  { "a": 2 }\n]\n',
    ],
    ['an empty list opens up', '{\n  "a": []\n}\n', insert('a', 0, row(1)), '{\n  "a": [\n    1\n  ]\n}\n'],
    ['leading commas', '[ 1\n, 2\n]\n', insert('', 2, row(3)), '[ 1\n, 2\n, 3\n]\n'],
    ['blank text starts a document', '', set('', { a: 1 }), '{\n  "a": 1\n}\n'],
    ['a key is renamed', '{"a" : 1}', rename('a', 'b"'), '{"b\\"" : 1}'],
    ['content loses the blanks around it', '{"a": 1}\n', write('a', ' [\n1.0]\n'), '{"a": [\n1.0]}\n'],
  ])('%s', (_name, text, edit, result) => expectEdit(text, edit).toGive(result));

  test('a moved value keeps its spelling', () => {
    const content = '{\n      "c": "\\u00e9"\n    }';
    const original = { format: 'json', outer: `    "b": ${content}` } as const;
    expectEdit('{\n  "a": 1\n}\n', insert('', 1, { kind: 'field', name: 'b', content, original })).toGive(
      '{\n  "a": 1,\n  "b": {\n    "c": "\\u00e9"\n  }\n}\n',
    );
  });

  test('inside a block, offsets are those of the page', () => {
    const source = new Source('{{{\n  [\n    1\n  ]\n}}}\n', 200);
    const splices = parseJsonBody(source, { start: 4, end: 18 }).insert(1, [row([2])]);
    expect(applySplices(source.text, splices)).toBe('{{{\n  [\n    1,\n    [\n      2\n    ]\n  ]\n}}}\n');
  });

  test.each([
    [write('a', 'text'), 'invalid', /needs its double quotes/],
    [write('a', '1, "c": 2'), 'invalid', /not a JSON value/],
    [rename('a', 'b'), 'invalid', /already exists/],
    [insert('', 0, row(1)), 'unrepresentable', /cannot hold a row/],
    [set('a', Number.NaN), 'unrepresentable', /NaN/],
  ])('refusal %#', (edit, code, detail) => expectEdit('{"a": 1, "b": 2}', edit).toBeRefused(code, detail));
});
