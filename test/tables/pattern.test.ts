import { expect, test } from 'vitest';
import { Pattern } from '../../src/tables/pattern/pattern.js';
import { refusal } from './tables.js';

const find = async (pattern, text) => (await (await Pattern.compile(pattern)).findInEach([text]))[0];

const cases = [
  [String.raw`(?P<year>\d{4})-(?P<month>\d\d)`, 'on 2015-08', '2015'],
  ['(?i)fixthis: (.*)', 'FixThis: now', 'now'],
  [String.raw`(?x) (\d+)  \s* KB  # the size`, 'is 12 KB', '12'],
  [String.raw`name: (\w+)`, 'name: Köln_2!', 'Köln_2'],
  [String.raw`(?a)name: (\w+)`, 'name: Köln', 'K'],
  [String.raw`([^\W\d]+)`, '12été3', 'été'],
  [String.raw`a\s(b)`, 'a\u00a0b', 'b'],
  [String.raw`\A(a{,2})b\Z`, 'aab', 'aa'],
  [String.raw`\Ab`, 'ab', undefined],
  ['([]a-]+)', 'x]a-b', ']a-'],
  [String.raw`([\w-.]+)`, ' a-b.c ', 'a-b.c'],
  ['(x{a}|{})', 'x{a}', 'x{a}'],
  [String.raw`\"(\x41\101\u00e9\U0001F600)\'`, '"AAé😀\'', 'AAé😀'],
  ['a(?#note)(b+?)', 'abb', 'b'],
  ['no group', 'a no group b', 'no group'],
  ['a(b)?', 'a', ''],
  [String.raw`(?<=\$)(\d+)`, '5 $7', '7'],
  [String.raw`(\w+)(?= KB)`, '1 MB 2 KB', '2'],
  [String.raw`\b(\w+) \1\b`, 'it is is so', 'is'],
  ['(?P<q>["\']).*(?P=q)', `"a' 'b`, "'"],
  ['(?<=a)?(b)', 'cb', 'b'],
  ['(a++)a', 'aaa', undefined],
  ['(?>a|ab)(c)', 'abc ac', 'c'],
  ['PASS$', 'result: PASS\n', 'PASS'],
  ['PASS$', 'PASS\n\n', undefined],
  [String.raw`PASS\Z`, 'PASS\n', undefined],
  ['x$|(b$)', 'ab\n', 'b'],
  ['(a)$', 'a\n', 'a'],
  [String.raw`(a\s*)$`, 'a\n', 'a\n'],
  [String.raw`(a$|b)\n`, 'a\n', 'a'],
  [String.raw`(?m)(\w+)$`, 'a\r\nb\nc', 'b'],
  [String.raw`([\S]+)`, '\u00a0é😀\u2003b', 'é😀'],
  [String.raw`a([^\S\n]+)`, 'a \u00a0\v\n', ' \u00a0\v'],
  [String.raw`(?a)([\S]+)`, '\va\u00a0b c', 'a\u00a0b'],
  [String.raw`(?i)([\s\S]+)`, 'a\n\u3000B', 'a\n\u3000B'],
  ['(a{1001})', 'a'.repeat(1001), 'a'.repeat(1001)],
];

test.each(cases)('%s finds what Python finds', async (pattern, text, value) => {
  expect(await find(pattern, text)).toBe(value);
});

test.each(cases)('%s finds the same on the backtracking engine', async (pattern, text, value) => {
  expect(await find(`(?=)${pattern}`, text)).toBe(value);
});

test.each([
  [String.raw`(\d\d\d\d}`, /lacks a \)/],
  ['a)', /closes nothing/],
  ['[a', /lacks a \]/],
  ['*.py', /nothing to repeat/],
  ['[z-a]', /range out of order/],
  [String.raw`\q`, /unknown escape/],
  [String.raw`(a)\2`, /group that it does not have/],
  ['(a)(?(1)b)', /not supported/],
  ['a\\', /ends in a backslash/],
])('%s is refused', async (pattern, message) => {
  expect(await refusal(Pattern.compile(pattern))).toMatchObject({ code: 'bad_request', message });
});

test('a pattern that would backtrack for ever gives its answer', async () => {
  expect(await find('(a+)+$', `${'a'.repeat(50_000)}b`)).toBeUndefined();
});

test('one that also needs look-around is stopped', async () => {
  const message = /took too long/;
  expect(await refusal(find('(?=(a+)+$)', `${'a'.repeat(100)}b`))).toMatchObject({ code: 'too_large', message });
});
