import { bisect } from '../../../bisect.js';
import { quote, WikiError } from '../../../errors.js';
import { type Data, type DataRecord, isRecord } from '../../../formats/core/data.js';
import { toText } from '../../../formats/core/text-value.js';
import { type Edit, type Item, type PatchOperation, pointerTo } from '../../../items/index.js';
import { childResource } from '../../../resource/resource.js';
import type { Records } from '../../records/records.js';
import type { TableRecord } from '../../records/table-record.js';
import { columnPath } from '../../values/cell-values.js';
import { patchBetween, pathFor, withValue } from '../../values/record-changes.js';
import type { PlannedEdit, RowChanges, TableWriter } from '../table-source.js';

/**
 * An edit that cannot join a batch parses the page again. An edit for each row lets a refusal name its row; past this many
 * characters in all, one edit changes many rows instead.
 */
const mostCharactersParsed = 2_000_000;

/** New rows are handed over in portions, between which other work can pass. */
const rowsPerEdit = 2000;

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

  async changeRows({ edited, removed, added }: RowChanges): Promise<PlannedEdit[]> {
    if (added.some(({ page }) => page !== undefined)) {
      throw new WikiError('bad_request', `A new row of ${this.list.resource} is no page, so it takes no "page".`);
    }
    const whole = this.#whole;
    let edits: PlannedEdit[] = [];
    if (this.#affords(edited.length + removed.length)) {
      for (const { record, data, at } of edited) {
        edits.push({ op: 'update', resource: this.#row(record), data: patchBetween(record.data, data), at });
      }
      const lastFirst = removed.toSorted((a, b) => Number(b.record.id) - Number(a.record.id));
      for (const { record, at } of lastFirst) {
        edits.push({ op: 'remove', resource: this.#row(record), at });
      }
    } else {
      const replaced = edited.map(({ record, data, at }) => ({ position: Number(record.id), data, at }));
      const positions = removed.map(({ record }) => Number(record.id)).sort((a, b) => a - b);
      edits = this.#changeManyRows(replaced, positions);
    }
    if (!this.#affords(added.length) || this.#isUnwritten) {
      return [...edits, ...this.#addManyRows(added.map(({ data }) => data))];
    }
    return [...edits, ...added.map(({ data, at }): PlannedEdit => ({ op: 'add', ...whole, data, at }))];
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
      const operations = records.flatMap(({ id, data }): PatchOperation[] => {
        const path = columnPath(data, name);
        return path
          ? [{ op: 'move', from: pointerTo([id, ...path]), path: pointerTo([id, ...path.with(-1, to)]) }]
          : [];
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

  #data(): Data[] {
    return this.list.contentToData() as Data[];
  }

  /** Each row is named by its position, so that none is taken for another that it comes to resemble. */
  #mapRecords(change: (record: DataRecord) => DataRecord): Edit[] {
    const replaced = this.#data().flatMap((row, position) => (isRecord(row) ? { position, data: change(row) } : []));
    return this.#changeManyRows(replaced, []);
  }

  /** @param removed ascending positions */
  #changeManyRows(
    replaced: readonly { position: number; data: DataRecord; at?: number }[],
    removed: readonly number[],
  ): PlannedEdit[] {
    // Each removal moves the rows below it up.
    const removals = removed.map((position, count) => position - count);
    // Edits of rows with references, such as YAML's aliases, join no batch.
    if (this.list.body.references?.length || replaced.length + removed.length <= rowsPerEdit) {
      const operations: PatchOperation[] = [
        ...replaced.map(({ position, data }) => ({ op: 'replace', path: `/${position}`, value: data }) as const),
        ...removals.map((position) => ({ op: 'remove', path: `/${position}` }) as const),
      ];
      return [{ op: 'patch', ...this.#whole, operations }];
    }
    const { resource } = this.list;
    const rowAt = (position: number): string => childResource(resource, String(position));
    return [
      ...replaced.map(({ position, data, at }): PlannedEdit => ({ op: 'set', resource: rowAt(position), data, at })),
      ...removals.map((position): PlannedEdit => ({ op: 'remove', resource: rowAt(position) })),
    ];
  }

  #addManyRows(rows: readonly DataRecord[]): Edit[] {
    // An empty table takes its columns from the rows of the first edit.
    const keysOfFirst = new Set(Object.keys(rows[0] ?? {}));
    const isUneven = this.#isUnwritten && rows.some((row) => Object.keys(row).some((key) => !keysOfFirst.has(key)));
    const portion = isUneven ? rows.length : rowsPerEdit;
    const edits: Edit[] = [];
    for (let from = 0; from < rows.length; from += portion) {
      const { resource, as } = this.#whole;
      edits.push({ op: 'add', resource, as: from === 0 ? as : undefined, rows: rows.slice(from, from + portion) });
    }
    return edits;
  }
}
