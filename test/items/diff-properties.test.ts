import { applyPatch } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unifiedDiff } from '../../src/items/history/diff.js';
import { check } from '../support/properties.js';

test('a diff turns the one text into the other', () => {
  const text = fc
    .array(fc.constantFrom('a\n', 'b\n', 'c\n', '\n', 'd'), { maxLength: 40, size: 'max' })
    .map((lines) => lines.join(''));
  return check(text, text, text, text, async (head, old, current, tail) => {
    const [before, after] = [head + old + tail, head + current + tail];
    expect(applyPatch(before, unifiedDiff('P', before, after))).toBe(after);
  });
});
