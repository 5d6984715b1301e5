import { type Data, holds, isNumeric } from '../../formats/core/data.js';
import { composed, numberOf, textOf } from '../values/cell-values.js';
import { compareDecimals } from '../values/decimals.js';
import { plainReading, type Reading } from '../values/reading.js';

/** A column's value in an expression. It keeps its text for `.startswith`, and its column's reading for `<` and `+`. */
export class Cell {
  constructor(
    readonly data: Data,
    readonly reading: Reading,
  ) {}
}

export type Operand = Data | Cell;

/** What a column's name stands for in an expression. */
export function operandOf(value: Data | undefined, reading: Reading): Operand {
  if (reading.kind === 'list') return [...reading.elementsOf(value)];
  return new Cell(value ?? null, reading);
}

export const dataOf = (operand: Operand): Data => (operand instanceof Cell ? operand.data : operand);

/** The operand's text, with its letters composed. */
export const textIn = (operand: Operand): string => composed(textOf(dataOf(operand)));

/** The operand as a number in JSON's spelling. Cells are text, so text that spells a number serves as one. */
export function digitsIn(operand: Operand): string | undefined {
  if (operand instanceof Cell) return operand.reading.digitsOf(operand.data);
  const isInDoubt = typeof operand === 'string' && Number.isNaN(numberOf(operand.trim()));
  return isInDoubt ? undefined : plainReading.digitsOf(operand);
}

/** Whether the operand is from a column of numbers or of dates. */
const hasScale = (operand: Operand): operand is Cell =>
  operand instanceof Cell && (operand.reading.kind === 'number' || operand.reading.kind === 'date');

/** Compares two operands. The result is NaN for a blank, and between a number or a date and other text. */
export function order(a: Operand, b: Operand): number {
  if (!hasScale(a) && hasScale(b)) return -order(b, a);
  if (hasScale(a) && !(b instanceof Cell)) return a.reading.boundOf(b)?.compare(a.data) ?? Number.NaN;
  if (hasScale(a) && b instanceof Cell && a.reading.kind === 'date') {
    return a.reading.measure(a.data) - b.reading.as('date').measure(b.data);
  }
  const [first, second] = [digitsIn(a), digitsIn(b)];
  if (first !== undefined && second !== undefined) return compareDecimals(first, second);
  if (hasScale(a) || typeof dataOf(a) !== 'string' || typeof dataOf(b) !== 'string') return Number.NaN;
  const [left, right] = [textIn(a), textIn(b)];
  if (left === '' || right === '') return Number.NaN;
  return left < right ? -1 : Number(left > right);
}

export function equals(a: Operand, b: Operand): boolean {
  const [left, right] = [dataOf(a), dataOf(b)];
  if (isNumeric(left) || isNumeric(right)) return order(a, b) === 0 || textIn(a) === textIn(b);
  if (typeof left === 'boolean' || typeof right === 'boolean') {
    return textOf(left).toLowerCase() === textOf(right).toLowerCase();
  }
  if (isBlank(left) || isBlank(right)) return isBlank(left) && isBlank(right);
  if (typeof left !== 'string' || typeof right !== 'string') return holds(left, right);
  if (hasScale(a) && hasScale(b)) return textIn(a) === textIn(b) || a.reading.keyOf(left) === b.reading.keyOf(right);
  if (hasScale(a)) return a.reading.equalTo(right)(left);
  return hasScale(b) ? b.reading.equalTo(left)(right) : composed(left) === composed(right);
}

const isBlank = (value: Data): boolean => plainReading.isBlank(value);
