import { CsvError, parse } from 'csv-parse';
import { type Problem, quote, WikiError } from '../../errors.js';
import { decodeImport } from '../../formats/core/charsets/sent-text.js';
import { findLayout, unguard } from '../../formats/spreadsheet.js';
import { forEachInSlices } from '../../memory/heap-guard.js';
import { mapLazily, type Sequence } from '../../sequence.js';
import { TimeSlice } from '../../time-slice.js';
import { type CsvRow, PackedRows } from './packed-rows.js';

export type { CsvRow };

export interface PackedSheet {
  /** Every cell of the header has a name, and every row has as many cells. */
  readonly header: CsvRow;
  readonly rows: Sequence<CsvRow>;
  readonly delimiter: string;
  /** Why the delimiter or the header might be another. */
  readonly doubt?: Problem;
}

export interface Sheet extends PackedSheet {
  readonly rows: readonly CsvRow[];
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

/** The records of a chunk are alive at once. If a collection meets many, V8 makes all later ones in its old space. */
const chunkLength = 2048;
const lineEnds = /[\r\n]/g;

/** Each row becomes a record with a value for every column, however short its line is. More would not fit in memory. */
const mostRows = 2_000_000;
const mostCells = 20_000_000;

/** As `readPackedCsv`, for a caller that goes through the rows often, or tells them apart by identity. */
export async function readCsv(...given: Parameters<typeof readPackedCsv>): Promise<Sheet> {
  const sheet = await readPackedCsv(...given);
  const rows: CsvRow[] = [];
  await forEachInSlices(sheet.rows, (row) => rows.push(row));
  return { ...sheet, rows };
}

/** Reads CSV as spreadsheets save it. `isColumn` helps to tell the header from a title, and so the delimiter. */
export async function readPackedCsv(
  csv: string | Uint8Array,
  isColumn: (name: string) => boolean,
  encoding?: string,
  options: SheetOptions = {},
): Promise<PackedSheet> {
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
  const rows = new PackedRows();
  let written: CsvRow | undefined = headerLine === 0 ? { line: 0, cells: [] } : undefined;
  const take = (row: CsvRow): void => {
    if (written) rows.push(row);
    else written = row;
    const limit = Math.min(mostRows, Math.floor(mostCells / Math.max(written.cells.length, row.cells.length)));
    if (rows.length <= limit) return;
    const detail = `CSV with this many columns may have ${limit} rows. Split the file, and import each part.`;
    throw new WikiError('too_large', detail, { limit });
  };
  if (top !== undefined) await readRows(text.slice(top), delimiter, lineAt(top), keepsSpaces, take);
  if (!written || (headerLine === 0 && rows.length === 0)) {
    throw new WikiError('invalid', 'The CSV is empty, or has no header that names the columns.');
  }

  const header = options.namesColumns ? await withEveryName(written, rows) : written;
  const doubt = isFound ? layout.doubt : undefined;
  const problem = doubt && { code: doubt.code, detail: doubt.detail, line: lineAt(doubt.offset) };
  return { ...(await namedColumnsOf(header, rows)), delimiter, doubt: problem };
}

async function withEveryName({ line, cells }: CsvRow, rows: Iterable<CsvRow>): Promise<CsvRow> {
  const names = cells.map((cell) => cell.trim());
  await forEachInSlices(rows, (row) => {
    for (const [at, cell] of row.cells.entries()) if (cell !== '') names[at] ||= `Column ${at + 1}`;
  });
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

/** Hands over the rows that are not empty, of text that starts with the header. It takes turns with other work. */
async function readRows(
  text: string,
  delimiter: string,
  firstLine: number,
  keepsSpaces: boolean,
  take: (row: CsvRow) => void,
): Promise<void> {
  const parser = parse({
    delimiter,
    record_delimiter: ['\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: !keepsSpaces,
  });
  // The parser can tell each record's line, but takes twice as long if it is asked to.
  let line = firstLine;
  const takeRecord = (cells: string[]): void => {
    if (cells.some((cell) => cell.trim() !== '')) take({ line, cells: cells.map(unguard) });
    line += 1;
    for (const cell of cells) line += cell.match(lineEnds)?.length ?? 0;
  };
  // An error is thrown below, once the records ahead of it have been counted.
  parser.on('error', () => undefined);
  try {
    const timeSlice = new TimeSlice();
    for (const chunk of chunksOf(text)) {
      parser.write(chunk);
      for (let cells = parser.read(); cells !== null; cells = parser.read()) takeRecord(cells);
      if (parser.errored) throw parser.errored;
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    for await (const cells of parser.end()) takeRecord(cells);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const mend = 'A quoted cell must end with a quote, and a quote inside it is written twice.';
    throw new WikiError('invalid', `Line ${line} of the CSV has a stray quote. ${mend}`, { line });
  }
}

function* chunksOf(text: string): Generator<Buffer> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + chunkLength;
    // A cut must not part the two halves of a character such as an emoji.
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
    yield Buffer.from(text.slice(start, end));
  }
  // The parser holds back the last few bytes until it knows what follows. With these, they are only empty lines.
  yield Buffer.from('\n'.repeat(8));
}

/** Spreadsheets pad rows with empty cells, but a value under no name would be lost. */
async function namedColumnsOf(header: CsvRow, rows: Sequence<CsvRow>): Promise<Pick<PackedSheet, 'header' | 'rows'>> {
  await forEachInSlices(rows, ({ line, cells }) => {
    const stray = cells.find((cell, at) => cell !== '' && !header.cells[at]);
    if (stray === undefined) return;
    const mend = 'Name its column, or quote a cell that holds the delimiter.';
    const detail = `Line ${line} of the CSV has ${quote(stray)} under no name of the header on line ${header.line}.`;
    throw new WikiError('invalid', `${detail} ${mend}`, { line });
  });
  const named = header.cells.flatMap((name, at) => (name === '' ? [] : at));
  const isAllNamed = named.length === header.cells.length;
  const trimmed = ({ line, cells }: CsvRow): CsvRow => ({
    line,
    cells: isAllNamed && cells.length === named.length ? cells : named.map((at) => cells[at] ?? ''),
    isShort: cells.length <= (named.at(-1) ?? 0),
  });
  return { header: trimmed(header), rows: mapLazily(rows, trimmed) };
}
