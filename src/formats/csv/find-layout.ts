import { quote } from '../../errors.js';
import type { SourceProblem } from '../core/node.js';
import type { Range } from '../core/splice.js';
import { headerDoubt, passedOverData } from './header-doubts.js';
import {
  filledWidth,
  followsGap,
  hasFigure,
  hasOnlyNames,
  hasOnlyUnits,
  isCommentRow,
  isNumber,
  isSetApart,
  nameCount,
} from './row-kinds.js';
import { cellValue, delimiters, isFilled, isForeignLine, isGap, type SplitCsvRow, splitRow } from './split-row.js';

/** How a file is split, and where its header is. */
export interface CsvLayout {
  readonly delimiter: string;
  /** Absent if the text has no rows at all. */
  readonly header?: SplitCsvRow;
  /** How many columns there are. The empty ones with which a spreadsheet pads the header do not count. */
  readonly width: number;
  /** Why the text might also be read in another way. */
  readonly doubt?: SourceProblem;
  /** Where the rows that were looked at end. Text beyond that has no say in the layout. */
  readonly sampleEnd: number;
}

export interface LayoutHints {
  /** The delimiter that the file's name suggests. */
  readonly delimiter?: string;
  /** Whether a header cell names a column that the file is expected to have. */
  readonly isColumn?: (name: string) => boolean;
  readonly hasConflicts?: boolean;
}

/** The first rows of the text, as one delimiter splits them. Gaps are left out. */
interface Sample {
  readonly delimiter: string;
  readonly rows: readonly SplitCsvRow[];
}

/** One way to read the text: a sample, and the position in it of the header. */
interface Reading extends Sample {
  readonly position: number;
}

/** How far down the header may stand, in rows that are not empty. */
const mostRowsToHeader = 20;
export const sampledRows = 30;

/**
 * Finds the delimiter and the header. The header is the row that names the most expected columns. Without
 * those, it is the first row of several names, under the delimiter that splits the rows below it best.
 */
export function findLayout(text: string, range: Range, hints: LayoutHints = {}): CsvLayout {
  // Excel's first line `sep=;` declares the delimiter.
  const declaration = /^"?sep=([^\r\n"])"?(?:\r?\n|$)/i.exec(
    text.slice(range.start, Math.min(range.end, range.start + 10)),
  );
  const rest = { start: range.start + (declaration?.[0].length ?? 0), end: range.end };
  const candidates = declaration?.[1] ? [declaration[1]] : delimiters;
  const samples = candidates.map((delimiter) => sampleOf(text, rest, delimiter, hints));
  const sampleEnd = Math.max(...samples.map(({ rows }) => rows[sampledRows - 1]?.next ?? range.end));

  const named = hints.isColumn && namingMostColumns(text, samples, hints.isColumn);
  if (named) {
    const doubt = passedOverData(text, named);
    return { delimiter: named.delimiter, header: headerOf(named), width: widthOf(named), doubt, sampleEnd };
  }

  const readings = samples.flatMap((sample) => readingOf(text, sample) ?? []).filter(splitsMostRows);
  const suggested = readings.find(({ delimiter }) => delimiter === hints.delimiter);
  const [best, rival] = suggested ? [suggested] : readings.sort((a, b) => compareMerits(b, a));
  if (best) {
    const doubt = delimiterDoubt(best, rival) ?? headerDoubt(text, best, widthOf(best));
    return { delimiter: best.delimiter, header: headerOf(best), width: widthOf(best), doubt, sampleEnd };
  }

  // No delimiter makes a table of the text, so it has one column.
  const { delimiter, rows } = samples.find((sample) => sample.delimiter === hints.delimiter) ?? (samples[0] as Sample);
  if (rows.length === 0) return { delimiter, width: 0, sampleEnd };
  const column = { delimiter, rows, position: 0 };
  const width = widthOf(column);
  return { delimiter, header: rows[0], width, doubt: headerDoubt(text, column, width), sampleEnd };
}

function sampleOf(
  text: string,
  { start, end }: Range,
  delimiter: string,
  { hasConflicts = false }: LayoutHints,
): Sample {
  const rows: SplitCsvRow[] = [];
  for (let offset = start; offset < end && rows.length < sampledRows; ) {
    const row = splitRow(text, offset, end, delimiter);
    // A gap that is written with another delimiter, such as `;;;`, would pass for a title.
    const isOtherGap = rows.length === 0 && /^[\s,;|]*$/.test(text.slice(row.start, row.end));
    if (!isGap(row) && !isOtherGap && !isForeignLine(text, row, hasConflicts)) rows.push(row);
    offset = row.next;
  }
  return { delimiter, rows };
}

const headerOf = ({ rows, position }: Reading): SplitCsvRow => rows[position] as SplitCsvRow;
const rowsBelow = ({ rows, position }: Reading): readonly SplitCsvRow[] => rows.slice(position + 1);

function widthOf({ rows, position }: Reading): number {
  const widest = Math.max(1, ...rows.slice(position).map(filledWidth));
  return Math.min(widest, (rows[position] as SplitCsvRow).cells.length);
}

function namingMostColumns(
  text: string,
  samples: readonly Sample[],
  isColumn: (name: string) => boolean,
): Reading | undefined {
  let best: Reading | undefined;
  let most = 0;
  for (let position = 0; position < mostRowsToHeader; position += 1) {
    for (const sample of samples) {
      const names = new Set(sample.rows[position]?.cells.filter(isFilled).map((cell) => cellValue(text, cell)));
      const count = [...names].filter(isColumn).length;
      if (count <= most) continue;
      best = { ...sample, position };
      most = count;
    }
  }
  return best;
}

/** Finds the header under one delimiter, if that splits any of the first rows into several names. */
function readingOf(text: string, sample: Sample): Reading | undefined {
  const { rows } = sample;
  // The first of two columns may lack a name, as pandas writes its index.
  const isWide = (row: SplitCsvRow): boolean =>
    nameCount(row) > 1 || (row.cells.length === 2 && filledWidth(row) === 2);
  const first = rows.slice(0, mostRowsToHeader).findIndex(isWide);
  const top = rows[first];
  if (!top) return undefined;

  const underTitle = headerUnderMarkedTitle(text, rows, first);
  if (underTitle !== undefined) return { ...sample, position: underTitle };

  // Any other title that holds the delimiter is narrower than all of the table below it.
  const position = rows.findIndex((row, index) => index > first && filledWidth(row) > filledWidth(top));
  const wider = rows[position];
  if (!wider || position >= mostRowsToHeader) return { ...sample, position: first };
  const table = rows.slice(position);
  const isWiderThanTop = table.length > 1 && position === first + 1 && wider.cells.length > top.cells.length;
  const isTable = table.every(({ cells }) => cells.length === wider.cells.length);
  const isHeader = wider.cells.every((cell) => !isNumber(text, cell)) && (isSetApart(rows, position) || isWiderThanTop);
  return { ...sample, position: isTable && isHeader ? position : first };
}

/** Where the header is, if the row at `first` is a comment, or a title that shows itself by a number or a date. */
function headerUnderMarkedTitle(text: string, rows: readonly SplitCsvRow[], first: number): number | undefined {
  const top = rows[first] as SplitCsvRow;
  const isCommented = isCommentRow(text, top);
  const position = rows.findIndex((row, index) => index > first && !isCommentRow(text, row));
  const header = rows[position];
  if (!header || position >= mostRowsToHeader || !hasOnlyNames(text, header)) return undefined;
  // Above a row of units, a comment is the header.
  if (hasOnlyUnits(text, header) && !followsGap(rows, position)) return undefined;
  const isDated = hasFigure(text, top) && isSetApart(rows, position) && position < rows.length - 1;
  return isCommented || isDated ? position : undefined;
}

/** How many more of the rows from the header on are split than are left whole. */
function splitBalance({ rows, position }: Reading): number {
  return rows.slice(position).reduce((sum, { cells }) => sum + (cells.length > 1 ? 1 : -1), 0);
}

/** A delimiter that turns up in a few values of a single column makes no table of the rows below them. */
const splitsMostRows = (reading: Reading): boolean => reading.position === 0 || splitBalance(reading) > 0;

/** What speaks for a reading, the weightiest first. */
function meritsOf(reading: Reading): number[] {
  const header = headerOf(reading);
  const below = rowsBelow(reading);
  const splitsAll = reading.position === 0 && below.every(({ cells }) => cells.length > 1);
  return [
    Number(header.strayQuote === undefined),
    splitsAll ? sampledRows + 1 : splitBalance(reading),
    -header.start,
    -below.filter(({ cells }) => cells.length !== header.cells.length).length,
    nameCount(header),
  ];
}

function compareMerits(one: Reading, other: Reading): number {
  const others = meritsOf(other);
  const differences = meritsOf(one).map((merit, index) => merit - (others[index] as number));
  return differences.find((difference) => difference !== 0) ?? 0;
}

function delimiterDoubt(best: Reading, rival: Reading | undefined): SourceProblem | undefined {
  if (!rival || compareMerits(best, rival) > 0) return undefined;
  const cause = `The delimiter could be ${quote(best.delimiter)} or ${quote(rival.delimiter)}, and the first was taken.`;
  const mend = 'Put the names in the header in quotes, or add a first line such as sep=; to say which it is.';
  return { code: 'invalid', detail: `${cause} ${mend}`, offset: headerOf(best).start };
}
