import Big from 'big.js';
import { isNumeric } from '../../formats/core/data.js';
import { type Arithmetic, arithmetic, exactNumber, truncated } from '../values/decimals.js';
import { isInRange, parseNumber } from '../values/numbers.js';
import { blankOperand, Failure, notA, type Operation, type Outcome } from './failure.js';
import { Cell, dataOfOperand, digitsIn, isBlankOperand, type Operand, textOfOperand } from './operand.js';

const byZero = new Failure('It divides by zero');
const outOfRange = new Failure('A number is too large, or has too many digits');
const mostPlaces = 400;

function noNumber(operand: Operand): Failure {
  const isSpelledOtherwise = operand instanceof Cell && parseNumber(textOfOperand(operand)) !== undefined;
  return notA('a number', operand, isSpelledOtherwise ? " in its column's unit and decimal mark" : '');
}

export function ofNumber(calculate: (digits: string, operand: Operand) => Outcome): Operation {
  return (operand) => {
    const digits = digitsIn(operand);
    return digits === undefined ? noNumber(operand) : calculate(digits, operand);
  };
}

function ofNumbers(calculate: (a: string, b: string, isExact: boolean) => Outcome): Operation {
  return (a, b) => {
    const [first, second] = [digitsIn(a), digitsIn(b)];
    if (first === undefined && (second !== undefined || !isBlankOperand(dataOfOperand(a)))) return noNumber(a);
    if (first === undefined || second === undefined) return noNumber(b);
    return calculate(first, second, !isApproximate(a) && !isApproximate(b));
  };
}

/** A fraction that fills a double, as `1 / 3` does, has been rounded. Its last digits are noise. */
function isApproximate(operand: Operand): boolean {
  const value = dataOfOperand(operand);
  return typeof value === 'number' && !Number.isInteger(value) && new Big(value).c.length > 15;
}

const exactly = (result: Big): Outcome => (isInRange(result.toString()) ? exactNumber(result) : outOfRange);

const calculation = (exact: (a: Big, b: string) => Big, approximate: Arithmetic): Operation =>
  ofNumbers((a, b, isExact) => (isExact ? exactly(exact(new Big(a), b)) : (approximate(a, b) ?? outOfRange)));

export const addNumbers = calculation((a, b) => a.plus(b), arithmetic.add);
export const subtractNumbers = calculation((a, b) => a.minus(b), arithmetic.subtract);
export const multiplyNumbers = calculation((a, b) => a.times(b), arithmetic.multiply);

export const divide = ofNumbers((a, b, isExact) => {
  if (Number(b) === 0) return byZero;
  const quotient = isExact ? new Big(a).div(b) : undefined;
  return quotient?.times(b).eq(a) ? exactly(quotient) : (arithmetic.divide(a, b) ?? outOfRange);
});

/** As in Python, the remainder has the sign of the divisor. */
function remainderOf(a: string, b: string): Big {
  const remainder = new Big(a).mod(b);
  return remainder.eq(0) || remainder.lt(0) === Number(b) < 0 ? remainder : remainder.plus(b);
}

export const modulo = ofNumbers((a, b) => (Number(b) === 0 ? byZero : exactly(remainderOf(a, b))));

export const floorDivide = ofNumbers((a, b) =>
  Number(b) === 0 ? byZero : exactly(new Big(a).minus(remainderOf(a, b)).div(b)),
);

export const negate = ofNumber((digits) => exactNumber(new Big(digits).neg()));

/** As in Python, a number loses its fraction, while text must spell an integer. */
export const int = ofNumber((digits, operand) =>
  isNumeric(dataOfOperand(operand)) || /^-?\d+$/.test(digits) ? truncated(digits) : notA('a whole number', operand),
);

/** A count or a position. */
export function integerIn(operand: Operand): number | Failure {
  const number = Number(digitsIn(operand));
  return Number.isInteger(number) ? number : notA('a whole number', operand);
}

/** As in Python, a half goes to the even neighbour. */
export function round(operand: Operand, placesOperand: Operand = 0): Outcome {
  const digits = digitsIn(operand);
  if (digits === undefined) return noNumber(operand);
  const places = integerIn(placesOperand);
  if (places instanceof Failure) return places;
  return exactly(new Big(digits).round(Math.max(-mostPlaces, Math.min(places, mostPlaces)), Big.roundHalfEven));
}

/** The values that `min`, `max` or `sum` is given, one by one or in lists, less the blanks. */
export function valuesAmong(operands: readonly Operand[]): Operand[] | Failure {
  const values = operands.flatMap((operand): Operand[] => {
    const data = dataOfOperand(operand);
    return Array.isArray(data) ? data : [operand];
  });
  const [only] = operands;
  if (operands.length > 1 || only === undefined || Array.isArray(dataOfOperand(only))) {
    return values.filter((value) => !isBlankOperand(dataOfOperand(value)));
  }
  // Whoever writes `sum(ms)` most likely wants the sum of a column, and must not get each row's own value.
  return notA('a list', only, '; the setting summary works on a whole column');
}

export function sum(...operands: Operand[]): Outcome {
  const values = valuesAmong(operands);
  if (values instanceof Failure) return values;
  if (values.length === 0 && operands.length > 1) return blankOperand;
  let total: Outcome = 0;
  for (const value of values) {
    total = addNumbers(total, value);
    if (total instanceof Failure) break;
  }
  return total;
}
