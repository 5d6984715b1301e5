import { bisect } from '../../../bisect.js';
import type { Item, Wiki } from '../../../items/index.js';
import { onceItSucceeds } from '../../../memory/heap-guard.js';
import type { Segment } from '../../../resource/segment.js';
import type { NamePattern } from '../../pattern/name-pattern.js';
import { mostSplices, Records } from '../../records/records.js';
import { MatchingPages, type PageProblems } from '../matching-pages.js';
import type { TableSource } from '../table-source.js';
import { readWithLateVersions } from './late-versions.js';
import type { NestedReading, NestedRecord, RowHolder } from './nested-record.js';
import { type FreshPage, type NestedRows, NestedWriter } from './nested-writer.js';
import { readNestedInSlices } from './read-nested.js';

const noRows: NestedReading = { records: [], holders: [], problems: [], sharedBytes: 0 };

/** The rows at a path in each matching page. They stay in memory, and only pages that have changed are read again. */
export class NestedSource implements TableSource, NestedRows {
  readonly rowsArePages = false;
  readonly isOneMapping = false;
  readonly writer = new NestedWriter(this);
  /** The estimated size of the values that rows share. */
  sharedBytes = 0;
  #records = new Records<NestedRecord>();
  readonly #pages: MatchingPages<NestedReading>;
  readonly #readings = new Map<string, NestedReading>();

  /** @param pageSpec the part of the `source_spec` that `pattern` was compiled from */
  constructor(
    private readonly wiki: Wiki,
    readonly name: string,
    pageSpec: string,
    pattern: NamePattern,
    readonly path: readonly Segment[],
  ) {
    this.#pages = new MatchingPages(wiki, pageSpec, pattern, false, {
      read: (page) =>
        this.#pages.templateNames.includes(page.pageName) ? noRows : readWithLateVersions(wiki, page, path),
      apply: (readings) => this.#apply(readings),
    });
  }

  get size(): number {
    return this.#records.list.length;
  }

  get backlog(): number {
    return this.#pages.backlog;
  }

  get pagePrefixes(): readonly string[] {
    return [this.#pages.pattern.prefix];
  }

  async read(): Promise<Records<NestedRecord>> {
    await this.#pages.update();
    return this.#records;
  }

  mayHoldRows(page: string): boolean {
    return this.#pages.givesRows(page);
  }

  dependsOn(page: string): boolean {
    return this.#pages.dependsOn(page);
  }

  notice(pages: readonly string[]): void {
    this.#pages.notice(pages);
  }

  get pageNames(): string[] {
    return [...this.#readings.keys()].sort();
  }

  get someHolder(): RowHolder | undefined {
    return this.#records.list.at(-1)?.holder;
  }

  /** The page is read anew: the watcher may not have reported its last change yet. */
  async freshPage(name: string): Promise<FreshPage | undefined> {
    const root = this.#pages.givesRows(name) ? await this.wiki.page(name) : undefined;
    return root && { root, ...(await readNestedInSlices(root, this.path)) };
  }

  async #apply(readings: ReadonlyMap<string, NestedReading | PageProblems | undefined>): Promise<void> {
    const changes = new Map<string, readonly NestedRecord[]>();
    let splices = 0;
    for (const [name, given] of readings) {
      const before = this.#readings.get(name) ?? noRows;
      const reading = given && 'records' in given ? given : noRows;
      if (reading === noRows) this.#readings.delete(name);
      else this.#readings.set(name, reading);
      this.sharedBytes += reading.sharedBytes - before.sharedBytes;
      changes.set(name, reading.records);
      splices += Math.max(before.records.length, reading.records.length);
    }
    const records = splices > mostSplices ? await Records.of(this.#allRecords()) : this.#records;
    await records.whenFree(() => {
      if (records === this.#records) {
        for (const [name, ofPage] of changes) this.#splice(name, ofPage);
      }
      records.problems = this.#pages.problems;
      records.expected = ['page'];
      this.#records = records;
    });
  }

  *#allRecords(): Generator<NestedRecord> {
    for (const name of this.pageNames) yield* this.#readings.get(name)?.records ?? [];
  }

  #splice(page: string, fresh: readonly NestedRecord[]): void {
    const { list } = this.#records;
    const start = bisect(list.length, (index) => (list[index] as NestedRecord).holder.page < page);
    const isOfPage = (position: number): boolean => list[position]?.holder.page === page;
    for (const [offset, record] of fresh.entries()) {
      this.#records.splice(start + offset, isOfPage(start + offset) ? 1 : 0, record);
    }
    while (isOfPage(start + fresh.length)) this.#records.splice(start + fresh.length, 1);
  }
}

/** A mapping of name to record, or the rows at a path with `*`, as one state of one page has them. */
export class NestedItemSource implements TableSource, NestedRows {
  readonly rowsArePages = false;
  readonly writer = new NestedWriter(this);
  size = 0;
  someHolder: RowHolder | undefined;
  readonly read = onceItSucceeds(() => this.#load());
  readonly #read = onceItSucceeds(() => readNestedInSlices(this.holder, this.path));

  /** @param path empty if `holder` is the mapping */
  constructor(
    readonly name: string,
    readonly holder: Item,
    readonly path: readonly Segment[],
  ) {}

  get isOneMapping(): boolean {
    return this.path.length === 0;
  }

  get pageNames(): string[] {
    return [this.holder.pageName];
  }

  dependsOn(page: string): boolean {
    return page === this.holder.pageName;
  }

  async freshPage(name: string): Promise<FreshPage | undefined> {
    return name === this.holder.pageName ? { root: this.holder, ...(await this.#read()) } : undefined;
  }

  async #load(): Promise<Records<NestedRecord>> {
    const reading = await this.#read();
    const records = await Records.of(reading.records);
    records.problems = reading.problems;
    records.expected = [this.isOneMapping ? 'key' : 'page'];
    this.size = records.list.length;
    this.someHolder = reading.holders.at(-1);
    return records;
  }
}
