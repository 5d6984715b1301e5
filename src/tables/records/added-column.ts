import type { Data, DataRecord } from '../../formats/core/data.js';
import type { TableCell } from '../table-types.js';
import type { Reading } from '../values/reading.js';
import { ColumnIndex } from './column-index.js';
import type { TableSchema } from './table-schema.js';
import { Tally } from './tally.js';

/** A column that a transform adds to the records of a source. */
export interface AddedColumn {
  readonly name: string;
  /**
   * Names all that the values depend on besides the source's records and `inputs`, such as a formula's text or the
   * state of another table. The column's index is kept for as long as none of these changes.
   */
  readonly stamp: string;
  /** The columns of this table that the values are made from. */
  readonly inputs?: readonly string[];
  /** Set where another table has settled how the values are read. */
  readonly reading?: Reading;
  /** As `reading`, for the elements of values that are lists. */
  readonly elementReading?: Reading;
  /**
   * The value for the record that was at this position when the column was made, even if records have changed since.
   */
  valueAt(position: number): Data | undefined;
  /** The resource string of that value. A column without this method is computed, and cannot be written. */
  homeAt?(position: number): string | undefined;
  /** As `homeAt`, with the version, for which a page may have to be read. */
  cellAt?(position: number): Promise<TableCell | undefined>;
}

/** A step between a table's source and its query. It adds columns, and never adds, drops or moves a record. */
export interface Transform {
  /** Its columns that are shown unless `cols` chooses. The others can be named besides, as nested columns can. */
  readonly listed: readonly string[];
  /** The column of this name, if the transform adds one. It hides a stored column of the same name. */
  columnNamed(name: string, schema: TableSchema): AddedColumn | undefined;
  /** Columns that are not listed, to suggest to someone who has named a wrong one. */
  offered?(schema: TableSchema): string[];
  /** The reading that takes the place of a column's own, if the transform gives its values another meaning. */
  readingOf?(name: string, own: Reading, schema: TableSchema): Reading | undefined;
  /** Does the slow work, before any value is asked for. It may add problems to the schema. */
  prepare?(schema: TableSchema): Promise<void>;
}

/** A column's tally with its one entry in a map. */
const bytesPerTally = 400;

/** The tally and the index of an added column. The records keep them between queries. */
export class AddedColumnIndex {
  readonly tally = new Tally();
  #index: ColumnIndex | undefined;
  #filling: Promise<void> | undefined;

  constructor(
    column: AddedColumn,
    private readonly length: number,
  ) {
    for (let position = 0; position < length; position += 1) this.tally.count(column.valueAt(position), 1);
  }

  get bytes(): number {
    return bytesPerTally + (this.#index?.bytes ?? 0);
  }

  async index(column: AddedColumn): Promise<ColumnIndex> {
    this.#index ??= new ColumnIndex('value');
    this.#filling ??= this.#index.fill(
      Array.from({ length: this.length }, (_, position): { data: DataRecord } => {
        const value = column.valueAt(position);
        return { data: value === undefined ? {} : { value } };
      }),
    );
    const index = this.#index;
    await this.#filling.catch((error) => {
      // An index that ran short of memory is incomplete.
      if (this.#index === index) [this.#index, this.#filling] = [undefined, undefined];
      throw error;
    });
    return index;
  }
}
