import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileTest } from '../../src/tables/expression/compile.js';
import { parseExpression } from '../../src/tables/expression/parse-expression.js';

const holds = (source, value) => compileTest(parseExpression(source), () => (it) => it)(value);

test.each([
  ['(int(value))<50', '5', '50'],
  ['(int(value) >= 6)', ' 6', '5'],
  ['(float(value) < 0.5)', '.25', '5e-1'],
  ['(value == "done")', 'done', 'Done'],
  ["(value != 'it\\'s')", 'its', "it's"],
  ['(value == 1.5)', '1.50', '1.51'],
  ['(value == "1.1")', '1.1', '1.10'],
  ['(value == 9007199254740993)', '9007199254740993', '9007199254740992'],
  ['(1 < int(value) <= 5)', '5', '6'],
  ['(value in ("a", "b"))', 'b', 'ab'],
  ['(value not in ["a"])', 'b', 'a'],
  ['("ai" in value)', 'fail', 'pass'],
  ['("x" in value)', ['x', 'y'], ['xy']],
  ['(len(value) == 2)', 'é😀', 'abc'],
  ['(not value)', '', 'x'],
  ['(not value == "a" and value or value == "a" and False)', 'b', 'a'],
  ['(value.lower().startswith("fa"))', 'FAIL', 'pass'],
  ['(value.endswith((".c", ".h")))', 'a.h', 'a.py'],
  ['(int(value) % 2 == 1 and -int(value) + 2 * 3 > 0)', '5', '7'],
  ['(value == True)', true, false],
  ['(value is None)', null, 'x'],
  ['(value == "n/a" or int(value) > 5)', 'n/a', 'other'],
])('%s holds for %j and not for %j', (source, yes, no) => {
  expect([holds(source, yes), holds(source, no)]).toEqual([true, false]);
});

test.each(['(int(value) < 5)', '(not int(value) < 5)', '(int(value) != 5)', '(1 / float(value) > 0)'])(
  '%s matches nothing that it cannot read',
  (source) => {
    expect(['', 'n/a', '1,5'].filter((value) => holds(source, value))).toEqual([]);
  },
);

test.each([
  ['(int(value)<100', /needs "\)" at character 16/],
  ['(value == "a)', /never closes/],
  ['(value ==)', /needs a value/],
  ['(__import__("os"))', /unknown function "__import__"/],
  ['(value.constructor("x"))', /unknown method "constructor"/],
  ['(int(value, 16))', /one argument/],
  ['(value; 1)', /stray ";"/],
  ['('.repeat(5000), /nests more than 50/],
  [`(${'1+'.repeat(4000)}1)`, /nests more than 50/],
  ['(1 < (1 < 2 < 3) < 3)', /use "and"/],
])('a faulty expression is refused: %#', (source, message) => {
  expect(() => parseExpression(source)).toThrow(message);
});

test('any text either parses and runs, or is refused as a bad request', () => {
  const words = [
    '(',
    ')',
    '[',
    ']',
    ',',
    '.',
    'value',
    'int',
    'len',
    'lower',
    'not',
    'in',
    'and',
    '<',
    '==',
    '-',
    '1',
    '"a"',
  ];
  const check = (parts) => {
    try {
      expect(typeof holds(parts.join(' '), '7')).toBe('boolean');
    } catch (error) {
      expect(error.code).toBe('bad_request');
    }
  };
  fc.assert(fc.property(fc.array(fc.constantFrom(...words), { maxLength: 7 }), check), { seed: 1, numRuns: 3000 });
});
