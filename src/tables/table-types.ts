import type { Problem } from '../errors.js';
import type { Data, DataRecord } from '../formats/core/data.js';
import type { ProseSyntax } from '../formats/core/format-definition.js';
import type { Item } from '../items/index.js';

/** A table by its resource string or its item; undefined for one that a `source_spec` alone describes. */
export type TableTarget = string | Item | undefined;

export interface TablesOptions {
  /** Folders outside the wiki whose files parsed tables may read. */
  allowPaths?: readonly string[];
  /** Origins, such as `https://lists.example.org`, that parsed tables may fetch from. */
  allowUrls?: readonly string[];
  /** Refuse every write. */
  readOnly?: boolean;
}

/** Settings on top of a table's own, spelled as in a block or a URL. Filters add to the block's; the rest override. */
export interface TableQuery {
  /** The source of a table that has no resource. It reaches wiki pages only. */
  source_spec?: string;
  /** Goes with `source_spec`. */
  match_spec?: string;
  /** Goes with a `source_spec` that names one page of settings: the key with which each of its records starts. */
  record_start?: string;
  /** A block whose settings lie over the table's, as with `query=` in a block. Its source does not count. */
  query?: string;
  /** A block whose settings lie under the table's, as with `conf=` in a block. Its source does not count. */
  conf?: string;
  /** Computed columns, each as `total=n * price`. They add to the block's. */
  compute?: string | readonly string[];
  /** Attributes of columns, each as `price:decimal=,`. They lie over the block's. */
  field?: string | readonly string[];
  filter?: string | readonly string[];
  /** Words that a row must all have, each in any column, whatever the case and accents. They add to the block's. */
  search?: string;
  /** The ids of the rows to show, in order, with commas between. */
  row_output_list?: string;
  sortby?: string;
  /** `*` is every column, whatever the block chooses. */
  cols?: string;
  /** 1,000 unless the block says otherwise. `Infinity` is every row. */
  limit?: number;
  offset?: number;
  /** Read the table as of this revision, with the settings and the pages of that time. It is then not writable. */
  rev?: number;
  /** Columns. Rows with the same values in them are one series. */
  series_by?: string;
  /** What orders the rows of a series from oldest to newest, spelled as `sortby` is. */
  series_order?: string;
  group_by?: string;
  summary?: string;
  /** A column. With `group_by` and one summary, each of its values becomes a column. */
  pivot?: string;
  /** `line` or `bar`. The result then has `chart`. */
  chart?: string;
  /** The column along the chart. */
  x?: string;
  /** The columns of the chart's numbers. */
  y?: string;
}

export const fieldTypes = ['Text', 'TextArea', 'Select', 'Checkbox', 'Radio', 'Number', 'Date', 'List'] as const;
export type FieldType = (typeof fieldTypes)[number];

export interface TableColumn {
  name: string;
  label: string;
  type: FieldType;
  /** Empty when any value will do. */
  possible_values: readonly string[];
  /** For a `Checkbox`: how this column spells ticked and unticked. */
  states?: readonly [on: string, off: string];
  /** For a `Number` whose text has decimal commas. */
  decimal?: ',';
  /** For a `Number`: the unit or currency that its text has. */
  unit?: string;
  /** For a `Number` or a `Date`: set if that is not declared, and some values are of another type. */
  mixed?: true;
  /** Set if the values live nowhere, as those of a formula do. They cannot be written. */
  computed?: true;
  /** Set if no action may leave the column blank. */
  required?: true;
  /** Set if no action may give two rows the same value. */
  unique?: true;
  /** What a new row gets unless it is given a value. For `default=today`, it is the date. */
  default?: string;
}

/** The item that holds a cell's value. */
export interface TableCell {
  resource: string;
  version: string;
}

/** @typeParam T what the caller expects `data` to be; nothing checks it */
export interface TableRow<T = DataRecord> {
  id: string;
  /** Where the row came from. */
  resource: string;
  /** In a writable table, the version of `resource`. */
  version: string;
  /** The chosen columns, less those that this record lacks. */
  data: T;
  colors: Record<string, string>;
  /** Where the values live, for those of the chosen columns that are not stored in `resource`. */
  cells?: Record<string, TableCell>;
}

/** What `GET /tables/R` answers. With `group_by`, each row is a group, and the table is not writable. */
export interface TableReply<T = DataRecord> {
  columns: TableColumn[];
  rows: TableRow<T>[];
  /** How many rows pass the filters, before paging. */
  total: number;
  /** The figures that `summary` asks for, over every row that passes the filters: `{count: 3, sum_ms: 190}`. */
  summary?: DataRecord;
  /** The points of every row that passes the filters, if the query itself has `chart`. */
  chart?: TableChart;
  writable: boolean;
  problems: Problem[];
}

export const chartKinds = ['line', 'bar'] as const;

export interface TableChart {
  kind: (typeof chartKinds)[number];
  /** `categories` is empty unless the scale is `category`. */
  x: { label: string; scale: 'time' | 'number' | 'category'; categories: string[] };
  y: { label: string };
  /** Each has at least one point, and its points are in the order of `x`. */
  series: { label: string; points: ChartPoint[] }[];
}

export interface ChartPoint {
  /** A number, a time in milliseconds since 1970, or an index of `categories`. */
  x: number;
  y: number;
  /** The values as they are written. */
  xText: string;
  yText: string;
}

export interface TableResult<T = DataRecord> extends TableReply<T> {
  view: TableView;
}

export interface SortKey {
  column: string;
  /** One of the sort types without `rev_`, or undefined where the data decides. */
  type: string | undefined;
  descending: boolean;
}

export const summaryOperations = [
  'count',
  'sum',
  'avg',
  'min',
  'max',
  'median',
  'p95',
  'stddev',
  'distinct',
  'first',
  'last',
] as const;

export interface Figure {
  name: string;
  label: string;
  operation: (typeof summaryOperations)[number];
  /** Undefined for the count of rows. */
  column: string | undefined;
}

/** Where a row's values are written, if they are prose with links and emphasis. */
export interface ProseOrigin {
  readonly syntax: ProseSyntax;
  /** The page that the links are relative to. */
  readonly page: string;
  /** The list that holds the row. A row that is a whole page has none, so that the page can be freed. */
  readonly holder?: Item;
}

/** A filter on one column. `=` is `in` with one value, or `like` if that has a wildcard. */
export interface FilterParts {
  readonly column: TableColumn;
  readonly byElement?: boolean;
  readonly operator: string;
  readonly values: readonly string[];
}

/** How a result came about, for a page that shows it with controls. */
export interface TableView {
  /** The block or list that was asked for; undefined for a bare `source_spec`. */
  resource: string | undefined;
  /** Every column of the source, chosen or not. */
  allColumns: TableColumn[];
  /** The block's filters, then the query's. */
  filters: string[];
  /** @internal Undefined for an expression. */
  filterParts(filter: string): FilterParts | undefined;
  /** @internal The block's search, then the query's. */
  search?: string;
  sort: SortKey[];
  groupBy: string[];
  /** @internal The column whose values are the columns of the groups. */
  pivot?: string;
  /** @internal The chart that the block or the query asks for. */
  chart?: TableChart;
  /** What each key of `summary` stands for. */
  figures: Figure[];
  offset: number;
  limit: number;
  /** Whether each row is a page of its own. */
  rowsArePages: boolean;
  /** `show_header`, `show_record` and `show_footer` as written, not yet sanitised. */
  templates: { header?: string; record?: string; footer?: string };
  /** The text of any column, chosen or not, in the row at this place of `rows`; undefined for an unknown column. */
  textAt(row: number, column: string): string | undefined;
  /** Where a row's values are wiki markup or Markdown, the page that they are written on. */
  markupPage(row: number): string | undefined;
  /** @internal */
  proseOrigin(row: number): ProseOrigin | undefined;
  /** The resource string of a cell, if it is an item. */
  cellResource(row: number, column: string): string | undefined;
  /** Whether a change to this page, or its creation, may change the table. */
  dependsOn(page: string): boolean;
}

/** A value that breaks a rule of its table. `page` is set if it lies in the wiki. */
export interface BrokenRule extends Problem {
  page?: string;
}

/** A row of `save_all`: with an `id` it is edited, without one it is added. */
export interface SavedRow {
  id?: string;
  version?: string;
  data?: DataRecord;
  /** As the row had them. A value that lives elsewhere is changed only if its cell still has this version. */
  cells?: Record<string, Pick<TableCell, 'version'>>;
  /** Removes the row with this `id`. */
  remove?: boolean;
}

/**
 * A value that breaks its field's rule is refused with `invalid`, and the error's `facts.field` names the column.
 * `message` and `dryRun` may be given here or in the options. Nothing is stored if either asks for a dry run.
 */
export type TableAction = TableChange & Pick<ActionOptions, 'message' | 'dryRun'>;

type TableChange =
  /**
   * Where rows are pages, `page` names the new one, which otherwise takes the next number. A nested row goes into it.
   */
  | { action: 'add_record'; data: DataRecord; page?: string }
  | { action: 'edit_record'; id: string; data: DataRecord; version?: string; cells?: SavedRow['cells'] }
  | { action: 'remove_record'; id: string; version?: string }
  /** Rows that are not listed stay. Bare records instead replace all the rows of a table that is on one page. */
  | { action: 'save_all'; rows: readonly SavedRow[] | readonly DataRecord[] }
  /** A filter must be given: `(True)` is every row. One whose reading is in doubt is refused, unless `force` is set. */
  | { action: 'edit_where'; filter: string | readonly string[]; data: DataRecord; force?: boolean }
  | { action: 'remove_where'; filter: string | readonly string[]; force?: boolean }
  | { action: 'add_column'; name: string; value?: Data }
  | { action: 'edit_column'; name: string; to: string }
  | { action: 'remove_column'; name: string }
  /** Bytes are decoded as a page's are. With `key`, a line updates the record that has its value in that column. */
  /** `encoding` names that of a `csv` which is given as bytes, such as `windows-1251`. */
  | { action: 'import'; csv: string | Uint8Array; key?: string; encoding?: string };

export interface ActionOptions {
  author?: string;
  message?: string;
  dryRun?: boolean;
  /** Act only if the row, or else the table's item or its list, has one of these versions. */
  ifMatch?: readonly string[];
  /** The values are a form's text: where a column holds JSON's numbers, booleans or lists, they are read as such. */
  fromText?: boolean;
  /** @internal For a dry run that asks what a new row starts with: `required` and `unique` are not enforced. */
  isDraft?: boolean;
  /** The source of a table that has no resource. */
  source?: Pick<TableQuery, 'source_spec' | 'match_spec' | 'record_start'>;
}

/** For `add_record` and `edit_record`, it is also the row as stored, with every column. */
export interface ActionResult extends Partial<TableRow> {
  /** A sentence for people: "Added Issue_0014." */
  message: string;
  /** Null if nothing was stored: in a dry run, or because nothing changed. */
  revision: number | null;
  added: number;
  changed: number;
  removed: number;
  /** What may be wrong with an import's lines, or with the rows that a filter found. `message` tells the first. */
  problems: Problem[];
  /** For a dry run. */
  diff?: string;
}
