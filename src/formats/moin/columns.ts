import type { Column, Columns } from '../node.js';
import type { Source } from '../source.js';
import { insertAt, type Splice } from '../splice.js';
import { refuse } from '../text-value.js';
import { cellText, noPadding, splitCells } from './cells.js';
import type { Row } from './row.js';

/** Rows by the value of one column. Most values have one row, which saves an array each. */
type Index = Map<string, number | number[]>;

const isBold = (text: string): boolean => text.length > 6 && text.startsWith("'''") && text.endsWith("'''");

/** A table seen by column: look-ups, and the edits that touch every row. */
export class TableColumns implements Columns {
  readonly #indexes = new Map<number, Index>();

  /** @param row gives a row by position, and the header for -1 */
  constructor(
    private readonly source: Source,
    readonly list: readonly Column[],
    private readonly rowCount: number,
    private readonly row: (index: number) => Row,
  ) {}

  rowsWith(column: number, value: string): readonly number[] {
    const found = this.#index(column).get(value) ?? [];
    return typeof found === 'number' ? [found] : found;
  }

  isUnique(column: number): boolean {
    return this.#index(column).size === this.rowCount;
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
      return [cells.length > 1 ? { start: cell.start, end: cell.end + 2, text: '' } : { ...cell, text: ' ' }];
    });
  }

  #likeHeading(column: number, label: string): string {
    return isBold(this.row(-1).values()[column] ?? '') ? `'''${label}'''` : label;
  }

  #eachLine(edit: (row: Row, index: number) => Splice[]): Splice[] {
    return Array.from({ length: this.rowCount + 1 }, (_, line) => edit(this.row(line - 1), line - 1)).flat();
  }

  #index(column: number): Index {
    let index = this.#indexes.get(column);
    if (index) return index;
    index = new Map();
    for (let row = 0; row < this.rowCount; row += 1) {
      const cell = splitCells(this.source, this.row(row).content, column + 1)[column];
      const value = cell ? this.source.slice(cell.value) : '';
      const earlier = index.get(value);
      if (typeof earlier === 'object') earlier.push(row);
      else index.set(value, earlier === undefined ? row : [earlier, row]);
    }
    this.#indexes.set(column, index);
    return index;
  }
}
