import fc from 'fast-check';
import * as jsonc from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { openServices } from '../../../src/services.js';
import {
  add,
  expectEditOf,
  move,
  parse,
  patch,
  pathsOf,
  placeIn,
  remove,
  rename,
  set,
  setData,
  tryEdits,
  update,
} from '../../support/edit.js';
import { commentedJson } from '../../support/generators/rows.js';
import { check } from '../../support/properties.js';
import { makeFolder } from '../../support/wiki.js';

const expectEdit = (text, ...edits) => expectEditOf('p.jsonc', text, ...edits);

describe('reading', () => {
  const text = '// top\n{"a": "//x", /* b */ "b": [1,],}\n';
  test.each(['p.jsonc', 'tsconfig.json', 'app/tsconfig.build.json', 'jsconfig.json'])('%s allows comments', (page) =>
    expect([parse(text, page).root.format, parse(text, page).root.body.data()]).toEqual(['json', { a: '//x', b: [1] }]),
  );

  test.each(['p.json', 'my-tsconfig.json', 'tsconfig/a.json'])('%s does not', (page) =>
    expect(parse(text, page).root.body.problems[0].detail).toMatch(/no comments/),
  );

  test.each([
    ['[1 /* open ]', /comment is not closed/],
    ['[,]', /./],
    ['[1,,]', /./],
  ])('%j is broken', (broken, detail) => expect(parse(broken, 'p.jsonc').root.body.problems[0].detail).toMatch(detail));
});

describe('comments stay with their members', () => {
  const [a, b, c] = ['  // about a\n  "a": 1, // one\n', '  "b": 2, /* two */\n', '  // about c\n  "c": 3 // three\n'];
  const text = `{ // all\n${a}${b}${c}}\n`;
  const cWithComma = c.replace('3', '3,');
  test.each([
    [update('', { a: 5 }), text.replace('1', '5')],
    [rename('#a', 'z'), text.replace('"a"', '"z"')],
    [add('', { name: 'd', data: [4] }), `{ // all\n${a}${b}${cWithComma}  "d": [\n    4\n  ]\n}\n`],
    [add('', { name: 'd', data: 4, before: 'a' }), `{ // all\n  "d": 4,\n${a}${b}${c}}\n`],
    [remove('#a'), `{ // all\n${b}${c}}\n`],
    [remove('#b'), `{ // all\n${a}${c}}\n`],
    [remove('#c'), `{ // all\n${a}${b.replace(',', '')}}\n`],
    [move('#c', { before: 'a' }), `{ // all\n${cWithComma}${a}${b.replace(',', '')}}\n`],
    [move('#a', { after: 'c' }), `{ // all\n${b}${cWithComma}${a.replace(',', '')}}\n`],
    [setData('', {}), '{ // all\n}\n'],
  ])('%j', async (edit, after) => {
    await expectEdit(text, edit).toGive(after);
    await expectEdit(text.replaceAll('\n', '\r\n'), edit).toGive(after.replaceAll('\n', '\r\n'));
  });

  test.each([
    ['[1, 2,]', add('', { data: 3 }), '[1, 2, 3,]'],
    ['[\n  1,\n  2,\n]', remove('#1'), '[\n  1,\n]'],
    ['[/* a */ 1, /* b */ 2]', remove('#0'), '[/* b */ 2]'],
    ['[\n  1, // a\n  2 // b\n]', setData('', [2, 1]), '[\n  2, // b\n  1 // a\n]'],
    ['{\n  // "off": 1,\n  "a": 1,\n  "b": 2\n}', remove('#a'), '{\n  // "off": 1,\n  "b": 2\n}'],
    ['{\n  // Group\n\n  "a": 1,\n  "b": 2\n}', remove('#a'), '{\n  // Group\n\n  "b": 2\n}'],
    ['{\n  // none yet\n}', update('', { a: 1 }), '{\n  // none yet\n  "a": 1\n}'],
    ['// none yet\n', setData('', []), '// none yet\n[]\n'],
    ['{"a": 1}', set('#a', '[1, /* x */ 2,]'), '{"a": [1, /* x */ 2,]}'],
    [
      '{\n  "to": {},\n  // why\n  "a": 1 // one\n}',
      patch('', { op: 'move', from: '/a', path: '/to/z' }),
      '{\n  "to": {\n    // why\n    "z": 1 // one\n  }\n}',
    ],
  ])('in %j', (before, edit, after) => expectEdit(before, edit).toGive(after));

  test('no addition or move is refused or loses a comment, and another parser agrees', () =>
    check(commentedJson, fc.nat(), fc.nat(), async (before, one, other) => {
      const paths = pathsOf(parse(before, 'p.jsonc'));
      if (paths.length === 0) return;
      const path = paths[one % paths.length];
      const { parent, node } = placeIn(parse(before, 'p.jsonc'), path);
      const sibling = parent.child(other % parent.body.children.length);
      const anchor = node.kind === 'row' ? String(sibling.index) : sibling.node.name;
      const holder = path.includes('/') ? path.slice(0, path.lastIndexOf('/')) : '';
      const name = node.kind === 'row' ? undefined : 'new';
      const comments = (it) => it.match(/\/\/ \w+|\/\* \w+/g)?.sort();
      for (const edit of [
        move(path, { before: anchor }),
        move(path, { after: anchor }),
        add(holder, { name, data: 1, after: anchor }),
        remove(path),
      ]) {
        const after = await tryEdits(before, [edit], 'p.jsonc');
        expect(after, edit.op).toBeTypeOf('string');
        if (edit.op !== 'remove') expect(comments(after)).toEqual(comments(before));
        const errors = [];
        jsonc.parse(after, errors, { allowTrailingComma: true });
        expect(errors).toEqual([]);
      }
    }));
});

test('a move into strict JSON drops trailing commas, and is refused if it would drop a comment', async () => {
  const folder = makeFolder({ 'a.jsonc': '{"x": [1.50,], "y": 2 /* why */}', 'b.json': '{}' });
  const { wiki, close } = await openServices(folder.dir);
  await wiki.write([{ op: 'move', resource: 'a.jsonc#x', to: 'b.json' }]);
  await expect(wiki.write([{ op: 'move', resource: 'a.jsonc#y', to: 'b.json' }])).rejects.toThrow(/has comments/);
  await close();
  expect([folder.text('a.jsonc'), folder.text('b.json')]).toEqual(['{"y": 2 /* why */}', '{\n  "x": [1.50]\n}']);
});
