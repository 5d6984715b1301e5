import { LosslessNumber } from 'lossless-json';
import { expect, test } from 'vitest';
import { parseJson, stringifyJson } from '../../src/formats/data-json.js';

test.each([
  '{"id":9007199254740993,"p":1.50,"e":1E400,"z":-0,"n":7,"s":"1.50"}',
  '{"__proto__":{"a":1},"constructor":2}',
  '{"__proto__":1.0,"q":"\\\\","r":"\\"1.0"}',
  '1.10',
])('%s passes through unchanged', (text) => expect(stringifyJson(parseJson(text, 200))).toBe(text));

test('only numbers that would change are wrapped', () =>
  expect(parseJson('[1.5, 1.50]', 200)).toStrictEqual([1.5, new LosslessNumber('1.50')]));

test('a fault is a bad request that names its place', () =>
  expect(() => parseJson('{\n  "a" 1}', 200)).toThrow(
    expect.objectContaining({ code: 'bad_request', facts: { line: 2, column: 7 } }),
  ));

test('nesting is limited, and brackets in strings do not count', () => {
  expect(parseJson('[["[[["]]', 2)).toEqual([['[[[']]);
  expect(() => parseJson('[[[]]]', 2)).toThrow(
    expect.objectContaining({ code: 'too_large', facts: { line: 1, column: 3, limit: 2 } }),
  );
});

test('bigints, toJSON, undefined and indentation are handled as callers expect', () =>
  expect(stringifyJson({ a: 2n ** 64n, b: undefined, c: { toJSON: () => new LosslessNumber('1.0') } }, 1)).toBe(
    '{\n "a": 18446744073709551616,\n "c": 1.0\n}',
  ));

test('a record that looks like a LosslessNumber is a record', () =>
  expect(stringifyJson({ isLosslessNumber: true, value: '1' })).toBe('{"isLosslessNumber":true,"value":"1"}'));
