import type { Data, DataRecord } from '../../formats/core/data.js';
import { GuardedTimeSlice } from '../../memory/heap-guard.js';
import { KeyTable } from '../../memory/key-table.js';
import { sizeOfText } from '../../memory/sizes.js';
import { composed, fold, textOf, valueIn } from '../values/cell-values.js';
import type { Reading } from '../values/reading.js';
import { InvertedIndex } from './inverted-index.js';
import { Measures } from './measures.js';
import { spliceOne } from './splice-one.js';

/** A column's distinct values, and the forms of them that filters and sorts have asked for, by code. */
interface Forms {
  readonly values: readonly (Data | undefined)[];
  texts?: (string | undefined)[];
  folded?: (string | undefined)[];
}

/** One value of a column. It is made for each use, since a column may have as many values as records. */
export class IndexedValue {
  constructor(
    private readonly forms: Forms,
    private readonly code: number,
  ) {}

  get value(): Data | undefined {
    return this.forms.values[this.code];
  }

  /** Its letters are composed. */
  get text(): string {
    const { forms, code } = this;
    forms.texts ??= new Array(forms.values.length);
    forms.texts[code] ??= composed(textOf(this.value));
    return forms.texts[code];
  }

  get folded(): string {
    const { forms, code } = this;
    forms.folded ??= new Array(forms.values.length);
    forms.folded[code] ??= fold(composed(textOf(this.value)));
    return forms.folded[code];
  }
}

const blank = new IndexedValue({ values: [undefined] }, 0);

/** The estimated size of a distinct value's entries in lists and a table. */
const bytesPerCell = 80;
const bytesPerCode = 10;
const mostReadings = 4;
const mostOrders = 4;

/** A column as its distinct values and a code for each record, so that a filter judges each value once. */
export class ColumnIndex {
  /** The distinct values. This list only grows, so a code keeps its meaning. */
  readonly values: (Data | undefined)[] = [];
  /** For each record, the place of its value in `values`. */
  codes: number[] = [];
  /** The codes of strings and numbers, and those of other values by their text. */
  readonly #plain = new KeyTable((code) => this.values[code] as string | number);
  readonly #others = new Map<string, number>();
  /** By the id of the reading. Tables that share a source may read its columns differently. */
  readonly #measures = new Map<string, Measures>();
  /** By the order that each follows. */
  readonly #inverted = new Map<Int32Array, InvertedIndex>();
  readonly #forms: Forms = { values: this.values };
  #textBytes = 0;

  constructor(private readonly column: string) {}

  /** The estimated size. Each text counts once, for the copy that folding its case may make. */
  get bytes(): number {
    const entries = this.codes.length + this.values.length * this.#measures.size;
    let bytes = this.values.length * bytesPerCell + entries * bytesPerCode + this.#textBytes;
    for (const inverted of this.#inverted.values()) bytes += inverted.bytes;
    return bytes;
  }

  /** The most that a sort by this column keeps: a rank for each value, which may be as long as its text. */
  get rankBytes(): number {
    return this.values.length * bytesPerCode + this.#textBytes;
  }

  /** Indexes all records, and yields to other work now and then. */
  async fill(records: readonly { readonly data: DataRecord }[]): Promise<void> {
    const timeSlice = new GuardedTimeSlice();
    // A list that grows leaves twice its size in garbage.
    this.codes = new Array<number>(records.length);
    this.#plain.expectedSize = records.length;
    for (let position = 0; position < records.length; position += 1) {
      this.codes[position] = this.#codeIn((records[position] as (typeof records)[number]).data);
      if (position % 256 === 255 && timeSlice.isUsedUp) await timeSlice.yield();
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
      inverted = new InvertedIndex(order, this.codes, this.values.length);
      this.#inverted.set(order, inverted);
    }
    return inverted.positionsWith(code);
  }

  /** The code of a record's value. */
  #codeIn(data: DataRecord): number {
    const value = valueIn(data, this.column);
    const next = this.values.length;
    if (typeof value === 'string' || typeof value === 'number') {
      return this.#plain.add(value, next) ?? this.#addValue(value, typeof value === 'string' ? value : '');
    }
    const text = textOf(value);
    const code = this.#others.get(text);
    if (code !== undefined) return code;
    this.#others.set(text, next);
    return this.#addValue(value, text);
  }

  #addValue(value: Data | undefined, text: string): number {
    this.#textBytes += sizeOfText(text);
    return this.values.push(value) - 1;
  }

  measuresFor(reading: Reading): Measures {
    const { id } = reading;
    let measures = this.#measures.get(id);
    if (!measures) {
      if (this.#measures.size >= mostReadings) this.#measures.clear();
      measures = new Measures(this.values, reading);
      this.#measures.set(id, measures);
    }
    return measures;
  }

  cellAt(position: number): IndexedValue {
    const code = this.codes[position];
    return code === undefined ? blank : this.cellOf(code);
  }

  cellOf(code: number): IndexedValue {
    return new IndexedValue(this.#forms, code);
  }

  /** Whether edits have left more unused values than are worth keeping. */
  get hasManyUnusedValues(): boolean {
    return this.values.length > 2 * this.codes.length + 100;
  }
}
