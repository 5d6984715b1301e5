/* The rows and columns that a table shows, as read from the server's markup. */

import { allIn } from '../../page/dom.js';
import { GridRow } from './grid-row.js';

/** The parts of the server's `TableColumn` that the grid uses. */
export interface GridColumn {
  readonly name: string;
  readonly label: string;
  readonly type: string;
  readonly possible_values: readonly string[];
  readonly states?: readonly [on: string, off: string];
  readonly computed?: true;
}

export interface GridCell {
  readonly row: GridRow;
  readonly column: GridColumn;
}

export const labelOf = ({ label, name }: GridColumn): string => label || name;

export class GridSheet {
  columns: readonly GridColumn[] = [];
  rows: GridRow[] = [];
  table: HTMLTableElement | undefined;
  /** Undefined if the table cannot be written, or not by this user. */
  saveUrl: string | undefined;
  /** How many rows come before those shown, and how many there are in all. */
  offset = 0;
  total = 0;
  /** Whether a later page has more rows. */
  hasMore = false;

  constructor(readonly section: HTMLElement) {}

  /** Reads the markup anew. A row that was shown before stays the same object, wherever it has moved. */
  read(): void {
    const grid = this.section.querySelector<HTMLElement>('.grid[data-columns]');
    const { columns = '[]', save, offset = 0, total = 0 } = grid?.dataset ?? {};
    const earlier = new Map(this.columns.map((column) => [JSON.stringify(column), column]));
    this.columns = (JSON.parse(columns) as GridColumn[]).map((column) => earlier.get(JSON.stringify(column)) ?? column);
    this.table = grid?.querySelector<HTMLTableElement>('.scroll > table') ?? undefined;
    const elements = this.table ? allIn(this.table, ':scope > tbody > tr') : [];
    const fresh = elements.map((element) => new GridRow(element));
    const known = matchRows(this.rows, fresh);
    this.rows = fresh.map((row) => known.get(row)?.become(row) ?? row);
    this.saveUrl = save;
    this.offset = Number(offset);
    this.total = Number(total);
    this.hasMore = this.offset + fresh.length < this.total;
  }

  /** The cell at these positions, or the nearest one to them. */
  cellAt(rowIndex: number, columnIndex: number): GridCell | undefined {
    const row = this.rows[Math.max(0, Math.min(rowIndex, this.rows.length - 1))];
    const column = this.columns[Math.max(0, Math.min(columnIndex, this.columns.length - 1))];
    return row && column && { row, column };
  }

  positionOf({ row, column }: GridCell): [rowIndex: number, columnIndex: number] {
    return [this.rows.indexOf(row), this.columns.findIndex(({ name }) => name === column.name)];
  }

  /** A row's number in the view, from 1. */
  numberOf(row: GridRow): number {
    return this.offset + this.rows.indexOf(row) + 1;
  }

  rowAround(target: EventTarget | null): GridRow | undefined {
    return target instanceof Node ? this.rows.find(({ element }) => element.contains(target)) : undefined;
  }

  cellAround(target: EventTarget | null): GridCell | undefined {
    const row = this.rowAround(target);
    const column = this.columns.find(({ name }) => row?.cell(name)?.contains(target as Node));
    return row && column && { row, column };
  }

  canWrite(column: GridColumn): boolean {
    return this.saveUrl !== undefined && !column.computed;
  }
}

/** Finds the old row that each fresh one is. A row's id is often only its position, so that alone proves nothing. */
function matchRows(old: readonly GridRow[], fresh: readonly GridRow[]): Map<GridRow, GridRow> {
  const matches = new Map<GridRow, GridRow>();
  const unmatched = new Set(old);
  const matchBy = (keyOf: (row: GridRow) => string | undefined): void => {
    const byKey = new Map([...unmatched].map((row) => [keyOf(row), row]));
    byKey.delete(undefined);
    for (const row of fresh) {
      const match = matches.has(row) ? undefined : byKey.get(keyOf(row));
      if (match && unmatched.delete(match)) matches.set(row, match);
    }
  };
  matchBy((row) => (row.isNamed ? row.identity.resource : undefined));
  matchBy(({ identity }) => `${identity.id} ${identity.version}`);
  // Pages cannot move, and two of them may well have the same text.
  matchBy(({ identity }) => (identity.resource.includes('#') ? identity.version : undefined));
  // If no row has shifted, then one that differs at the same position was changed in place.
  const hasShifted = [...matches].some(([row, match]) => row.identity.id !== match.identity.id);
  if (!hasShifted) matchBy((row) => (row.hasLeft ? undefined : row.identity.id));
  return matches;
}
