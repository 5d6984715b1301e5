import { describe, test } from 'vitest';
import { add, expectEditOf, move, remove, set, setData, update } from '../../support/edit.js';

const expectEdit = (text, ...edits) => expectEditOf('p.md', text, ...edits);
const lines = (...all) => `${all.join('\n')}\n`;

const head = ['| id  | state |   n |', '| :-- | :---: | --: |'];
const aligned = lines(...head, '| bbb |  up   |  12 |');

describe('cells', () => {
  test('keep the width and alignment of their column', () =>
    expectEdit(aligned, update('#0', { id: '日', state: 'x', n: 7 })).toGive(lines(...head, '| 日  |   x   |   7 |')));

  test('a column lines up again once a long value is gone', () =>
    expectEdit(aligned, set('#0/id', 'too long'), set('#0/id', ''), set('#0/id', 'bbb')).toGive(aligned));

  test.each([
    ['| a | b |', 'long', '| long | b |'],
    ['| long | b |', 'a', '| a | b |'],
    ['|a|b|', 'c:\\', '|c:\\ |b|'],
    ['|a|b|', '', '| |b|'],
    ['| a | b |', 'x|y\\|z', '| x\\|y\\\\|z | b |'],
    ['a | b', 'c', 'c | b'],
    ['a | b', '', '|  | b'],
    ['a | b', '- c', '| - c | b'],
  ])('in the row %j, the first is set to %j', (row, value, after) =>
    expectEdit(lines('| id | v |', '|-|-|', row), set('#0/id', value)).toGive(lines('| id | v |', '|-|-|', after)),
  );

  test.each([
    ['| a |', '| a |  | x |'],
    ['a', 'a| |x'],
  ])('the short row %j grows', (row, after) =>
    expectEdit(lines('a|b|c', '-|-|-', row), set('#0/c', 'x')).toGive(lines('a|b|c', '-|-|-', after)),
  );

  test('hold one line', () => expectEdit(aligned, set('#0/id', 'a\nb')).toBeRefused(/line break/));
});

describe('rows', () => {
  test('a new one is laid out like its neighbour, or else like the header', async () => {
    const row = add('', { data: { id: 'a', n: 1 } });
    await expectEdit(aligned, row).toGive(`${aligned}| a   |       |   1 |\n`);
    await expectEdit(lines(...head), row).toGive(lines(...head, '| a   |       |   1 |'));
    await expectEdit('id | n\r\n--|--\r\nb | 2', row).toGive('id | n\r\n--|--\r\nb | 2\r\na | 1');
  });

  test('keep their text when they move', async () => {
    const [one, two] = ['|a|1|', '| b  | 2 |'];
    const text = lines('|id|n|', '|-|-|', one, two);
    await expectEdit(text, move('#id=b', { before: 'id=a' })).toGive(lines('|id|n|', '|-|-|', two, one));
    await expectEdit(
      text,
      setData('#__table1', [
        { id: 'b', n: 2 },
        { id: 'a', n: 1 },
      ]),
    ).toGive(lines('|id|n|', '|-|-|', two, one));
  });

  test('the last one leaves the header', () => expectEdit(aligned, remove('#id=bbb')).toGive(lines(...head)));
});

describe('columns', () => {
  const addColumn = (name, value) => ({ op: 'add_column', path: '', name, value });
  const removeColumn = (name) => ({ op: 'remove_column', path: '', name });

  test.each([
    [aligned, lines(`${head[0]} owner |`, `${head[1]} ----- |`, '| bbb |  up   |  12 | a\\|b  |')],
    [lines('|**id**|', '|-|', '|a|'), lines('|**id**|**owner**|', '|-|---|', '|a|a\\|b|')],
    [lines('id | n', '--|--', 'a | 1'), lines('id | n | owner', '--|--|---', 'a | 1 | a\\|b')],
  ])('one is added to %j and removed again', async (text, after) => {
    await expectEdit(text, addColumn('owner', 'a|b')).toGive(after);
    await expectEdit(after, removeColumn('owner')).toGive(text);
  });

  test('one is renamed', () =>
    expectEdit(aligned, { op: 'rename_column', path: '', name: 'state', to: 'on' }).toGive(
      aligned.replace('state', ' on  '),
    ));

  test('a table without outer pipes stays a table with one column', async () => {
    await expectEdit(lines('id | n', '-- | --', 'a | 1'), removeColumn('id')).toGive(lines('| n', '| --', '| 1'));
    await expectEdit(lines('| n', '| --'), removeColumn('n')).toBeRefused(/only column/);
  });
});
