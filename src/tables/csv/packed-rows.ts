import type { Sequence } from '../../sequence.js';

export interface CsvRow {
  /** Where the row starts, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether it ended before the header did. */
  readonly isShort?: boolean;
}

type PackedRow = readonly [line: number, cells: readonly string[]];

const rowsPerBlock = 256;

/**
 * Rows that are kept as blocks of JSON. As objects and strings, short rows would take eight times the size of their text.
 * Reading them in order unpacks each block once.
 */
export class PackedRows implements Sequence<CsvRow> {
  readonly #blocks: string[] = [];
  /** The rows that do not fill a block yet. */
  #rest: PackedRow[] = [];
  #unpacked: { block: number; rows: readonly PackedRow[] } | undefined;

  get length(): number {
    return this.#blocks.length * rowsPerBlock + this.#rest.length;
  }

  push({ line, cells }: CsvRow): void {
    if (this.#rest.push([line, cells]) < rowsPerBlock) return;
    this.#blocks.push(JSON.stringify(this.#rest));
    this.#rest = [];
  }

  at(index: number): CsvRow | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const [line, cells] = this.#rowsOf(Math.floor(index / rowsPerBlock))[index % rowsPerBlock] as PackedRow;
    return { line, cells };
  }

  *[Symbol.iterator](): Iterator<CsvRow> {
    for (let index = 0; index < this.length; index += 1) yield this.at(index) as CsvRow;
  }

  #rowsOf(block: number): readonly PackedRow[] {
    const json = this.#blocks[block];
    if (json === undefined) return this.#rest;
    if (this.#unpacked?.block !== block) this.#unpacked = { block, rows: JSON.parse(json) };
    return this.#unpacked.rows;
  }
}
