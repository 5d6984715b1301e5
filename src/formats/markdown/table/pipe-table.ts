import type { Data, DataRecord } from '../../core/data.js';
import { editLines, insertLines, removeLines, replaceLines } from '../../core/line-edits.js';
import type { Body, Children, Codec, Columns, NewChild, Node, SourceProblem } from '../../core/node.js';
import { Origins } from '../../core/origins/origins.js';
import type { Source } from '../../core/source.js';
import type { Range, Splice } from '../../core/splice.js';
import { refuse } from '../../core/text-value.js';
import { LineStarts } from '../../flat/line-scanner.js';
import { columnNamesOf, rowChanges, toList } from '../../grid/grid-data.js';
import { Header } from '../../grid/header.js';
import { insertSpaced } from '../block-spacing.js';
import { checkInline } from '../one-line.js';
import { scanBlocks } from '../scan-blocks.js';
import { columnLayout, escapePipes, splitPipeRow, unescapePipes } from './pipe-cells.js';
import { headLines, PipeColumns, withoutStrong } from './pipe-columns.js';
import { PipeRow, pipeRowLine, type TableHead } from './pipe-row.js';

const headerOf = (labels: readonly string[]): Header => new Header(labels, 'a Markdown table');

/** A table keeps only where its lines start; a row is split when it is asked for. */
export class PipeTable implements Body {
  readonly format = 'markdown_table';
  readonly shape = 'list';
  readonly children: Children;
  readonly columns: Columns;
  readonly #starts: LineStarts;
  readonly #head: TableHead;
  #problems: SourceProblem[] | undefined;

  /** @param range the lines of one table, or an empty range where a table is yet to be written */
  constructor(
    private readonly source: Source,
    private readonly range: Range,
  ) {
    this.#starts = new LineStarts(source, range);
    const [headings = [], dashes = []] = [this.#starts.at(0), this.#starts.at(1)].map((start) =>
      start === undefined ? [] : splitPipeRow(source, source.lineAt(start)).cells,
    );
    this.#head = {
      header: headerOf(headings.map(({ value }) => withoutStrong(unescapePipes(source.slice(value))))),
      layouts: headings.map((cell, column) => columnLayout(source.slice(cell), source.slice(dashes[column] ?? cell))),
    };
    const length = Math.max(this.#starts.length - headLines, 0);
    this.children = { length, lineByLine: true, at: (index) => (index < length ? this.#row(index) : undefined) };
    this.columns = new PipeColumns(source, this.#head, length, (index) => this.#line(index));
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
    const header = this.#starts.length ? this.#head.header : headerOf(columnNamesOf(records));
    return records.map((record) => header.toRecord(header.toValues(record)));
  }

  setData(data: Data, origins = new Origins(this)): Splice[] {
    if (!this.#starts.length) return this.#create(toList(data));
    const { header } = this.#head;
    const changes = rowChanges(this, this.normalise(data), origins);
    if (!changes) return [];
    const { removed, changed, inserted } = changes;
    const added = inserted.map(({ index, children }): [number, string] => {
      const model = this.#modelAt(index);
      const lines = children.map((row) => {
        const [from] = row.origin.path ?? [];
        return (typeof from === 'number' ? this.#row(from) : model).lineWith(header.toValues(row.data));
      });
      return [this.#row(index - 1).outer.end, lines.join('\n')];
    });
    const gone = removed.map((index) => this.#row(index).outer);
    return [
      ...changed.flatMap((row) => this.#row(row.index).setData(row.data)),
      ...editLines(this.source, gone, new Map(added)),
    ];
  }

  insert(index: number, children: readonly NewChild[]): Splice[] {
    if (children.some((child) => child.kind !== 'row')) throw refuse('A table holds only rows.');
    if (!this.#starts.length) return this.#create(children.map((child) => ('data' in child ? child.data : null)));
    const model = this.#modelAt(index);
    const lines = children.map((child) => {
      if ('content' in child) return pipeRowLine(child.content);
      const values = this.#head.header.toValues(child.data);
      return this.#reusable(child, values) ?? model.lineWith(values);
    });
    return [insertLines(this.source, this.#row(index - 1).outer.end, lines.join('\n'))];
  }

  remove(indexes: readonly number[]): Splice[] {
    const lines = indexes.map((index) => this.#row(index).outer);
    return removeLines(this.source, lines);
  }

  #line(index: number): PipeRow {
    return new PipeRow(this.source, this.source.lineAt(this.#starts.at(index) ?? this.range.end), this.#head);
  }

  /** Row -1 is the line of dashes. */
  #row(index: number): PipeRow {
    return this.#line(headLines + index);
  }

  #mapRows<T>(read: (row: PipeRow) => T): T[] {
    return Array.from({ length: this.children.length }, (_, index) => read(this.#row(index)));
  }

  /** The line whose layout a new row follows: the row beside it, or the header if that row is irregular. */
  #modelAt(index: number): PipeRow {
    const neighbour = this.children.length > 0 ? this.#row(Math.max(index - 1, 0)) : undefined;
    const isRegular = neighbour?.split.cells.length === this.columns.list.length && neighbour.values().some(Boolean);
    return isRegular ? neighbour : this.#line(0);
  }

  /** A moved row keeps its line if that reads the same under this header. */
  #reusable({ original }: NewChild, values: readonly string[]): string | undefined {
    if (original?.format !== 'markdown_table_row') return undefined;
    const source = this.source.withText(original.outer);
    const row = new PipeRow(source, source.lineAt(0), this.#head);
    const old = row.values();
    return values.every((value, column) => value === (old[column] ?? '')) ? source.slice(row.content) : undefined;
  }

  #create(records: readonly Data[]): Splice[] {
    const labels = columnNamesOf(records);
    if (!labels.length) throw refuse('A new table takes its columns from its rows, so it needs a row with data.');
    const header = headerOf(labels);
    const lines = [labels, labels.map(() => '---'), ...records.map((record) => header.toValues(record))];
    for (const value of lines.flat()) checkInline(value, 'A cell');
    const text = lines.map((values) => `| ${values.map(escapePipes).join(' | ')} |`).join('\n');
    return [insertSpaced(this.source, this.range.end, text)];
  }
}

/** A table that stands among other text, without fences of its own. */
export class PipeTableNode implements Node {
  readonly kind = 'block';
  readonly name = '';
  readonly content: Range;
  #body: Body | undefined;

  constructor(
    private readonly source: Source,
    readonly outer: Range,
  ) {
    this.content = outer;
  }

  get body(): Body {
    this.#body ??= new PipeTable(this.source, this.outer);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    return replaceLines(this.source, this.outer, text);
  }

  rename(): never {
    throw refuse('A table has no name of its own. It is addressed by the heading above it.');
  }
}

/** Reads the first pipe table of a range. If there is none, the first rows make one at its end. */
export const parsePipeTable: Codec = (source, range) => {
  const table = scanBlocks(source, range).blocks.find(({ type, isNested }) => type === 'table' && !isNested);
  return new PipeTable(source, table ?? { start: range.end, end: range.end });
};

/** A row outside a table has no header, so its fields are named by position. */
export const parsePipeRow: Codec = (source, range) => {
  const line = source.lineAt(range.start);
  const isOneRow = line.end <= range.end && line.next >= range.end && source.slice(line).includes('|');
  if (!isOneRow) return parsePipeTable(source, range);
  return new PipeRow(source, line, { header: headerOf(splitPipeRow(source, line).cells.map(() => '')), layouts: [] });
};
