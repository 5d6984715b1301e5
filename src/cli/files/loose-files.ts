import fs from 'node:fs';
import path from 'node:path';
import { quote, WikiError } from '../../errors.js';
import { unmarkDotFiles } from '../../formats/core/dot-files.js';
import { CurrentSettings } from '../../settings/current-settings.js';
import { IgnoreRules } from '../../settings/ignore-rules.js';
import { settingsPage } from '../../settings/wiki-settings.js';
import { Stillness } from '../../store/folder/commit/stillness.js';
import { explainFileError, unlessMissing } from '../../store/folder/files/file-errors.js';
import { type FileLocation, Folder } from '../../store/folder/files/folder.js';
import { readPageFile } from '../../store/folder/files/page-file.js';
import type { FolderStoreOptions } from '../../store/folder/folder-store.js';
import { Listeners } from '../../store/listeners.js';
import { netChanges } from '../../store/net-changes.js';
import type { PageHistory, PageStore, Receipts, StoredPage, Transaction } from '../../store/page-store.js';
import { cannotWrite, checkTransactions, openedReadOnly } from '../../store/refusals.js';
import { TimeSlice } from '../../time-slice.js';
import { findWiki } from './find-wiki.js';

const howToStartWiki = 'To make a folder a wiki, put a tbitems.yaml in it, which may be empty.';

function refuseHistory(): never {
  throw new WikiError(
    'bad_request',
    `This needs history, which dot files and files outside a wiki lack. ${howToStartWiki}`,
  );
}

/**
 * The files of a folder that is no wiki, for the command alone. It has no history and no settings, and leaves nothing
 * behind. The user has named the files, so dot files are read and symbolic links are followed wherever they lead.
 */
export class LooseFiles implements PageStore {
  /** Whatever is asked of history is refused. */
  readonly history = new Proxy({} as PageHistory, { get: () => refuseHistory });
  readonly receipts: Receipts = { areKept: false, find: async () => undefined, keepAnswer: () => {} };
  readonly settings = new CurrentSettings(async () => undefined);
  readonly #stillness = new Stillness();
  readonly #listeners: Listeners;
  readonly #unreadableFolders: string[] = [];
  #names: Promise<readonly string[]> | undefined;

  /** @param depth how many levels of files `list` takes in */
  constructor(
    private readonly root: string,
    private readonly options: FolderStoreOptions,
    private readonly depth: number,
  ) {
    this.#listeners = new Listeners((error) => options.onError?.(error as Error));
  }

  async read(page: string, known?: StoredPage): Promise<StoredPage | undefined> {
    const file = await readPageFile(this.#locate(page), this.options.limits.pageBytes);
    return file && known?.bytes.equals(file.bytes) ? known : file;
  }

  async msUntilStill(page: string): Promise<number> {
    if (page === settingsPage) return 0;
    const location = this.#locate(page);
    // A rename sets a file's change time past its modification time, and shows that the file is complete. While a file
    // is being written, the two times are equal.
    const wasRenamed = location.stats && location.stats.ctimeMs > location.stats.mtimeMs;
    return wasRenamed ? 0 : this.#stillness.remainingMs(location);
  }

  unreadableFolders(): readonly string[] {
    return this.#unreadableFolders;
  }

  list(): Promise<readonly string[]> {
    this.#names ??= this.#walk();
    return this.#names;
  }

  /** There are no revisions, so each transaction is answered with 0. */
  async commit(transactions: readonly Transaction[]): Promise<number[]> {
    if (this.options.readOnly) throw openedReadOnly();
    checkTransactions(transactions, this.options.limits);
    const changes = netChanges(transactions);
    if (changes.length > 1) {
      const cause = `This would change ${changes.length} files, and only a wiki can change several all or nothing.`;
      throw new WikiError('bad_request', `${cause} ${howToStartWiki}`);
    }
    const { replaceLooseFile } = await import('./replace-file.js');
    for (const change of changes) {
      const { page } = change;
      try {
        this.#requireOutsideWikis(page, change.after ? 'file' : 'entry');
        await replaceLooseFile(() => this.#locate(page), change);
      } catch (error) {
        throw explainFileError(error, 'write', page);
      }
      this.#names = undefined;
      this.#listeners.notify([page]);
    }
    return transactions.map(() => 0);
  }

  /**
   * Reports only this command's own changes. That is enough, since the one long command, `tbitems watch`, is refused
   * outside a wiki.
   */
  async watch(listener: (pages: readonly string[]) => void): Promise<() => void> {
    return this.#listeners.add(listener);
  }

  async close(): Promise<void> {}

  #locate(page: string): FileLocation {
    const entry = path.join(this.root, unmarkDotFiles(page));
    try {
      const target = unlessMissing(() => fs.statSync(entry));
      if (target && !target.isFile() && !target.isDirectory()) {
        const detail = `${quote(page)} is a pipe, a socket or a device. Save its text in a file first.`;
        throw new WikiError('bad_request', detail, { resource: page });
      }
      const file = target ? fs.realpathSync.native(entry) : entry;
      return { page, entry, file, stats: unlessMissing(() => fs.lstatSync(file)), roundabout: false };
    } catch (error) {
      throw explainFileError(error, 'read', page);
    }
  }

  /** A glob or a table can lead from here into a wiki, whose pages are written only under its lock. */
  #requireOutsideWikis(page: string, part: 'file' | 'entry'): void {
    const target = this.#locate(page)[part];
    const folder = unlessMissing(() => fs.realpathSync.native(path.dirname(target)));
    const wiki = folder === undefined || path.basename(target).startsWith('.') ? undefined : findWiki(folder);
    if (wiki !== undefined) throw cannotWrite(page, `it is a page of the wiki ${wiki}. Name it by its own path`);
  }

  async #walk(): Promise<readonly string[]> {
    const { walk } = await import('../../store/folder/read/walk.js');
    const { defaults } = IgnoreRules;
    const ignored = {
      key: defaults.key,
      hasPage: (name: string) => defaults.hasPage(name),
      hasFolder: (name: string) => name !== '' && (name.split('/').length >= this.depth || defaults.hasFolder(name)),
    };
    const names: string[] = [];
    const folder = new Folder(this.root, [path.parse(this.root).root]);
    const visitor = {
      file: (name: string) => void names.push(name),
      link: (name: string) => void (folder.tryLocate(name)?.stats?.isFile() && names.push(name)),
      unreadable: (name: string) => void this.#unreadableFolders.push(name),
    };
    await walk(folder, '', ignored, visitor, new TimeSlice());
    return names.sort();
  }
}
