import { quote } from '../../errors.js';
import type { Source } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { checkOneLine, refuse } from '../core/text-value.js';

/** What stands between two `||`. */
export interface MoinCell extends Range {
  /** Where MoinMoin's attributes end; `start` if there are none. */
  readonly afterAttributes: number;
  readonly value: Range;
}

const PIPE = 124;
const BACKTICK = 96;
const BRACE = 123;
const ANGLE = 60;

/** Whether a line, without its line end, starts and ends with `||`. */
export function isRowLine(source: Source, line: Range): boolean {
  const { text } = source;
  const { start, end } = source.trim(line);
  return (
    end - start >= 4 &&
    text.charCodeAt(start) === PIPE &&
    text.charCodeAt(start + 1) === PIPE &&
    text.charCodeAt(end - 1) === PIPE &&
    text.charCodeAt(end - 2) === PIPE
  );
}

/** One of MoinMoin's cell attributes: `style="..."` and the like, a colour, a span, a width or an alignment. */
const attribute =
  /[ \t]*(?:(?:table|row)?(?:style|class|id|width|height|bgcolor|v?align|border|span|colspan)=(?:"[^"]*"|'[^']*'|[^\s>]+)|#[0-9a-f]{6}|[-|]\d+|\d+%|[(:)^v])/iy;

/** The length of the MoinMoin attributes that open a cell, such as `<#ff0000>`; 0 if it opens with text. */
function attributesLength(cell: string): number {
  if (!cell.startsWith('<')) return 0;
  let end = 1;
  attribute.lastIndex = 1;
  while (attribute.test(cell)) end = attribute.lastIndex;
  return end > 1 && cell.charAt(end) === '>' ? end + 1 : 0;
}

/** Splits a row's line into its first `most` cells. */
export function splitCells(source: Source, line: Range, most = Number.POSITIVE_INFINITY): MoinCell[] {
  const row = source.trim(line);
  const base = row.start + 2;
  const inner = source.text.slice(base, row.end - 2);
  const cells: MoinCell[] = [];
  const addCell = (from: number, to: number): void => {
    const skipped = inner.charAt(from) === '<' ? attributesLength(inner.slice(from, to)) : 0;
    const start = base + from;
    const end = base + to;
    cells.push({ start, end, afterAttributes: start + skipped, value: source.trim({ start: start + skipped, end }) });
  };

  // A closer that was not found once will not be found later, and looking again would be quadratic.
  let missingClosers: string[] | undefined;
  let cellStart = 0;
  for (let index = 0; index < inner.length && cells.length < most; index += 1) {
    const code = inner.charCodeAt(index);
    if (code === PIPE && inner.charCodeAt(index + 1) === PIPE) {
      addCell(cellStart, index);
      index += 1;
      cellStart = index + 1;
    } else if (code === BACKTICK || (code === BRACE && inner.startsWith('{{{', index))) {
      // A `||` inside inline code does not split the cell, so the code is skipped.
      let closer = '}}}';
      if (code === BACKTICK) closer = inner.startsWith('``', index) ? '``' : '`';
      const close = missingClosers?.includes(closer) ? -1 : inner.indexOf(closer, index + closer.length);
      if (close < 0 && !missingClosers?.includes(closer)) missingClosers = [...(missingClosers ?? []), closer];
      index = Math.max(index, close) + closer.length - 1;
    }
  }
  if (cells.length < most) addCell(cellStart, inner.length);
  return cells;
}

/** Where the value of one cell is, in the row that starts at `lineStart`. It is empty for a cell that a row lacks. */
export function valueAt(source: Source, lineStart: number, column: number): Range {
  const { text } = source;
  // Keys are looked up in the first column of every row, where most are plain text that needs no splitting.
  if (column === 0 && text.charCodeAt(lineStart) === PIPE) {
    let end = lineStart + 2;
    while (!isSpecial(text.charCodeAt(end))) end += 1;
    if (text.charCodeAt(end) === PIPE && text.charCodeAt(end + 1) === PIPE && text.charCodeAt(end + 2) !== PIPE) {
      return source.trim({ start: lineStart + 2, end });
    }
  }
  return (
    splitCells(source, source.lineAt(lineStart), column + 1)[column]?.value ?? { start: lineStart, end: lineStart }
  );
}

const isSpecial = (code: number): boolean => code === PIPE || code === BACKTICK || code === BRACE || code === ANGLE;

/** The white space around a cell's value. */
export interface Padding {
  readonly lead: string;
  readonly trail: string;
  /** The room that the value and the space after it take. */
  readonly width: number;
}

export const noPadding: Padding = { lead: '', trail: '', width: 0 };

/**
 * In an empty cell, the space before the value cannot be told from the space after it.
 * @param othersLead whether the other cells of the row open with a space, which settles that
 */
export function cellPadding(source: Source, cell: MoinCell, othersLead = false): Padding {
  const { afterAttributes, value, end } = cell;
  if (value.start < value.end) {
    const lead = source.text.slice(afterAttributes, value.start);
    return { lead, trail: source.text.slice(value.end, end), width: end - value.start };
  }
  const room = end - afterAttributes;
  if (othersLead) return { lead: ' ', trail: ' ', width: room - 1 };
  return room > 1 ? { lead: '', trail: ' ', width: room } : noPadding;
}

/** The text between a cell's attributes and its closing `||`. */
export function cellText(value: string, { lead, trail, width }: Padding): string {
  checkOneLine(value, 'A cell');
  if (value.includes('||') && !/`|\{\{\{/.test(value)) {
    throw refuse(`${quote(value)} would split the cell at its "||". Put that in backticks or {{{braces}}}.`);
  }
  const keepsWidth = trail !== '' && !trail.includes('\t') && value.length < width;
  // A space keeps a value from being read as attributes, or its last `|` as part of the cell's end.
  const before = lead || (attributesLength(value) ? ' ' : '');
  const after = trail || (value.endsWith('|') || (value === '' && lead === '') ? ' ' : '');
  return before + (keepsWidth ? value.padEnd(width) : value + after);
}
