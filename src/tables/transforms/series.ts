import { counted } from '../../counted.js';
import { quote } from '../../errors.js';
import { TimeSlice } from '../../time-slice.js';
import type { TableConfig } from '../config/config.js';
import { readSetting } from '../config/setting.js';
import { parseColumnList } from '../query/column-list.js';
import { reportNotation } from '../query/reading-doubts.js';
import { parseSort, placeTest, reportSortDoubts, sortedPositions } from '../query/sort.js';
import { Series } from '../records/series.js';
import type { TableSchema } from '../records/table-schema.js';
import type { SortKey } from '../table-types.js';

/** How a table's rows are lined up. */
export interface SeriesSettings {
  /** Rows with the same values in these columns are one series. Without any, the whole table is one. */
  readonly by: readonly string[];
  /** From oldest to newest. Rows that it does not tell apart are in source order. */
  readonly order: readonly SortKey[];
}

/** Reads `series_by` and `series_order`. */
export function seriesSettingsOf({ settings }: TableConfig, schema: TableSchema): SeriesSettings {
  const { series_by: by, series_order: order } = settings;
  return {
    by: by ? readSetting(by, (list) => parseColumnList(list, schema)) : [],
    order: order ? readSetting(order, (keys) => parseSort(keys, schema)) : [],
  };
}

/** Lines all records up, whatever the filters, and reports what is doubtful in their order. */
export async function lineUp(config: TableConfig, schema: TableSchema): Promise<Series> {
  const { by, order } = seriesSettingsOf(config, schema);
  const { derived, list } = schema.records;
  const sorted = await sortedPositions(order, schema);
  await reportSortDoubts(order, sorted, schema);
  const hasPlace = await placeTest(order, schema);
  const unplaced = sorted.filter((position) => !hasPlace(position));
  if (unplaced.length > 0) {
    const cause = `${quote(order[0]?.column ?? '')} is blank or not read there`;
    const detail = `The series leave out ${counted(unplaced.length, 'row')} that series_order cannot place, as ${cause}.`;
    schema.report('rows in no series', detail, unplaced[0]);
  }
  const columns = await Promise.all(by.map((name) => schema.valuesOf(name)));
  for (const values of columns) reportNotation(values, sorted, schema);

  const orderStamps = order.map((key) => [key, schema.stampOf(key.column), schema.rulesOf(key.column)?.possibleValues]);
  const key = `series ${JSON.stringify([by.map((name) => schema.stampOf(name)), orderStamps])}`;
  const kept = derived.get<Series>(key);
  if (kept) return kept;
  const series = new Series(sorted.filter(hasPlace), list.length);
  const newest = new Map<string, number>();
  const timeSlice = new TimeSlice();
  for (const position of series.order) {
    const name = JSON.stringify(columns.map((values) => values.keyAt(position)));
    series.previous[position] = newest.get(name) ?? -1;
    newest.set(name, position);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  for (const position of newest.values()) series.isLast[position] = 1;
  return derived.set(key, series);
}
