import { type Data, holds, isNumeric, isRecord, toNumber } from '../../formats/core/data.js';
import { compareDigits, numberOf, textOf } from '../values/cell-values.js';

/** Gives `undefined` where Python would raise, as for `int("n/a")`. The whole expression then matches nothing. */
export type Operation = (...operands: Data[]) => Data | undefined;

export function isTrue(value: Data | undefined): boolean {
  if (isNumeric(value)) return Number(value.toString()) !== 0;
  if (Array.isArray(value)) return value.length > 0;
  return isRecord(value) ? Object.keys(value).length > 0 : Boolean(value);
}

/** Cells are text, so text that spells a number serves as one. */
const asNumber = (value: Data): number => (typeof value === 'number' ? value : numberOf(textOf(value).trim()));

const finite = (number: number): number | undefined => (Number.isFinite(number) ? number : undefined);

function equals(a: Data, b: Data): boolean {
  if (isNumeric(a) || isNumeric(b)) return order(a, b) === 0;
  if (typeof a === 'boolean' || typeof b === 'boolean') return textOf(a).toLowerCase() === textOf(b).toLowerCase();
  return holds(a ?? '', b ?? '');
}

/** Compares two values. The result is NaN for a blank, and between a number and other text. */
function order(a: Data, b: Data): number {
  const difference = asNumber(a) - asNumber(b);
  if (!Number.isNaN(difference)) return difference || compareDigits(textOf(a), textOf(b));
  if (typeof a !== 'string' || typeof b !== 'string' || a === '' || b === '') return Number.NaN;
  return a < b ? -1 : Number(a > b);
}

const ordered =
  (accepts: (difference: number) => boolean): Operation =>
  (a, b) => {
    const difference = order(a, b);
    return Number.isNaN(difference) ? undefined : accepts(difference);
  };

function isIn(part: Data, whole: Data): boolean {
  if (Array.isArray(whole)) return whole.some((element) => equals(part, element));
  return isRecord(whole) ? Object.hasOwn(whole, textOf(part)) : textOf(whole).includes(textOf(part));
}

function int(value: Data): Data | undefined {
  const text = textOf(value).trim();
  if (/^-?[1-9]\d{15,}$/.test(text)) return toNumber(text);
  return isNumeric(value) || /^[+-]?\d+$/.test(text) ? finite(Math.trunc(Number(text))) : undefined;
}

function len(value: Data): number {
  if (Array.isArray(value)) return value.length;
  return isRecord(value) ? Object.keys(value).length : [...textOf(value)].length;
}

const arithmetic =
  (calculate: (a: number, b: number) => number): Operation =>
  (a, b) =>
    finite(calculate(asNumber(a), asNumber(b)));

const eachText = (value: Data): string[] => (Array.isArray(value) ? value.map(textOf) : [textOf(value)]);

const operationTable = (entries: Record<string, Operation>): ReadonlyMap<string, Operation> =>
  new Map(Object.entries(entries));

/** All that an expression can do. A function's `length` is the number of operands that it takes. */
export const operations = {
  not: ((value) => !isTrue(value)) as Operation,
  list: ((...elements) => elements) as Operation,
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
  sums: operationTable({ '+': arithmetic((a, b) => a + b), '-': arithmetic((a, b) => a - b) }),
  products: operationTable({
    '*': arithmetic((a, b) => a * b),
    '/': arithmetic((a, b) => a / b),
    '%': arithmetic((a, b) => a - Math.floor(a / b) * b),
  }),
  signs: operationTable({ '+': (value) => finite(asNumber(value)), '-': (value) => finite(-asNumber(value)) }),
  functions: operationTable({
    int,
    float: (value) => finite(asNumber(value)),
    len,
    str: textOf,
    abs: (value) => finite(Math.abs(asNumber(value))),
  }),
  methods: operationTable({
    startswith: (value, starts) => eachText(starts).some((start) => textOf(value).startsWith(start)),
    endswith: (value, ends) => eachText(ends).some((end) => textOf(value).endsWith(end)),
    lower: (value) => textOf(value).toLowerCase(),
    upper: (value) => textOf(value).toUpperCase(),
    strip: (value) => textOf(value).trim(),
  }),
};
