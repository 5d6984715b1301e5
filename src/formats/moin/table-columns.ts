import type { KeyAt } from '../core/key-index.js';
import type { CellGrid, Column, Columns, WrittenCell } from '../core/node.js';
import type { Source } from '../core/source.js';
import { insertAt, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { IndexedColumns } from '../grid/indexed-columns.js';
import type { RowOffsets } from '../grid/row-offsets.js';
import { cellText, noPadding, splitCells, valueAt } from './cells.js';
import type { RowNode } from './row-node.js';

const isBold = (text: string): boolean => text.length > 6 && text.startsWith("'''") && text.endsWith("'''");

/** A table seen by column: look-ups, and the edits that touch every row. */
export class TableColumns extends IndexedColumns implements Columns {
  /**
   * @param starts where each line starts, the header's first
   * @param row gives a row by position, and the header for -1
   */
  constructor(
    private readonly source: Source,
    readonly list: readonly Column[],
    private readonly starts: RowOffsets,
    private readonly row: (index: number) => RowNode,
  ) {
    super(Math.max(starts.length - 1, 0));
  }

  *writtenRows(): Generator<WrittenCell[]> {
    for (const start of this.starts) yield splitCells(this.source, this.source.lineAt(start));
  }

  grid(): CellGrid {
    const row = (index: number): readonly WrittenCell[] => this.row(index).cells;
    return { delimiter: '||', emptyCell: ' ', head: [row(-1)], row };
  }

  add(label: string, value: string): Splice[] {
    const last = this.list.length - 1;
    if (last < 0) throw refuse('There is no table here to add a column to.');
    const heading = this.#likeHeading(last, label);
    const width = Math.max(heading.length, value.length) + 1;
    return this.#eachLine((row, index) => {
      const { lead, trail } = row.padding(last);
      const cell = cellText(index < 0 ? heading : value, lead && trail ? { lead: ' ', trail: ' ', width } : noPadding);
      const missing = ' ||'.repeat(Math.max(this.list.length - row.cells.length, 0));
      return [insertAt(row.cells[last + 1]?.start ?? row.end, `${missing}${cell}||`)];
    });
  }

  rename(column: number, label: string): Splice[] {
    return this.row(-1).setCells(new Map([[column, this.#likeHeading(column, label)]]));
  }

  remove(column: number): Splice[] {
    if (this.list.length === 1) throw refuse("This is the table's only column. Remove the table instead.");
    return this.#eachLine(({ cells }) => {
      const cell = cells[column];
      if (!cell) return [];
      // A short row's only cell is cleared instead, so that the line is still a row.
      if (cells.length === 1) return [{ ...cell, text: ' ' }];
      return [{ start: cell.start, end: cell.end + '||'.length, text: '' }];
    });
  }

  /** A label, in bold if this column's heading is bold. */
  #likeHeading(column: number, label: string): string {
    return isBold(this.row(-1).values()[column] ?? '') ? `'''${label}'''` : label;
  }

  #eachLine(edit: (row: RowNode, index: number) => Splice[]): Splice[] {
    return Array.from({ length: this.starts.length }, (_, line) => edit(this.row(line - 1), line - 1)).flat();
  }

  protected keyAt(column: number): KeyAt {
    return (row) => this.source.slice(valueAt(this.source, this.starts[row + 1] ?? 0, column));
  }
}
