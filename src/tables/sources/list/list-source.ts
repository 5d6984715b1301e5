import { bisect } from '../../../bisect.js';
import type { Problem } from '../../../errors.js';
import { type DataRecord, isFlatRecord, isRecord } from '../../../formats/core/data.js';
import type { Node } from '../../../formats/core/node.js';
import { parseJson, stringifyJson } from '../../../formats/data-json.js';
import type { Item } from '../../../items/index.js';
import { GuardedTimeSlice } from '../../../memory/heap-guard.js';
import { lazyArray } from '../../../sequence.js';
import { mostSplices, Records } from '../../records/records.js';
import { noteKeyOrder } from '../../values/key-order.js';
import type { TableSource } from '../table-source.js';
import { type ChangedRows, changedRows } from './changed-rows.js';
import { ListRecord } from './list-record.js';
import { ListWriter } from './list-writer.js';

/**
 * The data of a short row takes ten times the memory of its text. So of a list with more rows than this, nothing is
 * kept for each row, and a row is read again whenever it is needed. Filters, sorts and summaries go by the indexes, and
 * need no rows. Records with others inside them are kept all the same, since a nested column is found by a look at
 * every row.
 */
const mostKeptRows = 100_000;

/** A table with a header, or a list of typed records, as one state of its page has it. */
export class ListSource implements TableSource {
  readonly rowsArePages = false;
  readonly writer: ListWriter;
  #records: Promise<Records<ListRecord>> | undefined;
  #earlier: ListSource | undefined;
  /** Once the records are read: whether they hold their data, and the positions of the rows that have problems. */
  #keepsRows = true;
  #faulty: number[] = [];

  /** @param earlier the same list in another state of its page, whose unchanged rows need not be read again */
  constructor(
    readonly list: Item,
    earlier?: ListSource,
  ) {
    this.writer = new ListWriter(list, () => this.read());
    if (earlier) this.#earlier = earlier.#records ? earlier : earlier.#earlier;
  }

  get name(): string {
    return this.list.resource;
  }

  get holder(): Item {
    return this.list;
  }

  get size(): number {
    return this.list.childCount;
  }

  read(): Promise<Records<ListRecord>> {
    this.#records ??= this.#followEarlier()
      .then((records) => records ?? this.#load())
      .catch((error) => {
        // A read that ran short of memory may succeed later.
        this.#records = undefined;
        throw error;
      });
    return this.#records;
  }

  dependsOn(page: string): boolean {
    return page === this.list.pageName;
  }

  async #load(): Promise<Records<ListRecord>> {
    const { list } = this;
    const records = new Records<ListRecord>(headerOf(list));
    const problems: Problem[] = [];
    const faulty: number[] = [];
    const nonRecords: number[] = [];
    const hasConflicts = list.conflicts.length > 0;
    const keepsRows = list.childCount <= mostKeptRows || !startsFlat(list);
    const timeSlice = new GuardedTimeSlice();
    for (let position = 0; position < list.childCount; position += 1) {
      const { body } = list.body.children.at(position) as Node;
      const data = body.data();
      const faults = hasConflicts || body.problems.length > 0 ? (list.child(position) as Item).contentProblems : [];
      if (isRecord(data)) {
        if (!records.header) noteKeyOrder(data, body);
        records.load(keepsRows ? new ListRecord(list, position, data) : undefined, data);
      } else {
        nonRecords.push(position);
        problems.push(notARecord(list.child(position) as Item));
      }
      if (faults.length > 0) faulty.push(position);
      for (const problem of faults) problems.push(problem);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    this.#keepsRows = keepsRows;
    this.#faulty = faulty;
    const loaded = keepsRows ? records : await records.succeededBy(unkeptRows(list, nonRecords), records.header);
    loaded.problems = withConflicts(list, [...list.readingProblems, ...problemsOutsideRows(list), ...problems]);
    return loaded;
  }

  /** The earlier records with the changes to some rows followed, if those are few and every row is a record. */
  async #followEarlier(): Promise<Records<ListRecord> | undefined> {
    const list = this.list;
    const earlier = this.#earlier;
    this.#earlier = undefined;
    // A row that has not changed may still have come to lie in a conflict, or left one.
    if (list.conflicts.length > 0 || earlier?.list.conflicts.length) return undefined;
    const change = earlier && changedRows(earlier.list, list, mostSplices);
    if (!change) return undefined;
    const { edited, gap, growth } = change;
    const added = Array.from({ length: Math.max(growth, 0) }, (_, offset) => gap + offset);
    const fresh = [...edited, ...added].map((position) => detachedRecord(list, position));
    // If the earlier state could not be read, this one may still be.
    const old = await earlier.#records?.catch(() => undefined);
    if (!old || old.list.length < earlier.size || !fresh.every((record) => record !== undefined)) return undefined;

    this.#keepsRows = earlier.#keepsRows;
    const rows = this.#keepsRows ? keptRows(list, old.list, change, fresh) : unkeptRows(list, []);
    const records = await old.succeededBy(rows, headerOf(list));
    const oldDataAt = (position: number): DataRecord | undefined => old.list[position]?.data;
    for (let gone = 0; gone < -growth; gone += 1) records.follow(gap, oldDataAt(gap + gone), undefined);
    for (const { position, data } of fresh) {
      records.follow(position, position < gap ? oldDataAt(position) : undefined, data);
    }

    const problemsAt = (position: number): Problem[] => (list.child(position) as Item).contentProblems;
    const stillFaulty = earlier.#faulty.flatMap((position) => {
      if (position < gap) return edited.includes(position) ? [] : position;
      return position < gap - growth ? [] : position + growth;
    });
    const newlyFaulty = [...edited, ...added].filter((position) => problemsAt(position).length > 0);
    this.#faulty = [...stillFaulty, ...newlyFaulty].sort((a, b) => a - b);
    records.problems = [...list.readingProblems, ...problemsOutsideRows(list), ...this.#faulty.flatMap(problemsAt)];
    return records;
  }
}

const startsFlat = ({ body }: Item): boolean => isFlatRecord((body.children.at(0) as Node).body.data());

/** @param nonRecords the ascending positions of the list's elements that are no rows */
function unkeptRows(list: Item, nonRecords: readonly number[]): ListRecord[] {
  return lazyArray(list.childCount - nonRecords.length, (index) => {
    const skipped = bisect(nonRecords.length, (count) => (nonRecords[count] as number) - count <= index);
    return new ListRecord(list, index + skipped, undefined);
  });
}

/** The records of a list, made from those of its earlier state and those of the rows that have changed. */
function keptRows(
  list: Item,
  old: readonly ListRecord[],
  { gap, growth }: ChangedRows,
  fresh: readonly ListRecord[],
): ListRecord[] {
  const rows = new Array<ListRecord>(list.childCount);
  for (const record of fresh) rows[record.position] = record;
  for (let position = 0; position < rows.length; position += 1) {
    rows[position] ??= (old[position < gap ? position : position - growth] as ListRecord).movedTo(list, position);
  }
  return rows;
}

function problemsOutsideRows({ body, source, resource }: Item): Problem[] {
  const faults = body.problemsOutsideRows ?? [];
  return faults.map(({ code, detail, offset }) => ({ code, detail, resource, ...source.position(offset) }));
}

/** Each git conflict is reported once, for the list, and not again for every row inside it. */
function withConflicts({ conflicts }: Item, ofRows: readonly Problem[]): Problem[] {
  const reported = new Set(conflicts.map(({ detail }) => detail));
  return [...conflicts, ...ofRows.filter(({ detail }) => !reported.has(detail))];
}

const headerOf = ({ columns }: Item): Item['columns'] => (columns?.length ? columns : undefined);

/**
 * Reads a row and copies its values. V8 keeps a whole string alive for any slice of it, so without
 * the copy each edit would keep another version of the page in memory.
 */
function detachedRecord(list: Item, position: number): ListRecord | undefined {
  const row = list.child(position) as Item;
  const data = parseJson(stringifyJson(row.contentToData()), list.source.nesting);
  if (!isRecord(data)) return undefined;
  noteKeyOrder(data, row.body);
  return new ListRecord(list, position, data);
}

const notARecord = ({ resource, line }: Item): Problem => ({
  code: 'invalid',
  detail: 'This element of the list is not a record of names and values, so it is no row.',
  resource,
  line,
});
