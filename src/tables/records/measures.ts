import type { Data } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import type { Reading } from '../values/reading.js';

/** The `measure` that one reading gives to each distinct value of a column, by its code in the column's index. */
export class Measures {
  /** It may be longer than the values, and is replaced when they outgrow it. */
  list: Float64Array;
  /** Whether some value is neither blank nor readable. No record may have that value any longer. */
  hasUnread = false;
  #count = 0;

  /** @param values the index's values, to which edits add */
  constructor(
    private readonly values: readonly (Data | undefined)[],
    private readonly reading: Reading,
  ) {
    this.list = new Float64Array(values.length);
  }

  /** Reads the values that are new since the last call, and yields to other work now and then. */
  async fill(): Promise<void> {
    if (this.#count === this.values.length) return;
    const timeSlice = new TimeSlice();
    while (this.#count < this.values.length) {
      this.at(Math.min(this.#count + 256, this.values.length - 1));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  at(code: number): number {
    if (code >= this.list.length) {
      const longer = new Float64Array(Math.ceil(1.25 * (code + 1)));
      longer.set(this.list);
      this.list = longer;
    }
    while (this.#count <= code) {
      const value = this.values[this.#count];
      const measure = this.reading.measure(value);
      if (Number.isNaN(measure) && !this.reading.isBlank(value)) this.hasUnread = true;
      this.list[this.#count] = measure;
      this.#count += 1;
    }
    return this.list[code] as number;
  }
}
