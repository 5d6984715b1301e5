import { bisect } from '../../../bisect.js';
import { hasCode, type Problem } from '../../../errors.js';
import { hasIntegerKey } from '../../../formats/core/data.js';
import type { Format } from '../../../formats/registry.js';
import { defaultFormats, definitions } from '../../../formats/registry.js';
import { type Item, readPages, type Wiki } from '../../../items/index.js';
import { detached } from '../../../memory/detached.js';
import type { NamePattern } from '../../pattern/name-pattern.js';
import { mostSplices, Records } from '../../records/records.js';
import { keysOf, noteKeyOrder } from '../../values/key-order.js';
import type { TableSource } from '../table-source.js';
import { asRecordItem, type PageReading, type PageRecord, readingOf } from './page-record.js';
import { PagesWriter } from './pages-writer.js';

/** One update reads pages that keep changing at most this many times. */
const mostRounds = 4;

/** One record for each matching page. The records stay in memory, and only pages that have changed are read again. */
export class PagesSource implements TableSource {
  readonly rowsArePages = true;
  readonly writer: PagesWriter;
  /** The names that a template page may have, the preferred one first. */
  readonly templateNames: readonly string[];
  #records = new Records<PageRecord>();
  #isListed = false;
  #changed = new Set<string>();
  #updating: Promise<void> = Promise.resolve();
  readonly #problems = new Map<string, readonly Problem[]>();
  readonly #templates = new Map<string, PageRecord>();

  constructor(
    private readonly wiki: Wiki,
    readonly name: string,
    readonly pattern: NamePattern,
    readonly isWikiDb: boolean,
  ) {
    const stems = [`${pattern.prefix}template`, `${pattern.prefix}_template`];
    const extensions = isWikiDb ? [''] : ['', ...definitions.flatMap((definition) => definition.extensions ?? [])];
    this.templateNames = stems.flatMap((stem) => extensions.map((extension) => stem + extension));
    this.writer = new PagesWriter(wiki, this);
  }

  get size(): number {
    return this.#records.list.length;
  }

  get backlog(): number {
    return this.#changed.size;
  }

  get pagePrefixes(): readonly string[] {
    return [this.pattern.prefix];
  }

  get usualFormat(): Format | undefined {
    return this.isWikiDb ? defaultFormats.proseRecord : this.#records.list.at(-1)?.format;
  }

  async read(): Promise<Records<PageRecord>> {
    const update = (): Promise<void> => this.#update();
    if (!this.#isListed || this.#changed.size > 0) this.#updating = this.#updating.then(update, update);
    await this.#updating;
    return this.#records;
  }

  mayBeRow(page: string): boolean {
    return !this.#isReserved(page) && this.pattern.matches(page);
  }

  dependsOn(page: string): boolean {
    return page.startsWith(this.pattern.prefix);
  }

  notice(pages: readonly string[]): void {
    for (const page of pages) if (this.dependsOn(page)) this.#changed.add(page);
  }

  /**
   * Reads first, and then changes the records at one stroke, so that no query sees half of a write. A write that lands
   * during the reading may have been caught halfway, so its pages are read too.
   */
  async #update(): Promise<void> {
    if (!this.#isListed) this.notice(await this.wiki.pages());
    const readings = new Map<string, PageReading | undefined>();
    for (let round = 0; round < mostRounds && this.#changed.size > 0; round += 1) {
      const changed = [...this.#changed];
      this.#changed = new Set();
      try {
        const names = await this.#relevant(changed);
        const read = await readPages(this.wiki, names, (page) => detachedReading(page, this.isWikiDb), unreadable);
        for (const [index, name] of names.entries()) readings.set(name, read[index]);
      } catch (error) {
        this.notice([...changed, ...readings.keys()]);
        throw error;
      }
    }
    if (readings.size > 0) await this.#apply(readings);
    this.#isListed = true;
  }

  async #relevant(names: readonly string[]): Promise<string[]> {
    const rows = await this.pattern.matching(names.filter((name) => !this.#isReserved(name)));
    return rows.concat(names.filter((name) => this.templateNames.includes(name)));
  }

  #isReserved(name: string): boolean {
    return this.templateNames.includes(name) || name.endsWith('AddForm') || name.endsWith('EditForm');
  }

  async #apply(readings: ReadonlyMap<string, PageReading | undefined>): Promise<void> {
    const changes = new Map<string, PageRecord | undefined>();
    for (const [name, reading] of readings) {
      const { record, problems = [] } = reading ?? {};
      if (problems.length > 0) this.#problems.set(name, problems);
      else this.#problems.delete(name);

      if (!this.templateNames.includes(name)) {
        changes.set(name, record);
      } else if (record) {
        this.#templates.set(name, record);
      } else {
        this.#templates.delete(name);
      }
    }
    const records = changes.size > mostSplices ? await this.#rebuilt(changes) : this.#records;
    await records.whenFree(() => {
      if (records === this.#records) {
        for (const [name, record] of changes) this.#splice(name, record);
      }
      records.problems = distinct([...this.#problems.keys()].sort().flatMap((name) => this.#problems.get(name) ?? []));
      records.expected = [...this.#templates.values()].flatMap(({ data }) => keysOf(data));
      this.#records = records;
    });
  }

  #splice(name: string, record: PageRecord | undefined): void {
    const { list } = this.#records;
    const position = bisect(list.length, (index) => (list[index] as PageRecord).page < name);
    const exists = list[position]?.page === name;
    if (exists || record) this.#records.splice(position, exists ? 1 : 0, record);
  }

  #rebuilt(changes: ReadonlyMap<string, PageRecord | undefined>): Promise<Records<PageRecord>> {
    const kept = this.#records.list.filter(({ page }) => !changes.has(page));
    const fresh = [...changes.values()].filter((record) => record !== undefined);
    return Records.of(kept.concat(fresh).sort((a, b) => (a.page < b.page ? -1 : 1)));
  }
}

/** A reading outlasts its page, so none of its strings may be a slice of the page's text. */
function detachedReading(page: Item, isWikiDb: boolean): PageReading {
  const { record, problems } = readingOf(page, isWikiDb);
  const reading = {
    record: record && {
      ...record,
      id: record.id === record.page ? record.id : detached(record.id),
      version: detached(record.version),
      data: detached(record.data),
    },
    problems: problems.length > 0 ? detached(problems) : problems,
  };
  if (reading.record && hasIntegerKey(reading.record.data))
    noteKeyOrder(reading.record.data, asRecordItem(page, isWikiDb).body);
  return reading;
}

/** A mistake in the wiki's settings is the same problem for every page that it concerns. */
function distinct(problems: readonly Problem[]): Problem[] {
  const keyOf = ({ resource, line, column, detail }: Problem): string => `${line} ${column} ${resource} ${detail}`;
  return [...new Map(problems.map((problem) => [keyOf(problem), problem])).values()];
}

/** A page that cannot be read is a problem of the table. A store that cannot be reached fails the query. */
function unreadable(name: string, error: unknown): PageReading {
  if (!hasCode(error, 'forbidden', 'too_large', 'invalid', 'not_found', 'storage_failed')) throw error;
  return { problems: [{ ...error.toProblem(), resource: name }] };
}
