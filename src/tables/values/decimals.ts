/* Exact arithmetic on numbers that are given by their digits, in JSON's spelling. */

import Big from 'big.js';
import type { LosslessNumber } from 'lossless-json';
import { toNumber } from '../../formats/core/data.js';

/** A double keeps this many significant digits of any decimal. */
const safeDigits = 15;

/** The number as data: a plain number where a double holds it, and otherwise one that keeps all digits. */
export function exactNumber(digits: string | Big): number | LosslessNumber {
  const exact = new Big(digits);
  const nearest = exact.toNumber();
  const fits = Number.isFinite(nearest) && exact.eq(nearest);
  // Adding 0 turns -0 into 0.
  return fits ? nearest + 0 : toNumber(exact.toFixed());
}

/** For a result that cannot be exact, such as an average: a double's last digits are noise. */
export const roundedNumber = (number: number): number | null =>
  Number.isFinite(number) ? Number(number.toPrecision(safeDigits)) : null;

/** Orders two numbers, also where they differ only in digits that a double lacks, as long ids do. */
export function compareDecimals(a: string, b: string): number {
  const difference = Number(a) - Number(b);
  return difference !== 0 || (a.length <= safeDigits && b.length <= safeDigits) ? difference : new Big(a).cmp(b);
}

/** A sum without rounding, so a ledger that balances gives 0. */
export class DecimalSum {
  /** How many numbers have been added. */
  count = 0;
  /** Integers are added as doubles for as long as that is exact, since it is many times faster. */
  #integers = 0;
  #others = new Big(0);

  /** @param value the digits, or a double that has all of them */
  add(value: string | number): void {
    this.count += 1;
    const isInteger = typeof value === 'number' && Number.isSafeInteger(value);
    if (isInteger && Number.isSafeInteger(this.#integers + value)) this.#integers += value;
    else this.#others = this.#others.plus(value);
  }

  get total(): number | LosslessNumber {
    return exactNumber(this.#others.plus(this.#integers));
  }

  /** Null if nothing has been added. */
  get average(): number | null {
    return roundedNumber(this.#others.plus(this.#integers).toNumber() / this.count);
  }
}

/** Gives undefined where the result is no number, as after a division by zero. */
export type Arithmetic = (a: string, b: string) => number | LosslessNumber | undefined;

/** Integers keep all their digits. Any other result is the nearest double. */
function resultOf(exact: Big): ReturnType<Arithmetic> {
  if (!Number.isFinite(exact.toNumber())) return undefined;
  return isInteger(exact) ? exactNumber(exact) : exact.toNumber();
}

const isInteger = ({ c: digits, e: exponent }: Big): boolean => digits.length <= exponent + 1;

/** Decimal arithmetic, in which `0.1 + 0.2` is 0.3. */
export const arithmetic = {
  add: (a, b) => resultOf(new Big(a).plus(b)),
  subtract: (a, b) => resultOf(new Big(a).minus(b)),
  multiply(a, b) {
    const product = new Big(a).times(b);
    // The rounding makes `1 / 3 * 3` come out as 1.
    return resultOf(isInteger(product) ? product : product.prec(safeDigits));
  },
  divide(a, b) {
    const quotient = Number(a) / Number(b);
    const short = roundedNumber(quotient);
    if (short === null) return undefined;
    return new Big(b).times(short).eq(a) ? short : quotient;
  },
} satisfies Record<string, Arithmetic>;

/** The number without its fraction. */
export const truncated = (digits: string): number | LosslessNumber =>
  exactNumber(new Big(digits).round(0, Big.roundDown));
