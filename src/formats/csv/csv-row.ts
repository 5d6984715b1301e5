import { quote } from '../../errors.js';
import { withoutFinalNewline } from '../core/line-edits.js';
import type { Node, SourceProblem } from '../core/node.js';
import { insertAt, replace, type Splice, spliceWithin } from '../core/splice.js';
import { refuse, TextValue } from '../core/text-value.js';
import type { Header } from '../grid/header.js';
import { RowOfCells, refuseToRenameCell } from '../grid/row-of-cells.js';
import { type CsvSheet, cellToken, joinCells } from './sheet.js';
import { type CsvCell, cellValue, insideQuotes, isFilled, isGap, type SplitCsvRow, splitRow } from './split-row.js';

/** One row, which may span lines. */
export class CsvRowNode extends RowOfCells {
  readonly format = 'csv_row';
  readonly content: SplitCsvRow;

  constructor(
    private readonly sheet: CsvSheet,
    start: number,
  ) {
    super();
    sheet.source.noteUse();
    this.content = splitRow(sheet.source.text, start, sheet.end, sheet.delimiter);
  }

  protected get header(): Header {
    return this.sheet.header;
  }

  get cells(): readonly CsvCell[] {
    return this.content.cells;
  }

  get problems(): SourceProblem[] {
    const { cells, strayQuote, end } = this.content;
    if (strayQuote !== undefined) return [strayQuoteAt(strayQuote)];
    const { length } = this.header.columns;
    if (cells.length === length) return [];
    const cause = `This row has ${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}, but the header has ${length}.`;
    if (cells.length < length) return [{ code: 'invalid', detail: `${cause} The rest read as empty.`, offset: end }];
    const extra = cells.slice(length).find(isFilled);
    const mend = `The extra cells are not data. Name their columns, or quote a cell that holds ${quote(this.sheet.delimiter)}.`;
    return extra ? [{ code: 'invalid', detail: `${cause} ${mend}`, offset: extra.start }] : [];
  }

  /** Cells beyond the header are not in the row's data, and must not be lost when it moves. */
  get isAnnotated(): boolean {
    return this.cells.slice(this.header.columns.length).some(isFilled);
  }

  value(column: number): string {
    return cellValue(this.sheet.source.text, this.cells[column]);
  }

  values(): string[] {
    return this.header.columns.map((_, column) => this.value(column));
  }

  setCells(values: ReadonlyMap<number, string>): Splice[] {
    const splices: Splice[] = [];
    const added: string[] = [];
    for (const [column, value] of values) {
      if (value === this.value(column)) continue;
      const cell = this.cells[column];
      if (cell) splices.push(this.#overwrite(cell, value));
      else added[column - this.cells.length] = value;
    }
    const tail = Array.from(added, (value = '') => this.sheet.delimiter + this.cellLike(this.cells.length - 1, value));
    return tail.length > 0 ? [...splices, insertAt(this.content.end, tail.join(''))] : this.keptAsRow(splices);
  }

  /** The same splices, but with quotes that tell the row from a gap if they leave it without values. */
  keptAsRow(splices: Splice[]): Splice[] {
    const [first, ...others] = splices;
    if (!first) return splices;
    const line = spliceWithin(this.sheet.source.text, this.content, splices);
    const row = splitRow(line, 0, line.length, this.sheet.delimiter);
    if (!isGap(row)) return splices;
    const clearsCell = this.cells.some(({ token }) => token.start === first.start && token.end === first.end);
    if (clearsCell) return [replace(first, first.text === '' ? '""' : ''), ...others];
    return [replace(this.content, joinCells(Array(row.cells.length).fill(''), this.sheet.delimiter))];
  }

  /** The row's text with these values, for writing the row in another place. */
  textWith(values: readonly string[]): string {
    return spliceWithin(this.sheet.source.text, this.content, this.setCells(new Map(values.entries())));
  }

  /** The text of a new cell that is quoted and padded like one of this row's. */
  cellLike(column: number, value: string): string {
    const model = this.cells[column];
    if (!model) return this.#token(value, false);
    const token = this.#token(value, this.#isQuotedByChoice(model));
    const isPadded = column > 0 && model.token.start > model.start && token !== '';
    // Most readers take a quote for text unless it comes right after the delimiter.
    return isPadded && (model.isQuoted || !token.startsWith('"')) ? ` ${token}` : token;
  }

  setContent(text: string): Splice[] {
    return [replace(this.content, requireRow(this.sheet, text, this.content.start))];
  }

  #token(value: string, isQuoted: boolean): string {
    const { delimiter, header, isLayoutFragile, sampleEnd } = this.sheet;
    const { start } = this.content;
    const shapesLayout = header.columns.length === 1 || (isLayoutFragile && start < sampleEnd);
    return cellToken(value, delimiter, isQuoted, shapesLayout);
  }

  /** Whether a cell's quotes are the file's style, and not something that its value calls for. */
  #isQuotedByChoice(model: CsvCell): boolean {
    const { source, delimiter } = this.sheet;
    const hasNeedlessQuotes = (cell: CsvCell): boolean =>
      cell.isQuoted &&
      isFilled(cell) &&
      !cellToken(cellValue(source.text, cell), delimiter, false, true).startsWith('"');
    if (!model.isQuoted) return false;
    return hasNeedlessQuotes(model) || (this.cells.length > 1 && this.cells.every(({ isQuoted }) => isQuoted));
  }

  #overwrite(cell: CsvCell, value: string): Splice {
    const token = this.#token(value, cell.isQuoted);
    // Spreadsheets break a cell's lines with LF even in a CRLF file, but a cell that has CRLF keeps it.
    const text = this.sheet.source.slice(cell).includes('\r\n') ? token.replace(/\r?\n/g, '\r\n') : token;
    // Most readers take padding next to a quote for part of the value, so new quotes replace it.
    return replace(token.startsWith('"') && !cell.isQuoted ? cell : cell.token, text);
  }

  protected cellNode(column: number, name: string): Node {
    const cell = this.cells[column];
    const missing = { start: this.content.end, end: this.content.end };
    const value = this.value(column);
    const setContent = (text: string): Splice[] => this.setCells(new Map([[column, text]]));
    const isFormula = cell !== undefined && this.sheet.source.slice(insideQuotes(cell)).startsWith('=');
    return {
      kind: 'field',
      name,
      outer: cell ?? missing,
      content: cell ? insideQuotes(cell) : missing,
      decodedContent: value,
      writtenValue: cell,
      hasSpecialSpelling: isFormula,
      hasExpansion: isFormula,
      body: new TextValue(this.format, value, { setContent }),
      setContent,
      rename: refuseToRenameCell,
    };
  }
}

export function strayQuoteAt(offset: number): SourceProblem {
  const mend = 'A quoted cell must end with a quote, and a quote inside it is written twice.';
  return { code: 'invalid', detail: `This cell has a stray quote, and was read as it is written. ${mend}`, offset };
}

/** Checks that text is one row. It is returned without its line end, and with those in use at `offset` inside it. */
export function requireRow({ source, delimiter }: CsvSheet, text: string, offset: number): string {
  const line = withoutFinalNewline(text);
  const row = splitRow(line, 0, line.length, delimiter);
  if (row.end < line.length || row.strayQuote !== undefined || isGap(row)) {
    throw refuse(
      `${quote(text)} is not one row of CSV. A row has a value, and quotes around each cell that spans lines.`,
    );
  }
  return source.eolAt(offset) === '\n' ? source.fitLineEnds(line, offset) : line;
}
