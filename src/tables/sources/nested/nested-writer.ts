import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, getKey } from '../../../formats/core/data.js';
import { definitionOf } from '../../../formats/registry.js';
import type { Edit, Item } from '../../../items/index.js';
import { parseResource } from '../../../resource/resource.js';
import type { Segment } from '../../../resource/segment.js';
import { TimeSlice } from '../../../time-slice.js';
import type { Records } from '../../records/records.js';
import type { TableRecord } from '../../records/table-record.js';
import { parsePlaceColumn } from '../../values/outer-values.js';
import { patchBetween } from '../../values/record-changes.js';
import type { PlannedEdit, RowChanges, TableWriter } from '../table-source.js';
import { columnAdditions, columnRemovals, columnRenames, type HeldRows } from './column-edits.js';
import type { NestedReading, NestedRecord, RowHolder } from './nested-record.js';
import { additionsTo, holderFor, type NewRow, pageFor } from './new-rows.js';
import { PlaceEdits } from './place-edits.js';
import { readNested } from './read-nested.js';

/** What the writer needs of its source. */
export interface NestedRows {
  readonly path: readonly Segment[];
  /** Whether the table is one mapping, so that a row's id is its key. */
  readonly isOneMapping: boolean;
  /** The pages that were found when the source was last read. */
  readonly pageNames: readonly string[];
  /** A holder that stands for the others, in questions of format. */
  readonly someHolder: RowHolder | undefined;
  read(): Promise<Records<NestedRecord>>;
  /** The rows of a page as it is now. Undefined if the page is none of the table's. */
  freshPage(name: string): Promise<FreshPage | undefined>;
}

export interface FreshPage extends NestedReading {
  /** The item at which the path starts. */
  readonly root: Item;
}

export class NestedWriter implements TableWriter {
  constructor(private readonly rows: NestedRows) {}

  get trimsValues(): boolean {
    const format = this.rows.someHolder?.format;
    return format !== undefined && definitionOf(format).trimsValues === true;
  }

  get underscoresNames(): boolean {
    return this.rows.someHolder?.header !== undefined;
  }

  placeColumnsIn(values: DataRecord, page: string | undefined): string[] {
    const has = (name: string): boolean => getKey(values, name) !== undefined;
    return Object.keys(values).filter((column) => {
      const parsed = parsePlaceColumn(column);
      if (!parsed || (this.rows.isOneMapping && parsed.place !== 'key')) return false;
      if (parsed.isExplicit) return true;
      // Beside its explicit spelling, the plain name is a field of the record.
      if (has(`__${parsed.place}`)) return false;
      if (parsed.place === 'key') return this.rows.someHolder?.shape === 'mapping';
      return column !== 'page' || page === undefined || values.page === page || values.page === '';
    });
  }

  async finder(): Promise<(id: string) => Promise<{ record: TableRecord; item: Item }>> {
    const pages = new Map<string, { root: Item; byId: Map<string, NestedRecord> }>();
    return async (id) => {
      const name = this.#pageOf(id);
      if (!pages.has(name)) {
        const page = await this.rows.freshPage(name);
        if (page) pages.set(name, { root: page.root, byId: new Map(page.records.map((row) => [row.id, row])) });
      }
      const { root, byId } = pages.get(name) ?? {};
      const record = byId?.get(id);
      if (root && record) return { record, item: itemAt(root, record.address) };
      const rule = this.rows.isOneMapping ? "An id here is a row's key." : "An id here is a row's page and path.";
      throw new WikiError('not_found', `There is no row with the id ${quote(id)}. ${rule}`);
    };
  }

  /** The edits of one page stand together, so that like ones are made in one step. */
  async changeRows({ edited, removed, added }: RowChanges): Promise<PlannedEdit[]> {
    const readings = new Map<string, Promise<FreshPage | undefined>>();
    const readingOf = (page: string): Promise<FreshPage | undefined> => {
      if (!readings.has(page)) readings.set(page, this.rows.freshPage(page));
      return readings.get(page) as Promise<FreshPage | undefined>;
    };
    const places = new PlaceEdits();
    const updates: PlannedEdit[] = [];
    for (const { record, data, place = {}, at } of inSourceOrder(edited)) {
      const { address, holder } = record;
      for (const [column, value] of Object.entries(place)) {
        const holders = (await readingOf(holder.page))?.holders ?? [];
        await blaming(at, async () => places.change(record, column, value, holders, at));
      }
      const patch = patchBetween(record.data, data);
      // A header's column cannot be taken from one row, only cleared.
      if (holder.header) for (const name of Object.keys(patch)) patch[name] ??= '';
      updates.push({ op: 'update', resource: address, data: patch, at });
    }
    const removals = inSourceOrder(removed)
      .reverse()
      .map(({ record, at }): PlannedEdit => ({ op: 'remove', resource: record.address, at }));

    const additions = new Map<RowHolder, NewRow[]>();
    for (const row of added) {
      await blaming(row.at, async () => {
        const page = pageFor(row, this.rows);
        const holder = holderFor(row, page, (await readingOf(page))?.holders);
        if (!additions.has(holder)) additions.set(holder, []);
        additions.get(holder)?.push(row);
      });
    }
    const newRows = [...additions].flatMap(([holder, rows]) => additionsTo(holder, rows));
    return [...places.valueEdits, ...updates, ...removals, ...places.renames, ...newRows];
  }

  addColumn(name: string, value: Data): Promise<Edit[]> {
    return this.#forEachHolder(name, (held) => columnAdditions(held, name, value));
  }

  renameColumn(name: string, to: string): Promise<Edit[]> {
    return this.#forEachHolder(name, (held) => columnRenames(held, name, to));
  }

  removeColumn(name: string): Promise<Edit[]> {
    return this.#forEachHolder(name, (held) => columnRemovals(held, name));
  }

  /** `item` is the row, or for the first row of a list, the record that has been given that list. */
  recordOf(item: Item): TableRecord {
    const { records } = readNested(this.rows.isOneMapping ? (item.parent as Item) : item.page, this.rows.path);
    const inside = item.parent ? `${item.resource}/` : '';
    const vacancyFilled = (record: NestedRecord): boolean => record.resource.startsWith(inside);
    const record = records.find(({ resource }) => resource === item.resource) ?? records.findLast(vacancyFilled);
    // An edit can take a row out of the table, as when the path picks its parent by a value.
    const { resource, version } = item;
    return record ?? { id: resource, resource, version, data: item.contentToData() as DataRecord };
  }

  #pageOf(id: string): string {
    if (this.rows.isOneMapping) return this.rows.pageNames[0] as string;
    const [resource] = id.startsWith('#') ? [] : parseResource(id);
    return resource?.page ?? '';
  }

  async #forEachHolder(column: string, edit: (held: HeldRows) => Edit[]): Promise<Edit[]> {
    const { list } = await this.rows.read();
    if (list.length > 0 && list.every(({ place }) => place.covers(column))) {
      const detail = `The column ${quote(column)} says where a row lies, and is no field of the rows themselves.`;
      throw new WikiError('invalid', `${detail} It cannot be added, renamed or removed here.`, { field: column });
    }
    const edits: Edit[][] = [];
    const timeSlice = new TimeSlice();
    for (const name of this.rows.pageNames) {
      const { holders = [], records = [] } = (await this.rows.freshPage(name)) ?? {};
      const held = new Map(holders.map((holder) => [holder, [] as NestedRecord[]]));
      for (const record of records) if (!record.place.covers(column)) held.get(record.holder)?.push(record);
      for (const [holder, rows] of held) edits.push(edit({ holder, rows }));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    return edits.flat();
  }
}

function itemAt({ page }: Item, resource: string): Item {
  try {
    return page.find(resource.split('#')[1] ?? '');
  } catch (error) {
    if (!(error instanceof WikiError) || error.code !== 'not_found') throw error;
    const detail = `${resource} is written elsewhere in its page, as behind a YAML alias. Change it there.`;
    throw new WikiError('invalid', detail, { resource });
  }
}

/** Orders changes by their holders, and by position within a list. */
function inSourceOrder<T extends { readonly record: TableRecord }>(
  changes: readonly T[],
): (T & { readonly record: NestedRecord })[] {
  return (changes as (T & { record: NestedRecord })[]).toSorted(({ record: a }, { record: b }) => {
    if (a.holder.resource !== b.holder.resource) return a.holder.resource < b.holder.resource ? -1 : 1;
    return typeof a.name === 'number' && typeof b.name === 'number' ? a.name - b.name : 0;
  });
}

/** Gives an error the position in the request of the row that caused it. */
const blaming = (at: number | undefined, work: () => Promise<void>): Promise<void> =>
  work().catch((error) => {
    throw error instanceof WikiError ? error.withFacts({ edit: at }) : error;
  });
