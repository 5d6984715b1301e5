import type { Data, DataRecord } from '../../formats/core/data.js';
import type { Edit, Item } from '../../items/index.js';
import type { Sequence } from '../../sequence.js';
import type { Records } from '../records/records.js';
import type { TableRecord } from '../records/table-record.js';

/** Where a table's records come from. */
export interface TableSource {
  /** A resource string, or the `source_spec`. */
  readonly name: string;
  readonly rowsArePages: boolean;
  /** How many records it holds in memory. */
  readonly size: number;
  /** How many changed pages it has been told of and has not read yet. */
  readonly backlog?: number;
  /** For a source that chooses pages by name: what those names start with. */
  readonly pagePrefixes?: readonly string[];
  /** The one item that holds all rows, if there is one. */
  readonly holder?: Item;
  /** Absent on a source that is read-only. */
  readonly writer?: TableWriter;
  /** The records as they are now. Only what has changed since the last call is read again. */
  read(): Promise<Records>;
  /** Whether a change to this page, or its creation, may change the records. */
  dependsOn(page: string): boolean;
  /** Present on a source that must be told which pages have changed. */
  notice?(pages: readonly string[]): void;
}

/** Each change names the position in the request that it came from, if there were several. */
export interface RowChanges {
  /** `data` is the whole record as it shall be. `place` has the changes to columns such as `key` and `parent.name`. */
  readonly edited: {
    readonly record: TableRecord;
    readonly data: DataRecord;
    readonly place?: DataRecord;
    readonly at?: number;
  }[];
  readonly removed: { readonly record: TableRecord; readonly at?: number }[];
  /** `place` has the values that say where the row goes. */
  readonly added: {
    readonly data: DataRecord;
    readonly place?: DataRecord;
    readonly page?: string;
    readonly at?: number;
  }[];
}

/** Changes whose rows may be made only when they are asked for. `RowChanges` fit. */
export type LazyRowChanges = { readonly [Kind in keyof RowChanges]: Sequence<RowChanges[Kind][number]> };

/** An edit, and the position in the request to blame if it is refused. */
export type PlannedEdit = Edit & { readonly at?: number };

/** Turns changes into edits, and stores nothing itself. It is called inside a write, after `read`. */
export interface TableWriter {
  /** Whether the format drops white space around a value. */
  readonly trimsValues: boolean;
  /** Whether a column's name has `_` where its label has a space. */
  readonly underscoresNames: boolean;
  /** Makes a function that gives the record with an id and its item, as they are at this moment, or throws. */
  finder(): Promise<(id: string) => Promise<{ record: TableRecord; item: Item }>>;
  /** Of the values for a new row, those that say where it goes, and so are not stored in it. */
  placeColumnsIn?(values: DataRecord, page: string | undefined): string[];
  changeRows(changes: RowChanges): Promise<PlannedEdit[]>;
  /**
   * Present where the edits need not hold every row, and where the records stay as they are for as long as the edits
   * live.
   */
  changeRowsLazily?(changes: LazyRowChanges): Promise<PlannedEdit[]>;
  /** Present where a new row starts as a copy of a template: the values of that template, if there is one. */
  templateData?(): Promise<DataRecord | undefined>;
  /** Present where all rows are on one page. */
  replaceRows?(rows: DataRecord[]): Edit[];
  addColumn(name: string, value: Data): Promise<Edit[]>;
  renameColumn(name: string, to: string): Promise<Edit[]>;
  removeColumn(name: string): Promise<Edit[]>;
  /** The record of an item that a write has just stored. `id` is the one that it had, if it had one. */
  recordOf(item: Item, id: string | undefined): TableRecord;
}
