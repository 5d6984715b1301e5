/* What typing, pasting, filling and clearing mean for a range. Each gives one gesture, which is saved as one write. */

import { counted } from '../../../counted.js';
import type { GridRow } from '../model/grid-row.js';
import type { CellRange } from '../model/selection.js';
import { type GridColumn, type GridSheet, labelOf } from '../model/sheet.js';

export interface RowChange {
  /** Undefined for a new row. */
  readonly row: GridRow | undefined;
  /** The new texts by column. */
  readonly texts: ReadonlyMap<string, string>;
  readonly isRemoval?: boolean;
}

export interface Gesture {
  readonly changes: readonly RowChange[];
  /** Set if the value is nowhere else, as it would be in the clipboard. A refusal then always keeps it in a cell. */
  readonly isTyped?: boolean;
  /** A sentence to add to the server's message. */
  readonly note?: string;
}

type TextAt = (rowIndex: number, columnIndex: number) => string | undefined;

/** Gives each cell its text, but for the computed ones. An undefined row is a new one. */
function fill(rows: readonly (GridRow | undefined)[], columns: readonly GridColumn[], textAt: TextAt): Gesture {
  const changes = rows.map((row, rowIndex) => {
    const texts = new Map<string, string>();
    for (const [columnIndex, { name, computed }] of columns.entries()) {
      const text = textAt(rowIndex, columnIndex);
      if (computed || text === undefined) continue;
      // A blank is left out of a new row, which then takes the column's default.
      if (text !== (row?.textOf(name) ?? '') || row?.unsaved.get(name)?.reason) texts.set(name, text);
    }
    return { row, texts };
  });
  const skipped = columns.filter(({ computed }) => computed).map(labelOf);
  const note = skipped.length > 0 ? `Computed, and so left alone: ${skipped.join(', ')}.` : undefined;
  return { changes: changes.filter(({ texts }) => texts.size > 0), note };
}

export const setAll = ({ rows, columns }: CellRange, text: string): Gesture => fill(rows, columns, () => text);

/** Copies the range's first row into its others. A range of one row takes the row above it. */
export function fillDown({ rows, columns }: CellRange, sheet: GridSheet): Gesture {
  const [first] = rows;
  const source = first && rows.length === 1 ? sheet.rows[sheet.rows.indexOf(first) - 1] : first;
  const texts = columns.map(({ name }) => source?.textOf(name));
  const targets = rows.filter((row) => row !== source);
  return fill(targets, columns, (_, columnIndex) => texts[columnIndex]);
}

export const removal = (rows: readonly GridRow[]): Gesture => ({
  changes: rows.map((row) => ({ row, texts: new Map(), isRemoval: true })),
});

/**
 * Lays a block of cells over the table from the range's first cell, and repeats it if it fits the range evenly. Rows
 * past the table's last are added. Without a range, all of them are. If the block has no room, the answer is the
 * reason.
 */
export function paste(
  block: readonly (readonly string[])[],
  range: CellRange,
  sheet: GridSheet,
): { gesture: Gesture; covered: CellRange } | string {
  const [row] = range.rows;
  const [column] = range.columns;
  const [top, left] = row && column ? sheet.positionOf({ row, column }) : [sheet.rows.length, 0];
  const blockWidth = block.reduce((widest, cells) => Math.max(widest, cells.length), 0);
  const height = row && range.rows.length % block.length === 0 ? range.rows.length : block.length;
  const width = column && range.columns.length % blockWidth === 0 ? range.columns.length : blockWidth;
  const covered = { rows: sheet.rows.slice(top, top + height), columns: sheet.columns.slice(left, left + width) };
  if (covered.columns.length < width) {
    const room = counted(covered.columns.length, 'column');
    return `Nothing was pasted: the copy is ${width} columns wide, and the table has ${room} from here.`;
  }
  if (covered.rows.length < height && sheet.hasMore) {
    const room = counted(covered.rows.length, 'row');
    return `Nothing was pasted: the copy is ${height} rows long, and this page shows ${room} from here. Paste it in parts.`;
  }
  const rows = Array.from({ length: height }, (_, index) => covered.rows[index]);
  const gesture = fill(rows, covered.columns, (down, across) => block[down % block.length]?.[across % blockWidth]);
  return { gesture, covered };
}
