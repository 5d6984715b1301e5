import { bisect } from '../../../bisect.js';
import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, isRecord, withKeyOrder } from '../../../formats/core/data.js';
import { toText } from '../../../formats/core/text-value.js';
import { type Edit, type Item, type PatchOperation, pointerTo } from '../../../items/index.js';
import { forEachInSlices, readInSlices } from '../../../memory/heap-guard.js';
import { childResource } from '../../../resource/resource.js';
import { mapLazily, type Sequence } from '../../../sequence.js';
import type { Records } from '../../records/records.js';
import type { TableRecord } from '../../records/table-record.js';
import { columnPath } from '../../values/cell-values.js';
import { patchBetween, pathFor, withValue } from '../../values/record-changes.js';
import type { LazyRowChanges, PlannedEdit, RowChanges, TableWriter } from '../table-source.js';

/**
 * An edit that cannot join a batch parses the page again. An edit for each row lets a refusal name its row; past this
 * many characters in all, one edit changes many rows instead.
 */
const mostCharactersParsed = 2_000_000;

/** More rows than this are not listed in an edit, but made one at a time as they are written. */
const mostListedRows = 2000;

/** A row's new data. */
interface Replacement {
  readonly position: number;
  readonly data: DataRecord;
}

export class ListWriter implements TableWriter {
  constructor(
    private readonly list: Item,
    private readonly read: () => Promise<Records>,
  ) {}

  get trimsValues(): boolean {
    return this.list.definition.trimsValues === true;
  }

  get underscoresNames(): boolean {
    return this.#hasHeader;
  }

  async finder(): Promise<(id: string) => Promise<{ record: TableRecord; item: Item }>> {
    const { list: records } = await this.read();
    return async (id) => {
      const record = records[bisect(records.length, (index) => Number(records[index]?.id) < Number(id))];
      if (record?.id === id) return { record, item: this.list.child(Number(id)) as Item };
      const rule = `An id here is a row's position, from 0, and the table has ${this.list.childCount}.`;
      throw new WikiError('not_found', `There is no row with the id ${quote(id)}. ${rule}`);
    };
  }

  changeRows(changes: RowChanges): Promise<PlannedEdit[]> {
    return this.changeRowsLazily(changes);
  }

  async changeRowsLazily({ edited, removed, added }: LazyRowChanges): Promise<PlannedEdit[]> {
    let edits: PlannedEdit[] = [];
    if (this.#affords(edited.length + removed.length)) {
      for (const { record, data, at } of edited) {
        edits.push({ op: 'update', resource: this.#row(record), data: patchBetween(record.data, data), at });
      }
      const lastFirst = [...removed].sort((a, b) => Number(b.record.id) - Number(a.record.id));
      for (const { record, at } of lastFirst) {
        edits.push({ op: 'remove', resource: this.#row(record), at });
      }
    } else {
      const replaced = mapLazily(edited, ({ record, data }) => ({ position: Number(record.id), data }));
      const positions = Array.from(removed, ({ record }) => Number(record.id)).sort((a, b) => a - b);
      edits = await this.#changeManyRows(replaced, positions);
    }
    if (added.length === 0) return edits;
    const rows = mapLazily(added, ({ data, page }) => {
      if (page === undefined) return data;
      throw new WikiError('bad_request', `A new row of ${this.list.resource} is no page, so it takes no "page".`);
    });
    if (!this.#affords(added.length) || this.#isUnwritten) return [...edits, await this.#addManyRows(rows)];
    const additions = [...rows].map(
      (data, index): PlannedEdit => ({ op: 'add', ...this.#whole, data, at: added.at(index)?.at }),
    );
    return [...edits, ...additions];
  }

  replaceRows(rows: DataRecord[]): Edit[] {
    return [{ op: 'set', ...this.#whole, data: rows }];
  }

  async addColumn(name: string, value: Data): Promise<Edit[]> {
    if (this.#hasHeader) return [{ op: 'add_column', ...this.#whole, name, value: toText(value, this.list.format) }];
    return this.#mapRecords((record) => withValue(record, pathFor(record, name), value));
  }

  async renameColumn(name: string, to: string): Promise<Edit[]> {
    if (this.#hasHeader) return [{ op: 'rename_column', ...this.#whole, name, to }];
    const { list: records } = await this.read();
    if (!this.#affords(records.length)) {
      const operations: PatchOperation[] = [];
      await forEachInSlices(records, ({ id, data }) => {
        const path = columnPath(data, name);
        if (!path) return;
        operations.push({ op: 'move', from: pointerTo([id, ...path]), path: pointerTo([id, ...path.with(-1, to)]) });
      });
      return [{ op: 'patch', ...this.#whole, operations }];
    }
    return records.flatMap((record): Edit[] => {
      const path = columnPath(record.data, name);
      return path ? [{ op: 'rename', resource: path.reduce(childResource, this.#row(record)), name: to }] : [];
    });
  }

  async removeColumn(name: string): Promise<Edit[]> {
    if (this.#hasHeader) return [{ op: 'remove_column', ...this.#whole, name }];
    return this.#mapRecords((record) => withValue(record, pathFor(record, name), undefined));
  }

  recordOf(row: Item, id = String(this.list.childCount)): TableRecord {
    return { id, resource: row.resource, version: row.version, data: row.contentToData() as DataRecord };
  }

  get #hasHeader(): boolean {
    return this.list.definition.rowFormat !== undefined;
  }

  /** An empty page or block, which takes its header from its first rows. */
  get #isUnwritten(): boolean {
    return this.#hasHeader && !this.list.columns?.length;
  }

  get #whole(): Pick<Edit, 'resource' | 'as'> {
    return { resource: this.list.resource, as: this.#isUnwritten ? this.list.format : undefined };
  }

  #row({ id }: TableRecord): string {
    return childResource(this.list.resource, id);
  }

  /** Whether this many separate edits, which each parse the page, stay within the limit. */
  #affords(edits: number): boolean {
    return edits <= 1 || edits * Math.max(this.list.source.text.length, 20_000) <= mostCharactersParsed;
  }

  /** Each row is named by its position, so that none is taken for another that it comes to resemble. */
  async #mapRecords(change: (record: DataRecord) => DataRecord): Promise<Edit[]> {
    this.list.requireData();
    const replaced: Replacement[] = [];
    await forEachInSlices((await readInSlices(this.list.readData())) as Data[], (row, position) => {
      if (isRecord(row)) replaced.push({ position, data: change(row) });
    });
    return this.#changeManyRows(replaced, []);
  }

  /** @param removed ascending positions */
  async #changeManyRows(replaced: Sequence<Replacement>, removed: readonly number[]): Promise<Edit[]> {
    // Each removal moves the rows below it up.
    const removals = removed.map((position, count) => position - count);
    // A patch goes through the data of the whole list. But rows with references, such as YAML's aliases, need one,
    // since their data changes with other rows.
    if (this.list.body.references?.length || !this.list.isLong) {
      const operations: PatchOperation[] = [
        ...Array.from(
          replaced,
          ({ position, data }) => ({ op: 'replace', path: `/${position}`, value: data }) as const,
        ),
        ...removals.map((position) => ({ op: 'remove', path: `/${position}` }) as const),
      ];
      return [{ op: 'patch', ...this.#whole, operations }];
    }
    const { resource, childCount } = this.list;
    const edits = removals.map(
      (position): Edit => ({ op: 'remove', resource: childResource(resource, `${position}`) }),
    );
    if (replaced.length === 0) return edits;
    const indexByPosition = new Int32Array(childCount).fill(-1);
    await forEachInSlices(replaced, ({ position }, index) => {
      indexByPosition[position] = index;
    });
    const replacementAt = (position: number): DataRecord | undefined => {
      const index = indexByPosition[position] ?? -1;
      return index < 0 ? undefined : replaced.at(index)?.data;
    };
    return [{ op: 'patch', ...this.#whole, operations: [], manyRows: { replacementAt } }, ...edits];
  }

  async #addManyRows(rows: Sequence<DataRecord>): Promise<Edit> {
    if (rows.length <= mostListedRows) return { op: 'add', ...this.#whole, rows: [...rows] };
    const appended = this.#isUnwritten ? await withEveryColumnInFirst(rows) : rows;
    return { op: 'patch', ...this.#whole, operations: [], manyRows: { appended } };
  }
}

/** An empty table takes its columns from its first rows. */
async function withEveryColumnInFirst(rows: Sequence<DataRecord>): Promise<Sequence<DataRecord>> {
  const columns = new Set<string>();
  await forEachInSlices(rows, (row) => {
    for (const column of Object.keys(row)) columns.add(column);
  });
  const blanks = Object.fromEntries([...columns].map((column) => [column, '']));
  return mapLazily(rows, (row, index) => (index === 0 ? withKeyOrder({ ...blanks, ...row }, [...columns]) : row));
}
