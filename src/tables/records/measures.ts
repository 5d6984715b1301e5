import type { Data } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import type { Reading } from '../values/reading.js';

/** The `measure` that one reading gives to each distinct value of a column, by its code in the column's index. */
export class Measures {
  readonly list: number[] = [];
  /** Whether some value is neither blank nor readable. No record may have that value any longer. */
  hasUnread = false;

  /** @param values the index's values, to which edits add */
  constructor(
    private readonly values: readonly (Data | undefined)[],
    private readonly reading: Reading,
  ) {}

  /** Reads the values that are new since the last call, and yields to other work now and then. */
  async fill(): Promise<void> {
    if (this.list.length === this.values.length) return;
    const timeSlice = new TimeSlice();
    while (this.list.length < this.values.length) {
      this.at(Math.min(this.list.length + 256, this.values.length - 1));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  at(code: number): number {
    while (this.list.length <= code) {
      const value = this.values[this.list.length];
      const measure = this.reading.measure(value);
      if (Number.isNaN(measure) && !this.reading.isBlank(value)) this.hasUnread = true;
      this.list.push(measure);
    }
    return this.list[code] as number;
  }
}
