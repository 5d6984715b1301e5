import type { Problem } from '../../../errors.js';
import { isRecord } from '../../../formats/core/data.js';
import type { Node } from '../../../formats/core/node.js';
import { parseJson, stringifyJson } from '../../../formats/data-json.js';
import type { Item } from '../../../items/index.js';
import { GuardedTimeSlice } from '../../../memory/heap-guard.js';
import { mostSplices, Records } from '../../records/records.js';
import { noteKeyOrder } from '../../values/key-order.js';
import type { TableSource } from '../table-source.js';
import { changedRows } from './changed-rows.js';
import { ListRecord } from './list-record.js';
import { ListWriter } from './list-writer.js';

/**
 * The data of a short row takes ten times the memory of its text. So in a table with a header and more rows than this,
 * each row is read again whenever it is needed. Filters, sorts and summaries go by the indexes, and need no rows.
 */
const mostKeptRows = 200_000;

/** A table with a header, or a list of typed records, as one state of its page has it. */
export class ListSource implements TableSource {
  readonly rowsArePages = false;
  readonly writer: ListWriter;
  #records: Promise<Records<ListRecord>> | undefined;
  #earlier: ListSource | undefined;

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
    const hasConflicts = list.conflicts.length > 0;
    const keepsData = !records.header || list.childCount <= mostKeptRows;
    const timeSlice = new GuardedTimeSlice();
    for (let position = 0; position < list.childCount; position += 1) {
      const { body } = list.body.children.at(position) as Node;
      const data = body.data();
      const faults = hasConflicts || body.problems.length > 0 ? (list.child(position) as Item).contentProblems : [];
      if (isRecord(data)) {
        if (!records.header) noteKeyOrder(data, body);
        records.load(new ListRecord(list, position, keepsData ? data : undefined, faults.length > 0), data);
      } else {
        problems.push(notARecord(list.child(position) as Item));
      }
      for (const problem of faults) problems.push(problem);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    records.problems = withConflicts(list, [...list.readingProblems, ...problemsOutsideRows(list), ...problems]);
    return records;
  }

  /** The earlier records with the changed rows spliced in, if those are few and every row is a record. */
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

    // A record that is about to be spliced out must still give its old data, for that to be taken off the tallies.
    const replaced = new Set(edited);
    const moved = old.list.map((record, index) => {
      const isGoing = replaced.has(index) || (index >= gap && index < gap - growth);
      return isGoing ? record : record.movedTo(list, index < gap ? index : index + growth);
    });
    const records = await old.succeededBy(moved, headerOf(list));
    for (let gone = 0; gone < -growth; gone += 1) records.splice(gap, 1);
    for (const record of fresh) records.splice(record.position, record.position < gap ? 1 : 0, record);
    const faulty = records.list.filter(({ isFaulty }) => isFaulty);
    const ofRows = faulty.flatMap(({ position }) => (list.child(position) as Item).contentProblems);
    records.problems = [...list.readingProblems, ...problemsOutsideRows(list), ...ofRows];
    return records;
  }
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
  return new ListRecord(list, position, data, row.contentProblems.length > 0);
}

const notARecord = ({ resource, line }: Item): Problem => ({
  code: 'invalid',
  detail: 'This element of the list is not a record of names and values, so it is no row.',
  resource,
  line,
});
