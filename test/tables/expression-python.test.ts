import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile } from '../../src/tables/expression/compile.js';
import { Failure } from '../../src/tables/expression/failure.js';
import { plainValueOf } from '../../src/tables/expression/operand.js';
import { parseExpression } from '../../src/tables/expression/parse-expression.js';

const hasPython = spawnSync('python3', ['-c', '']).status === 0;
if (!hasPython) process.stderr.write('Skipped the comparison of expressions with Python: python3 is absent.\n');

/** Python is given exact fractions in place of floats, and gives each result as text. */
const inPython = `
import json, re, sys
from datetime import date, timedelta
from decimal import Decimal, getcontext
from fractions import Fraction
getcontext().prec = 200

def result(source):
    try:
        value = eval(re.sub(r'\\d+\\.\\d+', lambda it: 'Fraction("%s")' % it[0], source))
    except (ZeroDivisionError, IndexError, ValueError):
        return 'fails'
    if isinstance(value, timedelta): value = value.days
    if isinstance(value, date): return value.isoformat()
    if isinstance(value, (bool, str, list)): return value
    return format((Decimal(value.numerator) / value.denominator).normalize(), 'f')

json.dump([result(source) for source in json.load(sys.stdin.buffer)], sys.stdout)
`;

function ours(source) {
  const outcome = compile(parseExpression(source), () => () => null)(undefined);
  if (outcome instanceof Failure) return 'fails';
  const value = plainValueOf(outcome);
  return typeof value === 'number' || value.isLosslessNumber ? String(value) : value;
}

/** A template whose slots are filled from arbitraries. */
const form = (parts, ...slots) => fc.tuple(...slots).map((values) => String.raw({ raw: parts }, ...values));
const small = fc.integer({ min: -3, max: 4 });
const decimal = fc.integer({ min: -400, max: 400 }).map((twentieths) => (twentieths / 20).toFixed(2));
const word = fc.string({ unit: fc.constantFrom('a', 'B', ',', ' ', '😀'), maxLength: 5 }).map((it) => `"${it}"`);
const day = form`date(${fc.integer({ min: 1999, max: 2025 })}, ${fc.integer({ min: 1, max: 13 })}, ${fc.integer({ min: 26, max: 31 })})`;

function expressions(depth) {
  if (depth === 0)
    return { number: decimal, text: word, list: form`[${word}, ${word}]`, truth: fc.constantFrom('True', 'False') };
  const { number, text, list, truth } = expressions(depth - 1);
  const comparison = fc.constantFrom('<', '<=', '==', '!=', '>');
  return {
    number: fc.oneof(
      form`${number} ${fc.constantFrom('+', '-', '*', '%', '//')} ${number}`,
      form`(${number}) / ${fc.constantFrom('0.5', '4.0', '0.0')}`,
      form`round(${number}, ${small})`,
      form`${fc.constantFrom('round', 'int', 'abs', '-')}(${number})`,
      form`${fc.constantFrom('min', 'max', 'sum')}([${number}, ${number}, ${number}])`,
      form`(${number} if ${truth} else ${number} if ${truth} else ${number})`,
      form`len(${fc.oneof(text, list)})`,
    ),
    text: fc.oneof(
      form`(${text} + ${text})`,
      form`${text}.replace(${word}, ${text})`,
      form`${text}.replace(${fc.constantFrom('"a"', '""')}, ${word}, ${small})`,
      form`${text}.strip(${fc.oneof(word, fc.constant(''))})`,
      form`${text}[${small}:${fc.oneof(small, fc.constant(''))}]`,
      form`${word}.join(${list})`,
      form`(${list} + ["a"])[${small}]`,
    ),
    list: fc.oneof(
      form`${text}.split(${fc.constantFrom('', '","', '""', '" ", 1', 'None, 1', '"a", 0')})`,
      form`(${list} + ${list})[:${small}]`,
    ),
    truth: fc.oneof(
      form`${number} ${comparison} ${number}`,
      form`not ${truth} ${fc.constantFrom('and', 'or')} ${truth}`,
      form`${text} in ${fc.oneof(text, list)}`,
      form`${day} ${comparison} ${day}`,
    ),
  };
}

test.runIf(hasPython)('expressions give what they give in Python', () => {
  const any = fc.oneof(...[1, 2].flatMap((depth) => Object.values(expressions(depth))), form`${day} - ${day}`, day);
  const sources = fc.sample(any, { seed: 1, numRuns: 4000 });
  const wanted = JSON.parse(String(execFileSync('python3', ['-c', inPython], { input: JSON.stringify(sources) })));
  const differences = sources
    .map((source, index) => ({ source, ours: ours(source), python: wanted[index] }))
    .filter(({ ours: value, python }) => JSON.stringify(value) !== JSON.stringify(python));
  expect(differences.slice(0, 10)).toEqual([]);
  expect(wanted.filter((value) => value !== 'fails').length).toBeGreaterThan(3000);
});
