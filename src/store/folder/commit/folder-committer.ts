import { setTimeout as sleep } from 'node:timers/promises';
import { TimeSlice } from '../../../time-slice.js';
import { Contention } from '../../contention.js';
import { keyInUse } from '../../history/sql-receipts.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import { type NetChange, netChanges } from '../../net-changes.js';
import { PageChanged, type Transaction } from '../../page-store.js';
import { keepsChanging, longestWaitForStillMs } from '../../refusals.js';
import { flushFolder } from '../files/durable.js';
import { explainFileError } from '../files/file-errors.js';
import type { FileLocation, Folder } from '../files/folder.js';
import { fileHolds } from '../files/page-file.js';
import type { Ledger } from '../state/ledger.js';
import type { WikiState } from '../state/wiki-state.js';
import { type CommitPlan, checkDeletedLinks, makePlan, storedPlanOf } from './commit-plan.js';
import type { CommitStep } from './commit-step.js';
import { type ObservedPage, recordObservedPages } from './disk-edits.js';
import type { Recovery } from './recovery.js';
import { renameAll, writeTempFiles } from './replace-files.js';
import { isFromWrite, Stillness } from './stillness.js';
import { flushFolders, removeFiles } from './undo.js';

export interface FinishedCommit {
  readonly ledger: Ledger;
  readonly firstRev: number;
  readonly lastRev: number;
  readonly steps: readonly CommitStep[];
}

export interface CommitterOptions {
  readonly folder: Folder;
  readonly state: WikiState;
  readonly recovery: Recovery;
  /** Records the moves on disk that may have brought a page. It is called without the write lock. */
  readonly recordMoves: (page: string) => Promise<void>;
  readonly onFinished: (commit: FinishedCommit) => void;
  /** Takes the errors that come too late to fail the write. */
  readonly onError: (error: unknown) => void;
}

/** Thrown, before anything is stored, for a page that another program may be in the middle of saving. */
class NotStill extends Error {
  constructor(
    readonly page: string,
    readonly remainingMs: number,
  ) {
    super(`${page} has only just changed`);
  }
}

/** Thrown, before anything is stored, for a file that history does not know. It may be another page that was moved. */
class NewToHistory extends Error {
  constructor(readonly page: string) {
    super(`${page} is not in history`);
  }
}

/**
 * Commits transactions in three stages, each flushed to the disk before the next:
 * 1. the marker, the new bytes in temporary files, and the journal;
 * 2. the renames;
 * 3. the note in the database that the write is finished.
 */
export class FolderCommitter {
  readonly #folder: Folder;
  readonly #state: WikiState;
  readonly #options: CommitterOptions;
  readonly #contention = new Contention();
  readonly #stillness = new Stillness();
  /** The steps of the write under way, by target. The map is emptied once the write can no longer be undone. */
  #underWay: Map<string, CommitStep> | undefined;

  constructor(options: CommitterOptions) {
    this.#folder = options.folder;
    this.#state = options.state;
    this.#options = options;
  }

  /** Whether this process is writing. If so, a marker that is up is its own. */
  get isWriting(): boolean {
    return this.#underWay !== undefined;
  }

  /** The step of the write under way that changes a file, for as long as it may still be undone. */
  stepOn({ entry, file }: FileLocation): CommitStep | undefined {
    return this.#underWay?.get(entry) ?? this.#underWay?.get(file);
  }

  /** See `PageStore.msUntilStill`. It takes no lock, so it is an estimate, and `commit` checks again. */
  async msUntilStill(page: string): Promise<number> {
    const location = this.#folder.tryLocate(page);
    const remainingMs = location ? this.#stillness.remainingMs(location) : 0;
    if (!location || remainingMs === 0) return 0;
    const ledger = await this.#state.readableLedger();
    const { stats } = location;
    const head = stats?.isFile() ? ledger?.head(page) : undefined;
    const isKnownToBeWhole = stats?.isFile()
      ? isFromWrite(stats, head?.writeTime) && head?.bytes?.length === stats.size
      : ledger?.stamp(page) === undefined;
    // Under a marker, another process is writing the page, and history is ahead of the file.
    return isKnownToBeWhole || this.#state.marker.covers(location) ? 0 : remainingMs;
  }

  async commit(transactions: readonly Transaction[]): Promise<number[]> {
    const deadline = performance.now() + longestWaitForStillMs;
    let mayHaveMoved = true;
    for (;;) {
      this.#folder.checkNotRedirected();
      try {
        return await this.#commitUnderLock(transactions, mayHaveMoved);
      } catch (error) {
        if (error instanceof NewToHistory) {
          await this.#options.recordMoves(error.page);
          mayHaveMoved = false;
          continue;
        }
        if (!(error instanceof NotStill)) throw error;
        if (performance.now() > deadline) throw keepsChanging(error.page);
        await sleep(error.remainingMs);
      }
    }
  }

  #commitUnderLock(transactions: readonly Transaction[], mayHaveMoved: boolean): Promise<number[]> {
    return this.#state.withWriteLock(async (ledger) => {
      this.#state.reserve(0);
      try {
        const revisions = await this.#commit(ledger, transactions, mayHaveMoved);
        this.#contention.won();
        return revisions;
      } catch (error) {
        if (error instanceof PageChanged) this.#state.reserve(this.#contention.lost());
        throw error;
      } finally {
        this.#underWay = undefined;
      }
    });
  }

  async #commit(ledger: Ledger, transactions: readonly Transaction[], mayHaveMoved: boolean): Promise<number[]> {
    if (transactions.some(({ request }) => request && ledger.hasReceipt(request.key))) throw keyInUse();
    const changes = netChanges(transactions);
    const plan = await makePlan(this.#folder, changes);
    checkDeletedLinks(plan, transactions);
    const { editedOnDisk, costs } = await this.#checkBases(ledger, changes, plan);
    const unknown = mayHaveMoved && editedOnDisk.find(({ page }) => ledger.stamp(page) === undefined);
    if (unknown) throw new NewToHistory(unknown.page);
    if (editedOnDisk.length > 0) await recordObservedPages(ledger, editedOnDisk);
    this.#underWay = new Map(plan.steps.map((step) => [step.target, step]));
    const revisions = await this.#write(ledger, plan, transactions, costs);
    this.#underWay.clear();

    // The pages are durable by now, so an error from here on does not fail the write.
    const report = (error: unknown): void => this.#options.onError(explainFileError(error, 'write'));
    const tidying = this.#tidy(ledger, plan).catch(report);
    try {
      const { steps } = plan;
      this.#options.onFinished({ ledger, firstRev: revisions[0] ?? 0, lastRev: revisions.at(-1) ?? 0, steps });
    } catch (error) {
      report(error);
    }
    await tidying;
    return revisions;
  }

  /**
   * Checks the texts that the changes build on. Where one is not the page's newest in history, either the file was
   * edited on disk, or the change is stale. It answers with the edits on disk, which must be recorded first, and with
   * the cost of each other page's head.
   * @throws PageChanged, NotStill
   */
  async #checkBases(
    ledger: Ledger,
    changes: readonly NetChange[],
    plan: CommitPlan,
  ): Promise<{ editedOnDisk: ObservedPage[]; costs: Map<string, number> }> {
    const planned = new Map(plan.steps.map(({ page, location }) => [page, location]));
    const editedOnDisk: ObservedPage[] = [];
    const costs = new Map<string, number>();
    let longestWait = { page: '', ms: 0 };
    const timeSlice = new TimeSlice();
    for (const { page, before } of changes) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      const location = planned.get(page) ?? this.#folder.locate(page);
      const head = ledger.head(page);
      const isInHistory = sameBytes(head?.bytes, before);
      if (head && isInHistory) costs.set(page, head.cost);

      const isNewPage = isInHistory && !before;
      const waitMs = isNewPage ? 0 : this.#stillness.remainingMs(location);
      if (waitMs > longestWait.ms && !(isInHistory && isFromWrite(location.stats, head?.writeTime))) {
        longestWait = { page, ms: waitMs };
      }

      // A page that the plan writes is compared just before its rename, so it need not be read here.
      if (isInHistory && planned.has(page)) continue;
      if (!(await fileHolds(location, before))) throw new PageChanged(page);
      if (!isInHistory) editedOnDisk.push({ page, bytes: before, stats: location.stats, stamp: undefined });
    }
    if (longestWait.ms > 0) throw new NotStill(longestWait.page, longestWait.ms);
    return { editedOnDisk, costs };
  }

  async #write(
    ledger: Ledger,
    plan: CommitPlan,
    transactions: readonly Transaction[],
    costs: ReadonlyMap<string, number>,
  ): Promise<number[]> {
    let revisions: number[] = [];
    // The journal is written only once every temporary file exists. Recovery can then take a missing temporary file
    // for a rename that was made.
    const journal = async (): Promise<void> => {
      revisions = await ledger.journalAtomically(transactions, costs);
      await ledger.flush();
    };
    await this.#begin(ledger, plan);
    try {
      await writeTempFiles(plan, [() => flushFolder(this.#state.files.path), journal]);
      this.#folder.checkNotRedirected();
      await renameAll(this.#folder, plan);
      await flushFolders(plan);
      await ledger.atomically(() => ledger.finish());
      return revisions;
    } catch (error) {
      await this.#options.recovery
        .undoFailedWrite(ledger, plan)
        .catch((undoError) => this.#options.onError(explainFileError(undoError, 'write')));
      throw error;
    }
  }

  /** Raises the marker, and stores the plan with the marker's identity. Recovery acts only where it finds both. */
  async #begin(ledger: Ledger, plan: CommitPlan): Promise<void> {
    const { marker } = this.#state;
    try {
      const identity = marker.raise(plan.steps.map(({ target }) => target));
      await ledger.atomically(() => ledger.setPlan(JSON.stringify(storedPlanOf(this.#folder, plan, identity))));
    } catch (error) {
      marker.lower();
      throw error;
    }
  }

  /** Flushes the note that the write is finished, and only then removes the deleted pages and the marker. */
  async #tidy(ledger: Ledger, { steps }: CommitPlan): Promise<void> {
    await ledger.flush();
    await removeFiles(steps.filter(({ after }) => !after).map(({ tempFile }) => tempFile));
    this.#state.marker.lower();
  }
}
