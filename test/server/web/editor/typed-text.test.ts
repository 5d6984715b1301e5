import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endsLinesInCr } from '../../../../src/formats/core/source.js';
import { PageSnapshot } from '../../../../src/items/model/page-snapshot.js';
import { withTypedText } from '../../../../src/server/web/editor/typed-text.js';
import { asTyped } from '../../../../src/server/web/form.js';
import { parse } from '../../../support/edit.js';

function mergeText(base, typed, current) {
  const page = PageSnapshot.of('a.log', Buffer.from(current), 1, { format: 'text' });
  return withTypedText(page, page.source.whole, base, typed);
}

test.each([
  ['mixed line ends', 'a\r\nb\nc\r\n', 'a\nB\nB2\nc\nd\n', 'a\r\nB\nB2\nc\r\nd\r\n'],
  ['a missing final newline', 'a\r\nb', 'a\nb\nc\n', 'a\r\nb\r\nc'],
  ['a final newline', 'a\n', 'b', 'b\n'],
  ['a line put first', 'a\r\n', 'z\na\n', 'z\r\na\r\n'],
  ['what a text box cannot hold', 'a\rb\0\nc\n', 'a\nb\uFFFD\nC\n', 'a\rb\0\nC\n'],
])('a save keeps %s', (_, stored, typed, text) => {
  expect(mergeText(stored, typed, stored)).toEqual({ text, hasConflict: false });
});

const lines = (letters) => [...letters].map((letter) => `${letter}\n`).join('');

test.each([
  ['neighbouring lines', 'abc', 'Abc', 'aBc', 'ABc', false],
  ['a removal and an insertion', 'abcd', 'acd', 'XabcdY', 'XacdY', false],
  ['the same change', 'abc', 'aBcd', 'aBc', 'aBcd', false],
  ['the same line', 'abcd', 'aXcd', 'aYcD', 'aXcD', true],
  ['a line that the other removed', 'abc', 'aXc', 'ac', 'aXc', true],
  ['an insertion among lines that the other removed', 'abcd', 'ad', 'abYcd', 'ad', true],
  ['two insertions at one place', 'a', 'aX', 'aY', 'aXY', false],
])('merging %s', (_, base, typed, current, text, hasConflict) => {
  expect(mergeText(lines(base), lines(typed), lines(current))).toEqual({ text: lines(text), hasConflict });
});

test('two cells of one row merge', () => {
  const table = (row) => `||id||a||b||\n||${row}||\n`;
  const page = parse(`= Lab =\n${table('x||1||9')}`);
  const merged = withTypedText(page, page.root.child(0).child(0).node.outer, table('x||1||2'), table('x||5||2'));
  expect(merged).toEqual({ text: `= Lab =\n${table('x||5||9')}`, hasConflict: false });
});

const texts = fc
  .array(fc.constantFrom('a', 'b', '\n', '\n', '\r\n', '\r', '\0'))
  .map((parts) => parts.join(''))
  .filter((text) => !endsLinesInCr(text));

test('typing nothing changes nothing, whatever others did', () => {
  const property = fc.property(texts, texts, (base, current) => {
    expect(mergeText(base, asTyped(base), current)).toEqual({ text: current, hasConflict: false });
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('what is typed is what is stored, but for line ends', () => {
  const withoutLoneCr = texts.map((text) => text.replace(/\r(?!\n)/g, ''));
  const property = fc.property(withoutLoneCr, texts.map(asTyped), (base, typed) => {
    const trimmed = (text) => asTyped(text).replace(/\n+$/, '');
    expect(trimmed(mergeText(base, typed, base).text)).toBe(trimmed(typed));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('a rewrite of a long text too wide to compare still merges with a change beyond it', () => {
  const text = (word, last) => `${Array.from({ length: 3000 }, (_, at) => `${word}${at}\n`).join('')}-\n${last}\n`;
  expect(mergeText(text('a', 'z'), text('b', 'z'), text('a', 'Z')).text === text('b', 'Z')).toBe(true);
});
