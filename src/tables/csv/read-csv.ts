import { Readable } from 'node:stream';
import { CsvError, type Info, parse } from 'csv-parse';
import { quote, WikiError } from '../../errors.js';
import { decode } from '../../formats/encoding.js';
import { Pace } from '../../pace.js';
import { unguard } from './formula-guard.js';

export interface CsvRow {
  /** Where the row starts, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Sheet {
  /** Every cell of the header has a name, and every row has as many cells. */
  readonly header: CsvRow;
  readonly rows: readonly CsvRow[];
}

const delimiters = [',', ';', '\t', '|'];
/** How far down the header may stand, in rows that are not empty. */
const headerRows = 20;
const chunkBytes = 1 << 15;

/** Reads CSV as spreadsheets save it. `isColumn` helps to tell the header from a title, and so the delimiter. */
export async function readCsv(csv: string | Uint8Array, isColumn: (name: string) => boolean): Promise<Sheet> {
  const bytes = Buffer.from(textOfCsv(csv));
  const { delimiter, header } = await findHeader(bytes, isColumn);
  const rows: CsvRow[] = [];
  const pace = new Pace();
  for await (const row of rowsIn(bytes, delimiter)) {
    if (row.line > header.line) rows.push(row);
    if (pace.isDue) await pace.rest();
  }
  return namedColumnsOf(header, rows);
}

function textOfCsv(csv: string | Uint8Array): string {
  const text = typeof csv === 'string' ? csv : decode(Buffer.from(csv.buffer, csv.byteOffset, csv.byteLength)).text;
  if (text.includes('\0')) {
    const mend = 'If it is a workbook, or UTF-16 without a byte-order mark, save it as CSV in UTF-8.';
    throw new WikiError('invalid', `This is not CSV: it holds NUL bytes. ${mend}`);
  }
  // Excel's `sep=;` line is blanked rather than cut, to keep the line numbers. DOS tools end a file with Ctrl-Z.
  const content = text.replace(/^\uFEFF*(?:"?sep=."?(?=[\r\n]))?/i, '');
  return (content.endsWith('\x1a') ? content.slice(0, -1) : content).replaceAll('\r\n', '\n');
}

/** The rows that are not empty. */
async function* rowsIn(bytes: Buffer, delimiter: string): AsyncGenerator<CsvRow> {
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, at) =>
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  );
  const lenient = { relax_column_count: true, relax_quotes: true, trim: true };
  const parser = Readable.from(chunks).pipe(
    parse({ delimiter, record_delimiter: ['\n', '\r'], info: true, ...lenient }),
  );
  let line = 1;
  try {
    for await (const { record, info } of parser as AsyncIterable<{ record: string[]; info: Info }>) {
      if (record.some((cell) => cell.trim() !== '')) yield { line, cells: record.map(unguard) };
      line = info.lines + 1;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const at = error.code === 'CSV_QUOTE_NOT_CLOSED' ? line : Number(error.lines);
    const mend = 'A quoted cell must end with a quote, and a quote inside it is written twice.';
    throw new WikiError('invalid', `The CSV has a stray quote at or after line ${at}. ${mend}`, { line: at });
  }
}

/** The first row that names the most columns of the table; failing that, the first of the widest rows. */
async function findHeader(
  bytes: Buffer,
  isColumn: (name: string) => boolean,
): Promise<{ delimiter: string; header: CsvRow }> {
  let best: { delimiter: string; header: CsvRow; score: number } | undefined;
  let fault: unknown;
  for (const delimiter of delimiters) {
    let seen = 0;
    try {
      for await (const header of rowsIn(bytes, delimiter)) {
        const names = new Set(header.cells.filter((cell) => cell !== ''));
        const known = [...names].filter(isColumn).length;
        const score = known > 0 ? known : 1 - 1 / names.size;
        if (!best || score > best.score) best = { delimiter, header, score };
        if (++seen === headerRows) break;
      }
    } catch (error) {
      fault ??= error;
    }
  }
  if (!best) throw fault ?? new WikiError('invalid', 'The CSV is empty. It needs a header that names the columns.');
  return best;
}

/** Spreadsheets pad rows with empty cells, but a value under no name would be lost. */
function namedColumnsOf(header: CsvRow, rows: readonly CsvRow[]): Sheet {
  const named = header.cells.flatMap((name, at) => (name === '' ? [] : at));
  const trimmed = ({ line, cells }: CsvRow): CsvRow => {
    const stray = cells.find((cell, at) => cell !== '' && !header.cells[at]);
    if (stray === undefined) return { line, cells: named.map((at) => cells[at] ?? '') };
    const mend = 'Name its column, or quote a cell that holds the delimiter.';
    const detail = `Line ${line} of the CSV has ${quote(stray)} under no name of the header on line ${header.line}.`;
    throw new WikiError('invalid', `${detail} ${mend}`, { line });
  };
  return { header: trimmed(header), rows: rows.map(trimmed) };
}
