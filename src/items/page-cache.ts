import { LRUCache } from 'lru-cache';
import { hintedFormat } from '../formats/extension.js';
import type { Limits } from '../limits.js';
import type { PageStore, StoredPage } from '../store/page-store.js';
import { Snapshot } from './snapshot.js';

interface Entry {
  readonly snapshot: Snapshot;
  /** Absent for a page that was written and has not been read since. */
  readonly stored: StoredPage | undefined;
}

/** An estimate of what a parsed page takes: its bytes, its text, and nodes and indexes that grow with it. */
function sizeOf({ snapshot: { page, source } }: Entry): number {
  const bytesPerCharacter = hintedFormat(page) === 'yaml' ? 48 : 8;
  return 2048 + source.text.length * bytesPerCharacter;
}

const mostForOnePage = 0.75;

/** Parsed pages, within a memory bound. Every read asks the store, so none is ever out of date. */
export class PageCache {
  readonly #entries: LRUCache<string, Entry>;

  constructor(
    private readonly store: PageStore,
    private readonly limits: Limits,
  ) {
    const maxSize = Math.max(limits.cacheBytes, 1);
    // A page that would fill the cache by itself is the costliest to parse again, and had to fit in memory to be read.
    const sizeCalculation = (entry: Entry): number => Math.min(sizeOf(entry), Math.ceil(maxSize * mostForOnePage));
    this.#entries = new LRUCache({ maxSize, sizeCalculation });
  }

  /** @param keep false for a reader that goes through many pages once, and should not push out those in use */
  async read(page: string, keep = true): Promise<Snapshot | undefined> {
    const entry = this.#entries.get(page);
    const stored = await this.store.read(page, entry?.stored);
    if (stored && stored === entry?.stored) return entry.snapshot;
    if (!stored) {
      this.#entries.delete(page);
      return undefined;
    }
    // Another reader, or a write, may have brought this very text in the meantime.
    const latest = this.#entries.peek(page)?.snapshot;
    const snapshot = latest?.bytes.equals(stored.bytes) ? latest : Snapshot.of(page, stored.bytes, this.limits.nesting);
    if (keep || latest) this.#entries.set(page, { snapshot, stored });
    return snapshot;
  }

  /** Saves parsing a page again after a write. */
  offer(snapshot: Snapshot): void {
    this.#entries.set(snapshot.page, { snapshot, stored: undefined });
  }
}
