import type { Problem } from '../../errors.js';
import { type DataRecord, isRecord } from '../../formats/data.js';
import type { Item } from '../../items/item.js';
import { Pace } from '../../pace.js';
import { Records, type TableRecord } from '../records/records.js';
import { ListWriter } from './list-writer.js';
import type { TableSource } from './source.js';

/** A row's resource and version are worked out only if it is shown. */
class ListRecord implements TableRecord {
  #names: { resource: string; version: string } | undefined;

  constructor(
    private readonly list: Item,
    private readonly position: number,
    readonly data: DataRecord,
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

  get markupPage(): string | undefined {
    return this.list.format === 'moin_table' ? this.list.pageName : undefined;
  }

  #named(): { resource: string; version: string } {
    if (!this.#names) {
      const { resource, version } = this.list.child(this.position) as Item;
      this.#names = { resource, version };
    }
    return this.#names;
  }
}

/** A moin table, or a JSON or YAML list, as one state of its page has it. */
export class ListSource implements TableSource {
  readonly rowsArePages = false;
  readonly writer: ListWriter;
  #records: Promise<Records> | undefined;

  constructor(readonly list: Item) {
    this.writer = new ListWriter(list, () => this.read());
  }

  get name(): string {
    return this.list.resource;
  }

  get size(): number {
    return this.list.childCount;
  }

  read(): Promise<Records> {
    this.#records ??= this.#load();
    return this.#records;
  }

  dependsOn(page: string): boolean {
    return page === this.list.pageName;
  }

  async #load(): Promise<Records> {
    const { list } = this;
    const records = new Records(list.columns?.length ? list.columns : undefined);
    const problems: Problem[] = [];
    const pace = new Pace();
    for (let position = 0; position < list.childCount; position += 1) {
      const row = list.child(position) as Item;
      const data = row.contentToData();
      if (isRecord(data)) records.push(new ListRecord(list, position, data));
      else problems.push(notARecord(row));
      for (const problem of row.problems) problems.push(problem);
      if (pace.due) await pace.rest();
    }
    records.problems = problems;
    return records;
  }
}

const notARecord = ({ resource, line }: Item): Problem => ({
  code: 'invalid',
  detail: 'This element of the list is not a record of names and values, so it is no row.',
  resource,
  line,
});
