import type { Data } from '../../formats/core/data.js';
import type { Reading } from '../values/reading.js';
import type { ColumnIndex } from './column-index.js';
import type { Measures } from './measures.js';

/** A column's values under its reading, by the position of their record. `TableSchema.valuesOf` makes it. */
export class ColumnValues {
  readonly #keyByCode = new Map<number, string>();

  constructor(
    readonly name: string,
    readonly reading: Reading,
    readonly index: ColumnIndex,
    readonly measures: Measures,
  ) {}

  /** The value as it is stored. */
  valueAt(position: number): Data | undefined {
    return this.index.values[this.index.codes[position] ?? -1];
  }

  isBlankAt(position: number): boolean {
    return this.reading.isBlank(this.valueAt(position));
  }

  /** The number, or the date in milliseconds. It is NaN for a blank, for a value that is not read, and for text. */
  measureAt(position: number): number {
    return this.measures.at(this.index.codes[position] as number);
  }

  /** In a column that is read as numbers: the value in JSON's spelling, for exact arithmetic. */
  digitsAt(position: number): string | undefined {
    return this.exactAt(position)?.toString();
  }

  /** As `digitsAt`, but a number that a double holds is given as one. */
  exactAt(position: number): string | number | undefined {
    const measure = this.measureAt(position);
    if (Number.isNaN(measure)) return undefined;
    // A double keeps 15 digits, so short text need not be parsed again.
    const { text, value } = this.index.cellAt(position);
    return text.length <= 15 ? measure : this.reading.digitsOf(value);
  }

  /** Whether the value is neither blank nor one of the column's numbers or dates. */
  isPassedOverAt(position: number): boolean {
    const { kind } = this.reading;
    const hasScale = kind === 'number' || kind === 'date';
    return hasScale && Number.isNaN(this.measureAt(position)) && !this.isBlankAt(position);
  }

  /** See `Reading.keyOf`. */
  keyAt(position: number): string {
    const code = this.index.codes[position] as number;
    const key = this.#keyByCode.get(code) ?? this.reading.keyOf(this.valueAt(position));
    this.#keyByCode.set(code, key);
    return key;
  }
}
