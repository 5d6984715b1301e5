import { LRUCache } from 'lru-cache';
import { hintedFormat } from '../formats/extension.js';
import { stringifyJson } from '../formats/json/text.js';
import type { Limits } from '../limits.js';
import type { PageStore, StoredPage } from '../store/page-store.js';
import { describe } from './describe.js';
import { Snapshot } from './snapshot.js';

interface Entry {
  readonly snapshot: Snapshot;
  /** Absent for a page that was written and has not been read since. */
  readonly stored: StoredPage | undefined;
  description?: JsonText;
}

/** What `GET /items/R` answers, ready to send. */
export interface JsonText {
  readonly version: string;
  readonly json: string;
}

const longestPageDescribed = 16 * 1024;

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

  /**
   * A small page's description, if the page is in the cache and the store can tell at once that it is current.
   * A page that is one record is asked for whole again and again, so this is the most trodden path of a server.
   */
  describeAtOnce(page: string): JsonText | undefined {
    const entry = this.#entries.get(page);
    if (!entry?.stored || !this.store.isUnchanged?.(page, entry.stored)) return undefined;
    if (!entry.description && entry.snapshot.source.text.length <= longestPageDescribed) {
      const description = describe({ place: entry.snapshot.root, pinned: undefined });
      entry.description = { version: description.version, json: stringifyJson(description) };
    }
    return entry.description;
  }

  /** Saves parsing a page again after a write. */
  offer(snapshot: Snapshot): void {
    this.#entries.set(snapshot.page, { snapshot, stored: undefined });
  }
}
