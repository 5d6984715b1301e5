import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import {
  add,
  append,
  contentOf,
  dataOf,
  expectEdit,
  move,
  parse,
  pathsOf,
  placeIn,
  prepend,
  remove,
  rename,
  set,
  setData,
  update,
} from '../../support/edit.js';

describe('structure', () => {
  test.each([
    ['sections nest by level', '= A =\n=== C ===\n== B ==  \n= D =\n', ['#A', '#C', '#B', '#D']],
    ['uneven or tight marks make no heading', '== A =\n==B==\n= =\n======= C =======\n', []],
    ['a heading in a cell is no heading', '= A =\n||= B =||\n', ['#A', '#__table1']],
    ['a heading in a block belongs to the block', '{{{\n= A =\n}}}\n', ['#__block1', '#__block1/A']],
    [
      'blocks are named in four ways',
      '{{{\n}}}\n{{{A\n}}}\n{{{#B\n}}}\n{{{#!P\n}}}\n{{{#!P:C\n}}}\n',
      ['#__block1', '#A', '#B', '#__block4', '#C'],
    ],
    ['blocks do not nest', '{{{A\n{{{B\n}}}\n}}}\n= S =\n', ['#A', '#S']],
    ['a longer fence holds a shorter one', ' {{{{A\n}}}\n }}}}\n= S =\n', ['#A', '#S']],
    ['inline code opens no block', '{{{x}}} and {{{y\n= S =\n', ['#S']],
    ['both kinds of definition', '; a b: 1\n c:: 2\n * d:: no\n std::map\n;; e: no\n', ['#a_b', '#c']],
  ])('%s', (_, text, paths) => expect(pathsOf(parse(text))).toEqual(paths));

  test("a section's content has its subsections, and no trailing blank lines", () => {
    expect(contentOf('= A =\n\nx\n== B ==\ny\n \n\n= C =\n', '#A')).toBe('\nx\n== B ==\ny\n');
  });

  test('an unclosed block runs to the end and is a problem', () => {
    const page = parse('x\n{{{B\n= A =\n');
    expect(problemsOf(page.root)).toMatchObject([{ line: 2, column: 1 }]);
    expect(problemsOf(placeIn(page, '#B'))).toHaveLength(1);
    expect(placeIn(page, '#B').content).toBe('= A =\n');
  });
});

describe('a section', () => {
  const page = '= A =\na\n\n= B =\nb\n== C ==\nc\n\n= D =\nd';
  test('keeps the blank line after it', () =>
    expectEdit(page, set('#A', 'x\n\n\n')).toGive(page.replace('a\n', 'x\n')));
  test('at the end keeps the missing final newline', () =>
    expectEdit(page, set('#D', 'x')).toGive(page.replace(/d$/, 'x')));
  test('that is empty can be filled', () =>
    expectEdit('= A =\n= B =', set('#A', 'a'), set('#B', 'b')).toGive('= A =\na\n= B =\nb'));
  test('can be emptied', () =>
    expectEdit('= A =\na\n\n= B =\nb', set('#A', ''), set('#B', '')).toGive('= A =\n\n= B ='));
  test('takes CRLF', () => expectEdit('= A =\r\na\r\n', set('#A', 'x\ny')).toGive('= A =\r\nx\r\ny\r\n'));
  test('keeps mixed line ends on the lines that stay', () =>
    expectEdit('= A =\na\r\nb\nc\r\n', set('#A', 'a\nb\nnew\nc\n')).toGive('= A =\na\r\nb\nnew\nc\r\n'));
  test('that repeats is written where it was read', () =>
    expectEdit('= L =\n1\n= L =\n2\n', set('#L', 'x'), set('#L___2', 'y')).toGive('= L =\nx\n= L =\ny\n'));
  test('is appended to without glue', () =>
    expectEdit(page, append('#A', 'x'), append('#D', 'y\n')).toGive(`${page.replace('a\n', 'a\nx\n')}\ny`));
  test('is prepended to', () => expectEdit(page, prepend('#A', 'x')).toGive(page.replace('a\n', 'x\na\n')));
  test('takes deeper headings', () => expectEdit('= A =\n', set('#A', '== B ==\n')).toGive('= A =\n== B ==\n'));
  test('refuses a heading that would end it', () =>
    expectEdit(page, set('#A', 'x\n= Z =\n')).toBeRefused(/part=outer/));
  test('refuses a block that would swallow the next', () => expectEdit(page, set('#A', '{{{\n')).toBeRefused(/P#B/));
  test('with its heading may become two', () =>
    expectEdit('= A =\na\n\n= B =\n', set('#A', '= X =\n= Y =', { part: 'outer' })).toGive('= X =\n= Y =\n\n= B =\n'));
  test('is removed with its subsections', () => expectEdit(page, remove('#B')).toGive('= A =\na\n\n= D =\nd'));
  test('is removed without taking the gap before the next', () =>
    expectEdit(page, remove('#C')).toGive(page.replace('== C ==\nc\n', '')));
  test('is added at the level and spacing of the others', () =>
    expectEdit(page, add('', { kind: 'section', name: 'N', content: 'n', after: 'A' })).toGive(
      page.replace('= B', '= N =\nn\n\n= B'),
    ));
  test('is added one level below its parent', () =>
    expectEdit('= A =\na\n\n= B =\n', add('#A', { kind: 'section', name: 'N' })).toGive(
      '= A =\na\n\n== N ==\n\n= B =\n',
    ));
  test('is moved among its siblings', () =>
    expectEdit('= A =\na\n\n= B =\nb\n', move('#A', { after: 'B' })).toGive('= B =\nb\n\n= A =\na\n'));
  test('is moved under another, with its headings', () =>
    expectEdit('= A =\n== X ==\nx\n= B =\nb\n', move('#A', { to: '#B' })).toGive(
      '= B =\nb\n\n== A ==\n=== X ===\nx\n',
    ));
  test('cannot move into itself', () =>
    expectEdit(page, move('#B', { to: '#C' })).toBeRefused(/into itself/, 'bad_request'));
  test('is renamed', () => expectEdit('==  A  == \n', rename('#A', 'B c')).toGive('==  B c  == \n'));
});

describe('a block', () => {
  test('gets the final newline that it needs', () => expectEdit('{{{B\nx\n}}}', set('#B', 'y')).toGive('{{{B\ny\n}}}'));
  test('refuses its own closer', () =>
    expectEdit('{{{B\n}}}\n', set('#B', 'x\n }}}\ny')).toBeRefused(/would close the block/));
  test('that declares JSON refuses anything else', () =>
    expectEdit('{{{#!json:B\n{}\n}}}\n', set('#B', '{\n"a"}')).toBeRefused(/line 3, column 4/, 'invalid'));
  test('is added with fences that hold its content', () =>
    expectEdit('= A =\n', add('#A', { kind: 'block', name: 'B', content: '}}}' })).toGive('= A =\n{{{{B\n}}}\n}}}}\n'));
  test('is added ahead of the subsections', () =>
    expectEdit('x\n\n= A =\n', add('', { kind: 'block', name: 'C', hidden: true, data: { a: 1 } })).toGive(
      'x\n{{{#C\na=1\n}}}\n\n= A =\n',
    ));
  test('is renamed in each of its spellings', () =>
    expectEdit('{{{#A\n}}}\n{{{#!P\n}}}\n', rename('#A', 'B'), rename('#__block2', 'C')).toGive(
      '{{{#B\n}}}\n{{{#!P:C\n}}}\n',
    ));
  test('is not removed if two tables would merge', () =>
    expectEdit('||a||\n{{{B\n}}}\n||b||\n', remove('#B')).toBeRefused(/__table1/));
});

describe('a record', () => {
  const record = '; Due date: 1.10\n\n= Notes =\n\ntext\n== More ==\nx\n\n= SEE ALSO =\nlast\n\n; Late: yes\n';
  test('has definitions and level-1 sections', () =>
    expect(dataOf(record)).toEqual({
      Due_date: '1.10',
      Notes: 'text\n== More ==\nx',
      'SEE ALSO': 'last',
      Late: 'yes',
    }));
  test('can be read from plain markup', () =>
    expect([dataOf('= A =\nx\n'), dataOf('= A =\nx\n= A =\ny\n', '', 'tbwikidb')]).toEqual([
      null,
      { A: 'x', A___2: 'y' },
    ]));
  test('takes a key with spaces', () =>
    expectEdit(record, update('', { 'Due date': '00501' })).toGive(record.replace('1.10', '00501')));
  test("keeps the blank lines around a section's value", () =>
    expectEdit(record, update('', { Notes: 'new' })).toGive(record.replace('text\n== More ==\nx', 'new')));
  test('keeps a definition that stands after the last section', () =>
    expectEdit(record, update('', { SEE_ALSO: 'a\nb' })).toGive(record.replace('last', 'a\nb')));
  test('puts a new line with the first definitions, and new lines in a section', () =>
    expectEdit(record, update('', { 'New one': 1, Log: 'a\nb' })).toGive(
      `${record.replace('1.10\n', '1.10\n; New one: 1\n')}\n= Log =\na\nb\n`,
    ));
  test('changes a definition inside a section', () =>
    expectEdit('= A =\n; x: 1\ntext\n', update('', { x: '2' })).toGive('= A =\n; x: 2\ntext\n'));
  test('does not lose a definition to a new value of its section', () =>
    expectEdit('= A =\n; x: 1\ntext\n', update('', { A: 'new' })).toBeRefused(/"x" should be "1"/));
  test('cannot have a field forged', () =>
    expectEdit(record, update('', { Notes: 'x\n; Admin: yes\ny' })).toBeRefused(/"Admin" should be nothing/));
  test('refuses lines in a definition', () =>
    expectEdit(record, set('#Late', 'x\n; Admin: yes')).toBeRefused(/one line/));
  test('refuses a list', () => expectEdit(record, update('', { Late: [1] })).toBeRefused(/is text/));
  test('can lose all its fields', () => expectEdit('; a: 1\n\n= B =\nb\n', setData('', {})).toGive(''));
  test("follows MoinMoin's style where that is in use", () =>
    expectEdit(' a:: 1\n', update('', { b: '2' })).toGive(' a:: 1\n b:: 2\n'));
  test('fills an empty definition', () => expectEdit('; a:\r\n', set('#a', '1')).toGive('; a: 1\r\n'));
  test('does not take a second field of one name', () =>
    expectEdit(record, add('', { name: 'Late', data: 'x' })).toBeRefused(/already has/, 'invalid'));
  test('adds a field next to another', () =>
    expectEdit('; a: 1\ntext\n; b: 2\n', add('', { name: 'c', content: '3', after: 'a' })).toGive(
      '; a: 1\n; c: 3\ntext\n; b: 2\n',
    ));
});
