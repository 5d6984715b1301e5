import { withKeyOrder } from '../../formats/core/data.js';
import { stringifyJson } from '../../formats/data-json.js';
import type { TableRow } from '../table-types.js';
import { keysOf } from '../values/key-order.js';
import type { TableRecord } from './table-record.js';

/** What a row takes besides its text: a buffer's objects, and an entry in the map. */
const bytesPerRow = 340;

interface RowJson {
  readonly json: Buffer;
  /** Stands for the colours in `json`. Tables that share a source may colour its records differently. */
  readonly colorKey: string;
}

/** Keeps the JSON of the rows that queries have shown. ../query/result-json.ts says why. */
export class RowJsonCache {
  /** The estimated size of all that is kept. */
  bytes = 0;
  readonly #rows = new Map<TableRecord, RowJson>();

  /**
   * The JSON of the row that shows a whole record with these colours.
   * @param header the names of the columns, where the source fixes their order
   */
  get(record: TableRecord, colors: TableRow['colors'], header?: readonly string[]): Buffer {
    const colorKey = Object.keys(colors).length > 0 ? JSON.stringify(colors) : '';
    const kept = this.#rows.get(record);
    if (kept?.colorKey === colorKey) return kept.json;

    const { id, resource, version } = record;
    const data = withKeyOrder(record.data, header ?? keysOf(record.data));
    const text = stringifyJson({ id, resource, version, data, colors } satisfies TableRow);
    // A buffer from Node's pool would keep the whole of its 8 KB slab alive.
    const json = Buffer.allocUnsafeSlow(Buffer.byteLength(text));
    json.write(text);
    this.delete(record);
    this.#rows.set(record, { json, colorKey });
    this.bytes += bytesPerRow + json.length + colorKey.length;
    return json;
  }

  delete(record: TableRecord): void {
    const kept = this.#rows.get(record);
    if (!kept) return;
    this.bytes -= bytesPerRow + kept.json.length + kept.colorKey.length;
    this.#rows.delete(record);
  }
}
