import { type Data, holds, isNumeric } from '../../formats/core/data.js';
import { composed, numberOf, textOf } from '../values/cell-values.js';
import { compareToPeriod, type Period } from '../values/dates.js';
import { compareDecimals, exactNumber } from '../values/decimals.js';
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

export const dataOfOperand = (operand: Operand): Data => (operand instanceof Cell ? operand.data : operand);

export const dayMs = 86_400_000;

/** A day, a month or a moment in ISO 8601. */
export function isoTextOf({ start, end }: Period): string {
  const moment = new Date(start).toISOString();
  if (end === start) return moment.replace('.000Z', 'Z');
  return moment.slice(0, end - start > dayMs ? 'YYYY-MM'.length : 'YYYY-MM-DD'.length);
}

/** The operand as data that means the same without its column: `4,50 €` is 4.5, and `31/03/2024` is `2024-03-31`. */
export function plainValueOf(operand: Operand): Data {
  if (!(operand instanceof Cell)) return operand;
  const { data, reading } = operand;
  const period = reading.kind === 'date' ? reading.periodOf(data) : undefined;
  if (period) return isoTextOf(period);
  const digits = reading.kind === 'number' ? reading.digitsOf(data) : undefined;
  if (digits === undefined) return data;
  // Text such as `007` or `1.10` stays as it is where the column tells it from 7 or 1.1.
  const number = exactNumber(digits);
  return reading.keyOf(data) === String(number) ? number : data;
}

/** The operand's text, with its letters composed. */
export const textOfOperand = (operand: Operand): string => composed(textOf(dataOfOperand(operand)));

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
    return orderOfPeriods(a.reading.periodOf(a.data), b.reading.periodOf(b.data));
  }
  const [first, second] = [digitsIn(a), digitsIn(b)];
  if (first !== undefined && second !== undefined) return compareDecimals(first, second);
  if (hasScale(a) || typeof dataOfOperand(a) !== 'string' || typeof dataOfOperand(b) !== 'string') return Number.NaN;
  const [left, right] = [textOfOperand(a), textOfOperand(b)];
  if (left === '' || right === '') return Number.NaN;
  return left < right ? -1 : Number(left > right);
}

/** A moment is neither before nor after the day that it falls in. */
function orderOfPeriods(a: Period | undefined, b: Period | undefined): number {
  if (!a || !b) return Number.NaN;
  return a.end - a.start > b.end - b.start ? -compareToPeriod(b.start, a) : compareToPeriod(a.start, b);
}

/** Whether a cell and a value are two names of one referred row. */
const isSynonym = (operand: Operand, other: Data): boolean =>
  operand instanceof Cell &&
  operand.reading.synonymsStamp !== undefined &&
  operand.reading.keyOf(operand.data) === operand.reading.keyOf(other);

export function equals(a: Operand, b: Operand): boolean {
  const [left, right] = [dataOfOperand(a), dataOfOperand(b)];
  if (isSynonym(a, right) || isSynonym(b, left)) return true;
  if (isNumeric(left) || isNumeric(right)) return order(a, b) === 0 || textOfOperand(a) === textOfOperand(b);
  if (typeof left === 'boolean' || typeof right === 'boolean') {
    return textOf(left).toLowerCase() === textOf(right).toLowerCase();
  }
  if (isBlankOperand(left) || isBlankOperand(right)) return isBlankOperand(left) && isBlankOperand(right);
  if (typeof left !== 'string' || typeof right !== 'string') return holds(left, right);
  if (hasScale(a) && hasScale(b) && a.reading.kind === 'date' && order(a, b) === 0) return true;
  if (hasScale(a) && hasScale(b))
    return textOfOperand(a) === textOfOperand(b) || a.reading.keyOf(left) === b.reading.keyOf(right);
  if (hasScale(a)) return a.reading.equalTo(right)(left);
  return hasScale(b) ? b.reading.equalTo(left)(right) : composed(left) === composed(right);
}

export const isBlankOperand = (value: Data): boolean => plainReading.isBlank(value);
