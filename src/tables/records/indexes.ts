import type { DataRecord } from '../../formats/data.js';
import { ColumnIndex } from './column-index.js';
import { type Compare, Order } from './order.js';

const mostOrders = 16;
const mostColumns = 64;

interface Built<T> {
  readonly value: T;
  readonly ready: Promise<void>;
}

/** The column indexes and sort orders that queries have asked for. They are built only while the records are held. */
export class Indexes {
  readonly #columns = new Map<string, Built<ColumnIndex>>();
  /** The one used longest ago comes first. */
  readonly #orders = new Map<string, Built<Order>>();

  constructor(private readonly records: readonly { readonly data: DataRecord }[]) {}

  async column(name: string): Promise<ColumnIndex> {
    let built = this.#columns.get(name);
    if (!built) {
      const value = new ColumnIndex(name);
      built = { value, ready: value.fill(this.records) };
      this.#columns.set(name, built);
    }
    await built.ready;
    return built.value;
  }

  /** Every position, sorted. `name` stands for what `compare` does, which must go by column indexes. */
  async order(name: string, compare: Compare): Promise<Int32Array> {
    let built = this.#orders.get(name);
    if (!built) {
      const value = new Order(compare);
      built = { value, ready: value.sort(this.records.length) };
    }
    this.#orders.delete(name);
    this.#orders.set(name, built);
    if (this.#orders.size > mostOrders) this.#orders.delete(this.#orders.keys().next().value ?? '');
    await built.ready;
    return built.value.positions;
  }

  /** Follows a record that has been inserted, replaced or removed. */
  splice(position: number, removed: 0 | 1, data: DataRecord | undefined): void {
    for (const { value } of this.#columns.values())
      spliceOne(value.codes, position, removed, data && value.codeIn(data));
    for (const { value } of this.#orders.values()) {
      if (!data) value.removed(position);
      else if (removed) value.moved(position);
      else value.inserted(position);
    }
  }

  /** Moves all that is built to the indexes of records with the same data. */
  handTo(heir: Indexes): void {
    for (const [name, built] of this.#columns) heir.#columns.set(name, built);
    for (const [name, built] of this.#orders) heir.#orders.set(name, built);
    this.#clear();
  }

  /** Starts afresh if there are too many indexes or one is worn. Orders go too, as they rest on the columns. */
  trim(): void {
    if (this.#columns.size > mostColumns || [...this.#columns.values()].some(({ value }) => value.isWorn))
      this.#clear();
  }

  #clear(): void {
    this.#columns.clear();
    this.#orders.clear();
  }
}

export function spliceOne<T>(list: T[], position: number, removed: 0 | 1, element: T | undefined): void {
  if (element === undefined) list.splice(position, removed);
  else if (removed || position === list.length) list[position] = element;
  else list.splice(position, 0, element);
}
