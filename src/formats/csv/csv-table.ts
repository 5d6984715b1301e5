import { bisect } from '../../bisect.js';
import { brokenBody } from '../core/broken-body.js';
import { conflictsIn } from '../core/conflict-markers.js';
import type { Data, DataRecord } from '../core/data.js';
import { insertLines, removeLines } from '../core/line-edits.js';
import type { Body, Children, Columns, NewChild, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import type { Source } from '../core/source.js';
import { insertAt, type Range, type Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { columnNamesOf, rowChanges, toList, tooManyCells } from '../grid/grid-data.js';
import { Header } from '../grid/header.js';
import type { RowOffsets } from '../grid/row-offsets.js';
import { toRuns, type Wanted } from '../structured/changes.js';
import { CsvColumns } from './csv-columns.js';
import { CsvRowNode, requireRow, strayQuoteAt } from './csv-row.js';
import { type CsvLayout, findLayout, sampledRows } from './find-layout.js';
import { hasFigure, hasOnlyUnits, headsFigures, isTotal, nameCount } from './row-kinds.js';
import { findRowStarts } from './row-starts.js';
import { type CsvSheet, cellToken, joinCells } from './sheet.js';
import { cellValue, delimiters, splitRow } from './split-row.js';

/** @param suggested the delimiter that the page's name suggests */
export function parseCsv(source: Source, range: Range, suggested?: string): Body {
  const hasConflicts = conflictsIn(source).length > 0;
  const table = new CsvTable(source, range, findLayout(source.text, range, { delimiter: suggested, hasConflicts }));
  const problem = tooManyCells(table, range);
  return problem ? brokenBody('csv', problem) : table;
}

/** A table keeps only where its rows start; a row is split when it is asked for. */
export class CsvTable implements Body {
  readonly format = 'csv';
  readonly shape = 'list';
  readonly children: Children;
  readonly columns: Columns;
  readonly #sheet: CsvSheet;
  readonly #starts: RowOffsets;
  #problems: SourceProblem[] | undefined;

  constructor(
    source: Source,
    range: Range,
    readonly layout: CsvLayout,
  ) {
    const { delimiter, header, width, sampleEnd } = layout;
    const labels = header?.cells.slice(0, width).map((cell) => cellValue(source.text, cell)) ?? [];
    const headerText = header ? source.slice(header) : '';
    const hasRival = delimiters.some((other) => other !== delimiter && headerText.includes(other));
    const isLayoutFragile = hasRival || header?.start !== range.start;
    this.#sheet = { source, end: range.end, delimiter, header: new Header(labels, 'csv'), sampleEnd, isLayoutFragile };

    const below = { start: header?.next ?? range.end, end: range.end };
    const { starts, hasStrayQuote } = findRowStarts(source, below, delimiter);
    const { length } = starts;
    this.#starts = starts;
    this.children = {
      length,
      lineByLine: !hasStrayQuote,
      at: (index) => (index < length ? this.#row(index) : undefined),
    };
    this.columns = new CsvColumns(this.#sheet, length, (index) => this.#row(index));
  }

  get problemsOutsideRows(): SourceProblem[] {
    const { doubt, header } = this.layout;
    if (header?.strayQuote !== undefined) return [strayQuoteAt(header.strayQuote)];
    return [...(doubt ? [doubt] : []), ...this.#doubtfulRows()];
  }

  /** A first row of units and a last row of totals, which read as records like any other. */
  #doubtfulRows(): SourceProblem[] {
    const { text } = this.#sheet.source;
    const [first, ...below] = Array.from(this.#starts.slice(0, sampledRows), (_, index) => this.#row(index).content);
    if (!first) return [];
    const last = this.#row(this.#starts.length - 1).content;
    const problems: SourceProblem[] = [];
    const namesUnits = nameCount(first) > 0 && hasOnlyUnits(text, first) && below.some((row) => hasFigure(text, row));
    if (!this.layout.doubt && first.cells.length > 1 && (namesUnits || headsFigures(text, first, below, 2))) {
      const cause =
        'This row has text where the others have numbers, as a row of units does, and was taken as a record.';
      problems.push({ code: 'invalid', detail: `${cause} Move units into the header.`, offset: first.start });
    }
    if (below.length > 0 && isTotal(last.cells.map((cell) => cellValue(text, cell)))) {
      const detail = 'This row looks like a total, and was taken as a record. Remove it, or sums will count it too.';
      problems.push({ code: 'invalid', detail, offset: last.start });
    }
    return problems;
  }

  get problems(): SourceProblem[] {
    this.#problems ??= [
      ...this.problemsOutsideRows,
      ...Array.from(this.#starts, (_, index) => this.#row(index).problems).flat(),
    ];
    return this.#problems;
  }

  /** Whether the line at an offset is plainly data: a later line of a quoted cell, or a full row of several cells. */
  isDataLine(offset: number): boolean {
    if (!this.layout.header) return false;
    const index = bisect(this.#starts.length, (row) => (this.#starts[row] as number) <= offset) - 1;
    const { start, next, cells } = this.#row(index).content;
    if (offset !== start) return offset > start && offset < next;
    return index >= 0 && cells.length > 1 && cells.length === this.columns.list.length;
  }

  data(): DataRecord[] {
    return Array.from(this.#starts, (_, index) => this.#row(index).data());
  }

  normalise(data: Data): DataRecord[] {
    const records = toList(data);
    const header = this.layout.header ? this.#sheet.header : new Header(columnNamesOf(records), 'csv');
    return records.map((record) => header.toRecord(header.toValues(record)));
  }

  setData(data: Data, origins = new Origins(this)): Splice[] {
    if (!this.layout.header) return this.#create(toList(data));
    const changes = rowChanges(this, this.normalise(data), origins);
    if (!changes) return [];
    const { removed, changed, inserted } = changes;
    const textOf = ({ data: record, origin }: Wanted, index: number): string => {
      const [from] = origin.path ?? [];
      const values = this.#sheet.header.toValues(record);
      return typeof from === 'number' ? this.#row(from).textWith(values) : this.#rowWriter(index)(values);
    };
    const written = inserted.map(({ index, children }) => ({
      index,
      children: children.map((row) => textOf(row, index)),
    }));
    return [
      ...changed.flatMap((row) => this.#row(row.index).setData(row.data)),
      ...toRuns({ removed, inserted: written }).flatMap(({ from, to, children }) =>
        this.#replaceRows(from, to, children),
      ),
    ];
  }

  insert(index: number, children: readonly NewChild[], asked?: 'before' | 'after'): Splice[] {
    if (children.some((child) => child.kind !== 'row')) throw refuse('A table holds only rows.');
    if (!this.layout.header) return this.#create(children.map((child) => ('data' in child ? child.data : null)));
    const write = this.#rowWriter(index);
    const texts = children.map((child) => {
      if ('content' in child) return requireRow(this.#sheet, child.content, this.#row(index - 1).content.end);
      const values = this.#sheet.header.toValues(child.data);
      return this.#reusable(child, values) ?? write(values);
    });
    const start = asked === 'before' ? this.#starts[index] : undefined;
    if (start === undefined) return this.#replaceRows(index, index, texts);
    const eol = this.#sheet.source.eolAt(start - 1);
    return [insertAt(start, texts.join(eol) + eol)];
  }

  remove(indexes: readonly number[]): Splice[] {
    const rows = indexes.map((index) => this.#row(index).outer);
    return removeLines(this.#sheet.source, rows);
  }

  /** Row -1 is the header. */
  #row(index: number): CsvRowNode {
    return new CsvRowNode(this.#sheet, this.#starts[index] ?? this.layout.header?.start ?? this.#sheet.end);
  }

  /**
   * Replaces the rows from `from` up to `to`, and keeps the gaps between them. The usual edits of lines will not
   * do for new rows, since they would also change the line breaks inside cells.
   */
  #replaceRows(from: number, to: number, texts: readonly string[]): Splice[] {
    const { end } = this.#row(from - 1).content;
    const eol = this.#sheet.source.eolAt(end);
    const removals = this.remove(Array.from({ length: to - from }, (_, offset) => from + offset));
    return [insertAt(end, texts.map((text) => eol + text).join('')), ...removals];
  }

  /** A new row is quoted and padded like the row above it. A first row follows the one below, or else the header. */
  #rowWriter(index: number): (values: readonly string[]) => string {
    const { header, delimiter } = this.#sheet;
    const model = this.#row(Math.min(Math.max(index - 1, 0), this.children.length - 1));
    const padding = Array<string>(this.#row(-1).cells.length - header.columns.length).fill('');
    return (values) =>
      joinCells(values.map((value, column) => model.cellLike(column, value)).concat(padding), delimiter);
  }

  /** A moved row keeps its text if that reads the same in this table. */
  #reusable({ original }: NewChild, values: readonly string[]): string | undefined {
    if (original?.format !== 'csv_row') return undefined;
    const { outer } = original;
    const { cells, end } = splitRow(outer, 0, outer.length, this.#sheet.delimiter);
    return values.every((value, column) => value === cellValue(outer, cells[column])) ? outer.slice(0, end) : undefined;
  }

  #create(records: readonly Data[]): Splice[] {
    const { source, end, delimiter } = this.#sheet;
    const labels = columnNamesOf(records);
    if (!labels.length) throw refuse('A new table takes its columns from its rows, so it needs a row with data.');
    const header = new Header(labels, 'csv');
    const lines = [labels, ...records.map((record) => header.toValues(record))].map((values, index) => {
      const tokens = values.map((value) => cellToken(value, delimiter, false, index === 0 || labels.length === 1));
      return joinCells(tokens, delimiter);
    });
    return [insertLines(source, end, lines.join('\n'))];
  }
}

/** Throws if an edit would change which delimiter or which line is found, and with it the meaning of other text. */
export function requireSameLayout(before: Body, after: Body): void {
  if (!(before instanceof CsvTable && after instanceof CsvTable) || !before.layout.header) return;
  const [old, now] = [before.layout, after.layout];
  const keepsDelimiter = old.delimiter === now.delimiter || after.columns.list.length === 1;
  if (keepsDelimiter && old.header?.start === now.header?.start) return;
  const cause = `After this edit, another ${keepsDelimiter ? 'line would be taken for the header' : 'delimiter would be found'}.`;
  throw refuse(`${cause} Remove the title above the header, or declare the delimiter in a first line such as sep=;`);
}
