import type { Wiki } from '../../items/wiki.js';
import type { TableSource } from './source.js';

const mostSources = 100;
/** Past this many records in all, sources that were used longest ago are dropped. */
const mostRecords = 250_000;
/** Two big tables that are used in turns must not push each other out. */
const fewestKept = 2;

/** Keeps the sources that were used last, and tells them which pages change. */
export class SourceCache {
  /** The one used longest ago comes first. */
  readonly #sources = new Map<string, TableSource>();
  #watching: Promise<() => void> | undefined;

  constructor(private readonly wiki: Wiki) {}

  get(key: string): TableSource | undefined {
    const source = this.#sources.get(key);
    if (source && this.#sources.delete(key)) this.#sources.set(key, source);
    return source;
  }

  /** Keeps a source that has read nothing yet, in place of any other under this key. */
  set(key: string, source: TableSource): TableSource {
    this.#sources.delete(key);
    this.#sources.set(key, source);
    let records = [...this.#sources.values()].reduce((sum, { size }) => sum + size, 0);
    for (const [oldKey, old] of this.#sources) {
      if (this.#sources.size <= (records > mostRecords ? fewestKept : mostSources)) break;
      this.#sources.delete(oldKey);
      records -= old.size;
    }
    return source;
  }

  /** The kept source, or else a new one. By the time that it can read, no change to a page can pass it by. */
  async open(key: string, create: () => Promise<TableSource>): Promise<TableSource> {
    const known = this.get(key);
    if (known) return known;
    const source = await create();
    if (source.notice) await this.#watch();
    return this.get(key) ?? this.set(key, source);
  }

  async close(): Promise<void> {
    const watching = this.#watching;
    this.#watching = undefined;
    this.#sources.clear();
    (await watching?.catch(() => undefined))?.();
  }

  async #watch(): Promise<void> {
    this.#watching ??= this.wiki.watch((pages) => {
      for (const source of this.#sources.values()) source.notice?.(pages);
    });
    await this.#watching.catch((error) => {
      this.#watching = undefined;
      throw error;
    });
  }
}
