import { type Problem, quote, WikiError } from '../../errors.js';
import { setKey } from '../../formats/core/data.js';
import { GuardedTimeSlice, readInSlices } from '../../memory/heap-guard.js';
import { childResource } from '../../resource/resource.js';
import { isLazyArray, lazyArray } from '../../sequence.js';
import { readSetting, type Setting } from '../config/setting.js';
import type { Table } from '../open-table.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import type { TableCell, TableResult, TableView } from '../table-types.js';
import { columnPath, textOf, valueIn } from '../values/cell-values.js';
import { outerValuesOf } from '../values/outer-values.js';
import { requireFewCells } from './cell-limit.js';
import { chartOf } from './chart-data.js';
import { describeFilter } from './describe-filter.js';
import type { RowsMaker } from './result-row.js';
import { select } from './select.js';

const defaultLimit = 1000;
const mostProblems = 1000;

type Paging = Pick<TableView, 'limit' | 'offset'> & { mostCells: number };

export type ResultWith<Rows> = Omit<TableResult, 'rows'> & { rows: Rows };

export function pagingOf({ config }: Table, mostCells: number): Paging {
  const { limit, offset } = config.settings;
  return { limit: countIn(limit, 'limit') ?? defaultLimit, offset: countIn(offset, 'offset') ?? 0, mostCells };
}

function countIn(setting: Setting | undefined, name: string): number | undefined {
  if (!setting?.value) return undefined;
  return readSetting(setting, (value) => {
    if (/^(?:\d+|Infinity)$/.test(value)) return Number(value);
    throw new WikiError('bad_request', `The ${name} must be a whole number from 0, not ${quote(value)}.`);
  });
}

/** The caller holds the records for as long as this runs. */
export async function runQuery<Rows>(
  table: Table,
  schema: TableSchema,
  { limit, offset, mostCells }: Paging,
  makeRows: RowsMaker<Rows>,
): Promise<ResultWith<Rows>> {
  const { config, source } = table;
  const { records } = schema;
  const selection = await select(config, schema, source.name, mostCells);
  const { schema: shownSchema, columns = shownSchema.names, positions, summary, sort, groupBy, figures } = selection;
  const shown = positions.slice(offset, offset + limit);
  requireFewCells(shown.length, columns.length, mostCells, 'Choose fewer columns with cols, or fewer rows with limit.');
  const recordAt = shownSchema.recordsWith(columns);
  const naming = shown.length > 0 && shownSchema.records.list[0]?.prepareResources?.();
  if (naming) await readInSlices(naming);
  // Records that are made on demand never change, so they need not be taken out of the table while it is held.
  const isLazy = isLazyArray(shownSchema.records.list) && !columns.some((name) => shownSchema.added(name));
  const page = isLazy
    ? lazyArray(shown.length, (row) => recordAt(shown[row] as number))
    : new Array<TableRecord>(shown.length);
  const timeSlice = new GuardedTimeSlice();
  for (let row = 0; row < shown.length && !isLazy; row += 1) {
    page[row] = recordAt(shown[row] as number);
    if (row % 64 === 63 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  await locateCells(page, shown, columns, shownSchema);
  const writable = source.writer !== undefined && groupBy.length === 0;
  const { show_header, show_record, show_footer } = config.settings;
  const chart = await chartOf(config.settings, selection, schema);
  const view: TableView = {
    resource: table.item?.resource,
    allColumns: schema.names.map((name) => schema.describe(name)),
    filters: config.filters.map(({ value }) => value),
    filterParts: (filter) => describeFilter(filter, schema),
    search: config.settings.search?.value,
    sort,
    groupBy,
    pivot: selection.pivot,
    chart,
    figures,
    offset,
    limit,
    rowsArePages: source.rowsArePages,
    templates: { header: show_header?.value, record: show_record?.value, footer: show_footer?.value },
    textAt(row, name) {
      const record = page[row];
      const column = shownSchema.find(name);
      if (column === undefined) return undefined;
      const added = record && shownSchema.added(column);
      return textOf(added ? added.valueAt(shown[row] as number) : record && valueIn(record.data, column));
    },
    markupPage: (row) => page[row]?.proseOrigin?.page,
    proseOrigin: (row) => page[row]?.proseOrigin,
    cellResource(row, column) {
      const record = writable ? page[row] : undefined;
      const added = record && shownSchema.added(column);
      if (added) return added.homeAt?.(shown[row] as number);
      const outer = record && outerValuesOf(record.data);
      if (outer?.covers(column)) return outer.cellOf(column)?.resource;
      return record && columnPath(record.data, column)?.reduce(childResource, record.resource);
    },
    dependsOn: (name) => dependsOn(table, name),
  };
  return {
    columns: columns.map((name) => shownSchema.describe(name)),
    rows: await makeRows({ schema: shownSchema, columns: selection.columns, records: page, positions: shown }),
    total: positions.length,
    ...(summary && { summary }),
    // A block's chart would add all of its points to every page of rows.
    ...(chart && !config.settings.chart?.location && { chart }),
    writable,
    problems: limitedProblems(
      config.problems.concat(schema.problems, withoutRepeats(config.problems, records.problems)),
    ),
    view,
  };
}

function dependsOn(table: Table, page: string, seen = new Set<Table>()): boolean {
  if (seen.has(table)) return false;
  seen.add(table);
  const { config, source, references } = table;
  if (config.blocks.some((block) => block.pageName === page) || source.dependsOn(page)) return true;
  return references.some((referred) => dependsOn(referred.table, page, seen));
}

/** Gives each record of `page` the `cells` of those of its columns that live in other tables. */
async function locateCells(
  page: TableRecord[],
  positions: Int32Array,
  columns: readonly string[],
  schema: TableSchema,
): Promise<void> {
  const located = columns.flatMap((name) => schema.added(name) ?? []).filter((column) => column.cellAt);
  if (located.length === 0) return;
  const timeSlice = new GuardedTimeSlice();
  for (const [row, record] of page.entries()) {
    const cells: Record<string, TableCell> = {};
    for (const column of located) {
      const cell = await column.cellAt?.(positions[row] as number);
      if (cell) setKey(cells, column.name, { ...cell });
    }
    if (Object.keys(cells).length > 0) page[row] = { ...record, cells };
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}

/** The problems are copied, so that a caller who changes one does not change the cache. */
function limitedProblems(problems: readonly Problem[]): Problem[] {
  const listed = problems.slice(0, mostProblems).map((problem) => ({ ...problem }));
  const rest = problems.length - listed.length;
  return rest > 0 ? [...listed, { code: 'too_large', detail: `${rest} more problems are not listed.` }] : listed;
}

/** A git conflict among the rows in a Table block is a problem of both the block and the rows, but is listed once. */
function withoutRepeats(ofBlocks: readonly Problem[], ofRows: readonly Problem[]): readonly Problem[] {
  if (ofBlocks.length === 0) return ofRows;
  const key = ({ resource, line, detail }: Problem): string => `${resource?.split('#', 1)[0]}#${line} ${detail}`;
  const listed = new Set(ofBlocks.map(key));
  return ofRows.filter((problem) => !listed.has(key(problem)));
}
