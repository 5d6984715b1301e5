import type { TableConfig } from '../config/config.js';
import { readSetting } from '../config/setting.js';
import { parseColumnList } from '../query/column-list.js';
import { parseSort } from '../query/sort.js';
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
