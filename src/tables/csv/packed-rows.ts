import type { Sequence } from '../../sequence.js';

export interface CsvRow {
  /** Where the row starts, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether it ended before the header did. */
  readonly isShort?: boolean;
}

interface Block {
  /** The cells of all its rows, each followed by a NUL. */
  readonly text: string;
  /** For each row, its line and where it ends in the text. */
  readonly lines: Int32Array;
  readonly ends: Int32Array;
}

const rowsPerBlock = 1024;

/**
 * Rows that are kept as blocks of text. As objects and strings, short rows would take eight times the size of their
 * text. Every row has a cell, and no cell holds a NUL.
 */
export class PackedRows implements Sequence<CsvRow> {
  readonly #blocks: Block[] = [];
  /** The text and the line of each row that is in no block yet. */
  #texts: string[] = [];
  #lines: number[] = [];

  get length(): number {
    return this.#blocks.length * rowsPerBlock + this.#texts.length;
  }

  push({ line, cells }: CsvRow): void {
    this.#lines.push(line);
    if (this.#texts.push(cells.join('\0')) < rowsPerBlock) return;
    let end = 0;
    const ends = Int32Array.from(this.#texts, ({ length }) => {
      end += length + 1;
      return end;
    });
    this.#blocks.push({ text: [...this.#texts, ''].join('\0'), lines: Int32Array.from(this.#lines), ends });
    this.#texts = [];
    this.#lines = [];
  }

  at(index: number): CsvRow | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const block = this.#blocks[Math.floor(index / rowsPerBlock)];
    const row = index % rowsPerBlock;
    if (!block) return { line: this.#lines[row] as number, cells: (this.#texts[row] as string).split('\0') };
    const { text, lines, ends } = block;
    const cells: string[] = [];
    for (let start = row === 0 ? 0 : (ends[row - 1] as number); start < (ends[row] as number); ) {
      const end = text.indexOf('\0', start);
      cells.push(text.slice(start, end));
      start = end + 1;
    }
    return { line: lines[row] as number, cells };
  }

  *[Symbol.iterator](): Iterator<CsvRow> {
    for (let index = 0; index < this.length; index += 1) yield this.at(index) as CsvRow;
  }
}
