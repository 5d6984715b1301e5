import { expect, test } from 'vitest';
import { differenceLine } from '../../../src/cli/commands/git/difference-line.js';
import { diffItems, PageSnapshot } from '../../../src/items/index.js';
import { pagesByFormat } from '../../support/pages.js';
import { check } from '../../support/properties.js';

const diff = (page, ...texts) => diffItems(...texts.map((text) => PageSnapshot.of(page, Buffer.from(text), 200)));

test.each([
  [
    'a cell',
    'Lab',
    '{{{#Data\n||id||status||\n||bbb||idle  ||\n}}}\n',
    '{{{#Data\n||id||status||\n||bbb||busy||\n}}}\n',
    ['Lab#Data/id=bbb/status: idle -> busy'],
  ],
  [
    'rows',
    'a.csv',
    'id,v\na,1\nb,2\nc,3\nd,4\n',
    'id,v\nd,4\na,1\nc,3\ne,\n',
    ['a.csv#id=b: removed {"id":"b","v":"2"}', 'a.csv#id=d: moved', 'a.csv#id=e: added {"id":"e","v":""}'],
  ],
  [
    'columns',
    'a.csv',
    'id,user,old\na,x,1\nb,y,2\n',
    'id,owner,new\na,x,\nb,y,z\n',
    [
      'a.csv: column old removed',
      'a.csv: column owner renamed from user',
      'a.csv: column new added',
      'a.csv#id=b/new: "" -> z',
    ],
  ],
  [
    'a column in Markdown',
    'a.md',
    '| id |\n|---|\n| a |\n',
    '| id | v |\n|---|---|\n| a | |\n',
    ['a.md#__table1: column v added'],
  ],
  [
    'a type',
    'a.json',
    '{"a": 1, "b": "x"}',
    '{"a": "1", "b": "y -> z", "c": [1]}',
    ['a.json#a: 1 -> "1"', 'a.json#b: x -> "y -> z"', 'a.json#c: added [1]'],
  ],
  ['a key', 'a.yaml', 'a: 1\nb: two\n', 'a: 1\nc: two\n', ['a.yaml#c: renamed from a.yaml#b']],
  ['a spelling', 'a.yaml', 'a: x\nb: 1\n', 'a: "x"\nb: 2\n', ['a.yaml#a: text changed', 'a.yaml#b: 1 -> 2']],
  [
    'prose',
    'P',
    '= A =\nOne, two.\n; a: 1\n= B =\nSame\n',
    '= A =\nOne two.\n; a: 2\n= B =\nSame\n',
    ['P#A: text changed', 'P#a: 1 -> 2'],
  ],
  [
    'sections',
    'a.md',
    '# A\n\nOne\n\n# B\n\nTwo\n',
    '# C\n\nOne\n\n# B\n\nTwo\n\n# D\n',
    ['a.md#C: renamed from a.md#A', 'a.md#D: added'],
  ],
  ['a page that stops parsing', 'a.json', '{"a": 1}', '{"a": ', ['a.json: changed']],
  ['a picture', 'a.png', '\0\0\0a', '\0\0\0b', ['a.png: changed']],
  ['a byte order mark', 'a.json', '{"a": 1}', '\uFEFF{"a": 1}', ['a.json: text changed']],
  ['a long value', 'a.json', `["${'x'.repeat(300)}"]`, `["${'x'.repeat(300)}y"]`, ['a.json#0: changed']],
])('a change of %s is named', (_, page, before, after, lines) => {
  expect(diff(page, before, after).map(differenceLine)).toEqual(lines);
});

test.each([
  ['a.yaml', '# note\na: 1\nb: 7\n'],
  ['a.yaml', 'a: 1 # note\nb: 7\n'],
  ['a.jsonc', '{\n  "a": 1, // note\n  "b": 7\n}\n'],
  ['a.toml', '[t]\na = 1 # note\n[u]\nb = 7\n[t.v]\nc = 3\n'],
  ['a.toml', '[t] # note\na = 1\n[u]\nb = 7\n[t.v]\nc = 3\n'],
  ['a.ini', '[s]\n; note\na = 1\n'],
  ['a.env', 'A=1 # note\n'],
  ['P', 'note\n||id||v||\n||a||1||\n'],
  ['P', '||id||v||\n||<class="note">a||1||\n'],
  ['a.md', '---\na: 1 # note\n---\nText\n'],
])('in %s, a changed comment is listed beside a changed value: %j', (page, text) => {
  const actions = (changed) => diff(page, text, changed).map(({ action }) => action);
  expect(actions(text.replace('1', '2'))).toEqual(['changed']);
  expect(actions(text.replace('note', 'other'))).toEqual(['text']);
  expect(actions(text.replace('1', '2').replace('note', 'other')).sort()).toEqual(['changed', 'text']);
});

test.each(Object.keys(pagesByFormat))('two pages of %s differ in some item, unless they are the same', (format) =>
  check(pagesByFormat[format], pagesByFormat[format], async ({ page, text }, other) => {
    const lines = diff(page, text, other.text).map(differenceLine);
    expect(lines.length > 0).toBe(text !== other.text);
    expect(lines.filter((line) => line.includes('\n'))).toEqual([]);
  }),
);

test('a change of encoding is listed beside a changed value, but only if the page was converted', () => {
  const actions = (after) => diff('a.csv', Buffer.from('id,v\nZoë,1\n', 'latin1'), after).map(({ action }) => action);
  expect(actions('id,v\nZoë,2\n')).toEqual(['text', 'changed']);
  expect(actions('id,v\n')).toEqual(['removed']);
});
