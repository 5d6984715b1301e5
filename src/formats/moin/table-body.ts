import { brokenBody } from '../core/broken-body.js';
import type { Data, DataRecord } from '../core/data.js';
import { editLines, insertLines, removeLines } from '../core/line-edits.js';
import type { Body, Children, Codec, Columns, NewChild, SourceProblem } from '../core/node.js';
import { Origins } from '../core/origins/origins.js';
import type { Source } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { columnNamesOf, rowChanges, toList, tooManyCells } from '../grid/grid-data.js';
import { Header } from '../grid/header.js';
import type { RowOffsets } from '../grid/row-offsets.js';
import type { Wanted } from '../structured/changes.js';
import { cellText, isRowLine, noPadding, type Padding, splitCells } from './cells.js';
import { RowNode, rowLine } from './row-node.js';
import { type RowRun, rowRunsIn } from './row-runs.js';
import { TableColumns } from './table-columns.js';

/** A table keeps only where its lines start; a row is split when it is asked for. */
class Table implements Body {
  readonly format = 'moin_table';
  readonly shape = 'list';
  readonly children: Children;
  readonly columns: Columns;
  readonly #header: Header;
  #problems: SourceProblem[] | undefined;

  constructor(
    private readonly source: Source,
    private readonly range: Range,
    private readonly starts: RowOffsets,
  ) {
    const labels = starts[0] === undefined ? [] : splitCells(source, source.lineAt(starts[0]));
    this.#header = new Header(labels.map((cell) => source.slice(cell.value)));
    const length = Math.max(starts.length - 1, 0);
    this.children = { length, lineByLine: true, at: (index) => (index < length ? this.#row(index) : undefined) };
    this.columns = new TableColumns(source, this.#header.columns, starts, (index) => this.#row(index));
  }

  get problems(): SourceProblem[] {
    this.#problems ??= this.#mapRows((row) => row.problems).flat();
    return this.#problems;
  }

  data(): DataRecord[] {
    return this.#mapRows((row) => row.data());
  }

  normalise(data: Data): DataRecord[] {
    const records = toList(data);
    const header = this.starts.length ? this.#header : new Header(columnNamesOf(records));
    return records.map((record) => header.toRecord(header.toValues(record)));
  }

  setData(data: Data, origins = new Origins(this)): Splice[] {
    if (!this.starts.length) return this.#create(toList(data));
    const changes = rowChanges(this, this.normalise(data), origins);
    if (!changes) return [];
    const { removed, changed, inserted } = changes;
    const cellsOf = (row: Wanted): Map<number, string> => new Map(this.#header.toValues(row.data).entries());
    const added = inserted.map(({ index, children }): [number, string] => {
      const write = this.#rowWriter(index);
      const lines = children.map((row) => {
        const [from] = row.origin.path ?? [];
        return typeof from === 'number'
          ? this.#row(from).lineWith(cellsOf(row))
          : write(this.#header.toValues(row.data));
      });
      return [this.#row(index - 1).outer.end, lines.join('\n')];
    });
    const gone = removed.map((index) => this.#row(index).outer);
    return [
      ...changed.flatMap((row) => this.#row(row.index).setCells(cellsOf(row))),
      ...editLines(this.source, gone, new Map(added)),
    ];
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    if (children.some((child) => child.kind !== 'row')) throw refuse('A table holds only rows.');
    if (!this.starts.length) return this.#create(children.map((child) => ('data' in child ? child.data : null)));
    const write = this.#rowWriter(index);
    const lines = children.map((child) => {
      if ('content' in child) return rowLine(this.source, child.content);
      const values = this.#header.toValues(child.data);
      return this.#reusable(child, values) ?? write(values);
    });
    return [insertLines(this.source, this.#row(index - 1).outer.end, lines.join('\n'))];
  }

  remove(indexes: readonly number[]): Splice[] {
    return removeLines(
      this.source,
      indexes.map((index) => this.#row(index).outer),
    );
  }

  /** Row -1 is the header. */
  #row(index: number): RowNode {
    return new RowNode(this.source, this.source.lineAt(this.starts[index + 1] ?? this.range.end), this.#header);
  }

  #mapRows<T>(read: (row: RowNode) => T): T[] {
    return Array.from({ length: this.children.length }, (_, index) => read(this.#row(index)));
  }

  /** A moved row keeps its line if that reads the same under this header. */
  #reusable({ original }: NewChild, values: readonly string[]): string | undefined {
    if (original?.format !== 'moin_table_row') return undefined;
    const source = this.source.withText(original.outer);
    const row = new RowNode(source, source.lineAt(0), this.#header);
    const old = row.values();
    return values.every((value, column) => value === (old[column] ?? '')) ? source.slice(row.content) : undefined;
  }

  /** Writes new rows with the indent and padding of the row that they will follow. */
  #rowWriter(index: number): (values: readonly string[]) => string {
    const header = this.#row(-1);
    // A new first row follows the style of the row below it, and in an empty table that of the header.
    const model = this.#row(Math.min(Math.max(index - 1, 0), this.children.length - 1));
    const indent = this.source.text.slice(model.content.start, this.source.trim(model.content).start);
    const isBlank = model.values().every((value) => value === '');
    const paddings = this.#header.columns.map((_, column): Padding => {
      const ofModel = model.padding(column);
      const ofHeader = header.padding(column);
      // A value that fills its column does not show how the column is padded.
      const fillsColumn = ofModel.trail === '' && ofModel.width === ofHeader.width;
      const { lead, trail, width } = fillsColumn || isBlank ? ofHeader : ofModel;
      return { lead, trail: trail.slice(0, 1), width };
    });
    return (values) =>
      `${indent}||${values.map((value, column) => cellText(value, paddings[column] ?? noPadding)).join('||')}||`;
  }

  #create(records: readonly Data[]): Splice[] {
    const labels = columnNamesOf(records);
    if (!labels.length) throw refuse('A new table takes its columns from its rows, so it needs a row with data.');
    const header = new Header(labels);
    const lines = [labels, ...records.map((record) => header.toValues(record))];
    const text = lines.map((values) => `||${values.map((value) => cellText(value, noPadding)).join('||')}||`);
    return [insertLines(this.source, this.range.end, text.join('\n'))];
  }
}

/**
 * The table that some runs of rows make up.
 * @param runs empty for a table that is yet to be written
 */
export function tableOf(source: Source, range: Range, runs: readonly RowRun[]): Body {
  const starts = runs.length === 1 && runs[0] ? runs[0].starts : runs.flatMap((run) => [...run.starts]);
  const table = new Table(source, range, starts);
  const problem = tooManyCells(table, range);
  return problem ? brokenBody('moin_table', problem) : table;
}

/** Reads the `||` lines of a range as one table, whatever stands between them. */
export const parseTable: Codec = (source, range) => tableOf(source, range, rowRunsIn(source, range, false));

/** A row outside a table has no header, so its fields are named by position. */
export const parseRow: Codec = (source, range) => {
  const line = source.lineAt(range.start);
  if (!isRowLine(source, line) || line.end > range.end || line.next < range.end) return parseTable(source, range);
  return new RowNode(source, line, new Header(splitCells(source, line).map(() => '')));
};
