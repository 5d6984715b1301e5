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
 * Each edit parses the page again. An edit for each row lets a refusal name its row; past this many characters in all,
 * one JSON Patch changes all the rows instead.
 */
const mostCharactersParsed = 2_000_000;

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
    const edits: PlannedEdit[] = [];
    const lastFirst = removed.toSorted((a, b) => Number(b.record.id) - Number(a.record.id));
    if (this.#affords(edited.length + removed.length)) {
      for (const { record, data, at } of edited) {
        edits.push({ op: 'update', resource: this.#row(record), data: patchBetween(record.data, data), at });
      }
      for (const { record, at } of lastFirst) {
        edits.push({ op: 'remove', resource: this.#row(record), at });
      }
    } else {
      const operations: PatchOperation[] = [
        ...edited.map(({ record, data }) => ({ op: 'replace', path: `/${record.id}`, value: data }) as const),
        ...lastFirst.map(({ record }) => ({ op: 'remove', path: `/${record.id}` }) as const),
      ];
      edits.push({ op: 'patch', ...whole, operations });
    }
    if (!this.#affords(added.length) || this.#isUnwritten) {
      return added.length > 0 ? [...edits, { op: 'add', ...whole, rows: added.map(({ data }) => data) }] : edits;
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
    const operations = this.#data().flatMap((row, position): PatchOperation[] =>
      isRecord(row) ? [{ op: 'replace', path: `/${position}`, value: change(row) }] : [],
    );
    return [{ op: 'patch', ...this.#whole, operations }];
  }
}
