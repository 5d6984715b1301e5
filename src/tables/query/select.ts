import { WikiError } from '../../errors.js';
import type { DataRecord } from '../../formats/core/data.js';
import type { TableConfig } from '../config/config.js';
import { awaitSetting, readSetting, type Setting, settingLocation } from '../config/setting.js';
import type { TableSchema } from '../records/table-schema.js';
import type { Figure, SortKey } from '../table-types.js';
import { commaSeparated, parseColumnList } from './column-list.js';
import { applyFilter } from './filter.js';
import { followsSeriesOrder, reportSummaryDoubts, summariser } from './grouping/figures.js';
import { type Grouping, tableOfGroups } from './grouping/groups.js';
import { type GroupKey, parseGroupKeys, partition, reportGroupDoubts } from './grouping/partition.js';
import { needsGroups, parsePivot, pivoted } from './grouping/pivot.js';
import { parseSummary, rowCount } from './grouping/summary.js';
import { applySearch } from './matching/search.js';
import { parseSort, reportSortDoubts, sortedPositions } from './sort.js';

const mostFilters = 100;

/** A result before paging. Its rows are records, or groups of them with a schema of their own. */
export interface Selection {
  readonly schema: TableSchema;
  /** The columns to show, or undefined to show all of them. */
  readonly columns?: readonly string[];
  readonly sort: SortKey[];
  readonly positions: Int32Array;
  readonly groupBy: string[];
  readonly pivot?: string;
  readonly figures: Figure[];
  readonly summary?: DataRecord;
}

/**
 * Doubts about the values that it reads become problems of `schema`.
 * @param resource the resource string that the rows of groups give as theirs
 */
export async function select(
  config: TableConfig,
  schema: TableSchema,
  resource: string,
  mostCells: number,
): Promise<Selection> {
  const { settings } = config;
  const keys = parseSetting(settings.group_by, parseGroupKeys, schema);
  const groupBy = keys.map(({ name }) => name);
  const figures = figuresFor(settings.summary, groupBy, schema);
  const pivot = pivotFor(config, keys, figures, schema);
  const sort = groupBy.length > 0 ? [] : parseSetting(settings.sortby, parseSort, schema);
  const positions = await filteredPositions(config, await listedPositions(config, sort, schema), schema);
  await reportSortDoubts(sort, positions, schema);
  // Groups have their own columns, but an unknown name in `cols` is an error all the same.
  const figureNames = groupBy.length > 0 ? figures.map(({ name }) => name) : [];
  const chosen = parseSetting(settings.cols, (list) => parseColumnList(list, schema, figureNames), schema);
  const columns = chosen.length > 0 && groupBy.length === 0 ? chosen : undefined;
  const selection = { schema, columns, sort, positions, groupBy, figures };
  if (figures.length === 0) return selection;

  // `Array.from` takes several times as long.
  const selected = new Array<number>(positions.length);
  for (let index = 0; index < positions.length; index += 1) selected[index] = positions[index] as number;
  const seriesOrder = figures.some(followsSeriesOrder) ? parseSetting(settings.series_order, parseSort, schema) : [];
  const summarise = await summariser(figures, seriesOrder, schema);
  const summary = await summarise(selected);
  await reportSummaryDoubts(figures, seriesOrder, selected, schema);
  if (groupBy.length === 0) return { ...selection, summary };

  const groups = await partition(selected, keys, schema, mostCells);
  await reportGroupDoubts(pivot ? [...keys, pivot] : keys, selected, schema);
  let grouping: Grouping = { keys, figures, summarise, resource };
  if (pivot)
    grouping = await pivoted(grouping, pivot, { positions: selected, schema, groupCount: groups.size, mostCells });
  const table = await tableOfGroups(groups.values(), schema, grouping);
  return { ...selection, summary, pivot: pivot?.name, ...(await sortedGroups(config, groupBy, table)) };
}

const parseSetting = <T>(
  setting: Setting | undefined,
  parse: (value: string, schema: TableSchema) => T[],
  schema: TableSchema,
): T[] => (setting ? readSetting(setting, (value) => parse(value, schema)) : []);

/** Groups are counted unless something else is asked. A figure never takes the name of a group's column. */
function figuresFor(summary: Setting | undefined, groupBy: readonly string[], schema: TableSchema): Figure[] {
  const asked = parseSetting(summary, parseSummary, schema);
  const figures = asked.length === 0 && groupBy.length > 0 ? [rowCount] : asked;
  return figures.map((figure) => {
    const name = groupBy.includes(figure.name) ? `${figure.name}___2` : figure.name;
    return { ...figure, name };
  });
}

/** A block can lose its groups to a query, or with a removed column. It then shows its rows without the pivot. */
function pivotFor(
  { settings: { pivot, group_by } }: TableConfig,
  keys: readonly GroupKey[],
  figures: readonly Figure[],
  schema: TableSchema,
): GroupKey | undefined {
  if (!pivot?.value) return undefined;
  if (pivot.location && keys.length === 0) {
    if (!group_by) schema.problems.push({ code: 'invalid', detail: needsGroups, ...settingLocation(pivot) });
    return undefined;
  }
  return readSetting(pivot, (name) => parsePivot(name, keys, figures, schema));
}

/** `row_output_list` names the rows to show, by id, and their order unless there is a sort. */
async function listedPositions(
  { settings }: TableConfig,
  sort: readonly SortKey[],
  schema: TableSchema,
): Promise<Int32Array> {
  const positions = await sortedPositions(sort, schema);
  if (!settings.row_output_list?.value) return positions;
  const rankById = new Map(commaSeparated(settings.row_output_list.value).map((id, rank) => [id, rank]));
  const rankOf = (position: number): number => rankById.get(schema.records.list[position]?.id ?? '') ?? -1;
  const named = positions.filter((position) => rankOf(position) >= 0);
  return sort.length > 0 ? named : named.sort((a, b) => rankOf(a) - rankOf(b));
}

async function filteredPositions(
  { filters, settings }: TableConfig,
  positions: Int32Array,
  schema: TableSchema,
): Promise<Int32Array> {
  if (filters.length > mostFilters) {
    throw new WikiError('too_large', `A table may have ${mostFilters} filters at most.`, { limit: mostFilters });
  }
  let remaining = settings.search ? await applySearch(settings, positions, schema) : positions;
  for (const filter of filters) remaining = await awaitSetting(filter, (line) => applyFilter(line, remaining, schema));
  return remaining;
}

/**
 * Sorts groups by their own values. A `sortby` comes first if it is in the query, or in the same
 * block as the `group_by`.
 */
async function sortedGroups(
  { settings: { sortby, group_by } }: TableConfig,
  groupBy: readonly string[],
  schema: TableSchema,
): Promise<Pick<Selection, 'schema' | 'sort' | 'positions'>> {
  const isForGroups = !sortby?.location || sortby.location.block === group_by?.location?.block;
  const sort = isForGroups ? parseSetting(sortby, parseSort, schema) : [];
  const byValue = groupBy.map((column) => ({ column, type: undefined, descending: false }));
  return { schema, sort, positions: await sortedPositions([...sort, ...byValue], schema) };
}
