import type { Limits } from '../../limits.js';
import { CurrentSettings } from '../../settings/current-settings.js';
import { type Ignored, nothingIgnored } from '../../settings/ignore-rules.js';
import type { TimeSlice } from '../../time-slice.js';
import { Background } from '../background.js';
import type { SqlReceipts } from '../history/sql-receipts.js';
import type { Listener } from '../listeners.js';
import type { PageHistory, PageStatus, PageStore, StoredPage, Transaction } from '../page-store.js';
import { checkTransactions, unreadableFolder } from '../refusals.js';
import { DiskEdits } from './commit/disk-edits.js';
import { type FinishedCommit, FolderCommitter } from './commit/folder-committer.js';
import { Recovery } from './commit/recovery.js';
import { RecoveryLog } from './commit/recovery-log.js';
import { removeEmptyFolders } from './files/empty-folders.js';
import { explainFileError } from './files/file-errors.js';
import { Folder } from './files/folder.js';
import { statusOfFiles } from './read/file-status.js';
import { folderHistory } from './read/folder-history.js';
import { FolderReader } from './read/folder-reader.js';
import { folderReceipts } from './read/folder-receipts.js';
import { WikiState } from './state/wiki-state.js';
import { EditRecorder } from './watch/edit-recorder.js';
import { FolderFollower } from './watch/folder-follower.js';
import { RevisionReports } from './watch/revision-reports.js';

export interface FolderStoreOptions {
  limits: Limits;
  /** Outside folders that symbolic links may lead to. */
  allowPaths?: readonly string[];
  readOnly?: boolean;
  /** List ignored pages too, as a copy of the whole store must. */
  listsIgnored?: boolean;
  /** Watch the folder and record edits made on disk from the start, as a server does. */
  follow?: boolean;
  /** Takes the faults of background work. */
  onError?: (error: Error) => void;
}

const upkeepEveryMs = 100;
/** How long opening waits for recovery. A longer one continues, and holds up only reads of its own pages. */
const recoveryWaitMs = 5000;
/** How long opening waits for the survey of all pages. In a large wiki, the survey continues in the background. */
const surveyWaitMs = 150;

function waitAtMost(ms: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    work.then(() => resolve(clearTimeout(timer)));
  });
}

/** Puts the parts of the folder store together. docs/architecture.md has a map of them. */
class FolderStore implements PageStore {
  readonly history: PageHistory;
  readonly receipts: SqlReceipts;
  readonly settings: CurrentSettings;
  readonly #options: FolderStoreOptions;
  readonly #background: Background;
  readonly #folder: Folder;
  readonly #state: WikiState;
  readonly #committer: FolderCommitter;
  readonly #reader: FolderReader;
  readonly #follower: FolderFollower;
  readonly #recorder: EditRecorder;
  readonly #reports: RevisionReports;
  #keepingUp = false;

  constructor(dir: string, options: FolderStoreOptions) {
    const { limits, allowPaths = [], readOnly = false } = options;
    const folder = new Folder(dir, allowPaths);
    const background = new Background(options.onError);
    const onError = background.report;
    const state: WikiState = new WikiState(folder, readOnly, (ledger) => recovery.recover(ledger));
    const recovery = new Recovery(folder, state.marker, new RecoveryLog(state.files.pathOf('recovery.log'), onError));
    const onFinished = (commit: FinishedCommit): void => this.#announce(commit);
    const recordMoves = (page: string): Promise<void> => diskEdits.recordRecentMoves(page);
    const committer: FolderCommitter = new FolderCommitter({
      folder,
      state,
      recovery,
      recordMoves,
      onFinished,
      onError,
    });
    const reader = new FolderReader(folder, state, committer, limits.pageBytes, onError);
    const settings = new CurrentSettings((page, known) => reader.read(page, known));
    const ignored = async (): Promise<Ignored> =>
      options.listsIgnored ? nothingIgnored : (await settings.get()).ignored;
    const diskEdits: DiskEdits = new DiskEdits(folder, state, limits.pageBytes, {
      ignored,
      list: () => this.list(),
      unrecorded: () => (this.#keepingUp ? this.#recorder.unrecorded : undefined),
    });
    const onForeignChange = (pages: readonly string[]): void => {
      if (this.#keepingUp && this.#keepsHistory) this.#recorder.add(pages);
    };
    this.#options = options;
    this.#background = background;
    this.#folder = folder;
    this.#state = state;
    this.#committer = committer;
    this.#reader = reader;
    this.#follower = new FolderFollower({ folder, state, reader, background, readOnly, ignored, onForeignChange });
    this.#follower.listeners.add((pages) => settings.notice(pages));
    this.settings = settings;
    this.#recorder = new EditRecorder(state, this.#follower.index, diskEdits);
    this.#reports = new RevisionReports((pages) => this.#follower.changed(pages));
    this.history = folderHistory(state, diskEdits, () => this.#follower.watching, onError);
    this.receipts = folderReceipts(state, readOnly, onError);
  }

  async open(): Promise<void> {
    const { report } = this.#background;
    try {
      if (!this.#options.readOnly) this.#state.files.keepOutOfGit();
    } catch (error) {
      report(explainFileError(error, 'write'));
    }
    await waitAtMost(recoveryWaitMs, this.#reader.awaitForeignWrite().catch(report));
    if (!this.#options.follow) return;
    const surveyed = this.#follow().then(() => this.#recorder.surveyed);
    await waitAtMost(surveyWaitMs, surveyed.catch(report));
  }

  read(page: string, known?: StoredPage): Promise<StoredPage | undefined> {
    return this.#reader.read(page, known);
  }

  isUnchanged(page: string, known: StoredPage): boolean {
    return this.#reader.isUnchanged(page, known);
  }

  areAbsent(pages: readonly string[]): boolean {
    return this.#reader.areAbsent(pages);
  }

  /** Damaged history is no reason to fail here. A write that goes on reports it when it commits. */
  msUntilStill(page: string): Promise<number> {
    return this.#committer.msUntilStill(page).catch(() => 0);
  }

  spell(page: string): string {
    return this.#folder.spelling.of(page);
  }

  statusOf(pages: readonly string[]): Promise<Map<string, PageStatus>> {
    return statusOfFiles(this.#folder, pages);
  }

  unreadableFolders(): readonly string[] {
    return this.#follower.index.unreadableFolders;
  }

  /** The lock keeps a folder from going while another write is about to put a page in it. */
  removeEmptyFolder(name: string): Promise<void> {
    return this.#state.withWriteLock(() => removeEmptyFolders(this.#folder, name));
  }

  list(): Promise<readonly string[]> {
    return this.#follower.list();
  }

  async commit(transactions: readonly Transaction[]): Promise<number[]> {
    checkTransactions(transactions, this.#options.limits);
    return transactions.length === 0 ? [] : this.#committer.commit(transactions);
  }

  async watch(listener: Listener): Promise<() => void> {
    await this.#follow();
    return this.#follower.listeners.add(listener);
  }

  async close(): Promise<void> {
    await this.receipts.idle();
    await this.#background.stop();
    await this.#state.close();
    await this.#follower.close();
  }

  /** A script that only reads and watches leaves `.tbitems` alone. */
  get #keepsHistory(): boolean {
    return this.#options.follow === true || this.#state.inUse;
  }

  async #follow(): Promise<void> {
    await this.#follower.start();
    if (this.#keepingUp) return;
    this.#keepingUp = true;
    this.#background.repeat(0, (timeSlice) =>
      this.#keepUp(timeSlice).catch((error) => Promise.reject(explainFileError(error, 'read'))),
    );
  }

  /** One round of the background work of a store that is watched. It answers with the pause before the next. */
  async #keepUp(timeSlice: TimeSlice): Promise<number> {
    this.#folder.checkNotRedirected();
    for (const name of this.unreadableFolders()) this.#background.report(unreadableFolder(name));
    await this.#reader.awaitForeignWrite();
    await this.#follower.applyIgnored();
    if (!this.#keepsHistory) return upkeepEveryMs;
    const more = await this.#recorder.step(timeSlice);
    const ledger = await this.#state.readableLedger();
    if (ledger) this.#reports.reportUpTo(ledger, ledger.state().last);
    if (more) await timeSlice.yield();
    return more ? 0 : upkeepEveryMs;
  }

  /** Tells listeners of this store's own commit, after any earlier revisions that other processes made. */
  #announce({ ledger, firstRev, lastRev, steps }: FinishedCommit): void {
    this.#follower.wrote(steps);
    if (this.#keepingUp) this.#reports.reportUpTo(ledger, firstRev - 1);
    this.#reports.skipTo(ledger, lastRev);
  }
}

/** Opens a folder of pages. It creates nothing there until something is written or followed. */
export async function openFolderStore(dir: string, options: FolderStoreOptions): Promise<PageStore> {
  const store = new FolderStore(dir, options);
  await store.open();
  return store;
}
