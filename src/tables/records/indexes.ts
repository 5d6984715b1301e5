import type { DataRecord } from '../../formats/core/data.js';
import { detached } from '../../memory/detached.js';
import { ColumnIndex } from './column-index.js';
import { type Compare, SortOrder } from './sort-order.js';

const mostOrders = 16;
const mostColumns = 64;

interface Built<T> {
  readonly value: T;
  readonly ready: Promise<void>;
  /** Whether a query has asked for it since `dropUnusedPast` was last called. */
  isUsed: boolean;
}

interface BuiltOrder extends Built<SortOrder> {
  readonly columns: readonly string[];
}

/** The column indexes and sort orders that queries have asked for. They are built only while the records are held. */
export class Indexes {
  readonly #columns = new Map<string, Built<ColumnIndex>>();
  /** The one used longest ago comes first. */
  readonly #orders = new Map<string, BuiltOrder>();

  constructor(private readonly records: readonly { readonly data: DataRecord }[]) {}

  /** The memory that they take, by estimate. */
  get bytes(): number {
    let bytes = 0;
    for (const { value } of this.#columns.values()) bytes += value.bytes;
    for (const { value, columns } of this.#orders.values()) {
      bytes += value.positions.byteLength;
      for (const column of columns) bytes += this.#columns.get(column)?.value.rankBytes ?? 0;
    }
    return bytes;
  }

  async column(name: string): Promise<ColumnIndex> {
    let built = this.#columns.get(name);
    if (!built) {
      const column = detached(name);
      const value = new ColumnIndex(column);
      const ready = value.fill(this.records).catch((error) => {
        // An index that ran short of memory is incomplete.
        this.#columns.delete(column);
        throw error;
      });
      built = { value, ready, isUsed: true };
      this.#columns.set(column, built);
    }
    built.isUsed = true;
    await built.ready;
    return built.value;
  }

  /** Every position, sorted. `name` stands for what `compare` does, which must go by the indexes of `columns`. */
  async order(name: string, columns: readonly string[], compare: Compare): Promise<Int32Array> {
    let built = this.#orders.get(name);
    if (!built) {
      const value = new SortOrder(compare);
      built = { value, ready: value.sort(this.records.length), isUsed: true, columns: detached(columns) };
    }
    built.isUsed = true;
    this.#orders.delete(name);
    this.#orders.set(name, built);
    if (this.#orders.size > mostOrders) {
      const [leastRecent = ''] = this.#orders.keys();
      this.#orders.delete(leastRecent);
    }
    await built.ready;
    return built.value.positions;
  }

  /** Updates every index and order after a record has been inserted, replaced or removed. */
  splice(position: number, removed: 0 | 1, data: DataRecord | undefined): void {
    for (const { value } of this.#columns.values()) value.splice(position, removed, data);
    for (const { value } of this.#orders.values()) {
      if (!data) value.removed(position);
      else if (removed) value.moved(position);
      else value.inserted(position);
    }
  }

  /** Moves all that is built to the indexes of records with the same data. */
  handTo(successor: Indexes): void {
    for (const [name, built] of this.#columns) successor.#columns.set(name, built);
    for (const [name, built] of this.#orders) successor.#orders.set(name, built);
    this.#clear();
  }

  /**
   * Drops everything if there are too many indexes, or if one holds many unused values. The sort
   * orders are dropped too, because they depend on the column indexes.
   */
  trim(): void {
    if (
      this.#columns.size > mostColumns ||
      [...this.#columns.values()].some(({ value }) => value.hasManyUnusedValues)
    ) {
      this.#clear();
    }
  }

  /**
   * If the indexes take more than `bytes`, drops those that no query has used since the last call.
   * A query that uses an order also uses its columns, so no order outlasts them.
   */
  dropUnusedPast(bytes: number): void {
    const isOver = this.bytes > bytes;
    for (const built of [this.#columns, this.#orders]) {
      for (const [name, index] of built) {
        if (isOver && !index.isUsed) built.delete(name);
        index.isUsed = false;
      }
    }
    this.trim();
  }

  #clear(): void {
    this.#columns.clear();
    this.#orders.clear();
  }
}
