import { quote, WikiError } from '../../errors.js';
import { Pace } from '../../pace.js';
import { childResource } from '../../resource/resource.js';
import type { TableConfig } from '../config/config.js';
import { awaitSetting, readSetting, type Setting } from '../config/setting.js';
import type { TableRecord } from '../records/records.js';
import { pathTo, textOf, valueIn } from '../records/values.js';
import { Schema } from '../schema.js';
import type { Table } from '../table.js';
import type { Figure, SortKey, TableResult, TableRow } from '../types.js';
import { commaSeparated, parseColumnList } from './column-list.js';
import { compileFilter, type Filter } from './filter.js';
import { groupsOf } from './groups.js';
import { rowMaker } from './row.js';
import { parseSort, sortedPositions } from './sort.js';
import { parseSummary, rowCount, summariser, uncountedValues } from './summary.js';

const defaultLimit = 1000;
const mostFilters = 100;

/** The rows of a result before paging: records, or groups of them. */
interface Selection {
  readonly schema: Schema;
  readonly columns: readonly string[];
  readonly sort: SortKey[];
  readonly positions: Int32Array;
}

export async function runQuery(table: Table): Promise<TableResult> {
  const { config, source } = table;
  const { settings } = config;
  const [limit, offset] = [countIn(settings.limit, 'limit') ?? defaultLimit, countIn(settings.offset, 'offset') ?? 0];
  const records = await source.read();
  records.trimIndexes();
  const schema = new Schema(records, config.fields);
  const filter = await allFilters(config.filters, schema);

  // Nothing waits from here until the page of records is picked, so a result never holds half of a write.
  const groupBy = parsed(settings.group_by, parseColumnList, schema);
  const figures = figuresFor(settings.summary, groupBy, schema);
  const sort = groupBy.length > 0 ? [] : parsed(settings.sortby, parseSort, schema);
  const passed = filter(listedPositions(config, sort, schema));
  const counted = figures.length > 0 ? Array.from(passed) : [];
  const summary = figures.length > 0 ? { summary: summariser(figures, schema)(counted) } : {};
  const problems = [config.problems, schema.problems, records.problems, uncountedValues(figures, counted, schema)];
  const shown =
    groupBy.length > 0
      ? selectGroups(config, groupBy, groupsOf(counted, schema, { columns: groupBy, figures, resource: source.name }))
      : { schema, columns: chosenColumns(settings.cols, schema), sort, positions: passed };
  const { list } = shown.schema.records;
  const page = Array.from(shown.positions.subarray(offset, offset + limit), (at) => list[at] as TableRecord);

  return {
    columns: shown.columns.map((name) => shown.schema.describe(name)),
    rows: await rowsOf(page, shown),
    total: shown.positions.length,
    ...summary,
    writable: source.writer !== undefined && groupBy.length === 0,
    problems: problems.flat().map((problem) => ({ ...problem })),
    view: {
      resource: table.item?.resource,
      allColumns: schema.names.map((name) => schema.describe(name)),
      filters: config.filters.map(({ value }) => value),
      sort: shown.sort,
      groupBy,
      figures,
      offset,
      limit,
      rowsArePages: source.rowsArePages,
      templates: {
        header: settings.show_header?.value,
        record: settings.show_record?.value,
        footer: settings.show_footer?.value,
      },
      textAt(row, name) {
        const [record, column] = [page[row], shown.schema.find(name)];
        return column === undefined ? undefined : textOf(record && valueIn(record.data, column));
      },
      markupPage: (row) => page[row]?.markupPage,
      cellResource(row, column) {
        const record = source.writer && groupBy.length === 0 ? page[row] : undefined;
        return record && pathTo(record.data, column)?.reduce(childResource, record.resource);
      },
      dependsOn: (name) => config.blocks.some((block) => block.pageName === name) || source.dependsOn(name),
    },
  };
}

const parsed = <T>(setting: Setting | undefined, parse: (value: string, schema: Schema) => T[], schema: Schema): T[] =>
  setting ? readSetting(setting, (value) => parse(value, schema)) : [];

function countIn(setting: Setting | undefined, name: string): number | undefined {
  if (!setting?.value) return undefined;
  return readSetting(setting, (value) => {
    if (/^(?:\d+|Infinity)$/.test(value)) return Number(value);
    throw new WikiError('bad_request', `The ${name} must be a whole number from 0, not ${quote(value)}.`);
  });
}

async function allFilters(lines: readonly Setting[], schema: Schema): Promise<Filter> {
  if (lines.length > mostFilters) {
    throw new WikiError('too_large', `A table may have ${mostFilters} filters at most.`, { limit: mostFilters });
  }
  const filters: Filter[] = [];
  for (const line of lines) filters.push(await awaitSetting(line, (value) => compileFilter(value, schema)));
  return (positions) => filters.reduce((left, filter) => filter(left), positions);
}

/** Groups are counted unless something else is asked. A figure never takes the name of a group's column. */
function figuresFor(summary: Setting | undefined, groupBy: readonly string[], schema: Schema): Figure[] {
  const asked = parsed(summary, parseSummary, schema);
  const figures = asked.length === 0 && groupBy.length > 0 ? [{ ...rowCount }] : asked;
  return figures.map((it) => (groupBy.includes(it.name) ? { ...it, name: `${it.name}___2` } : it));
}

/** `row_output_list` names the rows to show, by id, and their order unless there is a sort. */
function listedPositions({ settings }: TableConfig, sort: readonly SortKey[], schema: Schema): Int32Array {
  const positions = sortedPositions(sort, schema);
  if (!settings.row_output_list?.value) return positions;
  const places = new Map(commaSeparated(settings.row_output_list.value).map((id, at) => [id, at]));
  const placeOf = (position: number): number => places.get(schema.records.list[position]?.id ?? '') ?? -1;
  const listed = positions.filter((position) => placeOf(position) >= 0);
  return sort.length > 0 ? listed : listed.sort((a, b) => placeOf(a) - placeOf(b));
}

function chosenColumns(cols: Setting | undefined, schema: Schema): readonly string[] {
  const chosen = parsed(cols, parseColumnList, schema);
  return chosen.length > 0 ? chosen : schema.names;
}

/** Groups go by their own values, unless a `sortby` that was given along with the grouping says otherwise. */
function selectGroups({ settings }: TableConfig, groupBy: readonly string[], schema: Schema): Selection {
  const isForGroups = (setting: Setting | undefined): boolean =>
    !setting?.place || setting.place.block === settings.group_by?.place?.block;
  const sort = isForGroups(settings.sortby) ? parsed(settings.sortby, parseSort, schema) : [];
  const byValue = groupBy.map((column) => ({ column, type: undefined, descending: false }));
  return { schema, columns: schema.names, sort, positions: sortedPositions([...sort, ...byValue], schema) };
}

async function rowsOf(records: readonly TableRecord[], { columns, schema }: Selection): Promise<TableRow[]> {
  const rowOf = rowMaker(columns, schema);
  const rows: TableRow[] = [];
  const pace = new Pace();
  for (const record of records) if (rows.push(rowOf(record)) % 100 === 0 && pace.isDue) await pace.rest();
  return rows;
}
