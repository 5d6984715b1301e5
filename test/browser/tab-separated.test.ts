import { expect, test } from 'vitest';
import { parseCells, printCells } from '../../src/browser/table/editing/tab-separated.js';

test.each([
  ['a', [['a']]],
  ['a\r\n', [['a']]],
  ['\n', [['']]],
  [
    'a\t\n\tb',
    [
      ['a', ''],
      ['', 'b'],
    ],
  ],
  ['a\n\n', [['a'], ['']]],
  ['"a\r\nb"\t"c\t""d"""', [['a\nb', 'c\t"d"']]],
  ['5" disk\t"a" or "b"\t"open', [['5" disk', '"a" or "b"', '"open']]],
])('%j is read as a spreadsheet means it', (text, cells) => {
  expect(parseCells(text)).toEqual(cells);
});

test('whatever is copied is pasted the same', () => {
  const texts = ['', 'a', '"', '""', '"a"', 'a"', '\t', '\n', 'a\n', ' '];
  for (const one of texts) {
    expect(parseCells(printCells([[one]]))).toEqual([[one]]);
    for (const other of texts) {
      for (const cells of [[[one, other]], [[one], [other]]]) expect(parseCells(printCells(cells))).toEqual(cells);
    }
  }
});
