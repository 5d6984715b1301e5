import { bisect } from '../../../bisect.js';
import { hasIntegerKey } from '../../../formats/core/data.js';
import type { Format } from '../../../formats/registry.js';
import { defaultFormats } from '../../../formats/registry.js';
import type { Item, Wiki } from '../../../items/index.js';
import { detached } from '../../../memory/detached.js';
import { forEachInSlices } from '../../../memory/heap-guard.js';
import type { NamePattern } from '../../pattern/name-pattern.js';
import { mostSplices, Records } from '../../records/records.js';
import { keysOf, noteKeyOrder } from '../../values/key-order.js';
import { MatchingPages } from '../matching-pages.js';
import type { TableSource } from '../table-source.js';
import { asRecordItem, type PageReading, type PageRecord, readingOf } from './page-record.js';
import { PagesWriter } from './pages-writer.js';

/** One record for each matching page. The records stay in memory, and only pages that have changed are read again. */
export class PagesSource implements TableSource {
  readonly rowsArePages = true;
  readonly writer: PagesWriter;
  #records = new Records<PageRecord>();
  readonly #pages: MatchingPages<PageReading>;
  readonly #templates = new Map<string, PageRecord>();

  constructor(
    wiki: Wiki,
    readonly name: string,
    readonly pattern: NamePattern,
    readonly isWikiDb: boolean,
  ) {
    this.#pages = new MatchingPages(wiki, name, pattern, isWikiDb, {
      read: (page) => detachedReading(page, isWikiDb),
      apply: (readings) => this.#apply(readings),
    });
    this.writer = new PagesWriter(wiki, this);
  }

  get templateNames(): readonly string[] {
    return this.#pages.templateNames;
  }

  get size(): number {
    return this.#records.list.length;
  }

  get backlog(): number {
    return this.#pages.backlog;
  }

  get pagePrefixes(): readonly string[] {
    return [this.pattern.prefix];
  }

  get usualFormat(): Format | undefined {
    return this.isWikiDb ? defaultFormats.proseRecord : this.#records.list.at(-1)?.format;
  }

  async read(): Promise<Records<PageRecord>> {
    await this.#pages.update();
    return this.#records;
  }

  mayBeRow(page: string): boolean {
    return this.#pages.givesRows(page);
  }

  dependsOn(page: string): boolean {
    return this.#pages.dependsOn(page);
  }

  notice(pages: readonly string[]): void {
    this.#pages.notice(pages);
  }

  async #apply(readings: ReadonlyMap<string, PageReading | undefined>): Promise<void> {
    const changes = new Map<string, PageRecord | undefined>();
    await forEachInSlices(readings, ([name, reading]) => {
      const record = reading?.record;
      if (!this.templateNames.includes(name)) {
        changes.set(name, record);
      } else if (record) {
        this.#templates.set(name, record);
      } else {
        this.#templates.delete(name);
      }
    });
    const records = changes.size > mostSplices ? await this.#rebuilt(changes) : this.#records;
    await records.whenFree(() => {
      if (records === this.#records) {
        for (const [name, record] of changes) this.#splice(name, record);
      }
      records.problems = this.#pages.problems;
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
