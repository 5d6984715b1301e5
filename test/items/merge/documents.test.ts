import { describe, expect, test } from 'vitest';
import { expectMerge, marked, merge } from '../../support/merge.js';

const cases = (page, ...rows) => test.each(rows)('%s', (_, ...texts) => expectMerge(page, ...texts));

describe('JSON', () => {
  cases(
    'a.jsonc',
    ['two values on one line', '{"a":1,"b":2}', '{"a":5,"b":2}', '{"a":1,"b":6.0}', '{"a":5,"b":6.0}'],
    [
      'two last members get their comma',
      '{\n  "a": 1\n}\n',
      '{\n  "a": 1,\n  "b": 2\n}\n',
      '{\n  "a": 1,\n  "c": 3\n}\n',
      '{\n  "a": 1,\n  "b": 2,\n  "c": 3\n}\n',
    ],
    ['two removals leave no comma', '[1, 2, 3]', '[1, 2]', '[1, 3]', '[1]'],
    ['a record that one side empties', '{\n  "a": 1\n}\n', '{}\n', '{\n  "a": 1,\n  "b": 2\n}\n', '{\n  "b": 2\n}\n'],
    ['two first members', '[1, 2]', '[8, 1, 2]', '[9, 1, 2]', '[8, 9, 1, 2]'],
    ['an empty record that both fill', '{}\n', '{\n  "a": 1\n}\n', '{\n  "b": 2\n}\n', '{\n  "a": 1,\n  "b": 2\n}\n'],
    ['a final comma stays', '[\n 1,\n]', '[\n 1,\n 2,\n]', '[\n 1,\n 3,\n]', '[\n 1,\n 2,\n 3,\n]'],
    ['commas that lead', '[ 1\n, 2\n]', '[ 1\n, 2\n, 3\n]', '[ 0\n, 2\n]', '[ 0\n, 2\n, 3\n]'],
    [
      'a comma goes before a comment',
      '{\n "a": 1 // x, y\n}',
      '{\n "a": 1 // z]\n}',
      '{\n "a": 1, // x, y\n "b": 2\n}',
      '{\n "a": 1, // z]\n "b": 2\n}',
    ],
    [
      'a reformatted file',
      '{"a":1,"b":[1]}',
      '{\n  "a": 1,\n  "b": [\n    1\n  ]\n}',
      '{"a":2,"b":[1,2],"c":3}',
      '{\n  "a": 2,\n  "b": [\n    1,\n    2\n  ],\n  "c":3\n}',
    ],
    [
      'rows by key',
      '[{"v":1,"id":1},{"v":1,"id":2}]',
      '[{"v":1,"id":2},{"v":1,"id":1}]',
      '[{"v":7,"id":1},{"v":1,"id":2}]',
      '[{"v":1,"id":2},{"v":7,"id":1}]',
    ],
    [
      'a scalar of a list changed two ways',
      '[\n1,\n2\n]',
      '[\n1,\n3\n]',
      '[\n1,\n4\n]',
      `[\n1,\n${marked('3\n', '4\n')}]`,
    ],
    ['a scalar replaced by several on both sides', '[1]', '[2,3]', '[4,5]', marked('[2,3]\n', '[4,5]\n')],
    [
      'either side of a conflict has its commas',
      '{\n"a":1,\n"b":2\n}\n',
      '{\n"a":1\n}\n',
      '{\n"a":1,\n"b":3\n}\n',
      `{\n${marked('"a":1\n', '"a":1,\n"b":3\n')}}\n`,
    ],
    [
      'one key added with two records',
      '{}',
      '{"a":{"x":1}}',
      '{"a":{"y":1}}',
      marked('{"a":{"x":1}}\n', '{"a":{"y":1}}\n'),
    ],
    ['both sides add the file', '', '{"a": 1, "s": 0}\n', '{"b": 2, "s": 0}\n', '{"a": 1, "b": 2, "s": 0}\n'],
    [
      'a side that does not parse',
      '{\n"a":1,\n"b":2\n}',
      '{\n"a":,\n"b":2\n}',
      '{\n"a":1,\n"b":3\n}',
      '{\n"a":,\n"b":3\n}',
    ],
  );
  cases('a.jsonl', [
    'lines by key',
    '{"id":1,"a":1,"b":1}\n',
    '{"id":1,"a":2,"b":1}\n{"id":2}\n',
    '{"id":1,"a":1,"b":2}\n{"id":3}\n',
    '{"id":1,"a":2,"b":2}\n{"id":2}\n{"id":3}\n',
  ]);
});

describe('YAML', () => {
  cases(
    'a.yaml',
    [
      'neighbouring keys',
      'a: 1\nb: 2\n',
      'a: 5 # raised\nb: 2\n',
      'a: 1\nb: 6 # also\n',
      'a: 5 # raised\nb: 6 # also\n',
    ],
    ['a value and its comment', 'a: 1\n', 'a: 5\n', 'a: 1 # why\n', 'a: 5 # why\n'],
    [
      'the key beside the dash is removed',
      '- a: 1\n  id: x\n',
      '- id: x\n',
      '- a: 1\n  id: x\n  c: 3\n',
      '- id: x\n  c: 3\n',
    ],
    [
      'a key is put beside the dash',
      '- id: x\n  b: 1\n',
      '- a: 0\n  id: x\n  b: 1\n',
      '- id: x\n  b: 2\n',
      '- a: 0\n  id: x\n  b: 2\n',
    ],
    ['a flow list', 'l: [a, b] # c\n', 'l: [a, b, c] # c\n', 'l: [b] # d\n', 'l: [b, c] # d\n'],
    [
      'new indentation',
      'a:\n  b: 1\n',
      'a:\n    b: 1\n',
      'a:\n  b: 2\n  c:\n    d: 3\n',
      'a:\n    b: 2\n    c:\n      d: 3\n',
    ],
    ['a list that became a block', 'l: [a, b]\n', 'l:\n  - a\n  - b\n', 'l: [a, b, c]\n', 'l:\n  - a\n  - b\n  - c\n'],
    ['new quotes', 'a: x\nb: y\n', 'a: "x"\nb: "y"\n', 'a: z\n', 'a: z\n'],
    [
      'a comment follows its moved key',
      '# on b\nb: 2\n# on a\na: 1\n',
      '# on a\na: 1\n# on b\nb: 2\n',
      '# B\nb: 2\n# A\na: 1\n',
      '# A\na: 1\n# B\nb: 2\n',
    ],
    [
      'two keys under the top comment',
      '# top\na: 1\n',
      '# top\nx: 1\na: 1\n',
      '# top\ny: 1\na: 1\n',
      '# top\nx: 1\ny: 1\na: 1\n',
    ],
    [
      'a comment edited on a removed key',
      'a: 1\n# old\nb: 2\n',
      'a: 1\n',
      'a: 1\n# new\nb: 2\n',
      `a: 1\n${marked('', '# new\nb: 2\n')}`,
    ],
    [
      'a comment put on a removed key',
      'a: 1\nb: 2\n',
      'a: 1\n',
      'a: 1\n# new\nb: 2\n',
      `a: 1\n# new\n${marked('', 'b: 2\n')}`,
    ],
    [
      'a comment put beside a removed key',
      'a: 1\nb: 2\n',
      'a: 1\n',
      'a: 1\nb: 2 # new\n',
      `a: 1\n${marked('', 'b: 2 # new\n')}`,
    ],
    [
      'an anchored value and a new alias',
      'a: &x {p: 1}\nb: *x\n',
      'a: &x {p: 2}\nb: *x\n',
      'a: &x {p: 1}\nb: *x\nc:\n  <<: *x\n',
      'a: &x {p: 2}\nb: *x\nc:\n  <<: *x\n',
    ],
    [
      'a block scalar changed two ways',
      'a: |\n  1\n  2\n',
      'a: |\n  1\n  3\n',
      'a: |\n  1\n  4\n',
      `a: |\n  1\n${marked('  3\n', '  4\n')}`,
    ],
  );

  test('a new alias of a removed anchor is a conflict', () => {
    expect(merge('a.yaml', 'a: &x 1\nb: 2\n', 'b: 2\n', 'a: &x 1\nb: 2\nc: *x\n').conflicts).toHaveLength(1);
  });
});

describe('settings', () => {
  cases(
    'a.toml',
    [
      'a new key stays above a new table',
      'a = 1\n',
      'a = 1\n\n[t]\nx = 1\n',
      'a = 1\nb = 2\n',
      'a = 1\nb = 2\n\n[t]\nx = 1\n',
    ],
    [
      'a scattered table',
      '[t.a]\nx = 1\ny = 1\n[u]\n[t.b]\n',
      '[t.a]\nx = 2\ny = 1\n[u]\n[t.b]\n',
      '[t.a]\nx = 1\ny = 2\n[u]\n[t.b]\n',
      '[t.a]\nx = 2\ny = 2\n[u]\n[t.b]\n',
    ],
    [
      'one line of a scattered table',
      '[t.a]\nx = [1, 2]\n[u]\n[t.b]\n',
      '[t.a]\nx = [0, 2]\n[u]\n[t.b]\n',
      '[t.a]\nx = [1, 3]\n[u]\n[t.b]\n',
      '[t.a]\nx = [0, 3]\n[u]\n[t.b]\n',
    ],
    [
      'a list of tables',
      '[[r]]\nid = 1\n',
      '[[r]]\nid = 1\n\n[[r]]\nid = 2\n',
      '[[r]]\nid = 1\nv = 5\n\n[[r]]\nid = 3\n',
      '[[r]]\nid = 1\nv = 5\n\n[[r]]\nid = 2\n\n[[r]]\nid = 3\n',
    ],
  );
  cases(
    'a.ini',
    [
      'a section that both add',
      '[a]\nx=1\n',
      '[a]\nx=1\n\n[s]\np=1\n',
      '[a]\nx=1\n\n[s]\nq=2\n',
      '[a]\nx=1\n\n[s]\np=1\nq=2\n',
    ],
    [
      'a key that both add',
      '[a]\nx=1\n',
      '[a]\nk=1\nx=1\n',
      '[a]\nx=1\nk=2\n',
      `[a]\n${marked('k=1\n', 'k=2\n')}x=1\n`,
    ],
  );
  cases('a.env', [
    'two variables on one line',
    'export A=1 B=2\n',
    'export A="x y" B=2\n',
    'export A=1 B=3\n',
    'export A="x y" B=3\n',
  ]);
});

describe('prose', () => {
  cases(
    'P',
    ['a renamed section', '= A =\none\ntwo\n', '= B =\none\ntwo\n', '= A =\none\n2\n', '= B =\none\n2\n'],
    [
      'a moved section',
      '= A =\na\n\n= B =\nb\n',
      '= B =\nb\n\n= A =\na\n',
      '= A =\na1\n\n= B =\nb1\n',
      '= B =\nb1\n\n= A =\na1\n',
    ],
    [
      'a section moved under another',
      '= A =\n== S ==\ns\n= B =\nb\n',
      '= A =\n= B =\nb\n== S ==\ns\n',
      '= A =\n== S ==\ns1\n= B =\nb\n',
      '= A =\n= B =\nb\n== S ==\ns1\n',
    ],
    ['a split section', '= A =\na\nb\nc\n', '= A =\na\n= B =\nb\nc\n', '= A =\na\nb\nC\n', '= A =\na\n= B =\nb\nC\n'],
    ['repeated headings', '= N =\na\n= N =\nb\nc\n', '= N =\nb\nc\n', '= N =\na\n= N =\nb\nC\n', '= N =\nb\nC\n'],
    ['new text stays above a new heading', 'a\n', 'a\n\n= H =\nh\n', 'a\nb\n', 'a\nb\n\n= H =\nh\n'],
    [
      'text added to a removed section',
      '= A =\na\n= B =\nb\n',
      '= A =\na\n',
      '= A =\na\n= B =\nb\nc\n',
      `= A =\na\n${marked('', '= B =\nb\nc\n')}`,
    ],
    [
      'one line of two changed runs',
      'a\nb\nc\nd\n',
      'A\nB\nC\nd\n',
      'a\nX\nC\nD\n',
      `A\n${marked('B\n', 'X\n')}C\nD\n`,
    ],
    [
      'a row added to a table that gains text',
      '||id||\n||a||\n',
      '||id||\n||a||\n\ntext\n',
      '||id||\n||a||\n||b||\n',
      '||id||\n||a||\n||b||\n\ntext\n',
    ],
    ['two paragraphs at one place', 'a\n', 'a\n\nb\n', 'a\n\nc\n', 'a\n\nb\n\nc\n'],
    ['a line that both add beside an edit', 'a\nb\n', 'a\nB\nc\n', 'a\nb\nc\n', 'a\nB\nc\n'],
    ['two versions of one new text', '', 'title\nx\n', 'title\ny\n', `title\n${marked('x\n', 'y\n')}`],
    [
      'a block in another format',
      '{{{#!json\n{"a":1,"b":1}\n}}}\n',
      '{{{#!json\n{"a":2,"b":1}\n}}}\n',
      'x\n{{{#!json\n{"a":1,"b":2}\n}}}\n',
      'x\n{{{#!json\n{"a":2,"b":2}\n}}}\n',
    ],
    [
      'a block that does not parse',
      '{{{#!json\n[1,\n2]\n}}}\n',
      '{{{#!json\n[1,,\n2]\n}}}\n',
      '{{{#!json\n[1,\n3]\n}}}\n',
      '{{{#!json\n[1,,\n3]\n}}}\n',
    ],
    ['a page that becomes a record', '= A =\na\n', '; k: 1\n= A =\na\n', '= A =\nb\n', '; k: 1\n= A =\nb\n'],
    [
      'a table that becomes a page of prose',
      '||id||v||\n||a||1||\n',
      '= T =\n||id||v||\n||a||1||\n',
      '||id||v||\n||a||2||\n',
      '= T =\n||id||v||\n||a||2||\n',
    ],
  );
  cases(
    'a.md',
    [
      'front matter',
      '---\na: 1\nb: [x]\n---\n# H\n',
      '---\na: 2\nb: [x, y]\n---\n# H\n',
      '---\na: 1\nb: [x, z]\n---\n# H\nt\n',
      '---\na: 2\nb: [x, y, z]\n---\n# H\nt\n',
    ],
    [
      'front matter that both add',
      '# H\n',
      '---\na: 1\n---\n# H\n',
      '---\nb: 2\n---\n# H\n',
      '---\na: 1\nb: 2\n---\n# H\n',
    ],
  );
});
