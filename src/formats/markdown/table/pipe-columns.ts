import type { KeyAt } from '../../core/key-index.js';
import type { CellGrid, Column, Columns } from '../../core/node.js';
import type { Source } from '../../core/source.js';
import { insertAt, type Range, replace, type Splice } from '../../core/splice.js';
import { refuse } from '../../core/text-value.js';
import { textWidth } from '../../core/text-width.js';
import { IndexedColumns } from '../../grid/indexed-columns.js';
import { canOpenLine, checkInline } from '../one-line.js';
import { escapePipes, padCell } from './pipe-cells.js';
import type { PipeRow, TableHead } from './pipe-row.js';

/** The lines above the rows: the header, and the line of dashes. */
export const headLines = 2;

/** A heading's label, without the `**` or `__` that set all of it in bold. */
export function withoutStrong(heading: string): string {
  const marks = heading.slice(0, 2);
  const inner = heading.slice(2, -2);
  const isStrong = (marks === '**' || marks === '__') && inner !== '' && heading.endsWith(marks);
  return isStrong && !inner.includes(marks) ? inner : heading;
}

/** A pipe table seen by column: look-ups, and the edits that touch every line. */
export class PipeColumns extends IndexedColumns implements Columns {
  readonly list: readonly Column[];

  /** @param line gives a line of the table by position; the header has position 0 */
  constructor(
    private readonly source: Source,
    private readonly head: TableHead,
    rowCount: number,
    private readonly line: (index: number) => PipeRow,
  ) {
    super(rowCount);
    this.list = head.header.columns;
  }

  override rowsWith(column: number, value: string): readonly number[] {
    return super.rowsWith(column, escapePipes(value));
  }

  grid(): CellGrid {
    const row = (index: number): readonly Range[] => this.line(headLines + index).split.cells;
    return { delimiter: '|', emptyCell: ' ', head: [row(-2), row(-1)], row };
  }

  add(label: string, value: string): Splice[] {
    const count = this.list.length;
    if (count === 0) throw refuse('There is no table here to add a column to.');
    checkInline(label, 'A cell');
    checkInline(value, 'A cell');
    const heading = escapePipes(this.#likeHeading(count - 1, label));
    const text = escapePipes(value);
    const { margin } = this.line(0);
    // The last column may have no pipe after it, and so no width.
    const linesUp = this.head.layouts.slice(0, Math.max(count - 1, 1)).every(({ width }) => width > 0);
    const width = linesUp ? Math.max(textWidth(heading), textWidth(text), 3) + 2 * margin.length : 0;

    return this.#eachLine((row, index) => {
      const { cells } = row.split;
      const { margin: space } = row;
      const dashes = '-'.repeat(Math.max(width - 2 * space.length, 3));
      const cell = padCell([heading, dashes][index] ?? text, { alignment: 'left', width, lead: space, trail: space });
      const extra = cells[count];
      if (extra) return [insertAt(extra.start, `${cell}|`)];
      const missing = this.list.slice(cells.length).map((_, at) => padCell('', row.newCellLayout(cells.length + at)));
      return [row.append([...missing, cell])];
    });
  }

  rename(column: number, label: string): Splice[] {
    return this.line(0).setCells(new Map([[column, this.#likeHeading(column, label)]]));
  }

  remove(column: number): Splice[] {
    if (this.list.length === 1) throw refuse("This is the table's only column. Remove the table instead.");
    return this.#eachLine(({ split: { cells, opensWithPipe, endsWithPipe } }, index) => {
      const cell = cells[column];
      if (!cell) return [];
      // A short row's only cell is cleared instead, so that the line is still a row.
      if (cells.length === 1) return [replace(cell, `${opensWithPipe ? '' : '|'} ${endsWithPipe ? '' : '|'}`)];

      // At an end that has no pipe, the cell's one pipe stays if the line could not do without it.
      const next = cells[column + 1]?.value;
      const previous = cells[column - 1]?.value;
      if (next && !previous && !opensWithPipe) {
        const text = this.source.slice(next);
        const opensLine = cells.length > 2 && (index === 1 ? text.length > 1 : canOpenLine(text));
        return [replace({ start: cell.start, end: opensLine ? next.start : cell.end }, '')];
      }
      if (previous && !next && !endsWithPipe) {
        const endsLine = cells.length > 2 && previous.start < previous.end;
        return [replace({ start: endsLine ? previous.end : cell.start, end: cell.end }, '')];
      }
      return [replace({ start: cell.start, end: cell.end + '|'.length }, '')];
    });
  }

  /** A label, in bold if this column's heading is bold. */
  #likeHeading(column: number, label: string): string {
    const heading = this.line(0).values()[column] ?? '';
    const marks = withoutStrong(heading) === heading ? '' : heading.slice(0, 2);
    return marks + label + marks;
  }

  #eachLine(edit: (row: PipeRow, index: number) => Splice[]): Splice[] {
    return Array.from({ length: headLines + this.rowCount }, (_, index) => edit(this.line(index), index)).flat();
  }

  protected keyAt(column: number): KeyAt {
    return (row) => this.source.slice(this.line(headLines + row).split.cells[column]?.value ?? { start: 0, end: 0 });
  }
}
