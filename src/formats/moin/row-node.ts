import { quote } from '../../errors.js';
import { withoutFinalNewline } from '../core/line-edits.js';
import type { Node, SourceProblem } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import { insertAt, replace, type Splice, spliceWithin } from '../core/splice.js';
import { refuse, TextValue } from '../core/text-value.js';
import type { Header } from '../grid/header.js';
import { RowOfCells, refuseToRenameCell } from '../grid/row-of-cells.js';
import { cellPadding, cellText, isRowLine, type MoinCell, noPadding, type Padding, splitCells } from './cells.js';

/** One `||` line. */
export class RowNode extends RowOfCells {
  readonly format = 'moin_table_row';
  #cells: MoinCell[] | undefined;

  constructor(
    private readonly source: Source,
    readonly content: Line,
    protected readonly header: Header,
  ) {
    super();
  }

  get cells(): readonly MoinCell[] {
    this.#cells ??= splitCells(this.source, this.content);
    return this.#cells;
  }

  /** The offset after the closing `||`. */
  get end(): number {
    return this.source.trim(this.content).end;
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

  /** Counting `||` is far cheaper than splitting, and a table asks this of every row. */
  #mayHaveMoreCells(count: number): boolean {
    const line = this.source.slice(this.content);
    let marks = 0;
    for (let offset = line.indexOf('||'); offset >= 0; offset = line.indexOf('||', offset + 2)) marks += 1;
    return marks > count + 1;
  }

  protected cellNode(column: number, name: string): Node {
    const content = this.cells[column]?.value ?? { start: this.end, end: this.end };
    const setContent = (text: string): Splice[] => this.setCells(new Map([[column, text]]));
    return {
      kind: 'field',
      name,
      outer: this.cells[column] ?? content,
      content,
      body: new TextValue(this.format, this.source.slice(content), { setContent }),
      setContent,
      rename: refuseToRenameCell,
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
