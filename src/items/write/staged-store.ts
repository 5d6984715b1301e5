import { WikiError } from '../../errors.js';
import { CurrentSettings } from '../../settings/current-settings.js';
import type { PageHistory, PageStore, StoredPage } from '../../store/page-store.js';
import type { ReadPage } from '../address/locate-page.js';
import type { PageSnapshot } from '../model/page-snapshot.js';

/** A store as it would be if a write were committed at one point of its staging. It cannot be written. */
export class StagedStore implements PageStore {
  readonly history: PageHistory;
  readonly receipts: PageStore['receipts'];
  readonly settings = new CurrentSettings((page, known) => this.read(page, known));
  #names: Promise<readonly string[]> | undefined;

  /**
   * @param readStored reads a page as the write found it
   * @param edited the pages that the write has edited; `undefined` stands for one that it has deleted
   */
  constructor(
    private readonly store: PageStore,
    private readonly readStored: ReadPage,
    private readonly edited: ReadonlyMap<string, PageSnapshot | undefined>,
  ) {
    this.history = store.history;
    this.receipts = store.receipts;
  }

  async read(page: string, known?: StoredPage): Promise<StoredPage | undefined> {
    if (known) return known;
    const snapshot = this.edited.has(page) ? this.edited.get(page) : await this.readStored(page);
    return snapshot && { bytes: snapshot.bytes };
  }

  spell(page: string): string {
    return this.store.spell?.(page) ?? page;
  }

  list(): Promise<readonly string[]> {
    this.#names ??= (async () => {
      const stored = await this.store.list();
      if (this.edited.size === 0) return stored;
      const { ignored } = await this.settings.get();
      const written = [...this.edited.keys()].filter((page) => this.edited.get(page) && !ignored.hasPage(page));
      return [...stored.filter((page) => !this.edited.has(page)), ...written].sort();
    })();
    return this.#names;
  }

  async commit(): Promise<number[]> {
    throw new WikiError('read_only', 'This is a view of a write in progress, which cannot be changed.');
  }

  async watch(): Promise<() => void> {
    return () => {};
  }

  /** The store beneath stays open, and this one holds nothing of its own. */
  async close(): Promise<void> {}
}
