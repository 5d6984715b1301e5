import { WikiError } from '../../errors.js';
import { CurrentSettings } from '../../settings/current-settings.js';
import type { PageHistory, PageStore, Receipts, StoredPage } from '../page-store.js';

/**
 * A store as it was at one revision, with the settings of that time. Nothing in it changes, and it cannot be written.
 */
export class PastStore implements PageStore {
  readonly history: PageHistory;
  readonly receipts: Receipts = { areKept: false, find: async () => undefined, keepAnswer: () => {} };
  readonly settings = new CurrentSettings((page, known) => this.read(page, known));
  #existence: Promise<ReadonlyMap<string, boolean>> | undefined;
  #names: Promise<readonly string[]> | undefined;

  constructor(
    private readonly present: PageStore,
    private readonly rev: number,
  ) {
    this.history = present.history;
  }

  async read(page: string, known?: StoredPage): Promise<StoredPage | undefined> {
    if (known) return known;
    const bytes = await this.history.readAt(page, this.rev);
    if (bytes) return { bytes };
    // History lacks a page that is ignored, or that only read-only users have seen. Such a page may well have existed.
    if ((await this.present.read(page)) && !(await this.#existenceByPage()).has(page)) {
      const detail = `History has no record of ${page}, so it cannot be read as of revision ${this.rev}.`;
      throw new WikiError('not_found', detail, { resource: page });
    }
    return undefined;
  }

  spell(page: string): string {
    return this.present.spell?.(page) ?? page;
  }

  /** The pages that history lacks are listed too, so that whoever reads them learns of the doubt. */
  list(): Promise<readonly string[]> {
    this.#names ??= (async () => {
      const existence = await this.#existenceByPage();
      const { ignored } = await this.settings.get();
      const names = new Set([...existence.keys(), ...(await this.present.list())]);
      return [...names].filter((page) => existence.get(page) !== false && !ignored.hasPage(page)).sort();
    })();
    return this.#names;
  }

  async commit(): Promise<number[]> {
    throw new WikiError('read_only', `This is the wiki as of revision ${this.rev}, which cannot be changed.`);
  }

  async watch(): Promise<() => void> {
    return () => {};
  }

  /** The present store stays open, and this one holds nothing of its own. */
  async close(): Promise<void> {}

  #existenceByPage(): Promise<ReadonlyMap<string, boolean>> {
    this.#existence ??= this.present.list().then((names) => this.history.existenceAt(this.rev, names));
    return this.#existence;
  }
}
