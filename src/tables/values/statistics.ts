/* Figures over numbers that are given by their digits. They use exact arithmetic, and round only at the end. */

import Big from 'big.js';
import type { LosslessNumber } from 'lossless-json';
import { exactNumber, roundedNumber } from './decimals.js';

/**
 * The number that lies this far along a sorted list, interpolated between its two neighbours, as in
 * SQL's `percentile_cont`. It is null for an empty list.
 * @param digitsAt gives the number at a rank, from 0 for the least
 */
export function percentile(
  percent: number,
  count: number,
  digitsAt: (rank: number) => string,
): number | LosslessNumber | null {
  if (count === 0) return null;
  const hundredths = (count - 1) * percent;
  const rank = Math.floor(hundredths / 100);
  const below = new Big(digitsAt(rank));
  const fraction = (hundredths % 100) / 100;
  if (fraction === 0) return exactNumber(below);
  const gap = new Big(digitsAt(rank + 1)).minus(below);
  return exactNumber(below.plus(gap.times(fraction)));
}

/** The standard deviation of a sample. Its sums are exact, so large numbers that differ little lose nothing. */
export class StandardDeviation {
  #count = 0;
  #sum = new Big(0);
  #sumOfSquares = new Big(0);

  add(value: string | number): void {
    const number = new Big(value);
    this.#count += 1;
    this.#sum = this.#sum.plus(number);
    this.#sumOfSquares = this.#sumOfSquares.plus(number.times(number));
  }

  /** Null for fewer than two numbers. */
  get value(): number | null {
    const count = this.#count;
    if (count < 2) return null;
    const spread = this.#sumOfSquares.times(count).minus(this.#sum.times(this.#sum));
    // A square may lie outside the range of a double, so its power of ten is set aside until the root is taken.
    const exponent = Math.trunc(spread.e / 2);
    const variance = spread.times(`1e${-2 * exponent}`).toNumber() / (count * (count - 1));
    return roundedNumber(Math.sqrt(variance) * Number(`1e${exponent}`));
  }
}
