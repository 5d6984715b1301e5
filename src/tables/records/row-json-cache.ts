import { withKeyOrder } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import { isLazyArray } from '../../sequence.js';
import type { TableRow } from '../table-types.js';
import { keysOf } from '../values/key-order.js';
import type { TableRecord } from './table-record.js';

/** What a row takes besides its text: the objects of a buffer. */
const bytesPerRow = 280;
const bytesPerSlot = 16;

/** Keeps the JSON of the rows that queries have shown, by position. ../query/result-json.ts says why. */
export class RowJsonCache {
  #rowBytes = 0;
  /** These two lists reach only as far as the last row that was shown. */
  readonly #json: (Buffer | undefined)[] = [];
  /** The colours in each row's JSON, as text. Tables that share a source may colour its records differently. */
  readonly #colors: string[] = [];

  constructor(private readonly records: readonly TableRecord[]) {}

  /** The estimated size of all that is kept. */
  get bytes(): number {
    return this.#rowBytes + bytesPerSlot * this.#json.length;
  }

  /**
   * The JSON of the row that shows a whole record with these colours.
   * @param header the names of the columns, where the source fixes their order
   */
  get(position: number, colors: TableRow['colors'] | undefined, header?: readonly string[]): Buffer {
    const colorText = colors && Object.keys(colors).length > 0 ? JSON.stringify(colors) : '';
    const kept = this.#json[position];
    if (kept && this.#colors[position] === colorText) return kept;

    const { id, resource, version, data: fields } = this.records[position] as TableRecord;
    const data = withKeyOrder(fields, header ?? keysOf(fields));
    const text = stringifyJson({ id, resource, version, data, colors: colors ?? {} } satisfies TableRow);
    // A buffer from Node's pool would keep the whole of its 8 KB slab alive.
    const json = Buffer.allocUnsafeSlow(Buffer.byteLength(text));
    json.write(text);
    // A slot for each of so many rows would take more than all else that is kept of them.
    if (isLazyArray(this.records)) return json;
    while (this.#json.length <= position) {
      this.#json.push(undefined);
      this.#colors.push('');
    }
    this.#forget(position);
    this.#json[position] = json;
    this.#colors[position] = colorText;
    this.#rowBytes += bytesPerRow + json.length + colorText.length;
    return json;
  }

  /** Follows the insertion, replacement or removal of one record. */
  splice(position: number, removed: 0 | 1, added: 0 | 1): void {
    if (position >= this.#json.length) return;
    if (removed) this.#forget(position);
    if (removed === added) return;
    this.#json.splice(position, removed, ...(added ? [undefined] : []));
    this.#colors.splice(position, removed, ...(added ? [''] : []));
  }

  #forget(position: number): void {
    const kept = this.#json[position];
    if (kept) this.#rowBytes -= bytesPerRow + kept.length + (this.#colors[position] as string).length;
    this.#json[position] = undefined;
  }
}
