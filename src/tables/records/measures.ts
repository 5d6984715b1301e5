import type { Data } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import type { Reading } from '../values/reading.js';

/** The `measure` that one reading gives to each distinct value of a column, by its code in the column's index. */
export class Measures {
  readonly list: number[] = [];
  /** Whether some value is neither blank nor readable. No record may have that value any longer. */
  hasUnread = false;

  /** @param cells the index's values, to which edits add */
  constructor(
    private readonly cells: readonly { readonly value: Data | undefined }[],
    private readonly reading: Reading,
  ) {}

  /** Reads the values that are new since the last call, and yields to other work now and then. */
  async fill(): Promise<void> {
    if (this.list.length === this.cells.length) return;
    const timeSlice = new TimeSlice();
    while (this.list.length < this.cells.length) {
      this.at(Math.min(this.list.length + 256, this.cells.length - 1));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  at(code: number): number {
    while (this.list.length <= code) {
      const value = this.cells[this.list.length]?.value;
      const measure = this.reading.measure(value);
      if (Number.isNaN(measure) && !this.reading.isBlank(value)) this.hasUnread = true;
      this.list.push(measure);
    }
    return this.list[code] as number;
  }
}
