import type { Loosened } from '../formats/core/data.js';
import { copyAsData } from '../items/index.js';
import type { TableAction, TableQuery } from './table-types.js';

/** The settings that are lists in one text, such as `id:status` or `arch,ram_mb:rev`. */
const listSettings = ['cols', 'sortby', 'series_by', 'series_order', 'group_by', 'summary', 'y'] as const;
type ListSetting = (typeof listSettings)[number];

/** A query in which each list may be an array too. An empty array leaves the block's setting in force. */
export type TableQueryInput = Omit<TableQuery, ListSetting> & { [Name in ListSetting]?: string | readonly string[] };

export function queryFromCaller(query: TableQueryInput): TableQuery {
  const joined = { ...query };
  for (const name of listSettings) {
    const list = query[name];
    // With a comma between them, two names could be taken for one column that has a comma in its name.
    if (Array.isArray(list)) joined[name] = list.length > 0 ? list.join('\n') : undefined;
  }
  return joined as TableQuery;
}

/** The action with its own copy of its data, which is read as that of an edit is: a key that is undefined is left out. */
export function actionFromCaller(action: Loosened<TableAction>, nesting: number): TableAction {
  const { data, rows, value }: Partial<Record<string, unknown>> = action;
  // The list and the objects around the data of rows do not count as nesting.
  return {
    ...action,
    ...(data !== undefined && { data: copyAsData(data, 0, nesting) }),
    ...(rows !== undefined && { rows: copyAsData(rows, -2, nesting) }),
    ...(value !== undefined && { value: copyAsData(value, 0, nesting) }),
  } as TableAction;
}
