import type { Problem } from '../../errors.js';
import type { Data, DataRecord } from '../../formats/data.js';
import type { Column } from '../../formats/node.js';
import { Pace } from '../../pace.js';
import { ColumnIndex } from './column-index.js';
import { type Compare, Order } from './order.js';
import { Tally } from './tally.js';
import { valueIn } from './values.js';

export interface TableRecord {
  readonly id: string;
  readonly resource: string;
  readonly version: string;
  readonly data: DataRecord;
  /** Set where the values are wiki markup: the page that their links are relative to. */
  readonly markupPage?: string;
}

const mostOrders = 16;
const mostIndexes = 64;

/**
 * A table's records in source order, with the indexes that queries have asked for. `splice` keeps those current.
 * Positions mean nothing across an `await`.
 */
export class Records<T extends TableRecord = TableRecord> {
  readonly list: T[] = [];
  problems: readonly Problem[] = [];
  /** Columns that exist even while no record has them: those of a template page. */
  expected: readonly string[] = [];
  readonly #fields = new Map<string, Tally>();
  readonly #nested = new Map<string, Tally>();
  readonly #indexes = new Map<string, ColumnIndex>();
  readonly #orders = new Map<string, Order>();
  #fieldNames: string[] | undefined;

  /** @param header the columns, where the source fixes them */
  constructor(readonly header?: readonly Column[]) {}

  /** Takes in many records, in turns with other work. */
  static async of<T extends TableRecord>(list: Iterable<T>, header?: readonly Column[]): Promise<Records<T>> {
    const records = new Records<T>(header);
    const pace = new Pace();
    for (const record of list) {
      records.push(record);
      if (pace.isDue) await pace.rest();
    }
    return records;
  }

  /** The union of the records' fields, in order of first appearance. */
  get fieldNames(): readonly string[] {
    if (this.#fieldNames) return this.#fieldNames;
    const names = new Set<string>();
    for (const { data } of this.list) {
      if (names.size === this.#fields.size) break;
      for (const name of Object.keys(data)) names.add(name);
    }
    this.#fieldNames = [...names];
    return this.#fieldNames;
  }

  /** Undefined if no record has this column. */
  tally(column: string): Tally | undefined {
    if (!column.includes('.')) return this.#fields.get(column);
    let tally = this.#nested.get(column);
    if (!tally) {
      tally = new Tally();
      for (const { data } of this.list) tally.count(valueIn(data, column), 1);
      if (tally.present > 0 && this.#nested.size < mostIndexes) this.#nested.set(column, tally);
    }
    return tally.present > 0 ? tally : undefined;
  }

  index(column: string): ColumnIndex {
    let index = this.#indexes.get(column);
    if (!index) {
      index = new ColumnIndex();
      for (const { data } of this.list) index.codes.push(index.codeOf(valueIn(data, column)));
      this.#indexes.set(column, index);
    }
    return index;
  }

  /** Every position, sorted. `name` stands for what `comparer` does, which is called only if that order is not kept. */
  order(name: string, comparer: () => Compare): Int32Array {
    const order = this.#orders.get(name) ?? new Order(this.list.length, comparer());
    this.#orders.delete(name);
    this.#orders.set(name, order);
    if (this.#orders.size > mostOrders) this.#orders.delete(this.#orders.keys().next().value ?? '');
    return order.positions;
  }

  /** Drops the indexes if queries have made too many. Call it between queries, never within one. */
  trimIndexes(): void {
    if (this.#indexes.size > mostIndexes) this.#dropIndexes();
  }

  #dropIndexes(): void {
    this.#indexes.clear();
    this.#orders.clear();
  }

  push(record: T): void {
    this.splice(this.list.length, 0, record);
  }

  /** Inserts, replaces or removes one record. */
  splice(position: number, removed: 0 | 1, record?: T): void {
    const old = removed ? this.list[position] : undefined;
    spliceOne(this.list, position, removed, record);
    if (record) this.#count(record.data, 1);
    if (old) this.#count(old.data, -1);
    if (this.#fieldNames && !(old && record && sameKeys(old.data, record.data))) this.#fieldNames = undefined;
    if (this.#indexes.size > 0) this.#reindex(position, removed, record);
  }

  #reindex(position: number, removed: 0 | 1, record: T | undefined): void {
    for (const [column, index] of this.#indexes) {
      spliceOne(index.codes, position, removed, record && index.codeOf(valueIn(record.data, column)));
    }
    for (const order of this.#orders.values()) {
      if (!record) order.removed(position);
      else if (removed) order.moved(position);
      else order.inserted(position);
    }
    if ([...this.#indexes.values()].some((index) => index.isWorn)) this.#dropIndexes();
  }

  #count(data: DataRecord, step: 1 | -1): void {
    for (const name of Object.keys(data)) {
      let tally = this.#fields.get(name);
      if (!tally) {
        tally = new Tally();
        this.#fields.set(name, tally);
      }
      tally.count(data[name] as Data, step);
      if (tally.present === 0) this.#fields.delete(name);
    }
    for (const [column, tally] of this.#nested) tally.count(valueIn(data, column), step);
  }
}

function spliceOne<T>(list: T[], position: number, removed: 0 | 1, element: T | undefined): void {
  if (element === undefined) list.splice(position, removed);
  else if (removed || position === list.length) list[position] = element;
  else list.splice(position, 0, element);
}

function sameKeys(a: DataRecord, b: DataRecord): boolean {
  const [before, after] = [Object.keys(a), Object.keys(b)];
  return before.length === after.length && before.every((key, at) => key === after[at]);
}
