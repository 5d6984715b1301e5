import { LRUCache } from 'lru-cache';
import { detached } from './detached.js';
import { guardHeap, heapLimit } from './heap-guard.js';

/** An entry is large if it takes more than this share of the budget. */
const largeShare = 1 / 4;
/** However much the spared entries take, the others may fill this share of the budget. */
const leastShare = 1 / 2;
/** A cache's second large entry is spared only while all spared entries fit in this share of the heap. */
const heapShare = 1 / 3;

interface Entry<Value> {
  readonly key: string;
  readonly value: Value;
  readonly bytes: number;
}

export interface CacheOptions<Value> {
  /** How many entries may be kept, besides the large ones. */
  readonly mostEntries?: number;
  /** Called for a value that has to make room, and not for one that is deleted or replaced. */
  onEvict?(value: Value): void;
}

/** What the budget asks of a cache, whatever its values are. */
type Evictable = Pick<Cache<unknown>, 'bytes' | 'smallBytes' | 'largeEntries' | 'evict' | 'evictOldestSmall'>;

/**
 * The memory that all the caches of one wiki share.
 *
 * A large entry is the costliest to load again, and it had to fit in memory to be used at all. So the two large
 * entries of each cache that were used last are spared, even where they pass the limit. Of the rest, large entries go
 * first. After them the fullest cache gives way, so that a pass over many pages does not push out the tables.
 */
export class CacheBudget {
  readonly #caches: Evictable[] = [];

  constructor(readonly limit: number) {
    guardHeap(this);
  }

  /** The estimated size of all that is kept. */
  get bytes(): number {
    return this.#caches.reduce((sum, cache) => sum + cache.bytes, 0);
  }

  createCache<Value>(options: CacheOptions<Value> = {}): Cache<Value> {
    const cache = new Cache(this.limit * largeShare, () => this.#makeRoom(), options);
    this.#caches.push(cache);
    return cache;
  }

  /** Gives up the large entries, even those that are spared. */
  release(): void {
    for (const cache of this.#caches) for (const entry of cache.largeEntries()) cache.evict(entry);
  }

  #makeRoom(): void {
    if (this.bytes <= this.limit) return;
    const spared = this.#spared();
    const allowed = Math.max(this.limit, bytesOf(spared) + this.limit * leastShare);
    for (const cache of this.#caches) {
      for (const entry of cache.largeEntries()) {
        if (this.bytes > allowed && !spared.includes(entry)) cache.evict(entry);
      }
    }
    while (this.bytes > allowed) {
      const fullest = this.#caches.reduce((a, b) => (b.smallBytes > a.smallBytes ? b : a));
      if (!fullest.evictOldestSmall()) return;
    }
  }

  #spared(): Entry<unknown>[] {
    const large = this.#caches.map((cache) => cache.largeEntries());
    const spared = large.flatMap((entries) => entries.slice(-1));
    for (const second of large.flatMap((entries) => entries.slice(-2, -1))) {
      if (bytesOf(spared) + second.bytes <= heapLimit() * heapShare) spared.push(second);
    }
    return spared;
  }
}

const bytesOf = (entries: readonly Entry<unknown>[]): number => entries.reduce((sum, { bytes }) => sum + bytes, 0);

/** Values by key, within a `CacheBudget`. Any `set` may evict entries, of this cache or of another. */
export class Cache<Value> {
  /** The budget decides what goes, so this has no bound of its own and only keeps the order of use. */
  readonly #small = new LRUCache<string, Entry<Value>>({
    maxSize: Number.MAX_SAFE_INTEGER,
    sizeCalculation: ({ bytes }) => bytes,
  });
  /** The entry that was used longest ago comes first. */
  readonly #large = new Map<string, Entry<Value>>();

  constructor(
    private readonly largeBytes: number,
    private readonly makeRoom: () => void,
    private readonly options: CacheOptions<Value>,
  ) {}

  get bytes(): number {
    return this.smallBytes + (this.#large.size > 0 ? bytesOf(this.largeEntries()) : 0);
  }

  get smallBytes(): number {
    return this.#small.calculatedSize;
  }

  get(key: string): Value | undefined {
    const large = this.#large.get(key);
    if (!large) return this.#small.get(key)?.value;
    this.#large.delete(key);
    this.#large.set(large.key, large);
    return large.value;
  }

  /** Unlike `get`, this does not count as a use. */
  peek(key: string): Value | undefined {
    return this.#entry(key)?.value;
  }

  /** Keeps a value, or notes the new size of one that is kept. */
  set(key: string, value: Value, bytes: number): void {
    const kept = this.#entry(key);
    const entry = { key: kept?.key ?? detached(key), value, bytes: Math.max(Math.ceil(bytes), 1) };
    if (kept?.value === value && kept.bytes === entry.bytes) return;
    const isLarge = entry.bytes > this.largeBytes;
    this.#large.delete(key);
    if (isLarge) this.#small.delete(key);
    if (isLarge) this.#large.set(entry.key, entry);
    else this.#small.set(entry.key, entry);
    if (this.#small.size > (this.options.mostEntries ?? Infinity)) this.evictOldestSmall();
    this.makeRoom();
  }

  delete(key: string): void {
    if (!this.#large.delete(key)) this.#small.delete(key);
  }

  clear(): void {
    this.#small.clear();
    this.#large.clear();
  }

  /** The entry that was used longest ago comes first. */
  largeEntries(): Entry<Value>[] {
    return [...this.#large.values()];
  }

  evict({ key, value }: Entry<Value>): void {
    this.delete(key);
    this.options.onEvict?.(value);
  }

  /** Answers whether there was an entry to evict. */
  evictOldestSmall(): boolean {
    const oldest = this.#small.pop();
    if (oldest) this.options.onEvict?.(oldest.value);
    return oldest !== undefined;
  }

  #entry(key: string): Entry<Value> | undefined {
    return this.#large.get(key) ?? this.#small.peek(key);
  }
}
