/* What a CSV file holds and what it leaves open, for a preview in which someone settles that before it is imported. */

import { hasCode, quote, WikiError } from '../../errors.js';
import { charsetNamed } from '../../formats/core/charsets/code-pages.js';
import { decode } from '../../formats/core/charsets/encoding.js';
import { isTotal } from '../../formats/spreadsheet.js';
import { TimeSlice } from '../../time-slice.js';
import { Tally, type Verdict } from '../records/tally.js';
import { isAmbiguousDate, parseDate } from '../values/dates.js';
import { isAmbiguousText } from '../values/numbers.js';
import { Reading } from '../values/reading.js';
import { type CsvRow, readCsv, type Sheet, type SheetOptions } from './read-csv.js';

export interface CsvChoices extends Omit<SheetOptions, 'namesColumns'> {
  readonly encoding?: string;
}

export interface ColumnSurvey {
  readonly label: string;
  readonly verdict: Verdict;
  /** A value that the column leaves open: a number such as `1,234`, or a date such as `03/04/2024`. */
  readonly ambiguous: string | undefined;
  /** The first value that is no number among numbers, or no date among dates. */
  readonly misfit: { readonly line: number; readonly text: string } | undefined;
}

export interface CsvSurvey {
  readonly encoding: string;
  readonly isEncodingInDoubt: boolean;
  /** The first lines as they are written, from which to choose the header. */
  readonly firstLines: readonly string[];
  /** Why the file cannot be read with these choices. It then has no `sheet`. */
  readonly fault?: string;
  readonly sheet?: Sheet;
  readonly columns: readonly ColumnSurvey[];
  /** The first value with spaces around it and no quotes, and whether such spaces were kept. */
  readonly spaces?: { readonly line: number; readonly text: string; readonly areKept: boolean };
  /** The rows that may be no records: a total at the end, and repeats of the header. */
  readonly total?: CsvRow;
  readonly repeatedHeaders: readonly CsvRow[];
}

const shownLines = 20;

/** @param isColumn whether a header cell names a column of the table that the file is meant for */
export async function surveyCsv(
  file: Buffer,
  choices: CsvChoices,
  isColumn: (name: string) => boolean,
): Promise<CsvSurvey> {
  const charset = choices.encoding === undefined ? undefined : charsetNamed(choices.encoding);
  if (choices.encoding !== undefined && !charset) {
    throw new WikiError('bad_request', `There is no encoding ${quote(choices.encoding)}.`);
  }
  const { text, encoding } = decode(file, charset);
  const unread = {
    encoding: encoding.charset.name,
    isEncodingInDoubt: encoding.doubt !== undefined,
    firstLines: text.split(/\r\n?|\n/, shownLines),
    columns: [],
    repeatedHeaders: [],
  };
  const stray = encoding.irregulars.find(({ isStray }) => isStray);
  if (stray) {
    const line = text.slice(0, stray.start).split(/\r\n?|\n/).length;
    const mend = 'Choose another encoding, or mend that line in the file.';
    return { ...unread, fault: `Line ${line} is not written in ${unread.encoding}. ${mend}` };
  }
  try {
    const { sheet, spaces } = await readWithSpaces(text, choices, isColumn);
    const { header, rows } = sheet;
    const last = rows.at(-1);
    const total = last && rows.length > 1 && isTotal(last.cells) ? last : undefined;
    const repeatedHeaders = rows.filter(({ cells }) => cells.every((cell, at) => cell === header.cells[at]));
    const doubtful = new Set([total, ...repeatedHeaders]);
    const records = rows.filter((row) => !doubtful.has(row));
    const columns: ColumnSurvey[] = [];
    for (const [at, label] of header.cells.entries()) columns.push(await surveyColumn(label, records, at));
    return { ...unread, sheet, columns, spaces, total, repeatedHeaders };
  } catch (error) {
    if (!hasCode(error, 'invalid')) throw error;
    return { ...unread, fault: error.message };
  }
}

/**
 * A spreadsheet puts no quotes around a value for its spaces. Spaces are padding only where the header has them too.
 */
async function readWithSpaces(
  text: string,
  choices: CsvChoices,
  isColumn: (name: string) => boolean,
): Promise<{ sheet: Sheet; spaces?: CsvSurvey['spaces'] }> {
  const read = (keepsSpaces: boolean): Promise<Sheet> =>
    readCsv(text, isColumn, undefined, { ...choices, keepsSpaces, namesColumns: true });
  const trimmed = await read(false);
  const edge = `[\\r\\n\\u{${trimmed.delimiter.codePointAt(0)?.toString(16)}}]`;
  const space = `(?!${edge})[^\\S\\r\\n]`;
  const padding = new RegExp(`(?:^|${edge})${space}|${space}(?:$|${edge})`, 'u');
  if (!padding.test(text)) return { sheet: trimmed };

  // Spaces around a quote are padding for certain, and with them the cells do not part in the same places.
  const spaced = await read(true).catch(() => undefined);
  const pairs = trimmed.rows.map((row, at) => [row, spaced?.rows[at]] as const);
  const isSameButForSpaces = pairs.every(([row, other]) =>
    row.cells.every((cell, at) => cell.trim() === other?.cells[at]?.trim()),
  );
  if (!spaced || !isSameButForSpaces) return { sheet: trimmed };
  for (const [row, other] of pairs) {
    const padded = other?.cells.find((cell, at) => cell !== row.cells[at]);
    if (padded === undefined) continue;
    const headerText = text.split(/\r\n?|\n/, trimmed.header.line).at(-1) ?? '';
    const areKept = choices.keepsSpaces ?? !padding.test(headerText);
    return { sheet: areKept ? spaced : trimmed, spaces: { line: row.line, text: padded, areKept } };
  }
  return { sheet: trimmed };
}

async function surveyColumn(label: string, rows: readonly CsvRow[], at: number): Promise<ColumnSurvey> {
  const timeSlice = new TimeSlice();
  const tally = new Tally();
  for (const { cells } of rows) {
    tally.count(cells[at], 1);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const { verdict } = tally;
  const first = (test: (text: string) => boolean): ColumnSurvey['misfit'] => {
    const row = rows.find(({ cells }) => cells[at] !== '' && test(cells[at] ?? ''));
    return row && { line: row.line, text: row.cells[at] ?? '' };
  };
  const needsOrder = (text: string): boolean => {
    const date = /^\d{4}/.test(text) ? undefined : parseDate(text);
    return date !== undefined && isAmbiguousDate(date);
  };
  let ambiguous: string | undefined;
  if (verdict.kind === 'number' && verdict.lacksDecimal) ambiguous = first(isAmbiguousText)?.text;
  if (verdict.kind === 'date' && !verdict.dateOrder) ambiguous = first(needsOrder)?.text;

  const reading = new Reading({ ...verdict, dateOrder: verdict.dateOrder ?? 'day' });
  const mayHaveMisfits = verdict.isMixed || verdict.hasBothOrders || verdict.decimal !== undefined;
  const canMeasure = verdict.kind === 'number' || verdict.kind === 'date';
  const misfit = canMeasure && mayHaveMisfits ? first((text) => Number.isNaN(reading.measure(text))) : undefined;
  return { label, verdict, ambiguous, misfit };
}
