import { isNumeric, isRecord } from '../../formats/core/data.js';
import { composed } from '../values/cell-values.js';
import { type Arithmetic, arithmetic, exactNumber, truncated } from '../values/decimals.js';
import { dataOf, digitsIn, equals, type Operand, order, textIn } from './operand.js';

/** Gives `undefined` where Python would raise, as for `int("n/a")`. The whole expression then matches nothing. */
export type Operation = (...operands: Operand[]) => Operand | undefined;

export function isTrue(operand: Operand | undefined): boolean {
  const value = operand === undefined ? null : dataOf(operand);
  if (isNumeric(value)) return Number(value.toString()) !== 0;
  if (Array.isArray(value)) return value.length > 0;
  return isRecord(value) ? Object.keys(value).length > 0 : Boolean(value);
}

/** The operations that pass over a value which is no number, and those that pass over one which has no order. */
export const numericOperations = new Set<Operation>();
export const orderingOperations = new Set<Operation>();

function ordered(accepts: (difference: number) => boolean): Operation {
  const operation: Operation = (a, b) => {
    const difference = order(a, b);
    return Number.isNaN(difference) ? undefined : accepts(difference);
  };
  orderingOperations.add(operation);
  return operation;
}

function ofNumber(calculate: (digits: string, operand: Operand) => Operand | undefined): Operation {
  const operation: Operation = (operand) => {
    const digits = digitsIn(operand);
    return digits === undefined ? undefined : calculate(digits, operand);
  };
  numericOperations.add(operation);
  return operation;
}

function ofNumbers(calculate: Arithmetic): Operation {
  const operation: Operation = (a, b) => {
    const [first, second] = [digitsIn(a), digitsIn(b)];
    return first === undefined || second === undefined ? undefined : calculate(first, second);
  };
  numericOperations.add(operation);
  return operation;
}

function isIn(part: Operand, container: Operand): boolean {
  const whole = dataOf(container);
  if (Array.isArray(whole)) return whole.some((element) => equals(part, element));
  if (isRecord(whole)) return Object.keys(whole).some((key) => composed(key) === textIn(part));
  return textIn(whole).includes(textIn(part));
}

/** As in Python, a number loses its fraction, while text must spell an integer. */
const int = ofNumber((digits, operand) =>
  isNumeric(dataOf(operand)) || /^-?\d+$/.test(digits) ? truncated(digits) : undefined,
);

function len(operand: Operand): number {
  const value = dataOf(operand);
  if (Array.isArray(value)) return value.length;
  return isRecord(value) ? Object.keys(value).length : [...textIn(value)].length;
}

function eachText(operand: Operand): string[] {
  const value = dataOf(operand);
  return Array.isArray(value) ? value.map(textIn) : [textIn(value)];
}

const operationTable = (entries: Record<string, Operation>): ReadonlyMap<string, Operation> =>
  new Map(Object.entries(entries));

/** All that an expression can do. A function's `length` is the number of operands that it takes. */
export const operations = {
  not: ((value) => !isTrue(value)) as Operation,
  list: ((...elements) => elements.map(dataOf)) as Operation,
  comparisons: operationTable({
    '==': equals,
    '=': equals,
    '!=': (a, b) => !equals(a, b),
    '<>': (a, b) => !equals(a, b),
    '<': ordered((difference) => difference < 0),
    '<=': ordered((difference) => difference <= 0),
    '>': ordered((difference) => difference > 0),
    '>=': ordered((difference) => difference >= 0),
    in: isIn,
    'not in': (part, whole) => !isIn(part, whole),
  }),
  sums: operationTable({ '+': ofNumbers(arithmetic.add), '-': ofNumbers(arithmetic.subtract) }),
  products: operationTable({
    '*': ofNumbers(arithmetic.multiply),
    '/': ofNumbers(arithmetic.divide),
    '%': ofNumbers(arithmetic.modulo),
  }),
  signs: operationTable({ '+': ofNumber(exactNumber), '-': ofNumber((digits) => arithmetic.subtract('0', digits)) }),
  functions: operationTable({
    int,
    float: ofNumber(Number),
    len,
    str: textIn,
    abs: ofNumber((digits) => exactNumber(digits.replace(/^-/, ''))),
  }),
  methods: operationTable({
    startswith: (value, starts) => eachText(starts).some((start) => textIn(value).startsWith(start)),
    endswith: (value, ends) => eachText(ends).some((end) => textIn(value).endsWith(end)),
    lower: (value) => textIn(value).toLowerCase(),
    upper: (value) => textIn(value).toUpperCase(),
    strip: (value) => textIn(value).trim(),
  }),
};
