import { setTimeout as sleep } from 'node:timers/promises';
import { TimeSlice } from '../../../time-slice.js';
import { Contention } from '../../contention.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import { type NetChange, netChanges } from '../../net-changes.js';
import { PageChanged, type Transaction } from '../../page-store.js';
import { keepsChanging, longestWaitForStillMs } from '../../refusals.js';
import { flushFolder } from '../files/durable.js';
import { explain } from '../files/file-errors.js';
import type { FileLocation, Folder } from '../files/folder.js';
import { readPageFile } from '../files/page-file.js';
import type { Ledger } from '../state/ledger.js';
import type { State } from '../state/state.js';
import { type CommitPlan, checkDeletedLinks, makePlan, storedPlanOf } from './commit-plan.js';
import type { CommitStep } from './commit-step.js';
import { recordSightings, type Sighting } from './disk-edits.js';
import { flushFolders, removeFiles, undo } from './recovery.js';
import { renameAll, writeSpares } from './replace-files.js';
import { isFromWrite, Stillness } from './stillness.js';

export interface FinishedWrite {
  readonly ledger: Ledger;
  readonly firstRev: number;
  readonly lastRev: number;
  readonly steps: readonly CommitStep[];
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

/**
 * Commits transactions in three stages, each flushed to the disk before the next:
 * 1. the marker, the new bytes in spare files, and the journal;
 * 2. the renames;
 * 3. the note in the database that the write is finished.
 */
export class FolderCommitter {
  readonly #folder: Folder;
  readonly #state: State;
  readonly #onError: (error: unknown) => void;
  readonly #onFinished: (write: FinishedWrite) => void;
  readonly #contention = new Contention();
  readonly #stillness = new Stillness();
  /** The steps of the write under way, by target. None are left once it is finished. */
  #underWay: Map<string, CommitStep> | undefined;

  constructor(
    folder: Folder,
    state: State,
    onError: (error: unknown) => void,
    onFinished: (write: FinishedWrite) => void,
  ) {
    this.#folder = folder;
    this.#state = state;
    this.#onError = onError;
    this.#onFinished = onFinished;
  }

  /** Whether the marker, if it is up, is this writer's. */
  get busy(): boolean {
    return this.#underWay !== undefined;
  }

  /** The step on a place that may yet be undone. */
  stepOn({ entry, file }: FileLocation): CommitStep | undefined {
    return this.#underWay?.get(entry) ?? this.#underWay?.get(file);
  }

  /** See `PageStore.msUntilStill`. It takes no lock, so it is an estimate, and `commit` checks again. */
  async msUntilStill(page: string): Promise<number> {
    const place = this.#folder.reach(page);
    const remainingMs = place ? this.#stillness.remainingMs(place) : 0;
    if (!place || remainingMs === 0) return 0;
    const ledger = await this.#state.peek();
    const isComplete = place.stats?.isFile()
      ? isFromWrite(place.stats, ledger?.writeTime(page)) && ledger?.head(page)?.bytes?.length === place.stats.size
      : ledger?.stamp(page) === undefined;
    // Under a marker, another process is writing the page, and history is ahead of the file.
    return isComplete || this.#state.marker.covers(place) ? 0 : remainingMs;
  }

  async commit(transactions: readonly Transaction[]): Promise<number[]> {
    const deadline = performance.now() + longestWaitForStillMs;
    for (;;) {
      this.#folder.checkNotRedirected();
      try {
        return await this.#commitUnderLock(transactions);
      } catch (error) {
        if (!(error instanceof NotStill)) throw error;
        if (performance.now() > deadline) throw keepsChanging(error.page);
        await sleep(error.remainingMs);
      }
    }
  }

  #commitUnderLock(transactions: readonly Transaction[]): Promise<number[]> {
    return this.#state.exclusive(async (ledger) => {
      this.#state.reserve(0);
      try {
        const revisions = await this.#commit(ledger, transactions);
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

  async #commit(ledger: Ledger, transactions: readonly Transaction[]): Promise<number[]> {
    const changes = netChanges(transactions);
    const plan = await makePlan(this.#folder, changes);
    checkDeletedLinks(plan, transactions);
    await this.#catchUp(ledger, changes, plan);
    this.#underWay = new Map(plan.steps.map((step) => [step.target, step]));
    const revisions = await this.#write(ledger, plan, transactions);
    this.#underWay.clear();
    // The pages are durable by now, so a fault from here on is not the write's failure.
    const finished = { ledger, firstRev: revisions[0] ?? 0, lastRev: revisions.at(-1) ?? 0, steps: plan.steps };
    const announce = async (): Promise<void> => this.#onFinished(finished);
    const lastTasks = [this.#tidy(ledger, plan), announce()];
    await Promise.all(lastTasks.map((task) => task.catch((error) => this.#onError(explain(error, 'write')))));
    return revisions;
  }

  /**
   * Where a write builds on something other than history's head, that is an edit made on disk, or the write is stale.
   * @throws PageChanged, NotStill
   */
  async #catchUp(ledger: Ledger, changes: readonly NetChange[], plan: CommitPlan): Promise<void> {
    // The pages that are written are read just before their renames, so they need no reading here.
    const written = new Map(plan.steps.map(({ page, place }) => [page, place]));
    let notStill: NotStill | undefined;
    const sightings: Sighting[] = [];
    const timeSlice = new TimeSlice();
    for (const { page, before } of changes) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      const recorded = sameBytes(ledger.head(page)?.bytes, before);
      const place = written.get(page) ?? this.#folder.locate(page);
      const remainingMs = before || !recorded ? this.#stillness.remainingMs(place) : 0;
      if (
        remainingMs > (notStill?.remainingMs ?? 0) &&
        !(recorded && isFromWrite(place.stats, ledger.writeTime(page)))
      ) {
        notStill = new NotStill(page, remainingMs);
      }
      if (recorded && written.has(page)) continue;
      const found = place.stats?.size === before?.length && (await readPageFile(place, Number.POSITIVE_INFINITY));
      if (found === false || !sameBytes(found?.bytes, before)) throw new PageChanged(page);
      if (!recorded) sightings.push({ page, bytes: before, stats: place.stats, stamp: undefined });
    }
    if (notStill) throw notStill;
    if (sightings.length > 0) await recordSightings(ledger, sightings);
  }

  async #write(ledger: Ledger, plan: CommitPlan, transactions: readonly Transaction[]): Promise<number[]> {
    let revisions: number[] = [];
    // Journaled only once the spare files exist, so that to recovery a missing one means a rename that was made.
    const journal = async (): Promise<void> => {
      revisions = await ledger.atomically(() => ledger.journal(transactions, 'write'));
      await ledger.flush();
    };
    await this.#begin(ledger, plan);
    try {
      await writeSpares(plan, [() => flushFolder(this.#state.files.path), journal]);
      this.#folder.checkNotRedirected();
      await renameAll(this.#folder, plan);
      await flushFolders(plan);
      await ledger.atomically(() => ledger.finish());
      return revisions;
    } catch (error) {
      this.#state.refusedPlanId = plan.id;
      // If this fails too, the journal stays, and the next reader or writer of these pages tries again.
      await undo(this.#folder, ledger, plan)
        .then(() => this.#state.marker.lower())
        .catch((second) => this.#onError(explain(second, 'write')));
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

  async #tidy(ledger: Ledger, { steps }: CommitPlan): Promise<void> {
    await ledger.flush();
    await removeFiles(steps.filter(({ after }) => !after).map(({ spare }) => spare));
    this.#state.marker.lower();
  }
}
