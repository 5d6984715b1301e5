import type { Data, DataRecord } from '../../formats/core/data.js';
import { GuardedTimeSlice } from '../../memory/heap-guard.js';
import { KeyTable } from '../../memory/key-table.js';
import { sizeOfText } from '../../memory/sizes.js';
import { composed, fold, textOf, valueIn } from '../values/cell-values.js';
import type { Reading } from '../values/reading.js';
import { InvertedIndex } from './inverted-index.js';
import { Measures } from './measures.js';
import { spliceOne } from './splice-one.js';

/** The forms of a column's distinct values that filters and sorts need, by code. Each is made when first asked for. */
interface Forms {
  readonly texts: (string | undefined)[];
  readonly folded: (string | undefined)[];
}

/** One value of a column. It is made for each use, since a column may have as many values as records. */
export class IndexedValue {
  constructor(
    readonly value: Data | undefined,
    private readonly code: number,
    private readonly forms: Forms,
  ) {}

  /** Its letters are composed. */
  get text(): string {
    const { texts } = this.forms;
    return texts[this.code] ?? keep(texts, this.code, composed(textOf(this.value)));
  }

  get folded(): string {
    const { folded } = this.forms;
    return folded[this.code] ?? keep(folded, this.code, fold(this.text));
  }
}

/** Leaves no holes in the list, which would make V8 store it as a hash table. */
function keep(forms: (string | undefined)[], code: number, form: string): string {
  while (forms.length < code) forms.push(undefined);
  forms[code] = form;
  return form;
}

const blank = new IndexedValue(undefined, 0, { texts: [], folded: [] });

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
  readonly codes: number[] = [];
  /** The codes of strings. */
  readonly #strings = new KeyTable((code) => this.values[code] as string);
  /** The codes of numbers, and those of other values by their text. */
  readonly #others = new Map<string | number, number>();
  /** By the id of the reading. Tables that share a source may read its columns differently. */
  readonly #measures = new Map<string, Measures>();
  /** By the order that each follows. */
  readonly #inverted = new Map<Int32Array, InvertedIndex>();
  readonly #forms: Forms = { texts: [], folded: [] };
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
      inverted = new InvertedIndex(order, this.codes, this.values.length);
      this.#inverted.set(order, inverted);
    }
    return inverted.positionsWith(code);
  }

  /** The code of a record's value. */
  #codeIn(data: DataRecord): number {
    const value = valueIn(data, this.column);
    const next = this.values.length;
    if (typeof value === 'string') return this.#strings.add(value, next) ?? this.#addValue(value, value);
    const key = typeof value === 'number' ? value : textOf(value);
    const code = this.#others.get(key);
    if (code !== undefined) return code;
    this.#others.set(key, next);
    return this.#addValue(value, typeof key === 'string' ? key : '');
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
    return new IndexedValue(this.values[code], code, this.#forms);
  }

  /** Whether edits have left more unused values than are worth keeping. */
  get hasManyUnusedValues(): boolean {
    return this.values.length > 2 * this.codes.length + 100;
  }
}
