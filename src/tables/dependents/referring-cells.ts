/* The cells that name rows through `refers_to`, and how they follow a row whose name changes. */

import { type Problem, quote } from '../../errors.js';
import type { Data, DataRecord } from '../../formats/core/data.js';
import type { Edit } from '../../items/index.js';
import { TimeSlice } from '../../time-slice.js';
import type { Table } from '../open-table.js';
import type { TableRecord } from '../records/table-record.js';
import type { TableSchema } from '../records/table-schema.js';
import { namesOfPage, spellingsOf } from '../transforms/references/row-names.js';
import { referencesIn, type TableReference } from '../transforms/references/table-reference.js';
import { textOf, valueIn } from '../values/cell-values.js';
import { pathFor, withValue } from '../values/record-changes.js';

/** One name in a cell of a column with `refers_to`. */
export interface ReferringCell {
  /** The resource of the cell's row. */
  readonly row: string;
  readonly field: string;
  /** Which of the cell's names this is, from 0. */
  readonly element: number;
  readonly name: Data;
  /** The resource of the row that it names. */
  readonly target: string;
  /** All the names that this row answers to. */
  readonly targetNames: readonly Data[];
}

/** The cells that name exactly one row, of a table that `isWanted`. */
export async function referringCells(
  schema: TableSchema,
  isWanted: (table: Table) => boolean,
): Promise<ReferringCell[]> {
  const cells: ReferringCell[] = [];
  const timeSlice = new TimeSlice();
  for (const reference of referencesIn(schema)) {
    if (!isWanted(reference.referred.table)) continue;
    const field = reference.fieldIn(schema);
    const namesByRow: (readonly Data[])[] = [];
    for (const [position, record] of schema.records.list.entries()) {
      if (position % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
      for (const [element, name] of reference.namesIn(schema.valueAt(position, field), schema).entries()) {
        const [found, other] = reference.names.find(name);
        if (found === undefined || other !== undefined) continue;
        namesByRow[found] ??= namesOfRow(reference, found);
        const target = (reference.rows[found] as TableRecord).resource;
        cells.push({ row: record.resource, field, element, name, target, targetNames: namesByRow[found] });
      }
    }
  }
  return cells;
}

function namesOfRow({ by, rows, target }: TableReference, position: number): Data[] {
  if (by === undefined) return namesOfPage(rows[position] as TableRecord);
  return spellingsOf(target.valueAt(position, by) ?? null);
}

const positionsByResource = (records: readonly TableRecord[]): Map<string, number> =>
  new Map(records.map(({ resource }, position) => [resource, position]));

/**
 * The edits after which each cell names the row that it named before a write.
 * @param cells as they were before the write, while `table` and `schema` are as it leaves them
 * @param follow gives the resource that an item has after the write
 */
export async function repairCells(
  table: Table,
  schema: TableSchema,
  cells: readonly ReferringCell[],
  follow: (resource: string) => Promise<string | undefined>,
): Promise<{ edits: Edit[]; problems: Problem[] }> {
  const references = new Map(
    referencesIn(schema).map((reference) => {
      return [reference.fieldIn(schema), { reference, targets: positionsByResource(reference.rows) }];
    }),
  );
  const rows = positionsByResource(schema.records.list);
  const edited = new Map<string, { record: TableRecord; data: DataRecord }>();
  const problems: Problem[] = [];
  for (const cell of cells) {
    const { field, element } = cell;
    const { reference, targets } = references.get(field) ?? {};
    const target = targets?.get((await follow(cell.target)) ?? '');
    const namesTarget = (name: Data | undefined): boolean => {
      const found = name === undefined ? undefined : reference?.names.find(name);
      return found?.length === 1 && found[0] === target;
    };
    if (namesTarget(cell.name)) continue;
    const row = await follow(cell.row);
    const record = schema.records.list[rows.get(row ?? '') ?? -1];
    // A row that has left the table refers to nothing any more.
    if (!record) continue;
    const report = (cause: string): void => {
      const detail = `In ${row}, the column ${quote(field)} names the row ${quote(textOf(cell.name))}, ${cause}.`;
      problems.push({ code: 'invalid', detail, resource: row });
    };
    if (!reference || target === undefined) {
      report(`which is no longer a row of ${reference?.referred.refersTo.value ?? 'the other table'}`);
      continue;
    }
    if (!table.source.writer || schema.added(field)) {
      report('which has another name now. The column cannot be written');
      continue;
    }
    const data = edited.get(record.resource)?.data ?? record.data;
    const value = valueIn(data, field);
    const names = reference.namesIn(value, schema);
    // The name may be a link, which has been rewritten as one.
    if (namesTarget(names[element])) continue;
    const renamed = newSpellings(cell, namesOfRow(reference, target)).find(namesTarget);
    const newValue = renamed === undefined ? undefined : withElement(value, names.length, element, renamed);
    const newNames = reference.namesIn(newValue, schema);
    if (newNames.length === names.length && namesTarget(newNames[element])) {
      edited.set(record.resource, { record, data: withValue(data, pathFor(data, field), newValue) });
    } else {
      report('and cannot hold a name that leads to that row alone');
    }
  }
  const changes = { edited: [...edited.values()], removed: [], added: [] };
  const edits = edited.size > 0 ? await table.source.writer?.changeRows(changes) : undefined;
  return { edits: edits ?? [], problems };
}

/** The ways to write a row's new names in a cell. The one that has the form of the old name comes first. */
function newSpellings({ name, targetNames }: ReferringCell, newNames: readonly Data[]): Data[] {
  const written = spellingsOf(name).map(textOf);
  const form = targetNames.findIndex((old) => written.includes(textOf(old)));
  const [oldName, newName] = [targetNames[form], newNames[form]];
  if (oldName === undefined || newName === undefined) return [...newNames];
  const respell = (value: Data): Data =>
    Array.isArray(value) ? value.map(respell) : textOf(value).replace(textOf(oldName), () => textOf(newName));
  return [respell(name), ...newNames];
}

/** A cell with one of its names replaced. A list in text keeps its commas and its spacing. */
function withElement(value: Data | undefined, count: number, element: number, name: Data): Data {
  if (Array.isArray(value)) return value.with(element, name);
  if (count === 1) return name;
  let position = -1;
  return textOf(value).replace(/[^,\s](?:[^,]*[^,\s])?/g, (old) => {
    position += 1;
    return position === element ? textOf(name) : old;
  });
}
