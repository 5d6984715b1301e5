import { bytesPerObject, willAllocate } from '../core/allocation.js';
import { isMarkerLine } from '../core/conflict-markers.js';
import { withLf } from '../core/source.js';
import type { Range } from '../core/splice.js';
import { unguard } from './formula-guard.js';

/** The delimiters that are looked for. Where two do equally well, the earlier is taken. */
export const delimiters = [',', ';', '\t', '|'];

/** What stands between two delimiters. */
export interface CsvCell extends Range {
  /** The cell less the padding around it. Its quotes are included. */
  readonly token: Range;
  readonly isQuoted: boolean;
}

/** A row takes several lines if a quoted cell does. `end` stops before its last line end. */
export interface SplitCsvRow extends Range {
  /** Where the following row starts. */
  readonly next: number;
  readonly cells: readonly CsvCell[];
  /** The offset of the first quote that opens a cell but is not closed at the end of one. */
  readonly strayQuote: number | undefined;
}

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;

/**
 * Splits the row that starts at `start`. A cell with a stray quote is read as unquoted text, so that it
 * spoils no other row.
 * @param limit where the table ends
 */
export function splitRow(text: string, start: number, limit: number, delimiter: string): SplitCsvRow {
  const mark = delimiter.charCodeAt(0);
  const isPadding = (offset: number): boolean => {
    const code = text.charCodeAt(offset);
    return code !== mark && (code === SPACE || code === TAB);
  };
  const endsCell = (offset: number): boolean => {
    const code = text.charCodeAt(offset);
    return offset >= limit || code === mark || code === LF || (code === CR && text.charCodeAt(offset + 1) === LF);
  };

  const cells: CsvCell[] = [];
  let strayQuote: number | undefined;
  for (let cellStart = start; ; ) {
    let tokenStart = cellStart;
    while (tokenStart < limit && isPadding(tokenStart)) tokenStart += 1;

    let isQuoted = tokenStart < limit && text.charCodeAt(tokenStart) === QUOTE;
    let end = tokenStart;
    if (isQuoted) {
      end = quotedEnd(text, tokenStart);
      while (end < limit && isPadding(end)) end += 1;
      isQuoted = end <= limit && endsCell(end);
      if (!isQuoted) {
        strayQuote ??= tokenStart;
        end = tokenStart;
      }
    }
    while (!endsCell(end)) end += 1;
    let tokenEnd = end;
    while (tokenEnd > tokenStart && isPadding(tokenEnd - 1)) tokenEnd -= 1;
    // Only a row of very many cells can fill the heap by itself.
    if (cells.length > 1000) willAllocate(2 * bytesPerObject);
    cells.push({ start: cellStart, end, token: { start: tokenStart, end: tokenEnd }, isQuoted });

    if (end >= limit) return { start, end, next: end, cells, strayQuote };
    const closer = text.charCodeAt(end);
    if (closer !== mark) return { start, end, next: end + (closer === CR ? 2 : 1), cells, strayQuote };
    cellStart = end + 1;
  }
}

/** The offset after the quote that closes the one at `start`, or infinity. A doubled quote closes nothing. */
function quotedEnd(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 2)) {
    if (text.charCodeAt(quote + 1) !== QUOTE) return quote + 1;
  }
  return Number.POSITIVE_INFINITY;
}

/** Where a cell's text is, inside its quotes. */
export const insideQuotes = ({ token, isQuoted }: CsvCell): Range =>
  isQuoted ? { start: token.start + 1, end: token.end - 1 } : token;

export const isFilled = ({ token, isQuoted }: CsvCell): boolean => token.end - token.start > (isQuoted ? 2 : 0);

/** What a cell says. A cell that its row lacks is empty. */
export function cellValue(text: string, cell: CsvCell | undefined): string {
  if (!cell) return '';
  const { start, end } = insideQuotes(cell);
  const written = text.slice(start, end);
  return unguard(cell.isQuoted ? withLf(written).replaceAll('""', '"') : written);
}

/**
 * Whether a row is only a gap, as spreadsheets write one: with no cell quoted, or with all of several.
 * A record that has no values is told from a gap by its quotes, as in `"",,`.
 */
export function isGap({ cells }: SplitCsvRow): boolean {
  if (cells.some(isFilled)) return false;
  const quoted = cells.filter(({ isQuoted }) => isQuoted).length;
  return quoted === 0 || (quoted > 1 && quoted === cells.length);
}

/** Whether a line is no part of the table: a marker of a git conflict, or the Ctrl-Z with which DOS ends a file. */
export function isForeignLine(text: string, { start, end, cells }: SplitCsvRow, hasConflicts: boolean): boolean {
  if (cells.length === 1 && end === start + 1 && text[start] === '\x1a') return true;
  return hasConflicts && isMarkerLine(text.slice(start, end));
}
