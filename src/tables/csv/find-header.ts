import { CsvError, type Options, parse } from 'csv-parse/sync';
import { WikiError } from '../../errors.js';

/** Where a header is, and how its file is split. */
export interface CsvLayout {
  readonly delimiter: string;
  /** The header's place in the text, and its line from 1. */
  readonly offset: number;
  readonly line: number;
}

const delimiters = [',', ';', '\t', '|'];
/** How far down the header may stand, in lines that are not empty. */
const mostLines = 20;
const sampleCharacters = 1 << 16;

export const csvOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: ['\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
});

interface Candidate extends CsvLayout {
  readonly names: readonly string[];
  /** Whether the next row, if there is one, is as wide. */
  readonly fitsNext: boolean;
}

/**
 * The first line that names the most columns of the table. Where none names any, it is the first line of several cells
 * that is as wide as the next, which a title seldom is.
 */
export function findHeader(text: string, isColumn: (name: string) => boolean): CsvLayout {
  const candidates = [...lineStarts(text)].flatMap((start) => delimiters.flatMap((it) => candidateAt(text, start, it)));
  const best = (score: (candidate: Candidate) => number, among = candidates): Candidate | undefined =>
    among.toSorted((a, b) => score(b) - score(a)).find((candidate) => score(candidate) > 0);
  const wide = candidates.filter(({ names }) => names.length > 1);
  const regular = wide.filter(({ fitsNext }) => fitsNext);
  const likeliest = [regular, wide].find((list) => list.length > 0) ?? candidates;
  const header =
    best(({ names }) => names.filter(isColumn).length) ??
    best(({ names, line }) => (line === likeliest[0]?.line ? names.length : 0), likeliest);
  if (!header) throw new WikiError('invalid', 'The CSV is empty, or has no header that names the columns.');
  return header;
}

function* lineStarts(text: string): Generator<Omit<CsvLayout, 'delimiter'>> {
  let line = 1;
  let found = 0;
  for (const { 1: content = '', index: offset } of text.matchAll(/([^\r\n]*)[\r\n]?/g)) {
    if (/[^\s,;|"]/.test(content)) {
      found += 1;
      yield { offset, line };
    }
    if (found >= mostLines) return;
    line += 1;
  }
}

/** Each line is read on its own, so that a stray quote in a title does no harm. */
function candidateAt(text: string, start: Omit<CsvLayout, 'delimiter'>, delimiter: string): Candidate[] {
  const rows: string[][] = [];
  const options = { ...csvOptions(delimiter), skip_records_with_empty_values: true, to: 2 };
  try {
    parse(text.slice(start.offset, start.offset + sampleCharacters), {
      ...options,
      on_record: (row: string[]) => {
        rows.push(row);
        return row;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  const [cells, next] = rows;
  if (!cells) return [];
  const names = [...new Set(cells.filter((cell) => cell !== ''))];
  return [{ ...start, delimiter, names, fitsNext: !next || next.length === cells.length }];
}
