import { cellValue, isFilled, type SplitCsvRow } from './split-row.js';

/* What a row looks like: names, data, a comment, units or a total. */

type Cell = SplitCsvRow['cells'][number];

const written = (text: string, { token }: Cell): string => text.slice(token.start, token.end);

export const nameCount = ({ cells }: SplitCsvRow): number => cells.filter(isFilled).length;

/** The width of a row without the empty cells with which a spreadsheet pads it. */
export const filledWidth = ({ cells }: SplitCsvRow): number => cells.findLastIndex(isFilled) + 1;

/** A number in quotes does not count, so that quotes can make it a name. */
export const isNumber = (text: string, cell: Cell): boolean => /^[-+]?\d[\d.,]*$/.test(written(text, cell));

/** A number, a date or a time, with or without quotes. */
const figure = /^[-+]?\d[\d.,:/ TZ+-]*$/;
/** What people write where they have no number. */
const placeholder = /^(?:[-–—?]+|n\/?a|nan|null|none|tbd|unknown)$/i;

export const hasFigure = (text: string, { cells }: SplitCsvRow): boolean =>
  cells.some((cell) => figure.test(cellValue(text, cell)));

/** Whether a row could be a header: it has several cells, which all differ and are no figures. */
export function hasOnlyNames(text: string, row: SplitCsvRow): boolean {
  const names = row.cells.slice(0, filledWidth(row)).map((cell) => cellValue(text, cell));
  const isName = (name: string): boolean => name !== '' && !figure.test(name) && !placeholder.test(name);
  return names.length > 1 && names.every(isName) && new Set(names).size === names.length;
}

/**
 * Whether a row has no figures, but has text in a column where the rows below it have nothing but figures.
 * @param fewest how many figures that takes
 */
export function headsFigures(text: string, row: SplitCsvRow, below: readonly SplitCsvRow[], fewest = 1): boolean {
  if (hasFigure(text, row)) return false;
  const saysSomething = (value: string): boolean => value !== '' && !placeholder.test(value);
  return row.cells.some((cell, column) => {
    const values = below.map(({ cells }) => cellValue(text, cells[column])).filter(saysSomething);
    return saysSomething(cellValue(text, cell)) && values.length >= fewest && values.every((it) => figure.test(it));
  });
}

/** Whether a row starts as a comment does. `#` and `#id` before a delimiter are names of columns. */
export function isCommentRow(text: string, { cells }: SplitCsvRow): boolean {
  const first = written(text, cells[0] as Cell);
  return /^(?:#|\/\/)/.test(first) && (cells.length === 1 || /\s/.test(first));
}

const unit = /^(?:[[(].*[\])]|[-%]|°[CF]?|[nµumkMG]?(?:s|m|g|V|A|W|Hz|B|Pa|Ω))?$/;

export const hasOnlyUnits = (text: string, { cells }: SplitCsvRow): boolean =>
  cells.every((cell) => unit.test(cellValue(text, cell)));

/** Whether the first of a row's values says that it sums up the others. */
export const isTotal = (values: readonly string[]): boolean =>
  /^(?:grand |sub)?(?:total|sum)s?:?$/i.test(values.find((value) => value !== '') ?? '');

/** Whether an empty row stands above the row at a position. */
export function followsGap(rows: readonly SplitCsvRow[], position: number): boolean {
  const row = rows[position];
  const above = rows[position - 1];
  return row !== undefined && above !== undefined && above.next < row.start;
}

/** Whether an empty row stands above a row and none below it. In a double-spaced file, no row is set apart. */
export const isSetApart = (rows: readonly SplitCsvRow[], position: number): boolean =>
  followsGap(rows, position) && !followsGap(rows, position + 1);
