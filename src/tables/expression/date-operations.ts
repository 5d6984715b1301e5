/* A date in an expression is a cell of a column of dates, or text in ISO 8601 that is read as such a cell is. */

import { isAmbiguousDate, type Period, parseDate, periodOfParts } from '../values/dates.js';
import { Reading } from '../values/reading.js';
import { Failure, notA, type Operation, type Outcome } from './failure.js';
import { integerIn, ofNumber } from './number-operations.js';
import { Cell, dataOfOperand, dayMs, isoTextOf, type Operand, textOfOperand } from './operand.js';

const isoDates = new Reading({ kind: 'date' });
const firstMoment = Date.UTC(1000, 0);
const endOfTime = Date.UTC(10_000, 0);

export const isDate = (operand: Operand): boolean => operand instanceof Cell && operand.reading.kind === 'date';

function dateOf(period: Period): Outcome {
  const isInRange = period.start >= firstMoment && period.start < endOfTime;
  return isInRange ? new Cell(isoTextOf(period), isoDates) : new Failure('A date is outside the years 1000 to 9999');
}

function dayOf(time: number): Outcome {
  const start = Math.floor(time / dayMs) * dayMs;
  return dateOf({ start, end: start + dayMs });
}

function periodIn(operand: Operand): Period | Failure {
  const period = (operand instanceof Cell ? operand.reading : isoDates).periodOf(dataOfOperand(operand));
  if (period) return period;
  const written = parseDate(textOfOperand(operand));
  const isAmbiguous = written !== undefined && isAmbiguousDate(written);
  return isAmbiguous
    ? notA('a clear date', operand, "; its field's date_format says whether the day comes first")
    : notA('a date', operand);
}

export const today: Operation = () => dayOf(Date.now());

/** `date(x)` is the day on which x falls, and `date(2024, 3, 31)` is as in Python. */
export function date(...operands: Operand[]): Outcome {
  if (operands.length === 1) {
    const period = periodIn(operands[0] as Operand);
    return period instanceof Failure ? period : dayOf(period.start);
  }
  const parts = operands.map(integerIn);
  const failure = parts.find((part) => part instanceof Failure);
  if (failure) return failure;
  const [year = '', month, day] = parts.map(String);
  const period = periodOfParts({ year: year.padStart(4, '0'), month, day });
  return period ? dateOf(period) : new Failure(`The calendar has no day ${parts.join('-')}`);
}

/** The days from `b` to `a`, with a fraction where they have times of day. */
export function daysBetween(a: Operand, b: Operand): Outcome {
  const [later, earlier] = [periodIn(a), periodIn(b)];
  if (later instanceof Failure) return later;
  return earlier instanceof Failure ? earlier : (later.start - earlier.start) / dayMs;
}

/** The date that is some days later, or earlier if `direction` is -1. */
export function shifted(from: Operand, days: Operand, direction: 1 | -1): Outcome {
  const period = periodIn(from);
  if (period instanceof Failure) return period;
  return ofNumber((digits) => {
    const start = period.start + Math.round(direction * Number(digits) * dayMs);
    const isDay = period.end > period.start && start % dayMs === 0;
    return dateOf({ start, end: isDay ? start + dayMs : start });
  })(days);
}
