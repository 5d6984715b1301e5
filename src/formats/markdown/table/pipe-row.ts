import { quote } from '../../../errors.js';
import { withoutFinalNewline } from '../../core/line-edits.js';
import type { Node, SourceProblem } from '../../core/node.js';
import type { Line, Source } from '../../core/source.js';
import { insertAt, replace, type Splice, spliceWithin } from '../../core/splice.js';
import { refuse, TextValue } from '../../core/text-value.js';
import type { Header } from '../../grid/header.js';
import { RowOfCells, refuseToRenameCell } from '../../grid/row-of-cells.js';
import { canOpenLine, checkInline } from '../one-line.js';
import {
  type CellLayout,
  type ColumnLayout,
  cellLayout,
  escapePipes,
  looseColumn,
  type PipeCell,
  type PipeLine,
  padCell,
  splitPipeRow,
  unescapePipes,
} from './pipe-cells.js';

/** What a row has to know of its table. */
export interface TableHead {
  readonly header: Header;
  readonly layouts: readonly ColumnLayout[];
}

/** One line of a pipe table. */
export class PipeRow extends RowOfCells {
  readonly format = 'markdown_table_row';
  #split: PipeLine | undefined;

  constructor(
    private readonly source: Source,
    readonly content: Line,
    private readonly head: TableHead,
  ) {
    super();
  }

  protected get header(): Header {
    return this.head.header;
  }

  get split(): PipeLine {
    this.#split ??= splitPipeRow(this.source, this.content);
    return this.#split;
  }

  get problems(): SourceProblem[] {
    const { cells } = this.split;
    const { length } = this.header.columns;
    const extra = cells.slice(length).find(({ value }) => value.start < value.end);
    if (!extra) return [];
    const cause = `This row has ${cells.length} cells, but the header has ${length}.`;
    const detail = `${cause} The extra cells are not data. Write a pipe inside a cell as "\\|".`;
    return [{ code: 'invalid', detail, offset: extra.start }];
  }

  /** Extra cells are text that the row's data does not show. */
  get isAnnotated(): boolean {
    return this.problems.length > 0;
  }

  /** The space between a pipe and a value in this row. */
  get margin(): string {
    const filled = this.split.cells.find(({ value }) => value.start < value.end);
    return filled && filled.value.start === filled.start && filled.value.end === filled.end ? '' : ' ';
  }

  values(): string[] {
    return this.split.cells.map(({ value }) => unescapePipes(this.source.slice(value)));
  }

  setCells(values: ReadonlyMap<number, string>): Splice[] {
    const { cells } = this.split;
    const stored = this.values();
    const added: string[] = [];
    const changed = new Map<number, string>();
    for (const [column, value] of values) {
      if (value === (stored[column] ?? '')) continue;
      checkInline(value, 'A cell');
      if (column < cells.length) changed.set(column, escapePipes(value));
      else added[column - cells.length] = escapePipes(value);
    }
    const splices = [...changed].map(([column, text]) => this.#writeCell(column, text, added.length > 0));
    if (added.length === 0) return splices;
    const texts = Array.from(added, (text = '', index) => padCell(text, this.newCellLayout(cells.length + index)));
    return [...splices, this.append(texts)];
  }

  /** The layout for a cell that the row lacks. */
  newCellLayout(column: number): CellLayout {
    return { ...(this.head.layouts[column] ?? looseColumn), lead: this.margin, trail: this.margin };
  }

  /** Adds padded cells at the end. A row without a pipe there stays so, unless its last cell is empty. */
  append(texts: readonly string[]): Splice {
    const { end, endsWithPipe } = this.split;
    const joined = texts.join('|');
    if (endsWithPipe) return insertAt(end, `${joined}|`);
    const gap = this.source.text.charAt(end - 1) === '\\' ? ' ' : this.margin;
    return insertAt(end, texts.at(-1)?.trim() ? `${gap}|${joined.trimEnd()}` : `${gap}|${joined}|`);
  }

  /** The row's line with these values, for writing it in another place. */
  lineWith(values: readonly string[]): string {
    return spliceWithin(this.source.text, this.content, this.setCells(new Map(values.entries())));
  }

  setContent(text: string): Splice[] {
    return [replace(this.content, pipeRowLine(text))];
  }

  /**
   * A cell at an end of the row gets a pipe there if it could not do without.
   * @param isGrowing whether more cells are being added after the last
   */
  #writeCell(column: number, text: string, isGrowing: boolean): Splice {
    const { cells, opensWithPipe, endsWithPipe } = this.split;
    const cell = cells[column] as PipeCell;
    let padded = padCell(text, cellLayout(this.source, cell, this.head.layouts[column] ?? looseColumn, this.margin));
    if (column === cells.length - 1 && !endsWithPipe) {
      if (text === '' && !isGrowing) padded += '|';
      else if (!text.endsWith('\\')) padded = padded.trimEnd();
    }
    if (column === 0 && !opensWithPipe) {
      padded = canOpenLine(text) ? padded.trimStart().padEnd(padded.length) : `|${this.margin}${padded}`;
    }
    return replace(cell, padded);
  }

  protected cellNode(column: number, name: string): Node {
    const { cells, end } = this.split;
    const content = cells[column]?.value ?? { start: end, end };
    const decodedContent = unescapePipes(this.source.slice(content));
    const setContent = (value: string): Splice[] => this.setCells(new Map([[column, value]]));
    return {
      kind: 'field',
      name,
      outer: cells[column] ?? content,
      content,
      decodedContent,
      writtenValue: content,
      body: new TextValue(this.format, decodedContent, { setContent }),
      setContent,
      rename: refuseToRenameCell,
    };
  }
}

/** Checks that text is one row, and drops its line end. */
export function pipeRowLine(text: string): string {
  const line = withoutFinalNewline(text);
  if (/[\r\n]/.test(line) || !line.includes('|')) {
    throw refuse(`A row is one line of cells, such as "| a | b |", and ${quote(text)} is not.`);
  }
  return line;
}
