import { quote } from '../../errors.js';
import { isNumeric, isRecord } from '../../formats/core/data.js';
import { composed } from '../values/cell-values.js';
import { exactNumber } from '../values/decimals.js';
import { date, daysBetween, isDate, shifted, today } from './date-operations.js';
import { blankOperand, Failure, type Operation, type Outcome } from './failure.js';
import * as numbers from './number-operations.js';
import {
  Cell,
  dataOfOperand,
  digitsIn,
  equals,
  isBlankOperand,
  type Operand,
  order,
  textOfOperand,
} from './operand.js';
import * as texts from './text-operations.js';

export function isTrue(operand: Operand): boolean {
  const value = dataOfOperand(operand);
  if (isNumeric(value)) return Number(value.toString()) !== 0;
  if (Array.isArray(value)) return value.length > 0;
  return isRecord(value) ? Object.keys(value).length > 0 : Boolean(value);
}

/** The operations that pass over a value which is no number, and those that go by the kind of its column. */
export const numericOperations = new Set<Operation>();
export const orderingOperations = new Set<Operation>();

function numeric(operation: Operation): Operation {
  numericOperations.add(operation);
  return operation;
}

function ordering(operation: Operation): Operation {
  orderingOperations.add(operation);
  return operation;
}

function noOrder(a: Operand, b: Operand): Failure {
  if (isBlankOperand(dataOfOperand(a)) || isBlankOperand(dataOfOperand(b))) return blankOperand;
  // Naming the same text twice would explain nothing, so the value that is at fault is named alone.
  const unread =
    textOfOperand(a) === textOfOperand(b) ? [a, b].find((value) => Number.isNaN(order(value, value))) : undefined;
  if (unread !== undefined) {
    const kind = unread instanceof Cell ? unread.reading.kind : undefined;
    const cause = kind === 'number' || kind === 'date' ? `is not a ${kind}` : 'cannot be put in order';
    return new Failure(`${quote(textOfOperand(unread))} ${cause}`);
  }
  return new Failure(`${quote(textOfOperand(a))} cannot be compared with ${quote(textOfOperand(b))}`);
}

const ordered = (accepts: (difference: number) => boolean): Operation =>
  ordering((a, b) => {
    const difference = order(a, b);
    return Number.isNaN(difference) ? noOrder(a, b) : accepts(difference);
  });

/** Makes `max` for the sign 1, and `min` for -1. */
const extreme = (sign: 1 | -1): Operation =>
  ordering((...operands) => {
    const values = numbers.valuesAmong(operands);
    if (values instanceof Failure) return values;
    let [best] = values;
    if (best === undefined) return blankOperand;
    for (const value of values) {
      const difference = order(value, best);
      const isMixed = (digitsIn(value) === undefined) !== (digitsIn(best) === undefined);
      if (Number.isNaN(difference) || isMixed) return noOrder(value, best);
      if (sign * difference > 0) best = value;
    }
    const digits = digitsIn(best);
    return digits === undefined ? best : exactNumber(digits);
  });

const isTextCell = (operand: Operand): boolean =>
  operand instanceof Cell && operand.reading.kind === 'text' && typeof (operand.data ?? '') === 'string';

/** A number in a column that is mostly text, as one of `3` and `skipped` may be, but is not declared to be. */
const isStrayNumber = (operand: Operand): boolean =>
  operand instanceof Cell && !operand.reading.notation.isDeclared && digitsIn(operand) !== undefined;

const isNumber = (operand: Operand): boolean => !(operand instanceof Cell) && isNumeric(operand);

/** The kind of a column decides between adding and joining, so that `3 + "n/a"` is never `3n/a`. */
function add(a: Operand, b: Operand): Outcome {
  const [left, right] = [dataOfOperand(a), dataOfOperand(b)];
  if (Array.isArray(left) && Array.isArray(right)) return texts.boundedList([...left, ...right]);
  const isText = (typeof a === 'string' && !isNumber(b)) || (typeof b === 'string' && !isNumber(a));
  const areTextCells = isTextCell(a) && isTextCell(b) && !(isStrayNumber(a) && isStrayNumber(b));
  if (isText || areTextCells) return texts.concatenate(a, b);
  if (isDate(a)) return shifted(a, b, 1);
  return isDate(b) ? shifted(b, a, 1) : numbers.addNumbers(a, b);
}

function subtract(a: Operand, b: Operand): Outcome {
  if (!isDate(a) && !isDate(b)) return numbers.subtractNumbers(a, b);
  return !isDate(b) && digitsIn(b) !== undefined ? shifted(a, b, -1) : daysBetween(a, b);
}

function isIn(part: Operand, container: Operand): boolean {
  const whole = dataOfOperand(container);
  if (Array.isArray(whole)) return whole.some((element) => equals(part, element));
  if (isRecord(whole)) return Object.keys(whole).some((key) => composed(key) === textOfOperand(part));
  return textOfOperand(whole).includes(textOfOperand(part));
}

function len(operand: Operand): number {
  const value = dataOfOperand(operand);
  if (Array.isArray(value)) return value.length;
  return isRecord(value) ? Object.keys(value).length : [...textOfOperand(value)].length;
}

function eachText(operand: Operand): string[] {
  const value = dataOfOperand(operand);
  return Array.isArray(value) ? value.map(textOfOperand) : [textOfOperand(value)];
}

/** `join(tags, ", ")`. The separator may also come first, as it does in the method. */
const join = (first: Operand, second: Operand = ', '): Outcome =>
  Array.isArray(dataOfOperand(second)) ? texts.join(first, second) : texts.join(second, first);

/** The functions that look at the other rows of a series. */
export type SeriesFunction = 'previous' | 'streak' | 'is_last';

/** A function or a method. A name in place of an operation stands for one that decides itself what to evaluate. */
export interface Callable {
  readonly does: Operation | SeriesFunction | 'default';
  /** The numbers of arguments that it takes. `Infinity` is any number above the one before it. */
  readonly counts: readonly number[];
}

const takes = (counts: readonly number[], does: Callable['does']): Callable => ({ does, counts });
const tableOf = <T>(entries: Record<string, T>): ReadonlyMap<string, T> => new Map(Object.entries(entries));

/** All that an expression can do. */
export const operations = {
  not: ((value) => !isTrue(value)) as Operation,
  list: texts.list as Operation,
  element: texts.elementAt as Operation,
  slice: texts.slice as Operation,
  comparisons: tableOf<Operation>({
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
  sums: tableOf({ '+': ordering(add), '-': numeric(subtract) }),
  products: tableOf({
    '*': numeric(numbers.multiplyNumbers),
    '/': numeric(numbers.divide),
    '//': numeric(numbers.floorDivide),
    '%': numeric(numbers.modulo),
  }),
  signs: tableOf({ '+': numeric(numbers.ofNumber(exactNumber)), '-': numeric(numbers.negate) }),
  functions: tableOf({
    int: takes([1], numeric(numbers.int)),
    float: takes([1], numeric(numbers.ofNumber(Number))),
    len: takes([1], len),
    str: takes([1], textOfOperand),
    abs: takes([1], numeric(numbers.ofNumber((digits) => exactNumber(digits.replace(/^-/, ''))))),
    round: takes([1, 2], numeric(numbers.round)),
    min: takes([1, Infinity], extreme(-1)),
    max: takes([1, Infinity], extreme(1)),
    sum: takes([1, Infinity], numbers.sum),
    default: takes([2, Infinity], 'default'),
    join: takes([1, 2], join),
    date: takes([1, 3], date),
    today: takes([0], today),
    previous: takes([1], 'previous'),
    streak: takes([1], 'streak'),
    is_last: takes([0], 'is_last'),
  }),
  methods: tableOf({
    startswith: takes([1], (value, starts) => eachText(starts).some((start) => textOfOperand(value).startsWith(start))),
    endswith: takes([1], (value, ends) => eachText(ends).some((end) => textOfOperand(value).endsWith(end))),
    lower: takes([0], (value) => textOfOperand(value).toLowerCase()),
    upper: takes([0], (value) => textOfOperand(value).toUpperCase()),
    strip: takes([0, 1], texts.strip),
    split: takes([0, 1, 2], texts.split),
    replace: takes([2, 3], texts.replaceText),
    join: takes([1], texts.join),
  }),
};
