import { finish, type Steps } from '../core/chunks/steps.js';
import type { CellGrid, Column, Columns } from '../core/node.js';
import { insertAt, type Range, replace, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { type KeyAt, KeyIndex, rowsPerStep } from '../grid/key-index.js';
import type { CsvRowNode } from './csv-row.js';
import { type CsvSheet, cellToken } from './sheet.js';
import type { CsvCell } from './split-row.js';

/** The values of one column in one string, since they differ from the page's text by their quotes and guards. */
class ColumnValues {
  private constructor(
    private readonly text: string,
    private readonly keyAt: KeyAt,
    private readonly index: KeyIndex,
  ) {}

  static *read(rowCount: number, valueAt: (row: number) => string): Steps<ColumnValues> {
    const ends = new Int32Array(rowCount);
    let text = '';
    for (let from = 0; from < rowCount; from += rowsPerStep) {
      const values = Array.from({ length: Math.min(rowsPerStep, rowCount - from) }, (_, at) => valueAt(from + at));
      for (const [at, { length }] of values.entries()) ends[from + at] = (ends[from + at - 1] ?? 0) + length;
      text += values.join('');
      yield;
    }
    const keyAt = rangesEndingAt(ends);
    return new ColumnValues(text, keyAt, yield* KeyIndex.build(text, rowCount, keyAt));
  }

  get isUnique(): boolean {
    return this.index.isUnique;
  }

  rowsWith(value: string): number[] {
    return this.index.rowsWith(value, this.text, this.keyAt);
  }
}

/** An index outlives its page, so this function is made where it can hold on to nothing else. */
const rangesEndingAt =
  (ends: Int32Array): KeyAt =>
  (row) => ({ start: ends[row - 1] ?? 0, end: ends[row] ?? 0 });

/** A table seen by column: look-ups, and the edits that touch every row. */
export class CsvColumns implements Columns {
  readonly list: readonly Column[];
  readonly #indexes = new Map<number, ColumnValues>();

  /** @param row gives a row by position, and the header for -1 */
  constructor(
    private readonly sheet: CsvSheet,
    private readonly rowCount: number,
    private readonly row: (index: number) => CsvRowNode,
  ) {
    this.list = sheet.header.columns;
  }

  rowsWith(column: number, value: string): readonly number[] {
    return this.#index(column).rowsWith(value);
  }

  isUnique(column: number): boolean {
    return this.#index(column).isUnique;
  }

  *indexAhead(column: number): Steps {
    if (this.#indexes.has(column)) return;
    this.#indexes.set(column, yield* ColumnValues.read(this.rowCount, (row) => this.row(row).value(column)));
  }

  inherit(earlier: Columns, editedRows: readonly number[]): void {
    if (!(earlier instanceof CsvColumns) || earlier.rowCount !== this.rowCount) return;
    for (const [column, index] of earlier.#indexes) {
      const keepsValue = (row: number): boolean => earlier.row(row).value(column) === this.row(row).value(column);
      if (editedRows.every(keepsValue)) this.#indexes.set(column, index);
    }
  }

  grid(): CellGrid {
    const row = (index: number): readonly Range[] => this.row(index).cells;
    return { delimiter: this.sheet.delimiter, emptyCell: '', head: [row(-1)], row };
  }

  add(label: string, value: string): Splice[] {
    const { delimiter } = this.sheet;
    const last = this.list.length - 1;
    if (last < 0) throw refuse('There is no table here to add a column to.');
    return this.#eachRow((row, index) => {
      const missing = Math.max(this.list.length - row.cells.length, 0);
      const cell = index < 0 ? this.#heading(label, row.cellLike(last, label)) : row.cellLike(last, value);
      return row.keptAsRow([insertAt(row.cells[last]?.end ?? row.content.end, delimiter.repeat(missing + 1) + cell)]);
    });
  }

  rename(column: number, label: string): Splice[] {
    const splices = this.row(-1).setCells(new Map([[column, label]]));
    return splices.map((splice) => replace(splice, this.#heading(label, splice.text)));
  }

  remove(column: number): Splice[] {
    if (this.list.length === 1) throw refuse("This is the table's only column. Remove the table instead.");
    return this.#eachRow((row) => {
      const { cells } = row;
      const cell = cells[column];
      if (!cell) return [];
      // A cell goes with the delimiter before it, and the first cell with the one after it.
      const start = column > 0 ? (cells[column - 1] as CsvCell).end : cell.start;
      const end = column > 0 ? cell.end : (cells[1]?.token.start ?? cell.end);
      return row.keptAsRow([replace({ start, end }, '')]);
    });
  }

  /** A heading with any kind of delimiter in it is quoted, so that it casts no doubt on the real one. */
  #heading(label: string, usualText: string): string {
    return /[,;\t|]/.test(label) ? cellToken(label, this.sheet.delimiter, true, true) : usualText;
  }

  #eachRow(edit: (row: CsvRowNode, index: number) => Splice[]): Splice[] {
    return Array.from({ length: this.rowCount + 1 }, (_, line) => edit(this.row(line - 1), line - 1)).flat();
  }

  #index(column: number): ColumnValues {
    if (!this.#indexes.has(column)) finish(this.indexAhead(column));
    return this.#indexes.get(column) as ColumnValues;
  }
}
