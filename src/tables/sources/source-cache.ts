import type { Wiki } from '../../items/index.js';
import type { Cache } from '../../memory/cache-budget.js';
import { detached } from '../../memory/detached.js';
import type { WikiSettings } from '../../settings/wiki-settings.js';
import type { Records } from '../records/records.js';
import type { TableSource } from './table-source.js';

/** Every source is told of every change, so their number is bounded as well as their size. */
const mostSources = 100;
/** A source with this many more unread changes than records is cheaper to load again than to keep. */
const longestBacklog = 1000;

/** A source, and a way to estimate what it holds in memory besides its records. */
export interface SizedSource {
  readonly source: TableSource;
  extraBytes(): number;
}

interface Entry extends SizedSource {
  readonly key: string;
  /** What the source gave when it was last read. */
  records?: Records;
  /** How many queries and actions are using the source. */
  users: number;
}

/**
 * Keeps the sources that were used last, within the wiki's budget, and tells them which pages change. A source that
 * is evicted while in use is still told until that use ends. One that may have missed a change is never given out
 * again.
 */
export class SourceCache {
  readonly #cache: Cache<Entry>;
  /** The sources that are in the cache or in use, by key. */
  readonly #current = new Map<string, Entry>();
  readonly #entries = new WeakMap<TableSource, Entry>();
  #watching: Promise<() => void> | undefined;
  /** How many new sources are waiting for the watch to start. */
  #waiting = 0;
  /** The settings under which the kept sources have read. */
  #settings: WikiSettings | undefined;

  constructor(private readonly wiki: Wiki) {
    this.#cache = wiki.cacheBudget.createCache({ mostEntries: mostSources, onEvict: (entry) => this.#dropSoon(entry) });
  }

  get(key: string): TableSource | undefined {
    return (this.#cache.get(key) ?? this.#current.get(key))?.source;
  }

  /** Keeps a source that has read nothing yet, in place of any other under this key. */
  set(key: string, sized: SizedSource): TableSource {
    const entry = { ...sized, key: detached(key), users: 0 };
    this.#current.set(entry.key, entry);
    this.#entries.set(entry.source, entry);
    this.#charge(entry);
    return entry.source;
  }

  /** Gives the kept source, or else a new one. The watch starts before a new one reads, so it misses no change. */
  async open(key: string, create: () => Promise<SizedSource>): Promise<TableSource> {
    const settings = await this.wiki.settings();
    if (settings !== this.#settings) {
      this.#cache.clear();
      this.#current.clear();
      this.#settings = settings;
    }
    const known = this.get(key);
    if (known) return known;
    const sized = await create();
    this.#waiting += 1;
    try {
      if (sized.source.notice) await this.#watch();
      if (settings !== this.#settings) return await this.open(key, create);
      return this.get(key) ?? this.set(key, sized);
    } finally {
      this.#waiting -= 1;
    }
  }

  /**
   * Reads a source for `work`, and then charges the budget with all that the source has come to hold. The source must
   * have been given out in this turn of the event loop.
   */
  async use<T>(source: TableSource, work: (records: Records) => T | Promise<T>): Promise<T> {
    const entry = this.#entries.get(source);
    if (!entry) return work(await source.read());
    entry.users += 1;
    try {
      entry.records = await source.read();
      return await work(entry.records);
    } finally {
      entry.users -= 1;
      if (this.#current.get(entry.key) === entry) this.#charge(entry);
    }
  }

  async close(): Promise<void> {
    this.#cache.clear();
    this.#current.clear();
    await this.#unwatch();
  }

  #charge(entry: Entry): void {
    this.#cache.set(entry.key, entry, 4 * entry.key.length + entry.extraBytes() + (entry.records?.bytes ?? 0));
  }

  /**
   * A source that has just been given out may be evicted before its use begins. Nothing waits for I/O between the two,
   * so by the next turn of the event loop that use has begun.
   */
  #dropSoon(entry: Entry): void {
    setImmediate(() => this.#drop(entry));
  }

  #drop(entry: Entry): void {
    const { key, users } = entry;
    if (users > 0 || this.#current.get(key) !== entry || this.#cache.peek(key) === entry) return;
    this.#current.delete(key);
    const isWatchNeeded = this.#waiting > 0 || [...this.#current.values()].some(({ source }) => source.notice);
    if (!isWatchNeeded) void this.#unwatch();
  }

  #notice(pages: readonly string[]): void {
    for (const entry of this.#current.values()) {
      const { source } = entry;
      source.notice?.(pages);
      if (entry.users > 0 || (source.backlog ?? 0) <= source.size + longestBacklog) continue;
      this.#cache.delete(entry.key);
      this.#dropSoon(entry);
    }
  }

  async #watch(): Promise<void> {
    this.#watching ??= this.wiki.watch((pages) => this.#notice(pages));
    await this.#watching.catch((error) => {
      this.#watching = undefined;
      throw error;
    });
  }

  async #unwatch(): Promise<void> {
    const watching = this.#watching;
    this.#watching = undefined;
    const stopWatching = await watching?.catch(() => undefined);
    stopWatching?.();
  }
}
