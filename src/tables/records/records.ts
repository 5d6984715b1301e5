import type { Problem } from '../../errors.js';
import type { Data, DataRecord } from '../../formats/core/data.js';
import type { Column } from '../../formats/core/node.js';
import { detached } from '../../memory/detached.js';
import { GuardedTimeSlice } from '../../memory/heap-guard.js';
import { sizeOfData } from '../../memory/sizes.js';
import { valueIn } from '../values/cell-values.js';
import { keysOf } from '../values/key-order.js';
import { parsePlaceColumn } from '../values/outer-values.js';
import { DerivedCache } from './derived-cache.js';
import { Indexes } from './indexes.js';
import { RowJsonCache } from './row-json-cache.js';
import { everyPosition } from './sort-order.js';
import { spliceOne } from './splice-one.js';
import type { TableRecord } from './table-record.js';
import { Tally } from './tally.js';

/** Up to this many changed records are worth splicing into the indexes; for more, the records are laid out anew. */
export const mostSplices = 200;
const mostNested = 64;
/** What is kept of a record besides its data: the object, its id, its resource and its version. */
const bytesPerRecord = 240;
/** A column's name and its tally. */
const bytesPerColumn = 400;
/** Indexes may take twice as much as their records, and always this much. */
const leastIndexBytes = 8 * 1024 * 1024;

/** A table's records in source order, with what is known of their columns. `splice` keeps all of it current. */
export class Records<T extends TableRecord = TableRecord> {
  readonly indexes: Indexes;
  readonly derived = new DerivedCache();
  readonly rowJson: RowJsonCache;
  /** Columns that exist even while no record has them: those of a template page. */
  expected: readonly string[] = [];
  readonly #fields = new Map<string, Tally>();
  readonly #nested = new Map<string, Tally>();
  readonly #holders = new Set<Promise<unknown>>();
  #positions = everyPosition(0);
  #fieldNames: string[] | undefined;
  /** The fields in order of first appearance, for as long as no change has put that order in doubt. */
  #fieldOrder: Set<string> | undefined = new Set();
  #problems: readonly Problem[] = [];
  #recordBytes = 0;
  #problemBytes = 0;

  /**
   * @param header the columns, where the source fixes them
   * @param list is passed only by `succeededBy`, which also supplies the tallies of these records
   */
  constructor(
    readonly header?: readonly Column[],
    readonly list: T[] = [],
  ) {
    this.indexes = new Indexes(list);
    this.rowJson = new RowJsonCache(list);
  }

  /** Builds the records from a long list, and yields to other work now and then. */
  static async of<T extends TableRecord>(list: Iterable<T>, header?: readonly Column[]): Promise<Records<T>> {
    const records = new Records<T>(header);
    const timeSlice = new GuardedTimeSlice();
    for (const record of list) {
      records.load(record, record.data);
      if (records.list.length % 16 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
    }
    return records;
  }

  /** The memory that the records take with all that queries have built on them, by estimate. */
  get bytes(): number {
    const columnBytes = (this.#fields.size + this.#nested.size) * bytesPerColumn;
    const builtBytes = this.rowJson.bytes + this.indexes.bytes + this.derived.bytes;
    return this.#recordBytes + columnBytes + this.#problemBytes + builtBytes;
  }

  get problems(): readonly Problem[] {
    return this.#problems;
  }

  set problems(problems: readonly Problem[]) {
    this.#problems = problems;
    this.#problemBytes = sizeOfData(problems);
  }

  /** The positions of all records, in source order. The caller must not change the array. */
  get positions(): Int32Array {
    if (this.#positions.length !== this.list.length) this.#positions = everyPosition(this.list.length);
    return this.#positions;
  }

  /** The union of the records' fields, in order of first appearance. */
  get fieldNames(): readonly string[] {
    if (this.#fieldNames) return this.#fieldNames;
    const names = new Set(this.#fieldOrder);
    for (const { data } of this.list) {
      if (names.size === this.#fields.size) break;
      for (const name of keysOf(data)) names.add(name);
    }
    this.#fieldNames = [...names];
    return this.#fieldNames;
  }

  /** Returns the tally of a column's values, or undefined if no record has the column. */
  tally(column: string): Tally | undefined {
    const field = this.#fields.get(column);
    const place = parsePlaceColumn(column);
    if (!place && !this.#mayBeNested(column)) return field;
    // A field hides any other value of its name, unless that is an explicit one such as `__page`.
    if (field?.present === this.list.length && !place?.isExplicit) return field;
    let tally = this.#nested.get(column);
    if (!tally) {
      tally = new Tally();
      for (const { data } of this.list) tally.count(valueIn(data, column), 1);
      if (tally.present > 0 && this.#nested.size < mostNested) this.#nested.set(detached(column), tally);
    }
    return tally.present > 0 ? tally : undefined;
  }

  /**
   * Runs a query. No record is spliced until the query ends, so its positions stay valid even when
   * it yields to other work.
   */
  async hold<R>(query: () => Promise<R>): Promise<R> {
    if (this.#holders.size === 0) {
      const bytes = Math.max(2 * this.#recordBytes, leastIndexBytes);
      this.indexes.dropUnusedPast(bytes);
      this.derived.dropUnusedPast(bytes);
    }
    const running = query();
    this.#holders.add(running);
    try {
      return await running;
    } finally {
      this.#holders.delete(running);
    }
  }

  /** Holds other records until the queries that hold these now have ended. */
  alsoHold(other: Records): void {
    if (other !== this) void other.hold(() => Promise.allSettled(this.#holders));
  }

  /** Calls `change`, which may splice, as soon as no query holds the records. */
  async whenFree(change: () => void): Promise<void> {
    while (this.#holders.size > 0) await Promise.allSettled(this.#holders);
    change();
    this.indexes.trim();
  }

  /**
   * Records that can be changed while these stay as they are. The tallies are copied and the indexes handed on, so the
   * caller must `follow` each way in which the data of `list` differs.
   */
  async succeededBy(list: T[], header: readonly Column[] | undefined): Promise<Records<T>> {
    const next = new Records(header, list);
    for (const [name, tally] of this.#fields) next.#fields.set(name, tally.copy());
    for (const [name, tally] of this.#nested) next.#nested.set(name, tally.copy());
    next.#fieldNames = this.#fieldNames;
    next.#fieldOrder = this.#fieldOrder;
    next.#recordBytes = this.#recordBytes;
    await this.whenFree(() => this.indexes.handTo(next.indexes));
    return next;
  }

  /**
   * Adds a record while nothing has been built on the records yet, so that there is nothing to keep current.
   * @param record undefined for one that is only counted, and that `succeededBy` is to bring
   */
  load(record: T | undefined, data: DataRecord): void {
    if (record) this.list.push(record);
    const known = this.#fields.size;
    this.#count(data, 1);
    if (this.#fields.size > known) for (const name of keysOf(data)) this.#fieldOrder?.add(name);
  }

  push(record: T): void {
    this.splice(this.list.length, 0, record);
  }

  /** Inserts, replaces or removes one record. */
  splice(position: number, removed: 0 | 1, record?: T): void {
    const old = removed ? this.list[position] : undefined;
    spliceOne(this.list, position, removed, record);
    this.follow(position, old?.data, record?.data);
  }

  /** Does the work of `splice` for a change that `list` shows already. */
  follow(position: number, before: DataRecord | undefined, after: DataRecord | undefined): void {
    if (after) this.#count(after, 1);
    if (before) this.#count(before, -1);
    if (!(before && after && sameKeys(before, after))) {
      this.#fieldNames = undefined;
      this.#fieldOrder = undefined;
    }
    this.derived.clear();
    this.rowJson.splice(position, before ? 1 : 0, after ? 1 : 0);
    this.indexes.splice(position, before ? 1 : 0, after);
  }

  /** Whether a name such as `metadata.board` starts with that of a field. */
  #mayBeNested(column: string): boolean {
    for (let dot = column.indexOf('.'); dot >= 0; dot = column.indexOf('.', dot + 1)) {
      if (this.#fields.has(column.slice(0, dot))) return true;
    }
    return false;
  }

  #count(data: DataRecord, step: 1 | -1): void {
    this.#recordBytes += step * (bytesPerRecord + sizeOfData(data));
    for (const name in data) {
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

function sameKeys(a: DataRecord, b: DataRecord): boolean {
  const before = keysOf(a);
  const after = keysOf(b);
  return before.length === after.length && before.every((key, index) => key === after[index]);
}
