import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { type Problem, quote, WikiError } from '../../errors.js';
import { decodeImport } from '../../formats/core/charsets/sent-text.js';
import { findLayout, unguard } from '../../formats/spreadsheet.js';
import { TimeSlice } from '../../time-slice.js';

export interface CsvRow {
  /** Where the row starts, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether it ended before the header did. */
  readonly isShort?: boolean;
}

export interface Sheet {
  /** Every cell of the header has a name, and every row has as many cells. */
  readonly header: CsvRow;
  readonly rows: readonly CsvRow[];
  readonly delimiter: string;
  /** Why the delimiter or the header might be another. */
  readonly doubt?: Problem;
}

/** What someone has said of a file, in place of what its looks suggest. */
export interface SheetOptions {
  readonly delimiter?: string;
  /** From 1, or 0 if the file has no header. */
  readonly headerLine?: number;
  /** Spaces around a cell that has no quotes are part of its value. */
  readonly keepsSpaces?: boolean;
  /** A column that has values and no name is called `Column 3`, and is no reason to refuse the file. */
  readonly namesColumns?: boolean;
}

const chunkBytes = 1 << 15;

/** Reads CSV as spreadsheets save it. `isColumn` helps to tell the header from a title, and so the delimiter. */
export async function readCsv(
  csv: string | Uint8Array,
  isColumn: (name: string) => boolean,
  encoding?: string,
  options: SheetOptions = {},
): Promise<Sheet> {
  const text = textOfCsv(csv, encoding);
  const withLfOnly = text.replaceAll('\r', '\n');
  const lineAt = (offset: number): number => withLfOnly.slice(0, offset).split('\n').length;
  const { headerLine, keepsSpaces = false } = options;
  const above = withLfOnly.split('\n', Math.max(0, (headerLine ?? 0) - 1));
  const start = Math.min(text.length, above.join('').length + above.length);
  const layout = findLayout(withLfOnly, { start, end: text.length }, { isColumn, delimiter: options.delimiter });
  const delimiter = options.delimiter ?? layout.delimiter;
  const isFound = headerLine === undefined && delimiter === layout.delimiter;
  const top = isFound ? layout.header?.start : start;
  const found = top === undefined ? [] : await rowsOf(text.slice(top), delimiter, lineAt(top), keepsSpaces);
  const [first, ...rest] = found;
  if (!first) throw new WikiError('invalid', 'The CSV is empty, or has no header that names the columns.');

  const rows = headerLine === 0 ? found : rest;
  const written = headerLine === 0 ? { line: 0, cells: [] } : first;
  const header = options.namesColumns ? withEveryName(written, rows) : written;
  const doubt = isFound ? layout.doubt : undefined;
  const problem = doubt && { code: doubt.code, detail: doubt.detail, line: lineAt(doubt.offset) };
  return { ...namedColumnsOf(header, rows), delimiter, doubt: problem };
}

function withEveryName({ line, cells }: CsvRow, rows: readonly CsvRow[]): CsvRow {
  const names = cells.map((cell) => cell.trim());
  for (const row of rows) {
    for (const [at, cell] of row.cells.entries()) if (cell !== '') names[at] ||= `Column ${at + 1}`;
  }
  return { line, cells: Array.from(names, (name) => name ?? '') };
}

function textOfCsv(csv: string | Uint8Array, encoding: string | undefined): string {
  const text = typeof csv === 'string' ? csv : decodeImport(csv, encoding);
  if (text.includes('\0')) {
    const mend = 'If it is a workbook, or UTF-16 without a byte-order mark, save it as CSV in UTF-8.';
    throw new WikiError('invalid', `This is not CSV: it holds NUL bytes. ${mend}`);
  }
  // DOS tools end a file with Ctrl-Z.
  const content = text.replace(/^\uFEFF+/, '');
  return (content.endsWith('\x1a') ? content.slice(0, -1) : content).replaceAll('\r\n', '\n');
}

/** The rows that are not empty, in text that starts with the header. It takes turns with other work. */
async function rowsOf(text: string, delimiter: string, firstLine: number, keepsSpaces: boolean): Promise<CsvRow[]> {
  const rows: CsvRow[] = [];
  let line = firstLine;
  const parser = parse({
    delimiter,
    record_delimiter: ['\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: !keepsSpaces,
    on_record(cells: string[], { lines }) {
      if (cells.some((cell) => cell.trim() !== '')) rows.push({ line, cells: cells.map(unguard) });
      line = firstLine + lines;
      return null;
    },
  });
  try {
    await pipeline(chunksOf(Buffer.from(text)), parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const mend = 'A quoted cell must end with a quote, and a quote inside it is written twice.';
    throw new WikiError('invalid', `Line ${line} of the CSV has a stray quote. ${mend}`, { line });
  }
  return rows;
}

async function* chunksOf(bytes: Buffer): AsyncGenerator<Buffer> {
  const timeSlice = new TimeSlice();
  for (let at = 0; at < bytes.length; at += chunkBytes) {
    yield bytes.subarray(at, at + chunkBytes);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}

/** Spreadsheets pad rows with empty cells, but a value under no name would be lost. */
function namedColumnsOf(header: CsvRow, rows: readonly CsvRow[]): Pick<Sheet, 'header' | 'rows'> {
  const named = header.cells.flatMap((name, at) => (name === '' ? [] : at));
  const trimmed = ({ line, cells }: CsvRow): CsvRow => {
    const stray = cells.find((cell, at) => cell !== '' && !header.cells[at]);
    const isShort = cells.length <= (named.at(-1) ?? 0);
    if (stray === undefined) return { line, cells: named.map((at) => cells[at] ?? ''), isShort };
    const mend = 'Name its column, or quote a cell that holds the delimiter.';
    const detail = `Line ${line} of the CSV has ${quote(stray)} under no name of the header on line ${header.line}.`;
    throw new WikiError('invalid', `${detail} ${mend}`, { line });
  };
  return { header: trimmed(header), rows: rows.map(trimmed) };
}
