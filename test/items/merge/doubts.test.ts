import { expect, test } from 'vitest';
import { holdsBothChanges } from '../../../src/items/merge/check/check-merge.js';
import { parse } from '../../support/edit.js';
import { expectMerge, marked, merge } from '../../support/merge.js';

test.each([
  ['a field renamed and changed two ways', 'a.yaml', 'a: 1\nz: 0\n', 'b: 2\nz: 0\n', 'c: 3\nz: 0\n'],
  ['a section renamed and rewritten two ways', 'a.md', '# A\n\none\n', '# B\n\ntwo\n', '# C\n\nthree\n'],
  [
    'an edit of one of two records that swap their names',
    'a.yaml',
    'a: {host: x, on: 1}\nb: {host: y, on: 1}\n',
    'a: {host: y, on: 1}\nb: {host: x, on: 1}\n',
    'a: {host: x, on: 0}\nb: {host: y, on: 1}\n',
  ],
  [
    'an edit among records that are numbered anew',
    'a.yaml',
    '- {id: 1, who: p, on: 1}\n- {id: 2, who: q, on: 1}\n',
    '- {id: 1, who: o, on: 1}\n- {id: 2, who: p, on: 1}\n- {id: 3, who: q, on: 1}\n',
    '- {id: 1, who: p, on: 1}\n- {id: 2, who: q, on: 0}\n',
  ],
  [
    'an edit of a row that is numbered anew and edited',
    'a.csv',
    'id,who,a\n1,p,x\n2,q,y\n',
    'id,who,a\n1,o,u\n2,p,v\n3,q,w\n',
    'id,who,a,b\n1,p,x,\n2,q,y,z\n',
  ],
  ['a new sign in the comment of a removed field', 'a.yaml', 'a: 1 # +5\nb: 2\n', 'a: 1 # -5\nb: 2\n', 'b: 2\n'],
  ['new nesting in a removed section', 'a.md', '# A\n- x\n- y\n# B\n', '# A\n- x\n  - y\n# B\n', '# B\n'],
  ['a line moved to two places', 'a.md', 'a\nb\nc\nd\ne\n', 'b\nc\nd\ne\na\n', 'b\nc\na\nd\ne\n'],
])('%s is a conflict', (_, page, base, ours, theirs) => {
  expect(merge(page, base, ours, theirs).conflicts).not.toEqual([]);
  expect(merge(page, base, theirs, ours).conflicts).not.toEqual([]);
});

test.each([
  [
    'two replacements of a record stand against each other',
    'a.json',
    '[\n{"id": "a", "v": 1},\n{"id": "b", "v": 2}\n]\n',
    '[\n{"id": "x", "v": 5},\n{"id": "b", "v": 2}\n]\n',
    '[\n{"id": "y", "v": 6},\n{"id": "b", "v": 3}\n]\n',
    `[\n${marked('{"id": "x", "v": 5},\n', '{"id": "y", "v": 6},\n')}{"id": "b", "v": 3}\n]\n`,
  ],
  [
    'a removed line does not come back where the other side moved it',
    'a.md',
    '# Open\n- a\n- b\n# Done\n- c\n',
    '# Open\n- b\n# Done\n- c\n- a\n',
    '# Open\n- b\n# Done\n- c\n',
    `# Open\n- b\n# Done\n- c\n${marked('- a\n', '')}`,
  ],
  [
    'a failed check marks only the changes that do not go together',
    'a.yaml',
    'x: &x 1\ni: 0\nm: 1\nj: 0\nn: 1\nk: 0\n',
    'x: 1\ni: 0\nm: 2\nj: 0\nn: 1\nk: 0\n',
    'x: &x 1\ni: 0\nm: 1\nj: 0\nn: 3\nk: 0\nz: *x\n',
    `${marked('x: 1\n', 'x: &x 1\n')}i: 0\nm: 2\nj: 0\nn: 3\nk: 0\n${marked('', 'z: *x\n')}`,
  ],
  [
    'a comment that is left of a value is not one on the next field',
    'a.ini',
    '[a]\nhosts =\n  one\n  ; off\n  two\nmax=1\n',
    '[a]\nhosts = x\n  ; off\nmax=1\n',
    '[a]\nhosts =\n  one\n  ; off\n  two\n',
    '[a]\nhosts = x\n  ; off\n',
  ],
])('%s', (_, ...texts) => expectMerge(...texts));

test.each([
  ['a.csv', (rows) => `id,v\n${rows.map((row) => `${[...row]}\n`).join('')}`],
  ['a.yaml', (rows) => `top:\n${rows.map(([key, value]) => `  ${key}: ${value}\n`).join('')}`],
])('the check of %s refuses a result that has lost a move', (page, spell) => {
  const root = (rows) => parse(spell(rows.split(' ')), page).root;
  const sides = { base: root('a1 b2 c3'), ours: root('c3 a1 b2'), theirs: root('a5 b2 c3 d4') };
  expect(holdsBothChanges(sides, root('c3 a5 b2 d4'))).toBe(true);
  expect(holdsBothChanges(sides, root('a5 b2 c3 d4'))).toBe(false);
});
