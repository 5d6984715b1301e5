import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { textWidth } from '../../core/text-width.js';

/** What stands between two pipes, or between a pipe and the end of a row that has none there. */
export interface PipeCell extends Range {
  readonly value: Range;
}

/** A row's line, without the white space around it. The pipes at its two ends are optional. */
export interface PipeLine extends Range {
  readonly cells: readonly PipeCell[];
  readonly opensWithPipe: boolean;
  readonly endsWithPipe: boolean;
}

export const escapePipes = (value: string): string => value.replaceAll('|', '\\|');

export const unescapePipes = (text: string): string => (text.includes('|') ? text.replaceAll('\\|', '|') : text);

/** The range less white space of any kind, as markdown-it trims rows and cells. */
function trimmed(source: Source, range: Range): Range {
  const text = source.slice(range);
  const start = range.end - text.trimStart().length;
  return { start, end: start + text.trim().length };
}

/** Splits a line at each pipe that does not follow a backslash. That holds inside inline code too. */
export function splitPipeRow(source: Source, line: Range): PipeLine {
  const { start, end } = trimmed(source, line);
  const text = source.text.slice(start, end);
  const cells: PipeCell[] = [];
  const addCell = (from: number, to: number): void => {
    const cell = { start: start + from, end: start + to };
    cells.push({ start: cell.start, end: cell.end, value: trimmed(source, cell) });
  };
  const opensWithPipe = text.startsWith('|');
  let cellStart = opensWithPipe ? 1 : 0;
  for (let pipe = text.indexOf('|', cellStart); pipe >= 0; pipe = text.indexOf('|', pipe + 1)) {
    if (text.charAt(pipe - 1) === '\\') continue;
    addCell(cellStart, pipe);
    cellStart = pipe + 1;
  }
  const endsWithPipe = cellStart === text.length;
  if (!endsWithPipe) addCell(cellStart, text.length);
  return { start, end, cells, opensWithPipe, endsWithPipe };
}

export type Alignment = 'left' | 'center' | 'right';

/** What the header and the line of dashes show of a column's layout. */
export interface ColumnLayout {
  readonly alignment: Alignment;
  /** The room between the column's pipes, if those line up in the two lines. Otherwise it is 0. */
  readonly width: number;
}

export const looseColumn: ColumnLayout = { alignment: 'left', width: 0 };

export function columnLayout(heading: string, dashes: string): ColumnLayout {
  const marks = dashes.trim();
  let alignment: Alignment = 'left';
  if (marks.endsWith(':')) alignment = marks.startsWith(':') ? 'center' : 'right';
  return { alignment, width: textWidth(heading) === dashes.length ? dashes.length : 0 };
}

/** How a value is set in its cell. */
export interface CellLayout extends ColumnLayout {
  /** The least white space before and after the value. */
  readonly lead: string;
  readonly trail: string;
}

/**
 * The layout that a cell shows. A cell that is padded keeps its width, and one that fills or overflows
 * a column that lines up takes the width of that column.
 * @param margin the space beside a value in this row, for an empty cell, which does not show it
 */
export function cellLayout(source: Source, cell: PipeCell, column: ColumnLayout, margin: string): CellLayout {
  const room = textWidth(source.slice(cell));
  if (cell.value.start === cell.value.end) {
    return { alignment: column.alignment, width: room > 2 ? room : 0, lead: margin, trail: margin };
  }
  const lead = source.text.slice(cell.start, cell.value.start);
  const trail = source.text.slice(cell.value.end, cell.end);
  if (/[^ ]/.test(lead + trail)) return { ...looseColumn, lead, trail };

  const margins = { lead: lead.slice(0, 1), trail: trail.slice(0, 1) };
  if (lead.length <= 1 && trail.length <= 1) {
    return { alignment: column.alignment, width: room >= column.width ? column.width : 0, ...margins };
  }
  // One spare space cannot be shared between the two sides of a centred value.
  const isCentred = column.alignment === 'center' && Math.abs(lead.length - trail.length) <= 1;
  if (isCentred) return { alignment: 'center', width: room, ...margins };
  if (lead.length > trail.length) return { alignment: 'right', width: room, lead: margins.lead, trail };
  return { alignment: 'left', width: room, lead, trail: margins.trail };
}

/** The text between a cell's pipes. */
export function padCell(text: string, { alignment, width, lead, trail }: CellLayout): string {
  // A backslash right before the closing pipe would escape it.
  const after = trail || (text.endsWith('\\') ? ' ' : '');
  const spare = Math.max(width - textWidth(lead + text + after), 0);
  const before = { left: 0, center: Math.floor(spare / 2), right: spare }[alignment];
  return lead + ' '.repeat(before) + text + ' '.repeat(spare - before) + after || ' ';
}
