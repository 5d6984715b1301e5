import { stringifyJson } from '../../formats/data-json.js';
import type { Limits } from '../../limits.js';
import type { Cache, CacheBudget } from '../../memory/cache-budget.js';
import { detached } from '../../memory/detached.js';
import { sizeOfParsed, sizeOfText } from '../../memory/sizes.js';
import type { WikiSettings } from '../../settings/wiki-settings.js';
import { sameBytes } from '../../store/history/stored-snapshot.js';
import type { PageStore, StoredPage } from '../../store/page-store.js';
import type { KnownPages } from '../address/locate-page.js';
import { PageSnapshot } from '../model/page-snapshot.js';
import { preparePage } from '../off-loop/prepare-page.js';
import { describe } from './describe.js';

interface Entry {
  readonly snapshot: PageSnapshot;
  readonly stored: StoredPage;
  /** The settings that the snapshot is known to follow. Absent for a page that was written and not read since. */
  settings: WikiSettings | undefined;
  description?: JsonText;
}

/** What `GET /items/R` answers, ready to send. */
export interface JsonText {
  readonly version: string;
  readonly json: string;
}

const longestPageDescribed = 16 * 1024;
const bytesPerIrregular = 64;

function sizeOf({ snapshot, stored, description }: Entry): number {
  // The store may have given bytes of its own for a snapshot that was here already.
  const copies = stored.bytes === snapshot.bytes ? 1 : 2;
  const described = description ? sizeOfText(description.json) : 0;
  return (
    sizeOfParsed(snapshot.source.text) +
    copies * snapshot.bytes.length +
    described +
    bytesPerIrregular * snapshot.encoding.irregulars.length
  );
}

/** A snapshot that can be looked into without holding the event loop. A small one is not waited for. */
const parsed = (snapshot: PageSnapshot): PageSnapshot | Promise<PageSnapshot> =>
  preparePage(snapshot)?.then(() => snapshot) ?? snapshot;

/** Parsed pages, within the wiki's budget. Every read asks the store, so none is ever out of date. */
export class PageCache implements KnownPages {
  readonly #entries: Cache<Entry>;

  constructor(
    private readonly store: PageStore,
    private readonly limits: Limits,
    budget: CacheBudget,
  ) {
    this.#entries = budget.createCache();
  }

  /** @param keep false for a reader that goes through many pages once, and should not push out those in use */
  async read(page: string, keep = true): Promise<PageSnapshot | undefined> {
    const entry = this.#entries.get(page);
    const settings = this.store.settings.recent ?? (await this.store.settings.get());
    const stored = await this.store.read(page, entry?.stored);
    if (stored && stored === entry?.stored && settings === entry.settings) return parsed(entry.snapshot);
    if (!stored) {
      this.#entries.delete(page);
      return undefined;
    }
    // Another reader, or a write, may have brought this very text in the meantime.
    const latest = this.#entries.peek(page);
    const rules = settings.rulesFor(page);
    const snapshot =
      latest && sameBytes(latest.snapshot.bytes, stored.bytes)
        ? latest.snapshot.under(rules)
        : PageSnapshot.of(detached(page), stored.bytes, this.limits.nesting, rules);
    if (latest?.snapshot === snapshot && latest.stored === stored && !latest.description) latest.settings = settings;
    else if (keep || latest) this.#keep({ snapshot, stored, settings });
    return parsed(snapshot);
  }

  readAtOnce(page: string): PageSnapshot | undefined {
    const snapshot = this.#currentEntry(page)?.snapshot;
    return snapshot?.isPrepared ? snapshot : undefined;
  }

  areAbsent(pages: readonly string[]): boolean {
    return this.store.areAbsent?.(pages) ?? false;
  }

  /**
   * A small page's description, if the page is in the cache and the store can tell at once that it is current.
   * A page that is one record is asked for whole again and again, so this is a server's hottest path.
   */
  describeAtOnce(page: string): JsonText | undefined {
    const entry = this.#currentEntry(page);
    if (!entry) return undefined;
    if (!entry.description && entry.snapshot.source.text.length <= longestPageDescribed) {
      const description = describe({ nodePath: entry.snapshot.root, pinned: undefined });
      entry.description = { version: description.version, json: stringifyJson(description) };
      this.#keep(entry);
    }
    return entry.description;
  }

  /** Saves parsing a page again after a write. */
  offer(snapshot: PageSnapshot): void {
    this.#keep({ snapshot, stored: { bytes: snapshot.bytes }, settings: undefined });
  }

  #currentEntry(page: string): Entry | undefined {
    const entry = this.#entries.get(page);
    if (!entry?.settings || entry.settings !== this.store.settings.recent) return undefined;
    return this.store.isUnchanged?.(page, entry.stored) ? entry : undefined;
  }

  #keep(entry: Entry): void {
    this.#entries.set(entry.snapshot.page, entry, sizeOf(entry));
  }
}
