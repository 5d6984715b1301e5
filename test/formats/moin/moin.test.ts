import { describe, expect, test } from 'vitest';
import { problemsOf } from '../../../src/items/address/problems.js';
import { applyEdit } from '../../../src/items/write/ops/apply-edit.js';
import {
  add,
  append,
  dataOf,
  expectEdit,
  move,
  parse,
  pathsOf,
  placeIn,
  remove,
  set,
  setData,
  update,
} from '../../support/edit.js';

describe('reading', () => {
  test.each([
    ['cells are trimmed', '|| a || b ||\n|| 1 ||\t2 ||\n', [{ a: '1', b: '2' }]],
    ['names lose bold marks and get _ for spaces', "||'''max temp'''||\n||1||\n", [{ max_temp: '1' }]],
    ['a repeated column is numbered', '||a||a||a___2||\n||1||2||3||\n', [{ a: '1', a___3: '2', a___2: '3' }]],
    ['a column without a name is numbered', '|| ||b||\n||1||2||\n', [{ __column1: '1', b: '2' }]],
    ['a short row has empty cells', '||a||b||\n||1||\n', [{ a: '1', b: '' }]],
    ['|||| is an empty cell', '||a||b||c||\n||1||||3||\n', [{ a: '1', b: '', c: '3' }]],
    ['code hides ||', '||a||b||\n||`x||y`||{{{p||q}}}||\n', [{ a: '`x||y`', b: '{{{p||q}}}' }]],
    ['a lone backtick hides nothing', '||a||b||\n||it`s||2||\n', [{ a: 'it`s', b: '2' }]],
    ['attributes are not data', '||a||b||c||\n||<#ff0000>1||<-2:> 2||<style="a>b">3||\n', [{ a: '1', b: '2', c: '3' }]],
    ['other angle brackets are', '||a||b||\n||<test_name>||<x=1>||\n', [{ a: '<test_name>', b: '<x=1>' }]],
    ['values are never retyped', '||v||zip||\n||1.10||00501||\n', [{ v: '1.10', zip: '00501' }]],
    ['indent, trailing blanks and CRLF', '\r\n  ||a||  \r\n  ||1||\t\r\n\r\n', [{ a: '1' }]],
  ])('%s', (_, text, data) => expect(dataOf(text)).toEqual(data));

  test('a column may be named __proto__', () => {
    expect(Object.entries(dataOf('||__proto__||\n||1||\n', '#0'))).toEqual([['__proto__', '1']]);
  });

  test('blank lines end a table on a page, but not in a block', () => {
    expect(dataOf('||a||\n||1||\n\n||b||\n||2||\n', '#__table2')).toEqual([{ b: '2' }]);
    expect(dataOf('{{{T\n||a||\n||1||\n\n||2||\n}}}\n', '#T')).toEqual([{ a: '1' }, { a: '2' }]);
  });

  test('a wide header over many short rows is refused, and not filled out', () => {
    const text = `${'||c'.repeat(5000)}||\n${'||1||\n'.repeat(5000)}`;
    expect([dataOf(text), problemsOf(parse(text).root)]).toMatchObject([null, [{ code: 'too_large' }]]);
  });

  test('extra cells are reported', () => {
    expect(problemsOf(parse('||a||\n||1||2||\n').root)).toMatchObject([{ code: 'invalid', line: 2, column: 6 }]);
  });
});

describe('a cell', () => {
  const padded = '||id||state ||\r\n||a ||open  ||\r\n';
  test('keeps its width', () =>
    expectEdit(padded, set('#id=a/state', 'off')).toGive(padded.replace('open  ', 'off   ')));
  test('keeps its padding when it grows', () =>
    expectEdit(padded, set('#0/state', 'closed')).toGive(padded.replace('open', 'closed')));
  test('without padding gets none', () => expectEdit('||a||\n||long||\n', set('#0/a', 'x')).toGive('||a||\n||x||\n'));
  test('is cleared to one space', () =>
    expectEdit('||a||b||\n||1||2||\n', remove('#0/a')).toGive('||a||b||\n|| ||2||\n'));
  test('that was cleared fills up as it was', () =>
    expectEdit('||a||b||\n||1||2||\n', set('#0/a', ''), set('#0/a', '1')).toGive('||a||b||\n||1||2||\n'));
  test('that is empty pads like its row', () =>
    expectEdit('|| a || b   ||\n|| 1 ||     ||\n', set('#0/b', 'x')).toGive('|| a || b   ||\n|| 1 || x   ||\n'));
  test('keeps its attributes', () => expectEdit('||a||\n||<:>1||\n', set('#0/a', '2')).toGive('||a||\n||<:>2||\n'));
  test('holds what looks like attributes', () =>
    expectEdit('||a||\n||1||\n', set('#0/a', '<:>x')).toGive('||a||\n|| <:>x||\n'));
  test('holds a final pipe', () =>
    expectEdit('||a||b||\n||1||2||\n', set('#0/a', 'x|')).toGive('||a||b||\n||x| ||2||\n'));
  test('holds $&', () => expectEdit('||a||\n||1||\n', set('#0/a', "$& $1 $'")).toGive("||a||\n||$& $1 $'||\n"));
  test('past the end of a short row extends it', () =>
    expectEdit('||a||b||c||\n||1||\n', set('#0/c', '3')).toGive('||a||b||c||\n||1|| ||3||\n'));
  test('leaves extra cells alone', () =>
    expectEdit('||a||\n||1||x||\n', update('#0', { a: 2 })).toGive('||a||\n||2||x||\n'));
  test('refuses ||', () => expectEdit(padded, set('#0/state', 'a||b')).toBeRefused(/would split the cell/));
  test('refuses a line break', () => expectEdit(padded, set('#0/state', 'x||\n||b||y')).toBeRefused(/one line/));
  test('refuses a backtick that would pair with another cell', () =>
    expectEdit('||a||b||\n||1||it`s||\n', set('#0/a', '`')).toBeRefused(/would also change/));
});

describe('a row', () => {
  const table = '||id ||v||\n||a  ||1||\n||b  ||2||\n';
  test('is added like the one above', () =>
    expectEdit(table, add('', { data: { id: 'c' } })).toGive(`${table}||c  || ||\n`));
  test('is padded like the header if the one above is blank', () =>
    expectEdit('|| id ||\n||    ||\n', add('', { data: { id: 'a' } })).toGive('|| id ||\n||    ||\n|| a  ||\n'));
  test('is added before another', () =>
    expectEdit(table, add('', { data: { id: 'c', v: 3 }, before: 'id=b' })).toGive(
      table.replace('||b', '||c  ||3||\n||b'),
    ));
  test('is added with the indent and line ends', () =>
    expectEdit(' ||a||\r\n', add('', { rows: [{ a: '1' }, { a: '2' }] })).toGive(' ||a||\r\n ||1||\r\n ||2||\r\n'));
  test('is added without bringing a final newline', () =>
    expectEdit('||a||', add('', { content: '||1||\n' })).toGive('||a||\n||1||'));
  test('is added to the one table of a section', () =>
    expectEdit('= S =\n||a||\ntext\n', add('#S', { data: { a: '1' } })).toGive('= S =\n||a||\n||1||\ntext\n'));
  test('starts a table in an empty block', () =>
    expectEdit('{{{T\n}}}\n', add('#T', { data: { a: '1' } })).toGive('{{{T\n||a||\n||1||\n}}}\n'));
  test('is appended as text', () => expectEdit('||a||\n', append('', '||1||')).toGive('||a||\n||1||\n'));
  test('is removed without bringing a final newline', () =>
    expectEdit('||a||\r\n||1||\r\n||2||', remove('#1')).toGive('||a||\r\n||1||'));
  test('is moved with its own padding', () =>
    expectEdit('||a||\n|| 1 ||\n||<:>2||\n', move('#1', { before: 0 })).toGive('||a||\n||<:>2||\n|| 1 ||\n'));
  test('refuses an unknown column', () =>
    expectEdit(table, update('#0', { x: '1' })).toBeRefused(/no column "x".*id, v/));
  test('refuses text that is no row', () => expectEdit(table, set('#0', 'text')).toBeRefused(/starts and ends with/));
});

describe('a whole table', () => {
  const table = '||id||v||\n|| a ||1||\n|| b ||2||\n|| c ||3||';
  test('changes only the rows that differ', () =>
    expectEdit(
      table,
      setData('', [
        { id: 'b', v: '2' },
        { id: 'c', v: '4' },
        { id: 'd', v: '5' },
      ]),
    ).toGive('||id||v||\n|| b ||2||\n|| c ||4||\n|| d ||5||'));
  test('can be emptied', () => expectEdit(table, setData('', [])).toGive('||id||v||'));
  test('keeps the rows that stay when hundreds go', async () => {
    const rows = Array.from({ length: 900 }, (_, n) => `||${n}${' '.repeat(n % 5)}||\n`);
    const stays = (_, n) => n % 2 === 1;
    const data = rows.map((_, n) => ({ n: String(n) })).filter(stays);
    await expectEdit(`||n||\n${rows.join('')}`, setData('', data)).toGive(`||n||\n${rows.filter(stays).join('')}`);
  });
});

describe('a column', () => {
  const table = "||'''a'''||'''b'''||\n||1||\n||1||2||extra||\n";
  const column = (op, more) => ({ op, path: '', ...more });
  test('is added ahead of extra cells', () =>
    expectEdit(table, column('add_column', { name: 'c d', value: '0' })).toGive(
      "||'''a'''||'''b'''||'''c d'''||\n||1|| ||0||\n||1||2||0||extra||\n",
    ));
  test('is renamed', () =>
    expectEdit(table, column('rename_column', { name: 'a', to: 'z' })).toGive(table.replace('a', 'z')));
  test('is removed', () =>
    expectEdit(table, column('remove_column', { name: 'a' })).toGive("||'''b'''||\n|| ||\n||2||extra||\n"));
  test('cannot take the name of another', () =>
    expectEdit(table, column('rename_column', { name: 'a', to: 'b' })).toBeRefused(/already has/, 'invalid'));
});

test.each(['', '= Title =\n', '{{{T\n'])('a long table after %j reads after each edit as if parsed anew', (opening) => {
  const rows = Array.from({ length: 200 }, (_, n) => `||r${n}||v||\r\n`).join('');
  let snapshot = parse(`${opening}||id||v||\n${rows}${opening.startsWith('{') ? '}}}\n' : ''}`);
  for (const [path, content, part] of [
    ['#5/v', 'longer'],
    ['#199/v', ''],
    ['#0/id', 'r1'],
    ['#0/id', 'new'],
    ['#7', '||x||'],
    ['#150/id', '||', 'outer'],
    ['#199', 'prose', 'outer'],
  ]) {
    snapshot = applyEdit(placeIn(snapshot, path), set('', content, { part })).snapshot;
    expect(pathsOf(snapshot)).toEqual(pathsOf(parse(snapshot.bytes)));
    const lastRow = (page) =>
      placeIn(
        page,
        pathsOf(page).findLast((it) => !/\/(id|v)$/.test(it)),
      ).content;
    expect(lastRow(snapshot)).toBe(lastRow(parse(snapshot.bytes)));
  }
});
