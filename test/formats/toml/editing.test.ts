import { LosslessNumber } from 'lossless-json';
import { describe, test } from 'vitest';
import { add, append, expectEditOf, move, patch, remove, rename, set, setData, update } from '../../support/edit.js';

const gives = (_, before, edit, after) => expectEditOf('p.toml', before, edit).toGive(after);

test.each([
  ["'a'", 'b\\c', "'b\\c'"],
  ["'a'", "it's", '"it\'s"'],
  ['"a"', 'x\n"y"\x7f', '"x\\n\\"y\\"\\u007F"'],
  ['"""\na"""', 'x\n"y"', '"""\nx\n"y\\""""'],
  ["'''a'''", 'x\n\\y', "'''x\n\\y'''"],
  ["'''a'''", "\n'''", '"""\n\n\'\'\'"""'],
  ['1', 'x\ny', '"""\nx\ny"""'],
  ['5_432', 1234567, '1_234_567'],
  ['0x00ff', 171, '0x00ab'],
  ['0o644', 493, '0o755'],
  ['0x1F', -1, '-1'],
  ['1.5', 2, '2.0'],
  ['1.50', 1.5, '1.50'],
  ['1', new LosslessNumber('1.10'), '1.10'],
  ['2024-01-02', '2025-03-04T05:06:07Z', '2025-03-04T05:06:07Z'],
  ['2024-01-02', '2023-02-29', '"2023-02-29"'],
  ['"x"', '2024-01-02', '"2024-01-02"'],
  ['inf', '-inf', '-inf'],
  ['1', { b: [1, {}], 'c d': true }, '{ b = [1, {}], "c d" = true }'],
])('%s set to %j', (before, data, after) =>
  gives('', `a = ${before} # c\n`, setData('#a', data), `a = ${after} # c\n`),
);

describe('tables', () => {
  const split = '[a.x]\nv = 1\n\n[b]\nw = 2\n\n[a.y]\nv = 3\n';
  test.each([
    ['a key goes above the tables', 'a = 1\n\n[t]\n', add('', { name: 'b', data: 2 }), 'a = 1\nb = 2\n\n[t]\n'],
    ['the first key', '# title\n[t]\n', update('', { b: 2 }), '# title\n\nb = 2\n\n[t]\n'],
    ['a new file', '', setData('', { t: { u: { a: 1 } }, b: 2, r: [{}] }), 'b = 2\n\n[t.u]\na = 1\n\n[[r]]\n'],
    ['spacing is followed', "[t]\n  a='x'", update('#t', { b: 'y' }), "[t]\n  a='x'\n  b='y'"],
    ['a dotted key', 'a.b = 1\nc = 2\n', update('#a', { d: 3 }), 'a.b = 1\na.d = 3\nc = 2\n'],
    ['an implied table gets a header', '[a.b]\n', update('#a', { c: 1, d: 2 }), '[a]\nc = 1\nd = 2\n\n[a.b]\n'],
    [
      'a flat table among values is inline',
      '[d]\na = "1"\n',
      update('#d', { b: { v: 2 } }),
      '[d]\na = "1"\nb = { v = 2 }\n',
    ],
    ['a table among tables', split, update('#a', { z: { v: 4 } }), `${split}\n[a.z]\nv = 4\n`],
    ['an edit between the parts of another', split, setData('#b/w', 5), split.replace('2', '5')],
    ['a split table is removed', split, remove('#a'), '[b]\nw = 2\n'],
    ['its first part is removed', split, remove('#a/x'), '[b]\nw = 2\n\n[a.y]\nv = 3\n'],
    ['its first part moves', split, move('#a/x', { to: '#b' }), '[b]\nw = 2\n\n[b.x]\nv = 1\n\n[a.y]\nv = 3\n'],
    ['it is renamed', split, rename('#a', 'c d'), split.replaceAll('[a', '["c d"')],
    ['an emptied dotted table stays', 'a.b = 1\nc = 2\n', remove('#a/b'), 'a = {}\nc = 2\n'],
    ['an emptied implied table stays', '[a.b]\nc = 1\n', remove('#a/b'), '[a]\n'],
    ['a table becomes a value', '[a]\n\n[b]\nc = 1\n', setData('#b', 5), 'b = 5\n\n[a]\n'],
    ['content', '[a]\nb = 1\n\n[c]\n', set('#a', 'd = 2 # two'), '[a]\nd = 2 # two\n\n[c]\n'],
    ['appended lines', '[a]\r\nb = 1\r\n', append('#a', 'c = 2'), '[a]\r\nb = 1\r\nc = 2\r\n'],
    ['a table as content', 'a = 1\n', add('', { name: 't', content: 'b = 0x1\n' }), 'a = 1\n\n[t]\nb = 0x1\n'],
    [
      'a key moves with its comments',
      '[a]\nz = 0\n# B\nb = 0x1 # c\n[d]\n',
      move('#a/b', { to: '#d' }),
      '[a]\nz = 0\n[d]\n# B\nb = 0x1 # c\n',
    ],
    ['tables change places', 'v = 1\n\n[a]\n\n# B\n[b]\n', move('#b', { before: '#a' }), 'v = 1\n\n# B\n[b]\n\n[a]\n'],
  ])('%s', gives);
});

describe('arrays of tables', () => {
  const x = "[[r]]\nid = 'x' # one\nday = 2024-01-02\n";
  const y = "[[r]]\nid = 'y'\nday = 2024-01-03\n\n[r.sub]\nv = 0x1\n";
  test.each([
    [
      'a new row is like the last',
      `${x}\n[t]\n`,
      add('#r', { data: { id: 'z', day: '2025-01-01' } }),
      `${x}\n[[r]]\nid = 'z'\nday = 2025-01-01\n\n[t]\n`,
    ],
    ['a row goes with its tables', `${x}\n${y}`, remove('#r/id=y'), x],
    ['a row moves', `${x}\n${y}`, move('#r/1', { before: '#r/0' }), `${y}\n${x}`],
    [
      'rows are sent back in another order',
      `${x}\n${y}`,
      setData('#r', [
        { id: 'y', day: '2024-01-03', sub: { v: 1 } },
        { id: 'x', day: '2024-01-02' },
      ]),
      `${y}\n${x}`,
    ],
    ['the last row leaves an empty list', `[t]\n\n${x}`, remove('#r/0'), 'r = []\n\n[t]\n'],
    [
      'a row becomes a table',
      `${x}\n${y}`,
      patch('', { op: 'move', from: '/r/1', path: '/s' }),
      `${x}\n${y.replace('[[r]]', '[s]').replace('r.sub', 's.sub')}`,
    ],
    [
      'an inline row gets a header',
      'a = [{ v = 0x1 }]\n\n[[r]]\n',
      move('#a/0', { to: '#r' }),
      'a = []\n\n[[r]]\n\n[[r]]\nv = 0x1\n',
    ],
    [
      'a row becomes inline',
      'a = []\n\n[[r]]\n\n[[r]]\nv = 0x1\n',
      move('#r/1', { to: '#a' }),
      'a = [{ v = 0x1 }]\n\n[[r]]\n',
    ],
  ])('%s', gives);
});

describe('brackets', () => {
  test.each([
    ['one line', 'a = [ 1,2 ]\n', add('#a', { data: 3 }), 'a = [ 1,2,3 ]\n'],
    ['a line each', "a = [\n  'x', # c\n]\n", add('#a', { data: 'y' }), "a = [\n  'x', # c\n  'y',\n]\n"],
    ['no final comma', 'a = [\n  1 # c\n]\n', add('#a', { data: 2 }), 'a = [\n  1, # c\n  2\n]\n'],
    [
      'a comment goes with its element',
      'a = [\n  1, # c\n  2 # d\n]\n',
      move('#a/1', { before: '#a/0' }),
      'a = [\n  2, # d\n  1 # c\n]\n',
    ],
    ['a comment between elements stays', 'a = [1, # c\n  2]\n', remove('#a/1'), 'a = [1, # c\n  ]\n'],
    ['an inline table', 'a = {b=1, c.d=2}\n', update('#a', { b: null, c: { e: 3 } }), 'a = {c.d=2, c.e=3}\n'],
    ['an empty one', 'a = {}\n', update('#a', { b: 1 }), 'a = { b = 1 }\n'],
  ])('%s', gives);
});

test.each(
  [
    ['null', 'a = 1\n', setData('#a', null), 'TOML has no null'],
    ['null inside new data', '', update('', { a: [null] }), 'TOML has no null'],
    ['a list as the file', 'a = 1\n', setData('', [1]), 'is a record'],
    ['a huge integer', 'a = 1\n', setData('#a', 1e19), '64 bits'],
    ['a value among rows', '[[r]]\n', add('#r', { data: 1 }), 'array of tables'],
    ['a value below a table', '[t]\n', add('', { name: 'a', data: 1, after: '#t' }), 'stand above'],
    ['the content of a split table', '[a.x]\n[b]\n[a.y]\n', set('#a', ''), 'one run of lines'],
    ['the outer text of a split table', '[a.x]\n[b]\n[a.y]\n', set('#a', '', { part: 'outer' }), 'between the parts'],
    ['content that leaves its table', '[a]\n[b]\n', set('#a', '[b.c]\n'), 'would also change'],
    ['a move that would lose a comment', 'a = 1 # c\nb = {}\n', move('#a', { to: '#b' }), 'has comments'],
    ['content without quotes', 'a = 1\n', set('#a', 'my lab'), 'needs its quotes', 'invalid'],
    ['TOML 1.1 in a file of 1.0', 'a = 1\n', set('#a', '{ b = 1, }'), 'TOML 1.0', 'invalid'],
  ].map((row) => [...row, undefined].slice(0, 5)),
)('%s is refused', (_, text, edit, detail, code) => expectEditOf('p.toml', text, edit).toBeRefused(detail, code));

describe('a flat file that is asked for as tbattr', () => {
  const setAsText = (text, value) => expectEditOf('p.toml', text, update('', { a: value }, { as: 'tbattr' }));

  test.each([
    ['a = 1\n', 'my lab'],
    ['a = 1\n', '007'],
    ['a = "x"\n', 'C:\\new'],
    ['a = "x"\n', 'a "b" c'],
  ])('%j refuses %j', (text, value) => setAsText(text, value).toBeRefused('would misread'));

  test.each([
    ['a = 1\nb = "\\n"\n', '-2.5', 'a = -2.5\nb = "\\n"\n'],
    ['a = [1]\n', '[1, "x"]', 'a = [1, "x"]\n'],
    ['a = "x"\n', 'my lab', 'a = "my lab"\n'],
  ])('%j takes %j', (text, value, after) => setAsText(text, value).toGive(after));
});

test.each([
  ['', { a: 1, t: { b: 2 } }, 'a = 1\n\n[t]\nb = 2\n'],
  ['[t]\nb = 2\n', { a: 1, u: { c: 3 } }, 'a = 1\n\n[t]\nb = 2\n\n[u]\nc = 3\n'],
  ['[t]\nb = 2\n', { t: null }, ''],
])('an edit of the fence %j stays inside it', (before, data, after) => {
  const page = (lines) => `Text\n\n\`\`\`toml:T\n${lines}\`\`\`\n\nMore\n`;
  return expectEditOf('p.md', page(before), update('#T', data)).toGive(page(after));
});
