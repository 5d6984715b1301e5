import { quote, WikiError } from '../../../errors.js';
import type { Data, DataRecord } from '../../../formats/core/data.js';
import type { Edit } from '../../../items/index.js';
import { forEachInSlices } from '../../../memory/heap-guard.js';
import type { TableRecord } from '../../records/table-record.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { LazyRowChanges } from '../../sources/table-source.js';
import { ReferredColumn } from '../../transforms/references/referred-column.js';
import { namesOfPage, RowNames, spellingsOf } from '../../transforms/references/row-names.js';
import { referencesIn, type TableReference } from '../../transforms/references/table-reference.js';
import { textOf, valueIn } from '../../values/cell-values.js';
import { parsePlaceColumn } from '../../values/outer-values.js';
import { type ChangedRow, valueAfter } from '../cells/shared-cells.js';

/** Refuses changes after which a reference would lead to no one row. One that is faulty already may stay. */
export async function checkReferences(changes: LazyRowChanges, schema: TableSchema): Promise<void> {
  for (const reference of referencesIn(schema)) {
    const field = reference.fieldIn(schema);
    const isToItself = reference.target.records === schema.records;
    const names = isToItself ? namesAfter(changes, reference) : reference.names;
    const check = (before: DataRecord | undefined, after: ChangedRow, at: number | undefined, lead = ''): void => {
      const stored = new Set(reference.namesIn(before && valueIn(before, field), schema).map(textOf));
      for (const name of reference.namesIn(valueAfter(after, field), schema)) {
        const wasFaulty = stored.has(textOf(name)) && reference.names.find(name).length !== 1;
        if (wasFaulty || names.find(name).length === 1) continue;
        throw new WikiError('invalid', lead + reference.explain(field, name, names), { field, edit: at });
      }
    };
    await forEachInSlices(changes.edited, (row) => check(row.record.data, row, row.at));
    // Of the values around a new row, only its key is written. The others choose where it goes.
    const isKey = parsePlaceColumn(field)?.place === 'key';
    await forEachInSlices(changes.added, ({ data, place, at }) =>
      check(undefined, { data, place: isKey ? place : undefined }, at),
    );
    if (!isToItself) continue;

    // Where rows refer to one another, a removal or a new name can leave another row dangling.
    const changed = new Set([...changes.edited, ...changes.removed].map(({ record }) => record.id));
    for (const { id, data, resource } of schema.records.list) {
      if (!changed.has(id) && valueIn(data, field)) check(data, { data }, undefined, `That would break ${resource}. `);
    }
  }
}

/** As `checkReferences`, for records that take the place of all rows. */
export async function checkReplacement(records: readonly DataRecord[], schema: TableSchema): Promise<void> {
  if (referencesIn(schema).length === 0) return;
  for (const [edit, data] of records.entries()) {
    const field = Object.keys(data).find((name) => schema.added(name) instanceof ReferredColumn);
    if (field !== undefined) throw referredColumnError(field).withFacts({ edit });
  }
  const removed = schema.records.list.map((record) => ({ record }));
  await checkReferences({ edited: [], removed, added: records.map((data, at) => ({ data, at })) }, schema);
}

const referredColumnError = (field: string): WikiError =>
  new WikiError('invalid', `The column ${quote(field)} belongs to another table. Change it there.`, { field });

/**
 * Refuses to rename or remove a column of another table. Where rows refer to one another by the column, it gives the
 * edits that make `refers_by` follow it.
 * @param to undefined if the column is removed
 */
export function followInReferences(column: string, to: string | undefined, schema: TableSchema): Edit[] {
  if (schema.added(column) instanceof ReferredColumn) throw referredColumnError(column);
  return referencesIn(schema).flatMap(({ target, by, referred: { field, refersBy } }): Edit[] => {
    if (target.records !== schema.records || by !== column) return [];
    if (to !== undefined)
      return refersBy?.location ? [{ op: 'set', resource: refersBy.location.resource, data: to }] : [];
    const detail = `The column ${quote(field)} refers to rows by ${quote(column)}, so that cannot be removed.`;
    throw new WikiError('invalid', detail, { field: column });
  });
}

/** The names of a table's rows as they will be after these changes. */
function namesAfter({ edited, removed, added }: LazyRowChanges, { by, target, names, rows }: TableReference): RowNames {
  const after = new RowNames(names.reading);
  const removedIds = new Set(Array.from(removed, ({ record }) => record.id));
  const editsById = new Map(Array.from(edited, (edit) => [edit.record.id, edit]));
  const newName = (column: string, row: ChangedRow): Data => valueAfter(row, column) ?? null;
  const spellingsAt = (position: number, record: TableRecord): Data[] => {
    if (by === undefined) return namesOfPage(record);
    const edit = target.added(by) ? undefined : editsById.get(record.id);
    return spellingsOf(edit ? newName(by, edit) : (target.valueAt(position, by) ?? null));
  };
  for (const [position, record] of rows.entries()) {
    if (!removedIds.has(record.id)) after.add(position, spellingsAt(position, record));
  }
  for (const [index, row] of [...added].entries()) {
    after.add(
      rows.length + index,
      by === undefined ? namesOfPage({ id: row.page ?? '' }) : spellingsOf(newName(by, row)),
    );
  }
  return after;
}
