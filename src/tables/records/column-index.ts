import type { Data, DataRecord } from '../../formats/core/data.js';
import { GuardedTimeSlice } from '../../memory/heap-guard.js';
import { sizeOfText } from '../../memory/sizes.js';
import { composed, fold, textOf, valueIn } from '../values/cell-values.js';
import type { Reading } from '../values/reading.js';
import { InvertedIndex } from './inverted-index.js';
import { Measures } from './measures.js';
import { spliceOne } from './splice-one.js';

/** One value, read once in the ways that filters and sorts need. */
export class IndexedValue {
  /** Its letters are composed. */
  readonly text: string;
  #folded: string | undefined;

  constructor(readonly value: Data | undefined) {
    this.text = composed(textOf(value));
  }

  get folded(): string {
    this.#folded ??= fold(this.text);
    return this.#folded;
  }
}

const blank = new IndexedValue(undefined);

/** The estimated size of a cell and its entries in a list and a map. */
const bytesPerCell = 130;
const bytesPerCode = 10;
const mostReadings = 4;
const mostOrders = 4;

/** A column as its distinct values and a code for each record, so that a filter judges each value once. */
export class ColumnIndex {
  /** The distinct values. This list only grows, so a code keeps its meaning. */
  readonly cells: IndexedValue[] = [];
  /** For each record, the place of its value in `cells`. */
  readonly codes: number[] = [];
  /** The codes of strings and numbers, and those of other values by their text. */
  readonly #plain = new Map<string | number, number>();
  readonly #others = new Map<string | number, number>();
  /** By the id of the reading. Tables that share a source may read its columns differently. */
  readonly #measures = new Map<string, Measures>();
  /** By the order that each follows. */
  readonly #inverted = new Map<Int32Array, InvertedIndex>();
  #textBytes = 0;

  constructor(private readonly column: string) {}

  /** The estimated size. Each text counts once, for the copy that folding its case may make. */
  get bytes(): number {
    const entries = this.codes.length + this.cells.length * this.#measures.size;
    let bytes = this.cells.length * bytesPerCell + entries * bytesPerCode + this.#textBytes;
    for (const inverted of this.#inverted.values()) bytes += inverted.bytes;
    return bytes;
  }

  /** The most that a sort by this column keeps: a rank for each value, which may be as long as its text. */
  get rankBytes(): number {
    return this.cells.length * bytesPerCode + this.#textBytes;
  }

  /** Indexes all records, and yields to other work now and then. */
  async fill(records: readonly { readonly data: DataRecord }[]): Promise<void> {
    const timeSlice = new GuardedTimeSlice();
    for (const { data } of records) {
      this.codes.push(this.#codeIn(data));
      if (this.codes.length % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
    }
  }

  /** Follows the insertion, replacement or removal of one record. */
  splice(position: number, removed: 0 | 1, data: DataRecord | undefined): void {
    spliceOne(this.codes, position, removed, data && this.#codeIn(data));
    this.#inverted.clear();
  }

  /**
   * The positions of the records that have one value. The caller must not change the array.
   * @param order the positions of all records, in the order that the answer keeps
   */
  positionsWith(code: number, order: Int32Array): Int32Array {
    let inverted = this.#inverted.get(order);
    if (!inverted) {
      if (this.#inverted.size >= mostOrders) this.#inverted.clear();
      inverted = new InvertedIndex(order, this.codes, this.cells.length);
      this.#inverted.set(order, inverted);
    }
    return inverted.positionsWith(code);
  }

  /** The code of a record's value. */
  #codeIn(data: DataRecord): number {
    const value = valueIn(data, this.column);
    const isPlain = typeof value === 'string' || typeof value === 'number';
    const codeByKey = isPlain ? this.#plain : this.#others;
    const key = isPlain ? value : textOf(value);
    let code = codeByKey.get(key);
    if (code === undefined) {
      const cell = new IndexedValue(value);
      code = this.cells.push(cell) - 1;
      codeByKey.set(key, code);
      this.#textBytes += sizeOfText(cell.text);
    }
    return code;
  }

  measuresFor(reading: Reading): Measures {
    const { id } = reading;
    let measures = this.#measures.get(id);
    if (!measures) {
      if (this.#measures.size >= mostReadings) this.#measures.clear();
      measures = new Measures(this.cells, reading);
      this.#measures.set(id, measures);
    }
    return measures;
  }

  cellAt(position: number): IndexedValue {
    return this.cells[this.codes[position] ?? -1] ?? blank;
  }

  /** Whether edits have left more unused values than are worth keeping. */
  get hasManyUnusedValues(): boolean {
    return this.cells.length > 2 * this.codes.length + 100;
  }
}
