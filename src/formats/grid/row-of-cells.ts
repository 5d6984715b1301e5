import type { Data, DataRecord } from '../core/data.js';
import type { Body, Children, Node, SourceProblem } from '../core/node.js';
import type { Line } from '../core/source.js';
import type { Range, Splice } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import type { Header } from './header.js';

/** One row of a table with a header. It is both the row's node and its body, since a table can have very many. */
export abstract class RowOfCells implements Node, Body {
  abstract readonly format: string;
  abstract readonly content: Line;
  abstract readonly problems: SourceProblem[];
  protected abstract readonly header: Header;

  /** The values of the cells, in the order of the columns. */
  abstract values(): string[];
  /** Writes the cells that differ. A short row grows as far as the last of them. */
  abstract setCells(values: ReadonlyMap<number, string>): Splice[];
  abstract setContent(text: string): Splice[];
  protected abstract cellNode(column: number, name: string): Node;

  get kind(): 'row' {
    return 'row';
  }

  get name(): string {
    return '';
  }

  get shape(): 'record' {
    return 'record';
  }

  get outer(): Range {
    return { start: this.content.start, end: this.content.next };
  }

  get body(): Body {
    return this;
  }

  get children(): Children {
    const { columns } = this.header;
    return { length: columns.length, at: (index) => columns[index] && this.cellNode(index, columns[index].name) };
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

  rename(): never {
    throw refuse('A row has no name. Set one of its cells instead.');
  }

  insert(): never {
    throw refuse("A row's fields are the table's columns. Add a column to the table instead.");
  }

  remove(): never {
    throw refuse("A row's fields are the table's columns. Clear the cell, or remove the column from the table.");
  }
}

/** The `rename` of a cell's node. */
export function refuseToRenameCell(): never {
  throw refuse('A cell is named by its column. Rename the column of the table instead.');
}
