import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import {
  add,
  append,
  dataOf,
  expectEdit,
  expectEditOf,
  move,
  parse,
  placeIn,
  remove,
  rename,
  set,
  update,
} from '../../support/edit.js';

describe('reading', () => {
  test.each([
    ['split at the first =', ' url = a=b \n', { url: 'a=b' }],
    ['one pair of quotes is dropped', 'a=" x "\nb=""x"\nc="\n', { a: ' x ', b: '"x', c: '"' }],
    ['comments are whole lines', '# a=1\nb=2 # not a comment\n', { b: '2 # not a comment' }],
    ['the last duplicate counts', 'a=1\na=2\n', { a: '2' }],
    ['triple quotes hold lines', 'a="""\r\n# x\r\nb=1\r\n"""\r\nc="""y"""\r\n', { a: '\n# x\nb=1\n', c: 'y' }],
  ])('%s', (_, text, data) => expect(dataOf(text)).toEqual(data));

  test('a line without = and an unclosed value are problems', () => {
    const place = placeIn(parse('a=1\noops\nb="""x\n'), '', 'tbattr');
    expect(problemsOf(place)).toMatchObject([
      { line: 2, column: 1 },
      { line: 3, column: 3 },
    ]);
    expect(place.body.data()).toEqual({ a: '1', b: 'x\n' });
  });

  test("a processor's settings may stand beside its rows", () => {
    const text = '{{{#!Table:T\nsortby=a\n||a||\n||x=1||\n}}}\n';
    expect([dataOf(text, '#T'), dataOf(text, '#T/0')]).toEqual([{ sortby: 'a' }, { a: 'x=1' }]);
  });
});

describe('editing', () => {
  test.each([
    ['spacing stays', 'a  =  1  \n', '2', 'a  =  2  \n'],
    ['quotes stay', 'a="1"\n', '2', 'a="2"\n'],
    ['an empty value gets the spacing', 'a =\n', '2', 'a = 2\n'],
    ['padding is quoted', 'a=1\n', ' x', 'a=" x"\n'],
    ['quotes are quoted', 'a=1\n', '"x"', 'a=""x""\n'],
    ['lines cannot forge a field', 'a=1\r\n', 'x\nb=2', 'a="""x\r\nb=2"""\r\n'],
    ['the duplicate that counts is the one written', 'a=1\na=2\n', '3', 'a=1\na=3\n'],
  ])('%s', (_, before, value, after) => expectEdit(before, update('', { a: value })).toGive(after));

  test('a line that would close the quotes is refused', () =>
    expectEdit('a=1\n', set('#a', 'x"""\nb=2')).toBeRefused(/would/));
  test('a new entry follows the last, in its style', () =>
    expectEdit('  a = 1\n\n# end\n', update('', { b: 2 })).toGive('  a = 1\n  b = 2\n\n# end\n'));
  test('a new entry takes the place of a removed last one', () =>
    expectEdit('a=1\nb=2', update('', { b: null, c: '3' })).toGive('a=1\nc=3'));
  test('removing a key removes its duplicates', () =>
    expectEdit('a=1\nb=2\na=3\n', update('', { a: null })).toGive('b=2\n'));
  test('a block can be emptied and filled again', () =>
    expectEdit('{{{#C\na=1\n}}}\n', remove('#C/a'), add('#C', { name: 'b', data: 'x' })).toGive('{{{#C\nb=x\n}}}\n'));
  test('rename', () => expectEdit('a = 1\n', rename('#a', 'b')).toGive('b = 1\n'));
  test('move', () => expectEdit('a = 1\nb="2"\n', move('#b', { before: 'a' })).toGive('b="2"\na = 1\n'));
  test('a name with = is refused', () =>
    expectEdit('a=1\n', update('', { 'b=c': '1' })).toBeRefused(/cannot be a name/));
  test('a name that would tip the format is refused', () =>
    expectEdit('a=1\n', update('', { '; b: c': '1' })).toBeRefused(/no longer as tbattr/));
  test('__proto__ is a name like any other', () =>
    expectEdit('a=1\n', update('', JSON.parse('{"__proto__": "x"}')), set('#__proto__', 'y')).toGive(
      'a=1\n__proto__=y\n',
    ));
});

describe('the comment above an entry', () => {
  test.each([
    ['moves up', 'a=1\n# B\n# more\nb=2\n', move('#b', { before: 'a' }), '# B\n# more\nb=2\na=1\n'],
    ['moves down', 'a=1\r\n# B\r\nb=2\r\nc=3', move('#b', { after: 'c' }), 'a=1\r\nc=3\r\n# B\r\nb=2'],
    ['stays with the first', '# A\na=1\n# B\nb=2\n', move('#b', { before: 'a' }), '# B\nb=2\n# A\na=1\n'],
    ['is no heading of the file', '# Rig\na=1\nb=2\n', move('#a', { after: 'b' }), '# Rig\nb=2\na=1\n'],
    ['moves from under a heading', '# Rig\n\n# A\na=1\nb=2\n', move('#a', { after: 'b' }), '# Rig\n\nb=2\n# A\na=1\n'],
    ['stays after a blank line', 'a=1\n# x\n\nb=2\n', move('#b', { before: 'a' }), 'b=2\na=1\n# x\n\n'],
    ['stays after a removal', 'a=1\n# B\nb=2\n', remove('#b'), 'a=1\n# B\n'],
    [
      'moves to another block',
      '{{{X\na=1\n# B\nb=2\n}}}\n{{{Y\nc=3\n}}}\n',
      move('#X/b', { to: '#Y' }),
      '{{{X\na=1\n}}}\n{{{Y\nc=3\n# B\nb=2\n}}}\n',
    ],
  ])('%s', (_, before, edit, after) => expectEdit(before, edit).toGive(after));

  test('is not lost in a move to another format', () =>
    expectEdit('; c: 3\n{{{X\na=1\n# B\nb=2\n}}}\n', move('#X/b', { after: '#c' })).toBeRefused('has comments'));
});

describe('a page that other programs read too', () => {
  test.each([
    ['f.sh', 'title=1\n', 'a b'],
    ['f.sh', 'title="x"\n', '$(date)'],
    ['f.bash', 'title=1\n', 'a;b'],
    ['run', '#!/bin/sh\ntitle=1\n', "it's"],
  ])('%s, %j, refuses %j', async (page, text, value) => {
    await expectEditOf(page, text, update('', { title: value })).toBeRefused('would misread');
    await expectEditOf(page, text, set('#title', value)).toBeRefused('would misread');
  });

  test.each([
    ['f.sh', 'a=1\nb="$a"\n', '/dev/tty0', 'a=/dev/tty0\nb="$a"\n'],
    ['f.sh', 'a="1"\n', 'a b; c', 'a="a b; c"\n'],
    ['net.conf', 'a=1\n', 'a b', 'a=a b\n'],
  ])('%s, %j, takes %j', (page, before, a, after) => expectEditOf(page, before, update('', { a })).toGive(after));

  test('a new entry is checked, also with the format named', async () => {
    await expectEditOf('f.sh', 'a=1\n', add('', { name: 'b', data: 'x y' })).toBeRefused('would misread');
    await expectEditOf('f.sh', 'a=1\n', add('', { name: 'b c', data: '1' })).toBeRefused('do not take the name');
    await expectEditOf('c.toml', '[t]\na = 1\n', set('#a', 'x y', { as: 'tbattr' })).toBeRefused('would misread');
  });

  test('a TOML value is checked by the parser of TOML', async () => {
    const setTo = (text, a) => expectEditOf('c.toml', text, update('', { a }, { as: 'tbattr' }));
    await setTo('a = 1\n', '[1, "x"]').toGive('a = [1, "x"]\n');
    await setTo('a = "x"\n', 'my lab').toGive('a = "my lab"\n');
    await setTo('a = 1\n', '007').toBeRefused('as=toml');
    await setTo('a = "x"\n', 'C:\\new').toBeRefused('as=toml');
  });

  test('whole lines are stored as they are given', async () => {
    await expectEditOf('f.sh', 'a=1\n', set('#a', 'a="$HOME"', { part: 'outer' })).toGive('a="$HOME"\n');
    await expectEditOf('f.sh', 'a=1\n', append('', 'b=$a')).toGive('a=1\nb=$a\n');
  });
});
