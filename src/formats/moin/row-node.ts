import { quote } from '../../errors.js';
import type { Data, DataRecord } from '../core/data.js';
import { withoutFinalNewline } from '../core/line-edits.js';
import type { Body, Children, Node, SourceProblem } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import { insertAt, type Range, replace, type Splice, spliceWithin } from '../core/splice.js';
import { refuse, TextValue } from '../core/text-value.js';
import type { Header } from '../grid/header.js';
import { cellPadding, cellText, isRowLine, type MoinCell, noPadding, type Padding, splitCells } from './cells.js';

/** One `||` line. It is both the row's node and its body, since a table can have very many. */
export class RowNode implements Node, Body {
  readonly kind = 'row';
  readonly name = '';
  readonly format = 'moin_table_row';
  readonly shape = 'record';
  #cells: MoinCell[] | undefined;

  constructor(
    private readonly source: Source,
    readonly content: Line,
    private readonly header: Header,
  ) {}

  get outer(): Range {
    return { start: this.content.start, end: this.content.next };
  }

  get body(): Body {
    return this;
  }

  get cells(): readonly MoinCell[] {
    this.#cells ??= splitCells(this.source, this.content);
    return this.#cells;
  }

  /** The offset after the closing `||`. */
  get end(): number {
    return this.source.trim(this.content).end;
  }

  get children(): Children {
    return { length: this.header.columns.length, at: (index) => this.#field(index) };
  }

  get problems(): SourceProblem[] {
    const { length } = this.header.columns;
    const extra = this.#mayHaveMoreCells(length) ? this.cells[length] : undefined;
    if (!extra) return [];
    const detail = `This row has ${this.cells.length} cells, but the header has ${length}. The extra cells are not data.`;
    return [{ code: 'invalid', detail, offset: extra.start }];
  }

  get isAnnotated(): boolean {
    return this.cells.some((cell) => cell.afterAttributes > cell.start);
  }

  values(): string[] {
    return this.cells.map((cell) => this.source.slice(cell.value));
  }

  padding(column: number): Padding {
    const cell = this.cells[column];
    if (!cell) return noPadding;
    const model = cell.value.start < cell.value.end ? cell : this.cells.find(({ value }) => value.start < value.end);
    return cellPadding(this.source, cell, model !== undefined && model.value.start > model.afterAttributes);
  }

  data(): DataRecord {
    return this.header.toRecord(this.values());
  }

  normalise(data: Data): DataRecord {
    return this.header.toRecord(this.header.toValues(data));
  }

  setData(data: Data): Splice[] {
    return this.setCells(new Map(this.header.toValues(data).entries()));
  }

  /** Writes the cells that differ. A short row grows as far as the last of them. */
  setCells(values: ReadonlyMap<number, string>): Splice[] {
    const splices: Splice[] = [];
    const added: string[] = [];
    for (const [column, value] of values) {
      const cell = this.cells[column];
      if (value === (cell ? this.source.slice(cell.value) : '')) continue;
      if (cell) {
        splices.push({ start: cell.afterAttributes, end: cell.end, text: cellText(value, this.padding(column)) });
      } else {
        added[column - this.cells.length] = value;
      }
    }
    const tail = Array.from(added, (value = '') => `${cellText(value, noPadding)}||`).join('');
    return tail ? [...splices, insertAt(this.end, tail)] : splices;
  }

  /** The row's line with these values, for writing the row in another place. */
  lineWith(values: ReadonlyMap<number, string>): string {
    return spliceWithin(this.source.text, this.content, this.setCells(values));
  }

  setContent(text: string): Splice[] {
    return [replace(this.content, rowLine(this.source, text))];
  }

  rename(): never {
    throw refuse('A row has no name. Set one of its cells instead.');
  }

  insert(): never {
    throw refuse("A row's fields are the table's columns. Add a column to the table instead.");
  }

  remove(): never {
    throw refuse("A row's fields are the table's columns. Clear the cell, or remove the column from the table.");
  }

  /** Counting `||` is far cheaper than splitting, and a table asks this of every row. */
  #mayHaveMoreCells(count: number): boolean {
    const line = this.source.slice(this.content);
    let marks = 0;
    for (let offset = line.indexOf('||'); offset >= 0; offset = line.indexOf('||', offset + 2)) marks += 1;
    return marks > count + 1;
  }

  #field(column: number): Node | undefined {
    const name = this.header.columns[column]?.name;
    if (name === undefined) return undefined;
    const content = this.cells[column]?.value ?? { start: this.end, end: this.end };
    const setContent = (text: string): Splice[] => this.setCells(new Map([[column, text]]));
    return {
      kind: 'field',
      name,
      outer: this.cells[column] ?? content,
      content,
      body: new TextValue(this.format, this.source.slice(content), { setContent }),
      setContent,
      rename() {
        throw refuse('A cell is named by its column. Rename the column of the table instead.');
      },
    };
  }
}

/** Checks that text is one row, and drops its line end. */
export function rowLine(like: Source, text: string): string {
  const line = withoutFinalNewline(text);
  const source = like.withText(line);
  if (line.includes('\n') || !isRowLine(source, source.whole)) {
    throw refuse(`A row is one line that starts and ends with "||", and ${quote(text)} is not.`);
  }
  return line;
}
