import { describe, expect, test } from 'vitest';
import { Source } from '../../../src/formats/core/source.js';
import { applySplices } from '../../../src/formats/core/splice.js';
import { parseYamlBody } from '../../../src/formats/yaml/yaml-body.js';
import { casesFor, type Edit, field, insert, remove, rename, row, set, write } from '../structured/edits.js';

const { expectEdit } = casesFor(parseYamlBody);

const cases = (title: string, list: [text: string, edit: Edit, result: string][]) =>
  describe(title, () => test.each(list)('%# %j', (text, edit, result) => expectEdit(text, edit).toGive(result)));

test.each(['1.10', '00501', 'true', 'yes', 'Off', '~', '', '1:30', '1_000', '2024-01-02', '.inf', 'k: v', '#c', ' x'])(
  'the string %j is quoted',
  (text) => expectEdit('a: x # c\n', set('a', text)).toGive(`a: "${text}" # c\n`),
);

cases('scalars', [
  ['a: 1\n', set('a', 1e-7), 'a: 1.0e-7\n'],
  ['h: 0x1F\na: x  # c\n', set('', { h: 31, a: '$& 1.2.3' }), 'h: 0x1F\na: $& 1.2.3  # c\n'],
  ["a: 'x'\n", set('a', "it's"), "a: 'it''s'\n"],
  ['a: "x"\n', set('a', 'b\nc'), 'a: "b\\nc"\n'],
  ['a: 2024-01-02\n', set('a', '2025-03-04'), 'a: 2025-03-04\n'],
  ['a: one\n  two # c\nb: 1\n', set('a', 3), 'a: 3 # c\nb: 1\n'],
  ['a: # c\n', set('a', 1), 'a: 1 # c\n'],
  ['a: [x, y]\n', set('a/0', 'p, q'), 'a: ["p, q", y]\n'],
  ['a: &x !Ref y\n', set('a', 'z'), 'a: &x !Ref z\n'],
  ['a: !!str 5\n', set('a', 6), 'a: 6\n'],
  ['? a\n', set('a', 1), '? a\n: 1\n'],
  ['a: 1', set('a', 'x\n'), 'a: "x\\n"'],
  ['a: 1', set('', { a: 1, b: 'x\n' }), 'a: 1\nb: "x\\n"'],
]);

cases('block scalars', [
  ['- x\n- y\n    \n- z\n', set('', ['a\nb', 'z']), '- |-\n  a\n  b\n- z\n'],
  ['a: x # c\nb: 1\n', set('a', 'p\nb: 2'), 'a: |- # c\n  p\n  b: 2\nb: 1\n'],
  ['a: | # c\n      x\n\nb: 1\n', set('a', 'p\nq\n'), 'a: | # c\n      p\n      q\n\nb: 1\n'],
  ['a: >\n  x\n', set('a', 'p\nq'), 'a: >-\n  p\n\n  q\n'],
  ['a: | # c\n  x\nb: 1\n', set('a', 2), 'a: 2 # c\nb: 1\n'],
  ['a: x\n  # c\n', set('a', 'p\nq'), 'a: "p\\nq"\n  # c\n'],
  ['a: x\n', set('a', 'p\n}}}'), 'a: "p\\n}}}"\n'],
  ['a: |+\n  x\nb: 1\n\nc: 2\n', remove('', 1), 'a: |+\n  x\nc: 2\n'],
]);

cases('between scalar and collection', [
  ['a: 1 # c\n', set('a', { b: [1] }), 'a: # c\n  b:\n    - 1\n'],
  ['a: # c\n  b: 1\nd: 2\n', set('a', 1), 'a: 1 # c\nd: 2\n'],
  ['- 1\n', set('0', { a: 1, b: 2 }), '- a: 1\n  b: 2\n'],
  ['- a: 1\n  b: 2\n', set('0', 1), '- 1\n'],
]);

cases('block collections', [
  ['a:\n    b: 1\nc:\n- x\n', insert('', 2, field('d', { e: [1] })), 'a:\n    b: 1\nc:\n- x\nd:\n    e:\n    - 1\n'],
  ['- a # one\n# two\n- b\n', insert('', 1, row('on')), '- a # one\n- "on"\n# two\n- b\n'],
  ['- a # one\n- b # two\n- c # three\n', set('', ['a', 'c']), '- a # one\n- c # three\n'],
  ['- { a: 1 }\n', insert('', 1, row({ a: 2 })), '- { a: 1 }\n- { a: 2 }\n'],
  ['- a: 1\n  b: 2\n', remove('0', 0), '- b: 2\n'],
  ['- a: 1\n', insert('0', 0, field('__proto__', 0)), '- __proto__: 0\n  a: 1\n'],
  ['a: # c\n  # d\n  - 1\n', remove('a', 0), 'a: [] # c\n  # d\n'],
  ['# c\na: 1\n', remove('', 0), '# c\n{}\n'],
  ['a: {} # c\n', insert('a', 0, field('b', 1)), 'a: # c\n  b: 1\n'],
  ['a: []\n', insert('a', 0, row('x')), 'a: [x]\n'],
  ['a:\n', insert('a', 0, row('x')), 'a:\n  - x\n'],
  ["'a': 1\nb: 2\n", rename('a', 'c'), "'c': 1\nb: 2\n"],
  ['a: 1\nb: 2\na: 3\n', set('', { b: 2 }), 'b: 2\n'],
]);

cases('flow collections', [
  ['a: [1,2,3] # c\n', set('a', [2, 4, 5]), 'a: [2,4,5] # c\n'],
  ['a: { b: 1 }\n', insert('a', 1, field('c', 'x')), 'a: { b: 1, c: x }\n'],
  ['[\n  1, # one\n  2 # two\n]\n', insert('', 2, row(3)), '[\n  1, # one\n  2, # two\n  3\n]\n'],
  ['[\n  1, # one\n  2 # two\n]\n', remove('', 1), '[\n  1 # one\n]\n'],
  ['[a: 1]\n', insert('0', 1, field('b', 2)), '[{a: 1, b: 2}]\n'],
]);

const base = 'a: &a\n  x: 1\n  y: 2\n';
cases('anchors', [
  [`${base}b: *a # c\n`, set('b', 5), `${base}b: 5 # c\n`],
  [`${base}b: *a\n`, set('a/x', 5), 'a: &a\n  x: 5\n  y: 2\nb: *a\n'],
  [`${base}b: *a\n`, set('', { a: { x: 1 }, b: { x: 1 } }), 'a: &a\n  x: 1\nb: *a\n'],
  [`${base}b:\n  <<: *a\n`, set('b/x', 5), `${base}b:\n  <<: *a\n  x: 5\n`],
  [`${base}b:\n  <<: *a\n`, write('b/x', '0x5'), `${base}b:\n  <<: *a\n  x: 0x5\n`],
  [`${base}b:\n  <<: *a\n`, set('b', { x: 1, y: 3, z: 4 }), `${base}b:\n  <<: *a\n  y: 3\n  z: 4\n`],
  [`${base}b:\n  <<: *a\n`, set('b', { y: 2 }), `${base}b:\n  y: 2\n`],
  [`${base}b: 1\n`, write('b', '*a'), `${base}b: *a\n`],
]);

cases('documents', [
  ['', set('', { a: 1 }), 'a: 1\n'],
  ['# c\n', insert('', 0, field('a', 1)), '# c\na: 1\n'],
  ['---\n# c\n...\n', set('', [1]), '---\n# c\n- 1\n...\n'],
  ['a: 1\n---\nb: 2\n', set('1/b', 3), 'a: 1\n---\nb: 3\n'],
  ['a: 1\n---\nb: 2\n', set('', [0, { a: 1 }, { b: 2 }, [3]]), '---\n0\n---\na: 1\n---\nb: 2\n---\n- 3\n'],
  ['a: 1\n---\nb: 2\n---\nc: 3\n', remove('', 1), 'a: 1\n---\nc: 3\n'],
]);

cases('content', [
  ['a: x\n  # c\n', write('a', '|\n  p'), 'a: |\n   p\n  # c\n'],
  ['[a: 1]\n', write('0', 'a: 2'), '[a: 2]\n'],
  ['a:\n  b: 1\n', write('a', 'c:\n  b: 1'), 'a:\n  c:\n    b: 1\n'],
  ['a:\n  - x\n', write('a', '- w\n  - x'), 'a:\n  - w\n  - x\n'],
  ['- a:\n    b: 1\n', write('0', 'a:\n    b: 1\nc: 2\n'), '- a:\n    b: 1\n  c: 2\n'],
  ['- - - 1\n    - x\n', write('0', '- - 2\n    - x'), '- - - 2\n    - x\n'],
  ['a:\n    b: 1\n', write('a', '    b: 2\n    # c\n    d: 3\n'), 'a:\n    b: 2\n    # c\n    d: 3\n'],
  ['a:\n    b: 1\n', write('a', 'b: 2\nd:\n  e: 3'), 'a:\n    b: 2\n    d:\n      e: 3\n'],
  ['a: 1 # c\n', write('a', 'b: 2\n'), 'a: # c\n  b: 2\n'],
  ['a: # c\n  b: 1\n', write('a', '1.10\n'), 'a: 1.10 # c\n'],
  ['a: 1 # c\n', write('a', ''), 'a: # c\n'],
  ['a: 1 # c\n', write('a', '|\nx\n y\n'), 'a: | # c\n  x\n   y\n'],
  ['a: 1\n', write('a', 'x\ny'), 'a: x\n  y\n'],
  ['- a: 1\n  b: 2\n', write('0', 'a: 3\n  b: 2'), '- a: 3\n  b: 2\n'],
  ['- a: 1\n  b: 2\n', write('0', 'a: 3\nb: 2'), '- a: 3\n  b: 2\n'],
  ['- a: 1\n', write('0', 'a:\n  b: 2'), '- a:\n    b: 2\n'],
  ['- a:\n  b: 2\n', write('0', 'a:\n  b: 3'), '- a:\n  b: 3\n'],
]);

test('a moved member keeps its comments and spelling', () => {
  const original = { format: 'yaml', outer: '    b: # c\n      - 0x1F # d\n' } as const;
  expectEdit('a: 1\n', insert('', 0, { ...field('b', [31]), original })).toGive('b: # c\n  - 0x1F # d\na: 1\n');
});

test('inside a block, the indentation and the fence stay', () => {
  const source = new Source('{{{\n  a: 1\n}}}', 200);
  const splices = parseYamlBody(source, { start: 4, end: 11 }).insert(1, [field('b', 'x\ny\n')]);
  expect(applySplices(source.text, splices)).toBe('{{{\n  a: 1\n  b: |\n    x\n    y\n}}}');
});

test.each([
  ['a: 1\n', write('a', 'bug #12'), 'invalid', /starts a comment/],
  ['a: 1\n', write('a', '!important'), 'invalid', /anchor or a tag/],
  ['a: 1\n', write('a', 'x\nb: 2'), 'invalid', /not YAML/],
  ['[1]\n', write('0', '2, 3'), 'invalid', /comma/],
  ['a: 1\nb: 2\n', rename('a', 'b'), 'invalid', /already exists/],
  [`${base}b: *a\n`, set('b/x', 5), 'unrepresentable', /comes from an anchor/],
  [`${base}b: {<<: *a}\n`, remove('b', 0), 'unrepresentable', /"x" comes from an anchor/],
  [`${base}b: {<<: *a, x: 3}\n`, remove('b', 0), 'unrepresentable', /still be inherited/],
  ['1\n---\n2\n', remove('', 0), 'unrepresentable', /fewer than two/],
])('%# in %j is refused', (text, edit, code, detail) => expectEdit(text, edit).toBeRefused(code, detail));
