import { expect, test } from 'vitest';
import { expectMerge, marked, merge } from '../../support/merge.js';

/** Rows are written as `id,v a,1`. */
const csv = (rows) => `${rows.replaceAll(' ', '\n')}\n`;
const moin = (rows) =>
  rows
    .split(' ')
    .map(
      (row) =>
        `||${row
          .split(',')
          .map((cell) => cell || ' ')
          .join('||')}||\n`,
    )
    .join('');
const markdown = (rows) => {
  const [header, ...others] = rows.split(' ').map((row) => row.split(','));
  return [header, header.map(() => '---'), ...others]
    .map((cells) => `|${cells.map((cell) => cell || ' ').join('|')}|\n`)
    .join('');
};
const spellings = [
  ['a.csv', csv],
  ['Lab', moin],
  ['a.md', markdown],
];

test.each([
  ['neighbouring rows', 'id,v a,1 b,2', 'id,v a,5 b,2', 'id,v a,1 b,6', 'id,v a,5 b,6'],
  ['two cells of one row', 'id,v,w a,1,2', 'id,v,w a,5,2', 'id,v,w a,1,6', 'id,v,w a,5,6'],
  ['rows added at one place', 'id,v a,1', 'id,v a,1 b,2 s,0', 'id,v a,1 c,3 s,0', 'id,v a,1 b,2 c,3 s,0'],
  ['one row added at two places', 'id,v a,1', 'id,v s,0 a,1', 'id,v a,1 s,0', 'id,v s,0 a,1'],
  ['a row added among removed ones', 'id,v a,1 b,2 c,3', 'id,v c,3', 'id,v a,1 n,9 b,2 c,3', 'id,v n,9 c,3'],
  ['a sort and an edit', 'id,v c,3 a,1 b,2', 'id,v a,1 b,2 c,3', 'id,v c,9 a,1 b,2 d,4', 'id,v a,1 b,2 c,9 d,4'],
  ['the same sort twice', 'id,v c,3 b,2 a,1', 'id,v a,1 c,3', 'id,v a,7 b,2 c,3', 'id,v a,7 c,3'],
  ['two moves', 'id a b c d e f', 'id b c a d e f', 'id a b c f d e', 'id b c a f d e'],
  ['a new column and a new row', 'id,v a,1', 'id,n,v a,x,1', 'id,v a,2 b,3', 'id,n,v a,x,2 b,,3'],
  ['two new columns', 'id,v a,1', 'id,v,m a,1,x', 'id,v,n a,1,y', 'id,v,m,n a,1,x,y'],
  ['an empty new column and a removed row', 'id,v a,1 b,2', 'id,v,n a,1,x b,2,', 'id,v a,1', 'id,v,n a,1,x'],
  ['a removed column', 'id,v,w a,1,2', 'id,w a,2', 'id,v,w a,1,5 b,,6', 'id,w a,5 b,6'],
  ['a renamed column', 'id,v a,1', 'id,value a,1', 'id,v a,2 b,3', 'id,value a,2 b,3'],
  ['a moved column', 'id,v,w a,1,2', 'w,id,v 2,a,1', 'id,v,w a,5,2 b,3,4', 'w,id,v 2,a,5 4,b,3'],
  ['a changed key', 'id,v,w a,1,2 b,3,4', 'id,v,w z,1,2 b,3,4', 'id,v,w a,1,9 b,3,4', 'id,v,w z,1,9 b,3,4'],
  ['a row that both remove and one replaces', 'id,v a,1 b,2', 'id,v x,5 b,2', 'id,v b,2', 'id,v x,5 b,2'],
  [
    'a value copied from another row',
    'id,v,w a,1,x b,2,x',
    'id,v,w a,2,x b,2,x',
    'id,v,w a,1,y b,2,x',
    'id,v,w a,2,y b,2,x',
  ],
  ['repeated keys', 'k,v,w a,1,x a,2,y', 'k,v,w a,2,z', 'k,v,w a,1,x a,3,y', 'k,v,w a,3,z'],
  ['equal rows', 'k,v a,1 a,1 a,1', 'k,v a,2 a,1 a,1', 'k,v a,1 a,1 a,3', 'k,v a,2 a,1 a,3'],
  ['a key in a later column', 's,id x,1 y,2', 's,id y,1 x,2', 's,id x,1 y,2 x,3', 's,id y,1 x,2 x,3'],
])('%s merge', (_, ...tables) => {
  for (const [page, spell] of spellings) expectMerge(page, ...tables.map(spell));
});

test.each([
  ['one cell changed two ways', 'id,v a,1', 'id,v a,2', 'id,v a,3', /id=a\/v$/],
  ['a changed row that is removed', 'id,v a,1 b,2', 'id,v a,1', 'id,v a,1 b,3', /id=b$/],
  ['one key added with two values', 'id,v a,1', 'id,v b,2 a,1', 'id,v a,1 b,3', /id=b\/v$/],
  ['a changed cell of a removed column', 'id,v,w a,1,2', 'id,w a,2', 'id,v,w a,5,2', /id=a$/],
  ['a new value in a removed column', 'id,v,w a,1,2', 'id,w a,2', 'id,v,w a,1,2 b,3,4', /id=b$/],
  ['a filled new cell of a removed row', 'id,v a,1 b,2', 'id,v,n a,1, b,2,x', 'id,v a,1', /id=b$/],
  ['a column renamed two ways', 'id,v a,1', 'id,x a,1', 'id,y a,1', /./],
  ['a key changed two ways', 'id,v a,1 b,1', 'id,v x,1 b,1', 'id,v y,1 b,1', /id=x$/],
  ['a key changed to one that is added', 'id,v a,1', 'id,v x,1', 'id,v a,1 x,2', /id=x$/],
  ['an edit of a row that may have been replaced', 'id,v a,1 b,1', 'id,v a,1 c,1', 'id,v a,1 b,2', /id=c$/],
  ['a row given two new keys and values', 'id,v,w a,1,2 b,3,4', 'id,v,w x,5,6 b,3,4', 'id,v,w y,7,8 b,3,4', /id=x$/],
  ['a removed row with a new key and value', 'id,v,w a,1,2 b,3,4', 'id,v,w b,3,4 x,5,2', 'id,v,w b,3,4', /id=x$/],
  [
    'an edit among rows that are numbered anew',
    'id,n,s 1,p,x 2,q,x',
    'id,n,s 1,o,x 2,p,x 3,q,x',
    'id,n,s 1,p,x 2,q,y',
    /id=2$/,
  ],
  ['an edit of a row whose key has gone to a new one', 'id,v,w a,1,2', 'id,v,w old,1,2 a,7,2', 'id,v,w a,1,9', /id=a$/],
  ['a column renamed and rewritten two ways', 'id,v a,1', 'id,x a,2', 'id,y a,3', /./],
  ['two orders', 'id a b c', 'id b a c', 'id a c b', /./],
])('%s is a conflict', (_, base, ours, theirs, resource) => {
  for (const [page, spell] of spellings) {
    expect(merge(page, spell(base), spell(ours), spell(theirs)).conflicts[0]?.resource).toMatch(resource);
    expect(merge(page, spell(base), spell(theirs), spell(ours)).conflicts).not.toEqual([]);
  }
});

test.each([
  [
    'markers stand around one row, whose other cells are merged',
    'a.csv',
    csv('id,v,w a,1,1 b,1,1 c,1,1'),
    csv('id,v,w a,2,1 b,2,2 c,1,1'),
    csv('id,v,w a,1,1 b,3,1 c,3,1'),
    `id,v,w\na,2,1\n${marked('b,2,2\n', 'b,3,2\n')}c,3,1\n`,
  ],
  [
    'padding and attributes stay',
    'P',
    '||id ||v    ||w ||\n||a  ||1    ||2 ||\n',
    '||id ||v    ||w ||\n||a  ||<:>55||2 ||\n',
    '||id ||v    ||w ||\n||a  ||1    ||7 ||\n',
    '||id ||v    ||w ||\n||a  ||<:>55||7 ||\n',
  ],
  [
    'a new value takes the width of a widened column',
    'a.md',
    '| id | v |\n|----|---|\n| a  | 1 |\n| b  | 2 |\n',
    '| id | v    |\n|----|------|\n| a  | long |\n| b  | 2    |\n',
    '| id | v |\n|----|---|\n| a  | 1 |\n| b  | 3 |\n',
    '| id | v    |\n|----|------|\n| a  | long |\n| b  | 3    |\n',
  ],
  [
    'new quotes give way to a new value',
    'a.csv',
    'id,v\na,1\n',
    '"id","v"\n"a","1"\n',
    'id,v\na,"x\ny"\n',
    '"id","v"\n"a","x\ny"\n',
  ],
  ['a new row takes a new delimiter', 'a.csv', 'id,v\na,1\n', 'id;v\na;1\n', 'id,v\na,1\nb,2\n', 'id;v\na;1\nb;2\n'],
  ['both sides add the file', 'a.csv', '', 'id,v\na,1\nb,2\n', 'id,v\na,1\nc,3\n', 'id,v\na,1\nb,2\nc,3\n'],
])('%s', (_, ...texts) => expectMerge(...texts));

test('a row that a new delimiter would split is a conflict', () => {
  const { conflicts } = merge('a.csv', 'id,v\na,1\n', 'id;v\na;1\n', 'id,v\na,1\nb,x;y\n');
  expect(conflicts).toMatchObject([{ detail: expect.stringContaining('would not read') }]);
});

test('a long table that one side shuffles takes the edits of the other', () => {
  const ids = Array.from({ length: 3000 }, (_, id) => id);
  const shuffled = ids.map((id) => (id * 1777) % 3000);
  const table = (order, value) => `id,v\n${order.map((id) => `${id},${value}${id}\n`).join('')}`;
  expectMerge('a.csv', table(ids, 'old'), table(shuffled, 'old'), table(ids, 'new'), table(shuffled, 'new'));
});
