import type { KeyAt } from '../core/key-index.js';
import type { CellGrid, Column, Columns } from '../core/node.js';
import { insertAt, type Range, replace, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { IndexedColumns } from '../grid/indexed-columns.js';
import type { CsvRowNode } from './csv-row.js';
import { type CsvSheet, cellToken } from './sheet.js';
import type { CsvCell } from './split-row.js';

/** A table seen by column: look-ups, and the edits that touch every row. */
export class CsvColumns extends IndexedColumns implements Columns {
  readonly list: readonly Column[];

  /** @param row gives a row by position, and the header for -1 */
  constructor(
    private readonly sheet: CsvSheet,
    rowCount: number,
    private readonly row: (index: number) => CsvRowNode,
  ) {
    super(rowCount);
    this.list = sheet.header.columns;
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

  protected keyAt(column: number): KeyAt {
    return (row) => this.row(row).value(column);
  }
}
