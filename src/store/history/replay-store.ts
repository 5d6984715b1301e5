import { WikiError } from '../../errors.js';
import { CurrentSettings } from '../../settings/current-settings.js';
import type { Listener } from '../listeners.js';
import type { PageHistory, PageStore, Receipts, StoredPage, Transaction } from '../page-store.js';
import { PastStore } from './past-store.js';
import { sameBytes } from './stored-snapshot.js';

/**
 * A store as it was just before a revision, in which the keyed write that made the revision can be made once more. That
 * stores nothing: if the write comes to the same bytes, the store moves on to the revision, and otherwise refuses it.
 */
export class ReplayStore implements PageStore {
  readonly settings = new CurrentSettings((page, known) => this.read(page, known));
  readonly receipts: Receipts;
  readonly history: PageHistory;
  readonly #listeners = new Set<Listener>();
  #past: PastStore;

  constructor(
    private readonly present: PageStore,
    private readonly rev: number,
  ) {
    this.#past = new PastStore(present, rev - 1);
    this.history = present.history.upTo(rev - 1);
    this.receipts = this.#past.receipts;
  }

  async read(page: string, known?: StoredPage): Promise<StoredPage | undefined> {
    const stored = await this.#past.read(page);
    return sameBytes(stored?.bytes, known?.bytes) ? known : stored;
  }

  spell(page: string): string {
    return this.#past.spell(page);
  }

  list(): Promise<readonly string[]> {
    return this.#past.list();
  }

  async commit([transaction, ...others]: readonly Transaction[]): Promise<number[]> {
    if (!transaction?.request || others.length > 0 || !(await this.#isAsStored(transaction))) {
      throw new WikiError('invalid', `This is not the write that made revision ${this.rev}.`);
    }
    this.#past = new PastStore(this.present, this.rev);
    const pages = transaction.changes.map(({ page }) => page);
    this.settings.notice(pages);
    for (const listener of this.#listeners) listener(pages);
    return [this.rev];
  }

  async watch(listener: Listener): Promise<() => void> {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** The present store stays open, and this one holds nothing of its own. */
  async close(): Promise<void> {}

  async #isAsStored({ changes }: Transaction): Promise<boolean> {
    const { history } = this.present;
    const stored = new Set((await history.changesSince(this.rev - 1, 1)).map(({ page }) => page));
    for (const { page, after } of changes) {
      if (!stored.has(page) || !sameBytes(after, await history.readAt(page, this.rev))) return false;
    }
    return changes.length === stored.size;
  }
}
