/* The edits that add, rename or remove a column in the rows of one list or mapping. */

import type { Data, DataRecord } from '../../../formats/core/data.js';
import { toText } from '../../../formats/core/text-value.js';
import { definitionOf } from '../../../formats/registry.js';
import { type Edit, type PatchOperation, pointerTo } from '../../../items/index.js';
import { childResource } from '../../../resource/resource.js';
import { columnPath, valueIn } from '../../values/cell-values.js';
import { patchBetween, pathFor, withValue } from '../../values/record-changes.js';
import type { NestedRecord, RowHolder } from './nested-record.js';

export interface HeldRows {
  readonly holder: RowHolder;
  readonly rows: readonly NestedRecord[];
}

/** With `#` at its end, the name of a page cannot be taken for a page and a path. */
export const targetOf = (resource: string): string => (resource.includes('#') ? resource : `${resource}#`);

export function columnAdditions({ holder, rows }: HeldRows, name: string, value: Data): Edit[] {
  if (holder.header) {
    if (holder.header.includes(name)) return [];
    return [{ op: 'add_column', resource: targetOf(holder.resource), name, value: toText(value, holder.format) }];
  }
  return rows
    .filter(({ data }) => valueIn(data, name) === undefined)
    .map((row) => update(row, withValue(row.data, pathFor(row.data, name), value)));
}

export function columnRemovals({ holder, rows }: HeldRows, name: string): Edit[] {
  if (holder.header)
    return holder.header.includes(name) ? [{ op: 'remove_column', resource: targetOf(holder.resource), name }] : [];
  return rows
    .filter(({ data }) => valueIn(data, name) !== undefined)
    .map((row) => update(row, withValue(row.data, pathFor(row.data, name), undefined)));
}

export function columnRenames({ holder, rows }: HeldRows, name: string, to: string): Edit[] {
  if (holder.header)
    return holder.header.includes(name) ? [{ op: 'rename_column', resource: targetOf(holder.resource), name, to }] : [];
  const cells = rows.flatMap((row) => {
    const path = columnPath(row.data, name);
    return path ? [{ row, path }] : [];
  });
  if (cells.length <= 1 || !definitionOf(holder.format).hasTypedValues) {
    return cells.map(({ row, path }) => ({
      op: 'rename',
      resource: path.reduce(childResource, row.address),
      name: to,
    }));
  }
  // Each rename would parse the page again, while a patch makes all of them in one step.
  const operations = cells.map(({ row, path }): PatchOperation => {
    const key = String(row.name);
    return { op: 'move', from: pointerTo([key, ...path]), path: pointerTo([key, ...path.with(-1, to)]) };
  });
  return [{ op: 'patch', resource: targetOf(holder.resource), operations }];
}

const update = (row: NestedRecord, data: DataRecord): Edit => ({
  op: 'update',
  resource: row.address,
  data: patchBetween(row.data, data),
});
