import type { CellGrid } from '../../../formats/core/node.js';
import type { Range } from '../../../formats/core/splice.js';
import { columnNames } from '../../address/row-keys.js';
import type { NodePath } from '../../model/node-path.js';
import { none } from '../core/align.js';
import {
  type Branch,
  branches,
  type MergeSide,
  mapSides,
  mapVersions,
  otherBranch,
  preferChanged,
  prevailing,
  type Sides,
  type Versions,
} from '../core/sides.js';
import type { ColumnPlaces, ColumnPlan } from '../match/column-plan.js';
import type { Lineage } from '../match/lineage.js';
import { cellsOf } from '../match/row-values.js';
import { mergeFrame } from '../text/merge-lines.js';
import { causeIn, type MergedPiece } from '../text/pieces.js';

/** One line of a table as one side has it. */
interface WrittenRow {
  readonly text: string;
  readonly opening: string;
  /** With their padding. A short row has fewer than there are columns. */
  readonly cells: readonly string[];
  /** What the cells mean. */
  readonly values: readonly string[];
  /** All that follows the last column, the line end included. */
  readonly closing: string;
}

type RowVersions = Partial<Sides<WrittenRow | undefined>>;

const gridOf = (table: NodePath): CellGrid => table.body.columns?.grid() as CellGrid;

/** Merges the lines of a table cell by cell, and gives each of them the columns of the merged table. */
export class RowMerge {
  /** Whether rows have to be written anew even if only one side has them. */
  readonly isReshaped: boolean;
  readonly #grids: Versions<CellGrid>;
  readonly #delimiter: string;
  /** For each column, the cell of a row from a side that lacks that column. */
  readonly #blanks: readonly string[];

  constructor(
    private readonly tables: Versions<NodePath>,
    private readonly plan: ColumnPlan,
    private readonly lineage: Lineage,
  ) {
    this.#grids = mapVersions(tables, gridOf);
    const { base, ours, theirs } = mapVersions(this.#grids, ({ delimiter }) => delimiter);
    this.#delimiter = preferChanged({ base, ours, theirs }) ?? ours;
    const isInPlace = plan.kept.every((column, index) => column.ours === index && column.theirs === index);
    const keepsAll = plan.kept.every((column, index) => !base || column.base === index) && plan.dropped.length === 0;
    this.isReshaped = ours !== theirs || !isInPlace || !keepsAll;
    this.#blanks = plan.kept.map((column) => {
      const branch = column.ours === none ? 'theirs' : 'ours';
      const { head, emptyCell } = this.#grids[branch];
      const heading = tables[branch].source.slice(head[0]?.[column[branch]] as Range);
      return emptyCell && heading.endsWith(' ') ? ' '.repeat(heading.length) : emptyCell;
    });
  }

  /** Where a side's rows start. */
  endOfHead(side: MergeSide): number {
    const lastCell = this.#grids[side]?.head.at(-1)?.at(-1) as Range;
    return (this.tables[side] as NodePath).source.lineAt(lastCell.end).next;
  }

  /** All that stands above the rows. */
  mergeHead(spans: Versions<Range>): MergedPiece[] {
    const blame = (detail: string) => causeIn(this.tables.ours, detail);
    const lineOf = (side: MergeSide, index: number): Range => {
      const { source } = this.tables[side] as NodePath;
      const cells = this.#grids[side]?.head[index] as readonly Range[];
      const start = Math.max((spans[side] as Range).start, source.lineStart((cells[0] as Range).start));
      return { start, end: source.lineAt((cells.at(-1) as Range).end).next };
    };
    const above = mapVersions(this.tables, ({ source }, side) =>
      source.text.slice(spans[side]?.start, lineOf(side, 0).start),
    );
    const lines = this.#grids.ours.head.flatMap((_, index) => {
      const rows = mapVersions(this.tables, (table, side) => {
        const cells = this.#grids[side]?.head[index] as readonly Range[];
        // Below the labels stands a rule, in which the number of dashes means nothing.
        const values =
          index === 0 ? columnNames(table) : cells.map((cell) => table.source.slice(cell).replace(/[-\s]+/g, '-'));
        return writtenRow(table, lineOf(side, index), cells, values);
      });
      return this.#mergeRow(rows, () => this.tables.ours);
    });
    return [...mergeFrame(above, blame), ...lines];
  }

  mergeRow(id: number): MergedPiece[] {
    const itemOf = (column?: ColumnPlaces): NodePath => {
      const branch = this.lineage.positionOf(id, 'ours') === none ? 'theirs' : 'ours';
      const row = this.lineage.child(id, branch) as NodePath;
      return row.child(column?.[branch] ?? none) ?? row;
    };
    return this.#mergeRow(
      mapVersions(this.tables, (_, side) => this.#row(id, side)),
      itemOf,
    );
  }

  /** Whether a side changed a row's cells, or filled one in a new column. */
  hasChanged(id: number, branch: Branch): boolean {
    const [before, after] = [this.#row(id, 'base'), this.#row(id, branch)] as [WrittenRow, WrittenRow];
    const bare = (text = ''): string => text.replace(/["\s]/g, '');
    const differs = ({ base, [branch]: column }: ColumnPlaces): boolean =>
      column !== none &&
      ((before.values[base] ?? '') !== after.values[column] || bare(before.cells[base]) !== bare(after.cells[column]));
    const extra = ({ closing }: WrittenRow): string => closing.replace(/[^\p{L}\p{N}]/gu, '');
    return this.plan.kept.some(differs) || this.plan.dropped.some(differs) || extra(before) !== extra(after);
  }

  #row(id: number, side: MergeSide): WrittenRow | undefined {
    const table = this.tables[side];
    const row = this.lineage.child(id, side);
    if (!table || !row) return undefined;
    const cells = this.#grids[side]?.row(row.index) as readonly Range[];
    return writtenRow(table, row.node.outer, cells, cellsOf(table)[row.index] as readonly string[]);
  }

  /** @param itemOf the item to name in a conflict */
  #mergeRow(rows: RowVersions, itemOf: (column?: ColumnPlaces) => NodePath): MergedPiece[] {
    for (const column of this.plan.dropped) {
      const keeper = column.ours === none ? 'theirs' : 'ours';
      const value = rows[keeper]?.values[column[keeper]];
      if (!value || value === rows.base?.values[column.base]) continue;
      const name = columnNames(this.tables[keeper])[column[keeper]];
      const cause = causeIn(itemOf(), `One side removed the column "${name}", and the other wrote to it.`);
      return [{ ours: rows.ours?.text ?? '', theirs: rows.theirs?.text ?? '', cause }];
    }

    const cells = this.plan.kept.map((column, index) => {
      const has = (branch: Branch): boolean => rows[branch] !== undefined && column[branch] !== none;
      const [branch, other] = branches.filter(has);
      if (!branch) return this.#blanks[index];
      return other ? mergeCell(rows, column, itemOf) : rows[branch]?.cells[column[branch]];
    });
    // A short row stays short, unless it has a cell further on.
    while (cells.length > 1 && cells.at(-1) === undefined) cells.pop();
    const blame = (detail: string) => causeIn(itemOf(), detail);
    const frame = (part: 'opening' | 'closing'): MergedPiece[] =>
      mergeFrame({ base: rows.base?.[part], ours: rows.ours?.[part], theirs: rows.theirs?.[part] }, blame);
    const pieces = frame('opening');
    for (const [index, cell] of cells.entries()) {
      pieces.push(index > 0 ? this.#delimiter : '', cell ?? (this.#blanks[index] as string));
    }
    return [...pieces, ...frame('closing')];
  }
}

function writtenRow(table: NodePath, line: Range, ranges: readonly Range[], values: readonly string[]): WrittenRow {
  const { source } = table;
  const cells = ranges.slice(0, table.body.columns?.list.length);
  return {
    text: source.slice(line),
    opening: source.text.slice(line.start, cells[0]?.start ?? line.start),
    cells: cells.map((cell) => source.slice(cell)),
    values,
    closing: source.text.slice(cells.at(-1)?.end ?? line.start, line.end),
  };
}

/** Merges a cell that both sides have. A change of its padding or quotes alone gives way to a new value. */
function mergeCell(
  rows: RowVersions,
  column: ColumnPlaces,
  itemOf: (column: ColumnPlaces) => NodePath,
): MergedPiece | undefined {
  const cells = mapSides(column, (index, side) => rows[side]?.cells[index]);
  const untouched = prevailing(cells);
  if (untouched && (rows.base || cells.ours === cells.theirs)) return cells[untouched];

  // In a new column, an empty cell is no value. In a new row, it is one.
  const missing = rows.base ? '' : undefined;
  const bare = mapSides(cells, (cell, side) => (side === 'base' && cell === undefined ? missing : (cell ?? '').trim()));
  const values = mapSides(column, (index, side) => rows[side]?.values[index] ?? missing);
  const branch = prevailing(bare) ?? prevailing(values);
  const { ours = '', theirs = '' } = cells;
  if (!branch) return { ours, theirs, cause: causeIn(itemOf(column), 'The two sides gave this different values.') };

  const [cell = '', padded = ''] = [cells[branch], cells[otherBranch(branch)]];
  const isRepadded = bare[otherBranch(branch)] === bare.base && padded.endsWith(' ') && cell.trim() !== '';
  return isRepadded ? `${/^ */.exec(padded)?.[0]}${cell.trim()} `.padEnd(padded.length) : cell;
}
