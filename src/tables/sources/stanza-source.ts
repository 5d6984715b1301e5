import { createHash } from 'node:crypto';
import { type Problem, quote, WikiError } from '../../errors.js';
import { requireNoConflictAmong } from '../../formats/core/conflict-markers.js';
import type { Data, DataRecord } from '../../formats/core/data.js';
import { type Stanza, Stanzas } from '../../formats/core/stanzas.js';
import { defaultFormats } from '../../formats/registry.js';
import type { Edit, Item } from '../../items/index.js';
import { onceItSucceeds } from '../../memory/heap-guard.js';
import { Records } from '../records/records.js';
import type { TableRecord } from '../records/table-record.js';
import { noteKeyOrder } from '../values/key-order.js';
import { withValue } from '../values/record-changes.js';
import type { RowChanges, TableSource, TableWriter } from './table-source.js';

/** A stanza is no item, so the resource of its row is that of its first field. */
class StanzaRecord implements TableRecord {
  readonly data: DataRecord;

  constructor(
    readonly id: string,
    private readonly holder: Item,
    private readonly stanza: Stanza,
  ) {
    this.data = stanza.body.data() as DataRecord;
    noteKeyOrder(this.data, stanza.body);
  }

  get firstField(): Item {
    return this.holder.child(this.stanza.fieldIndex) as Item;
  }

  get resource(): string {
    return this.firstField.resource;
  }

  get version(): string {
    return createHash('sha256').update(JSON.stringify(this.data)).digest('hex').slice(0, 16);
  }
}

/** The records in one page or block of settings, each begun by the key that `record_start` names. */
export class StanzaSource implements TableSource, TableWriter {
  readonly rowsArePages = false;
  readonly trimsValues = false;
  readonly underscoresNames = false;
  readonly writer = this;
  readonly holder: Item;
  readonly #stanzas: Stanzas;
  readonly read = onceItSucceeds(() => this.#load());

  constructor(item: Item, startKey: string) {
    this.holder = asSettings(item);
    this.#stanzas = stanzasIn(this.holder, startKey);
  }

  get name(): string {
    return this.holder.resource;
  }

  get size(): number {
    return this.#stanzas.list.length;
  }

  dependsOn(page: string): boolean {
    return page === this.holder.pageName;
  }

  async finder(): Promise<(id: string) => Promise<{ record: TableRecord; item: Item }>> {
    const { list: records } = await this.read();
    return async (id) => {
      const record = records[Number(id)];
      if (record?.id === id) return { record, item: record.firstField };
      const rule = `An id here is a row's position, from 0, and the table has ${records.length}.`;
      throw new WikiError('not_found', `There is no row with the id ${quote(id)}. ${rule}`);
    };
  }

  async changeRows({ edited, removed, added }: RowChanges): Promise<Edit[]> {
    if (added.some(({ page }) => page !== undefined)) {
      throw new WikiError('bad_request', `A new row of ${this.name} is no page, so it takes no "page".`);
    }
    const changes = new Map<number, DataRecord | null>(edited.map(({ record, data }) => [Number(record.id), data]));
    for (const { record } of removed) changes.set(Number(record.id), null);
    const newRecords = added.map(({ data }) => data);
    return this.#store(this.#stanzas.changed(changes, newRecords));
  }

  replaceRows(rows: DataRecord[]): Edit[] {
    return this.#store(this.#stanzas.replaced(rows));
  }

  async addColumn(name: string, value: Data): Promise<Edit[]> {
    return this.#setInAll(name, value);
  }

  async renameColumn(name: string, to: string): Promise<Edit[]> {
    this.#requireNotStartKey(name);
    return this.#store(this.#stanzas.renamed(name, to));
  }

  async removeColumn(name: string): Promise<Edit[]> {
    this.#requireNotStartKey(name);
    return this.#setInAll(name, undefined);
  }

  recordOf(stored: Item, id = String(this.size)): TableRecord {
    const holder = stored.readAs(this.holder.format);
    return new StanzaRecord(id, holder, stanzasIn(holder, this.#stanzas.startKey).list[Number(id)] as Stanza);
  }

  async #load(): Promise<Records<StanzaRecord>> {
    const { holder } = this;
    const records = await Records.of(
      this.#stanzas.list.map((stanza, position) => new StanzaRecord(String(position), holder, stanza)),
    );
    const faults = this.#stanzas.problems.map(({ code, detail, offset }): Problem => {
      return { code, detail, resource: holder.resource, ...holder.source.position(holder.node.content.start + offset) };
    });
    // The markers of a conflict are faults too, but the conflict is their cause.
    records.problems = holder.conflicts.length > 0 ? holder.conflicts : faults;
    return records;
  }

  #setInAll(name: string, value: Data | undefined): Edit[] {
    const rows = this.#stanzas.list.map(({ body }) => withValue(body.data() as DataRecord, [name], value));
    return this.#store(this.#stanzas.changed(new Map(rows.entries()), []));
  }

  #store(content: string): Edit[] {
    requireNoConflictAmong(this.holder.conflicts);
    return [{ op: 'set', resource: this.holder.resource, content }];
  }

  #requireNotStartKey(name: string): void {
    if (!this.#stanzas.isStartKey(name)) return;
    throw new WikiError('invalid', `The column ${quote(name)} starts each record, so it must stay.`, { field: 'name' });
  }
}

const stanzasIn = (holder: Item, startKey: string): Stanzas =>
  new Stanzas(holder.definition, holder.source.withText(holder.getContent()), startKey);

/**
 * One stray line makes settings pass for prose, so prose without items is read as settings, and that line is a problem.
 */
function asSettings(item: Item): Item {
  const { definition, resource, kind } = item;
  const isWholeLines = kind === 'page' || kind === 'block';
  if (isWholeLines && definition.holdsStanzas) return item.readAs(item.format);
  if (isWholeLines && definition.prose && item.childCount === 0) return item.readAs(defaultFormats.settings);
  const detail = `record_start splits a page or block of name=value lines, and ${quote(resource)} is none.`;
  throw new WikiError('invalid', `${detail} It is a ${kind} of ${definition.label}.`, { resource });
}
