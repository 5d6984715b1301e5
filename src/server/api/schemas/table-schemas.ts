import { chartKinds, fieldTypes } from '../../../tables/index.js';
import {
  AnyData,
  Count,
  Exact,
  JsonReply,
  NewRevision,
  OneOf,
  ProblemReply,
  Ref,
  Reply,
  ResourceParams,
  TaggedBy,
} from './common-schemas.js';
import { etag, ifMatch, location } from './header-schemas.js';
import Type from './typebox.js';

const { Optional } = Type;
const tags = ['Tables'];
const Text = (description: string): Type.TOptional<Type.TString> => Optional(Type.String({ description }));
/** One text, or several. In a URL, several are the same parameter repeated. */
const List = (description: string): Type.TOptional<Type.TUnion<[Type.TString, Type.TArray<Type.TString>]>> =>
  Optional(Type.Union([Type.String(), Type.Array(Type.String())], { description }));

export const source = {
  source_spec: Text(
    'Without a resource: the pages to read, such as Issue_.*, runs/*.json or runs/*.json#sets/*/cases.',
  ),
  match_spec: Text('With source_spec: <tbwikidb>, or lines of name=pattern.'),
  record_start: Text('With a source_spec of one page of name=value lines: the key that starts each record.'),
};

/** The settings that a query lays over those of its table. */
export const querySettings = {
  ...source,
  query: Text("A block whose settings lie over the table's."),
  conf: Text("A block whose settings lie under the table's."),
  compute: List('Computed columns, such as total=round(n * price, 2) or before=previous(status).'),
  field: List('Attributes of columns, such as price:decimal=, or when:date_format=%d.%m.%Y.'),
  row_output_list: Text('The ids of the rows to show, in order, with commas between.'),
  filter: List(
    'Such as status=idle, ms>100, name~pi, arch in ["arm", "x86"] or (len(note) > 0). They add to the block\'s.',
  ),
  search: Text('Words that a row must all have, each in any column. Double quotes keep words together.'),
  sortby: List('Such as arch:alpha,ram_mb:rev_int.'),
  cols: List('Such as id:status:metadata.board, or * for all.'),
  limit: Optional(Count('1,000 by default; for CSV, every row.')),
  offset: Optional(Count('How many rows to skip.')),
  series_by: List('Columns. Rows with the same values in them are one series.'),
  series_order: List('What orders the rows of a series from oldest to newest, spelled as sortby is.'),
  group_by: List('Columns. The answer then has one row for each group. tags.* groups by each element.'),
  summary: List(
    'Such as count,ms:avg. The operations are count, sum, avg, min, max, median, p95, stddev, distinct, first and last.',
  ),
  pivot: Text('A column. With group_by and one summary, each of its values becomes a column.'),
  rev: Optional(Count('Read the table as of this revision, with the settings and the pages of that time.')),
  chart: Text('line or bar. format=svg draws it, and JSON has its points.'),
  x: Text('The column along the chart.'),
  y: List("The columns of the chart's numbers."),
};

export const QueryParameters = Exact({
  ...querySettings,
  row_filter: List('The same as filter.'),
  col_list: List('The same as cols.'),
  format: Optional(OneOf(['json', 'csv', 'html', 'svg'])),
  bom: Optional(Type.Boolean({ description: 'Start CSV with a byte-order mark, which Excel needs for accents.' })),
});

const Values = Type.Object({}, { additionalProperties: AnyData, description: 'Values by column.' });

const row = {
  id: Type.String({ description: 'A position, a key, a page name, a path, or the value of an id field.' }),
  resource: Type.String({ description: 'Where the row came from.' }),
  version: Type.String({ description: 'In a writable table, the version of that resource.' }),
  data: Values,
  colors: Type.Object({}, { additionalProperties: Type.String() }),
  cells: Optional(
    Type.Object(
      {},
      {
        additionalProperties: Type.Object({ resource: Type.String(), version: Type.String() }),
        description: 'Where the values live, for those of the chosen columns that are not stored in the row.',
      },
    ),
  ),
};

const Point = Type.Object({
  x: Type.Number({ description: 'A number, a time in milliseconds since 1970, or an index of categories.' }),
  y: Type.Number(),
  xText: Type.String(),
  yText: Type.String(),
});

const Chart = Type.Object({
  kind: OneOf(chartKinds),
  x: Type.Object({
    label: Type.String(),
    scale: OneOf(['time', 'number', 'category']),
    categories: Type.Array(Type.String()),
  }),
  y: Type.Object({ label: Type.String() }),
  series: Type.Array(Type.Object({ label: Type.String(), points: Type.Array(Point) })),
});

const TableColumn = Type.Object({
  name: Type.String(),
  label: Type.String(),
  type: OneOf(fieldTypes),
  possible_values: Type.Array(Type.String(), { description: 'Empty when any value will do.' }),
  states: Optional(Type.Array(Type.String(), { description: 'How a Checkbox is spelled: ticked, then not.' })),
  decimal: Optional(Type.String({ description: 'A comma, for a Number whose text has decimal commas.' })),
  unit: Optional(Type.String({ description: 'The unit or currency that the text of a Number has.' })),
  computed: Optional(Type.Boolean({ description: 'Whether the values are computed, and cannot be written.' })),
  required: Optional(Type.Boolean({ description: 'Whether actions refuse to leave it blank.' })),
  unique: Optional(Type.Boolean({ description: 'Whether actions refuse a value that another row has.' })),
  default: Text('What a new row gets unless it is given a value.'),
  mixed: Optional(Type.Boolean({ description: 'Whether the type is only that of most values.' })),
});

const TableReply = Type.Object({
  columns: Type.Array(Type.Ref('TableColumn')),
  rows: Type.Array(Type.Ref('TableRow')),
  total: Type.Integer({ description: 'How many rows pass the filters.' }),
  summary: Optional(Values),
  chart: Optional(Chart),
  writable: Type.Boolean(),
  problems: Type.Array(Ref('Problem')),
});

const query = {
  tags,
  querystring: QueryParameters,
  response: {
    200: Reply('The rows.', {
      'application/json': Type.Ref('TableReply'),
      'text/csv': Type.String(),
      'text/html': Type.String(),
      'image/svg+xml': Type.String(),
    }),
    default: ProblemReply,
  },
};

export const querySchema = {
  ...query,
  operationId: 'queryTable',
  summary: 'Query a Table block or any list of records',
  params: ResourceParams,
};
export const sourceQuerySchema = {
  ...query,
  operationId: 'querySource',
  summary: 'Query the pages that a source_spec names',
};

const id = Type.Union([Type.String(), Type.Integer({ minimum: 0 })], { description: "The row's id." });
const version = Text("The row's version. If the row has changed since, the action is refused.");
const cells = Optional(
  Type.Object(
    {},
    {
      additionalProperties: Type.Object({ version: Type.String() }),
      description: "The row's cells. A value that lives elsewhere is changed only if it still has that version.",
    },
  ),
);
const name = Type.String({ description: 'The column.' });
const key = Text('A column. A line then updates the record that has its value there, if there is one.');
const message = Optional(Type.String({ maxLength: 10_000, description: 'Kept in history.' }));
const dryRun = Optional(Type.Boolean({ description: 'Answer with a diff, and store nothing.' }));

const filter = Type.Union([Type.String(), Type.Array(Type.String())], {
  description: "As in a query, and added to the block's. None may be empty; (True) is every row.",
});
const force = Optional(
  Type.Boolean({ description: 'Go ahead even if it is in doubt how the filter reads the values.' }),
);

const SavedRow = Type.Object(
  { id: Optional(id), version, data: Optional(Values), cells, remove: Optional(Type.Boolean()) },
  { description: '{id, version, data} edits a row, {data} adds one, and {id, version, remove: true} removes one.' },
);

const ActionOf = (action: string, properties: Type.TProperties): Type.TObject<{ action: Type.TLiteral<string> }> =>
  Exact({ action: Type.Literal(action), ...properties, message, dryRun });

export const actionVariants = [
  ActionOf('add_record', {
    data: Values,
    page: Text(
      'Where rows are pages: the new one. By default the next number. For nested rows: the page that takes the row.',
    ),
  }),
  ActionOf('edit_record', { id, data: Values, version, cells }),
  ActionOf('remove_record', { id, version }),
  ActionOf('save_all', {
    rows: Type.Array(Type.Union([SavedRow, Values]), {
      description: 'Rows that are not listed stay. Bare records instead replace all the rows of a table on one page.',
    }),
  }),
  ActionOf('edit_where', { filter, data: Values, force }),
  ActionOf('remove_where', { filter, force }),
  ActionOf('add_column', { name, value: Optional(AnyData) }),
  ActionOf('edit_column', { name, to: Type.String({ description: 'Its new name.' }) }),
  ActionOf('remove_column', { name }),
  ActionOf('import', { csv: Type.String(), key }),
];

export const Action = TaggedBy('action', actionVariants);

export const ActionParameters = Exact({
  ...source,
  action: Optional(OneOf(['import'], 'A body of CSV implies it.')),
  encoding: Optional(
    Type.String({ description: 'That of a body of CSV, such as windows-1251. It overrules the charset.' }),
  ),
  key,
  message,
  dryRun,
});

const Outcome = Type.Object({
  ...Type.Partial(Type.Object(row)).properties,
  message: Type.String({ description: 'What was done, for people.' }),
  revision: NewRevision,
  added: Type.Integer(),
  changed: Type.Integer(),
  removed: Type.Integer(),
  problems: Type.Array(Ref('Problem'), {
    description: 'Doubts about the lines of an import, or the rows that a filter found.',
  }),
  diff: Text('For a dry run.'),
});

/** Named schemas, which become the names of a generated client's types. */
export const tableComponents = { TableReply, TableColumn, TableRow: Type.Object(row), ActionResult: Outcome };

const action = {
  tags,
  description: 'One write, all or nothing. A body of type text/csv is imported.',
  querystring: ActionParameters,
  headers: Type.Object(ifMatch),
  body: { content: { 'application/json': { schema: Action }, 'text/csv': { schema: Type.String() } } },
  response: {
    200: JsonReply('What was done; for edit_record, with the row as stored.', Type.Ref('ActionResult'), etag),
    201: JsonReply('For add_record: the new row.', Type.Ref('ActionResult'), { ...etag, ...location }),
    default: ProblemReply,
  },
};

export const actionSchema = {
  ...action,
  operationId: 'actOnTable',
  summary: 'Change the rows or columns of a table',
  params: ResourceParams,
};
export const sourceActionSchema = {
  ...action,
  operationId: 'actOnSource',
  summary: 'Change the pages that a source_spec names',
};
