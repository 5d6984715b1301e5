import { quote } from '../../errors.js';
import type { SourceProblem } from '../core/node.js';
import type { Range } from '../core/splice.js';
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
const sampledRows = 30;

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
  if (named) return { delimiter: named.delimiter, header: headerOf(named), width: widthOf(named), sampleEnd };

  const readings = samples.flatMap((sample) => readingOf(text, sample) ?? []).filter(splitsMostRows);
  const suggested = readings.find(({ delimiter }) => delimiter === hints.delimiter);
  const [best, rival] = suggested ? [suggested] : readings.sort((a, b) => compareMerits(b, a));
  if (best) {
    const doubt = delimiterDoubt(best, rival) ?? headerDoubt(text, best);
    return { delimiter: best.delimiter, header: headerOf(best), width: widthOf(best), doubt, sampleEnd };
  }

  // No delimiter makes a table of the text, so it has one column.
  const { delimiter, rows } = samples.find((sample) => sample.delimiter === hints.delimiter) ?? (samples[0] as Sample);
  if (rows.length === 0) return { delimiter, width: 0, sampleEnd };
  const column = { delimiter, rows, position: 0 };
  return { delimiter, header: rows[0], width: widthOf(column), doubt: headerDoubt(text, column), sampleEnd };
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
const nameCount = ({ cells }: SplitCsvRow): number => cells.filter(isFilled).length;
/** The width of a row without the empty cells with which a spreadsheet pads it. */
const filledWidth = ({ cells }: SplitCsvRow): number => cells.findLastIndex(isFilled) + 1;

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

  // A title may hold the delimiter too. It is then narrower than all of the table below it.
  const position = rows.findIndex((row, index) => index > first && filledWidth(row) > filledWidth(top));
  const wider = rows[position];
  if (!wider || position >= mostRowsToHeader) return { ...sample, position: first };
  const table = rows.slice(position);
  const isSetApart = followsGap(rows, position) && !followsGap(rows, position + 1);
  const isWiderThanTop = table.length > 1 && position === first + 1 && wider.cells.length > top.cells.length;
  const isTable = table.every(({ cells }) => cells.length === wider.cells.length);
  const hasOnlyNames = wider.cells.every((cell) => !isNumber(text, cell));
  return { ...sample, position: isTable && hasOnlyNames && (isSetApart || isWiderThanTop) ? position : first };
}

function followsGap(rows: readonly SplitCsvRow[], position: number): boolean {
  const row = rows[position];
  const above = rows[position - 1];
  return row !== undefined && above !== undefined && above.next < row.start;
}

const isNumber = (text: string, { token }: SplitCsvRow['cells'][number]): boolean =>
  /^[-+]?\d[\d.,]*$/.test(text.slice(token.start, token.end));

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

function headerDoubt(text: string, reading: Reading): SourceProblem | undefined {
  const { rows, position } = reading;
  const { start, cells } = headerOf(reading);
  const doubt = (detail: string): SourceProblem => ({ code: 'invalid', detail, offset: start });
  if (cells[0] && isNumber(text, cells[0])) {
    const mend = 'Add a header above it, or put the number in quotes if it is a name.';
    return doubt(`This line was taken as the header, but it starts with a number and may be data. ${mend}`);
  }
  const below = rows[position + 1]?.cells.slice(0, widthOf(reading));
  const lacksNames = cells.slice(1, widthOf(reading)).some((cell) => !isFilled(cell));
  if (lacksNames && below?.every((cell) => isFilled(cell) && !isNumber(text, cell))) {
    const mend = 'Name every column, or remove the line if it only groups the names below it.';
    return doubt(`This line was taken as the header, but it lacks names that the next line may have. ${mend}`);
  }
  const above = rows[position - 1];
  if (!above || followsGap(rows, position)) return undefined;
  const outnumbersTable = position > 1 && position >= rows.length - position;
  if (nameCount(above) <= 1 && !outnumbersTable) return undefined;
  const mend = 'Put an empty line below a title. If the header is further up, give it as many cells as the rows have.';
  return doubt(`This line was taken as the header, and what is above it as a title, which may be wrong. ${mend}`);
}
