import type { GridRow } from './grid-row.js';
import type { GridCell, GridColumn, GridSheet } from './sheet.js';

export interface CellRange {
  readonly rows: readonly GridRow[];
  readonly columns: readonly GridColumn[];
}

/** The cell that takes what is typed, the range that starts at it, and the rows that are ticked. */
export class GridSelection {
  cursor: GridCell | undefined;
  /** The corner of the range that is opposite the cursor. */
  corner: GridCell | undefined;
  readonly ticked = new Set<GridRow>();
  #marked = new Set<HTMLElement>();

  constructor(private readonly sheet: GridSheet) {}

  get range(): CellRange {
    const { sheet, cursor, corner } = this;
    if (!cursor || !corner) return { rows: [], columns: [] };
    const [[row, column], [otherRow, otherColumn]] = [sheet.positionOf(cursor), sheet.positionOf(corner)];
    const between = <Part>(parts: readonly Part[], one: number, other: number): Part[] =>
      parts.slice(Math.min(one, other), Math.max(one, other) + 1);
    return { rows: between(sheet.rows, row, otherRow), columns: between(sheet.columns, column, otherColumn) };
  }

  /** The rows that are changed or removed together: the ticked ones, or else those of the range. */
  get rows(): readonly GridRow[] {
    return this.ticked.size > 0 ? this.sheet.rows.filter((row) => this.ticked.has(row)) : this.range.rows;
  }

  tick(rows: readonly GridRow[], isTicked: boolean): void {
    for (const row of rows) {
      if (isTicked) this.ticked.add(row);
      else this.ticked.delete(row);
    }
  }

  /**
   * Finds the selection again after a refresh. A range whose rows are no longer the same shrinks to the cursor.
   * @param position where the cursor was, in case its row or its column is gone
   */
  restore(range: CellRange, [rowIndex, columnIndex]: [number, number]): void {
    const { sheet } = this;
    const again = (cell: GridCell | undefined): GridCell | undefined => {
      if (!cell) return undefined;
      const [row, column] = sheet.positionOf(cell);
      return sheet.cellAt(row < 0 ? rowIndex : row, column < 0 ? columnIndex : column);
    };
    this.cursor = again(this.cursor);
    this.corner = again(this.corner);
    const { rows } = this.range;
    if (rows.length !== range.rows.length || rows.some((row, at) => row !== range.rows[at])) this.corner = this.cursor;
    const shown = new Set(sheet.rows);
    for (const row of this.ticked) if (!shown.has(row)) this.ticked.delete(row);
  }

  /** Marks the cells of the range. Only those that enter or leave it are touched, so a long table costs no more. */
  showRange(): void {
    const { rows, columns } = this.range;
    const cells = new Set(rows.flatMap((row) => columns.flatMap(({ name }) => row.cell(name) ?? [])));
    for (const cell of this.#marked) if (!cells.has(cell)) cell.ariaSelected = null;
    for (const cell of cells) if (!this.#marked.has(cell)) cell.ariaSelected = 'true';
    this.#marked = cells;
  }

  showTicks(): void {
    const { rows, table } = this.sheet;
    for (const row of rows) {
      const box = row.element.querySelector<HTMLInputElement>(':scope > .row-tick > input');
      if (box) box.checked = this.ticked.has(row);
      row.element.ariaSelected = this.ticked.has(row) ? 'true' : null;
    }
    const all = table?.querySelector<HTMLInputElement>(':scope > thead .row-tick > input');
    if (!all) return;
    all.checked = rows.length > 0 && this.ticked.size === rows.length;
    all.indeterminate = !all.checked && this.ticked.size > 0;
  }
}
