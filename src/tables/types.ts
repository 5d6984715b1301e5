import type { Problem } from '../errors.js';
import type { DataRecord } from '../formats/data.js';

export interface TablesOptions {
  /** Folders outside the wiki whose files parsed tables may read. */
  allowPaths?: readonly string[];
  /** Origins, such as `https://lists.example.org`, that parsed tables may fetch from. */
  allowUrls?: readonly string[];
}

/** Settings on top of a table's own, spelled as in a block or a URL. Filters add to the block's; the rest override. */
export interface TableQuery {
  /** The source of a table that has no resource. It reaches wiki pages only. */
  source_spec?: string;
  /** Goes with `source_spec`. */
  match_spec?: string;
  filter?: string | readonly string[];
  sortby?: string;
  /** `*` is every column, whatever the block chooses. */
  cols?: string;
  /** 1,000 unless the block says otherwise. `Infinity` is every row. */
  limit?: number;
  offset?: number;
  group_by?: string;
  summary?: string;
}

export const fieldTypes = ['Text', 'TextArea', 'Select', 'Checkbox', 'Radio', 'Number', 'Date'] as const;
export type FieldType = (typeof fieldTypes)[number];

export interface TableColumn {
  name: string;
  label: string;
  type: FieldType;
  /** Empty when any value will do. */
  possible_values: readonly string[];
  /** For a `Checkbox`: how this column spells ticked and unticked. */
  states?: readonly [on: string, off: string];
}

export interface TableRow {
  id: string;
  /** Where the row came from. */
  resource: string;
  /** In a writable table, the version of `resource`. */
  version: string;
  /** The chosen columns, less those that this record lacks. */
  data: DataRecord;
  colors: Record<string, string>;
}

/** What `GET /tables/R` answers. With `group_by`, each row is a group, and the table is not writable. */
export interface TableReply {
  columns: TableColumn[];
  rows: TableRow[];
  /** How many rows pass the filters, before paging. */
  total: number;
  /** The figures that `summary` asks for, over every row that passes the filters: `{count: 3, sum_ms: 190}`. */
  summary?: DataRecord;
  writable: boolean;
  problems: Problem[];
}

export interface TableResult extends TableReply {
  view: TableView;
}

/** How a result came about, for a page that shows it with controls. */
export interface TableView {
  /** The block or list that was asked for; undefined for a bare `source_spec`. */
  resource: string | undefined;
  /** Every column of the source, chosen or not. */
  allColumns: TableColumn[];
  /** The block's filters, then the query's. */
  filters: string[];
  /** `type` is one of the sort types without `rev_`, or undefined where the data decides. */
  sort: { column: string; type: string | undefined; descending: boolean }[];
  groupBy: string[];
  /** What each key of `summary` stands for. `count` has no column. */
  figures: { name: string; label: string; operation: string; column: string | undefined }[];
  offset: number;
  limit: number;
  /** Whether each row is a page of its own. */
  rowsArePages: boolean;
  /** `show_header`, `show_record` and `show_footer` as written, not yet sanitised. */
  templates: { header?: string; record?: string; footer?: string };
  /** Whether a change to this page, or its creation, may change the table. */
  dependsOn(page: string): boolean;
}

/** A row of `save_all`: with an `id` it is edited, without one it is added. */
export interface SavedRow {
  id?: string;
  version?: string;
  data?: DataRecord;
  /** Removes the row with this `id`. */
  remove?: boolean;
}

/** A value that breaks its field's rule is refused with `invalid`, and the error's `facts.field` names the column. */
export type TableAction =
  | { action: 'add_record'; data: DataRecord }
  | { action: 'edit_record'; id: string; data: DataRecord; version?: string }
  | { action: 'remove_record'; id: string; version?: string }
  /** Rows that are not listed stay as they are. */
  | { action: 'save_all'; rows: readonly SavedRow[] }
  | { action: 'add_column'; name: string; value?: string }
  | { action: 'edit_column'; name: string; to: string }
  | { action: 'remove_column'; name: string }
  /** Bytes are decoded as a page's are. With `key`, a line updates the record that has its value in that column. */
  | { action: 'import'; csv: string | Uint8Array; key?: string };

export interface ActionOptions {
  author?: string;
  message?: string;
  dryRun?: boolean;
  /** The source of a table that has no resource. */
  source?: Pick<TableQuery, 'source_spec' | 'match_spec'>;
}

export interface ActionResult {
  /** A sentence for people: "Added Issue_0014." */
  message: string;
  revision: number;
  added: number;
  changed: number;
  removed: number;
  /** For `add_record` and `edit_record`: the row as stored, with every column. */
  row?: TableRow;
  /** For a dry run. */
  diff?: string;
}
