import { hash } from 'node:crypto';
import path from 'node:path';
import { settingsPage } from '../../settings/wiki-settings.js';
import { type FolderStoreOptions, openFolderStore } from '../folder/folder-store.js';
import type { Listener } from '../listeners.js';
import {
  type KeyedRequest,
  type PageChange,
  PageChanged,
  type PageStore,
  type Receipts,
  type StoredPage,
  type Transaction,
} from '../page-store.js';
import { cannotWrite } from '../refusals.js';
import { Subfolder } from './subfolder.js';
import { SubfolderHistory } from './subfolder-history.js';
import { SubfolderSettings } from './subfolder-settings.js';

/**
 * Opens one folder of a wiki as if it were the whole. Pages are named from that folder, and nothing outside it can be
 * reached. The lock, the history and the settings are the wiki's.
 * @param wiki the real path of the wiki's top folder
 * @param dir a real path below it
 */
export async function openSubfolderStore(wiki: string, dir: string, options: FolderStoreOptions): Promise<PageStore> {
  const name = path.relative(wiki, dir).replaceAll(path.sep, '/');
  const folder = new Subfolder(dir, name, options.allowPaths ?? []);
  const whole = await openFolderStore(wiki, options);
  if (!(await whole.settings.get()).ignored.hasFolder(name)) return new SubfolderStore(whole, folder);
  // The wiki would list none of this folder's pages, so the folder is a wiki of its own.
  await whole.close();
  return openFolderStore(dir, options);
}

class SubfolderStore implements PageStore {
  readonly history: SubfolderHistory;
  readonly settings: SubfolderSettings;
  readonly receipts: Receipts;
  #listing: { readonly outer: readonly string[]; readonly inner: readonly string[] } | undefined;

  constructor(
    private readonly whole: PageStore,
    private readonly folder: Subfolder,
  ) {
    this.history = new SubfolderHistory(whole.history, folder);
    this.settings = new SubfolderSettings(whole.settings, folder.prefix);
    this.receipts = {
      get areKept() {
        return whole.receipts.areKept;
      },
      find: async (key) => {
        const receipt = await whole.receipts.find(this.#outerKey(key));
        return receipt && { ...receipt, key };
      },
      keepAnswer: (request, rev, answer) => whole.receipts.keepAnswer(this.#outerRequest(request), rev, answer),
    };
  }

  async read(page: string, known?: StoredPage): Promise<StoredPage | undefined> {
    if (known && this.isUnchanged(page, known)) return known;
    return this.whole.read(this.folder.toOuter(page), known);
  }

  isUnchanged(page: string, known: StoredPage): boolean {
    return this.whole.isUnchanged?.(this.folder.prefix + page, known) ?? false;
  }

  areAbsent(pages: readonly string[]): boolean {
    if (!pages.every((page) => this.folder.reaches(page))) return false;
    return this.whole.areAbsent?.(pages.map((page) => this.folder.prefix + page)) ?? false;
  }

  async msUntilStill(page: string): Promise<number> {
    const outer = page === settingsPage ? page : this.folder.prefix + page;
    return this.whole.msUntilStill?.(outer) ?? 0;
  }

  spell(page: string): string {
    return this.whole.spell?.(this.folder.prefix + page).slice(this.folder.prefix.length) ?? page;
  }

  unreadableFolders(): readonly string[] {
    return (this.whole.unreadableFolders?.() ?? []).flatMap((outer) =>
      outer === '' || this.folder.prefix.startsWith(`${outer}/`) ? '' : (this.folder.toInner(outer) ?? []),
    );
  }

  async removeEmptyFolder(name: string): Promise<void> {
    await this.whole.removeEmptyFolder?.(this.folder.toOuter(name));
  }

  async list(): Promise<readonly string[]> {
    const outer = await this.whole.list();
    if (outer === this.#listing?.outer) return this.#listing.inner;
    const earlier = this.#listing?.inner;
    // Only new names are looked at on disk. A page that has since become a link out of the folder is refused when read.
    const known = new Set(earlier);
    const names = this.#inside(outer).filter((page) => known.has(page) || this.folder.reaches(page));
    const isSame = names.length === earlier?.length && names.every((page) => known.has(page));
    this.#listing = { outer, inner: isSame ? earlier : names };
    return this.#listing.inner;
  }

  async commit(transactions: readonly Transaction[]): Promise<number[]> {
    const outer = transactions.map(({ changes, request, ...transaction }) => ({
      ...transaction,
      changes: changes.map((change) => this.#outerChange(change)),
      request: request && this.#outerRequest(request),
    }));
    try {
      return await this.whole.commit(outer);
    } catch (error) {
      throw error instanceof PageChanged ? new PageChanged(this.folder.toInner(error.page) ?? error.page) : error;
    }
  }

  watch(listener: Listener): Promise<() => void> {
    // A change of the settings bears on every page, and listeners know it by the name of the settings page.
    return this.whole.watch((pages) =>
      listener([...this.#inside(pages), ...pages.filter((page) => page === settingsPage)]),
    );
  }

  close(): Promise<void> {
    return this.whole.close();
  }

  #inside(pages: readonly string[]): string[] {
    return pages.flatMap((page) => this.folder.toInner(page) ?? []);
  }

  #outerChange({ page, renamedFrom, resources, before, after }: PageChange): PageChange {
    if (page === settingsPage) {
      throw cannotWrite(page, 'it would make a second wiki of this folder. The settings are those of the wiki above');
    }
    return {
      page: this.folder.toOuter(page),
      renamedFrom: renamedFrom && this.folder.toOuter(renamedFrom),
      resources: this.folder.toOuterResources(resources),
      before,
      after,
    };
  }

  #outerRequest(request: KeyedRequest): KeyedRequest {
    return { ...request, key: this.#outerKey(request.key) };
  }

  /** The same request means other pages in another folder, so its key must not find that folder's receipt. */
  #outerKey(key: string): string {
    return hash('sha256', this.folder.prefix + key, 'base64url');
  }
}
