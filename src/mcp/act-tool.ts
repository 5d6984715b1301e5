import { OneOf } from '../server/api/schemas/common-schemas.js';
import { Action, actionVariants, source } from '../server/api/schemas/table-schemas.js';
import Type from '../server/api/schemas/typebox.js';
import type { TableAction } from '../tables/index.js';
import { requireValid } from './check-input.js';
import { writingTool } from './tool.js';

const description = `Add, change or remove the rows or columns of a table that query calls writable, all or nothing. \
Query the table first. Its columns give the rules (type, possible_values, required, unique, default, computed), and each \
row has an id and a version. Name the Table block, such as Issues#All: its rules do not bind write, or a bare list.
- add_record {data}: adds a row. Where each row is a page, as issues often are, it gets the next number and the \
template's fields. The answer has its id and version.
- edit_record {id, version, data}: changes only the columns in data, and null clears one. To close an issue, set its \
status: {"resource": "Issues#All", "action": "edit_record", "id": "Issue_0004", "version": "...", "data": {"Status": "done"}}.
- remove_record {id, version}: deletes the row, or its whole page.
- save_all {rows}: several of those at once.
- edit_where {filter, data}, remove_where {filter}: every row that passes. Try it with dryRun first.
- add_column {name, value}, edit_column {name, to}, remove_column {name}: in every row.
- import {csv, key}: adds a row for each line, or updates the one with the same key.
Always pass a row's version, since an id may be a position that shifts. If the row has changed, the error is "stale": \
query it again. A broken rule is "invalid", and "field" names the column. The answer's "stored" says whether anything was.`;

/** Many hosts refuse a union as a tool's input, so the keys of all actions are offered side by side. */
const actionKeys: Type.TProperties = Object.fromEntries(
  actionVariants
    .flatMap(({ properties }) => Object.entries(properties))
    .filter(([key]) => key !== 'action')
    .map(([key, schema]) => [key, Type.Optional(schema)]),
);

export const actTool = writingTool(
  description,
  {
    resource: Type.Optional(Type.String({ description: 'The table, as it was given to query.' })),
    action: OneOf(actionVariants.map(({ properties }) => properties.action.const)),
    ...actionKeys,
    ifMatch: Type.Optional(
      Type.String({ description: "Only if the row, or else the table's item, has this version." }),
    ),
    ...source,
  },
  (api, { resource, ifMatch, source_spec, match_spec, record_start, ...action }) => {
    // A key that belongs to another action, such as a filter beside an id, must not be passed over in silence.
    requireValid(Action, action);
    const options = { ifMatch, source: { source_spec, match_spec, record_start } };
    return api.act(resource || undefined, action as TableAction, options);
  },
);
