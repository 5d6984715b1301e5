import type { Problem } from '../../../errors.js';
import { type DataRecord, isRecord } from '../../../formats/core/data.js';
import { parseJson, stringifyJson } from '../../../formats/data-json.js';
import type { Item } from '../../../items/index.js';
import { TimeSlice } from '../../../time-slice.js';
import { mostSplices, Records } from '../../records/records.js';
import type { TableRecord } from '../../records/table-record.js';
import { noteKeyOrder } from '../../values/key-order.js';
import type { TableSource } from '../table-source.js';
import { changedRows } from './changed-rows.js';
import { ListWriter } from './list-writer.js';

/** A row's resource and version are worked out only if it is shown. */
class ListRecord implements TableRecord {
  #names: { resource: string; version: string } | undefined;

  constructor(
    private readonly list: Item,
    readonly position: number,
    readonly data: DataRecord,
    readonly isFaulty: boolean,
  ) {}

  get id(): string {
    return String(this.position);
  }

  get resource(): string {
    return this.#named().resource;
  }

  get version(): string {
    return this.#named().version;
  }

  get proseOrigin(): TableRecord['proseOrigin'] {
    const syntax = this.list.definition.valueProse;
    return syntax && { syntax, page: this.list.pageName, holder: this.list };
  }

  #named(): { resource: string; version: string } {
    if (!this.#names) {
      const { resource, version } = this.list.child(this.position) as Item;
      this.#names = { resource, version };
    }
    return this.#names;
  }
}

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
    this.#records ??= this.#followEarlier().then((records) => records ?? this.#load());
    return this.#records;
  }

  dependsOn(page: string): boolean {
    return page === this.list.pageName;
  }

  async #load(): Promise<Records<ListRecord>> {
    const { list } = this;
    const records = new Records<ListRecord>(headerOf(list));
    const problems: Problem[] = [];
    const timeSlice = new TimeSlice();
    for (let position = 0; position < list.childCount; position += 1) {
      const row = list.child(position) as Item;
      const data = row.body.data();
      const faults = row.contentProblems;
      if (isRecord(data) && !records.header) noteKeyOrder(data, row.body);
      if (isRecord(data)) records.push(new ListRecord(list, position, data, faults.length > 0));
      else problems.push(notARecord(row));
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
    const old = await earlier.read();
    if (old.list.length < earlier.size || !fresh.every((record) => record !== undefined)) return undefined;

    const moved = old.list.map(({ data, isFaulty }, index) => {
      const position = index < gap ? index : index + growth;
      return new ListRecord(list, position, data, isFaulty);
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
