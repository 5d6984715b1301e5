import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, holds, isRecord } from '../../../formats/core/data.js';
import { childResource } from '../../../resource/resource.js';
import { childOf, columnPath, textOf, valueIn } from '../../values/cell-values.js';
import { type PlaceColumn, parsePlaceColumn } from '../../values/outer-values.js';
import { patchBetween, withValue } from '../../values/record-changes.js';
import type { PlannedEdit } from '../table-source.js';
import { targetOf } from './column-edits.js';
import type { Enclosure, NestedRecord, RowHolder } from './nested-record.js';

/** Collects the edits for the columns `key`, `page.*` and `parent.*`, whose values live outside their rows. */
export class PlaceEdits {
  readonly valueEdits: PlannedEdit[] = [];
  /** These change the addresses of rows, so they come after the edits that use those. */
  readonly renames: PlannedEdit[] = [];
  /** By resource. Rows share these values, so several may ask for the same change. */
  readonly #values = new Map<string, Data>();

  /**
   * @param value null removes the value
   * @param holders all lists and mappings of rows in the record's page
   */
  change(record: NestedRecord, column: string, value: Data, holders: readonly RowHolder[], at?: number): void {
    const refuse = (reason: string): WikiError =>
      new WikiError('invalid', `The column ${quote(column)} ${reason}`, { field: column });
    const { place, inner } = parsePlaceColumn(column) as PlaceColumn;
    if (place === 'key') {
      if (textOf(value) === '') throw refuse('is the name of the row, and cannot be blank.');
      this.renames.push({ op: 'rename', resource: record.address, name: textOf(value), at });
      return;
    }
    const enclosure = record.holder.around?.[place] as Enclosure;
    const isParentsKey = enclosure.key !== undefined && inner === 'key' && valueIn(enclosure.data, inner) === undefined;
    if (inner === undefined || inner === '__key' || isParentsKey) {
      throw refuse('says where the row lies, and cannot be edited. Move or rename the item instead.');
    }
    const path = columnPath(enclosure.data, inner) ?? inner.split('.');
    const resource = path.reduce(childResource, enclosure.resource);
    if (holders.some((holder) => overlap(holder.resource, resource))) {
      throw refuse("holds the table's rows, or lies among them. Edit the rows themselves.");
    }
    const earlier = this.#values.get(resource);
    if (earlier !== undefined && !holds(earlier, value)) {
      throw refuse(`is given two different values, by rows that share ${resource}.`);
    }
    this.#values.set(resource, value);
    if (earlier === undefined) this.valueEdits.push({ ...valueEdit(enclosure, path, value), at });
  }
}

const overlap = (a: string, b: string): boolean => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);

/**
 * Changes the innermost record or list that exists on the way to the value. An enclosure's data lacks the rows, so
 * nothing around the value may be written from it.
 */
function valueEdit(enclosure: Enclosure, path: readonly string[], value: Data): PlannedEdit {
  let container: Data = enclosure.data;
  let depth = 0;
  for (; depth < path.length - 1; depth += 1) {
    const child = childOf(container, path[depth] as string);
    if (!isRecord(child) && !Array.isArray(child)) break;
    container = child;
  }
  if (Array.isArray(container)) {
    const resource = path.reduce(childResource, enclosure.resource);
    return value === null ? { op: 'remove', resource } : { op: 'set', resource, data: value };
  }
  const before = container as DataRecord;
  const resource = targetOf(path.slice(0, depth).reduce(childResource, enclosure.resource));
  return {
    op: 'update',
    resource,
    data: patchBetween(before, withValue(before, path.slice(depth), value ?? undefined)),
  };
}
