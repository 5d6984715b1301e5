import { Pace } from '../../pace.js';
import { Contention } from '../contention.js';
import { type NetChange, netChanges } from '../net-changes.js';
import { PageChanged, type Transaction } from '../page-store.js';
import { sameBytes } from '../snapshot.js';
import { renameAll, writeSpares } from './apply.js';
import { recordSightings, type Sighting } from './disk-edits.js';
import { flushFolder } from './durable.js';
import { explain } from './faults.js';
import type { Folder, Place } from './folder.js';
import type { Ledger } from './ledger.js';
import { readPageFile } from './page-file.js';
import { checkDeletedLinks, makePlan, type Plan, storedPlanOf } from './plan.js';
import { flushFolders, removeFiles, undo } from './recovery.js';
import type { State } from './state.js';
import type { Step } from './step.js';

export interface FinishedWrite {
  readonly ledger: Ledger;
  readonly firstRev: number;
  readonly lastRev: number;
  readonly steps: readonly Step[];
}

/**
 * Commits transactions in three stages, each flushed to the disk before the next:
 * 1. the marker, the new bytes in spare files, and the journal;
 * 2. the renames;
 * 3. the note in the database that the write is finished.
 */
export class Writer {
  readonly #folder: Folder;
  readonly #state: State;
  readonly #onError: (error: unknown) => void;
  readonly #onFinished: (write: FinishedWrite) => void;
  readonly #contention = new Contention();
  /** The steps of the write under way, by target. None are left once it is finished. */
  #underWay: Map<string, Step> | undefined;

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
  stepOn({ entry, file }: Place): Step | undefined {
    return this.#underWay?.get(entry) ?? this.#underWay?.get(file);
  }

  commit(transactions: readonly Transaction[]): Promise<number[]> {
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

  /** Where a write builds on something other than history's head, that is an edit made on disk, or it is stale. */
  async #catchUp(ledger: Ledger, changes: readonly NetChange[], plan: Plan): Promise<void> {
    // The pages that are written are read just before their renames, so they need no reading here.
    const written = new Set(plan.steps.map(({ page }) => page));
    const sightings: Sighting[] = [];
    const pace = new Pace();
    for (const { page, before } of changes) {
      if (pace.due) await pace.rest();
      const recorded = sameBytes(ledger.head(page)?.bytes, before);
      if (recorded && written.has(page)) continue;
      const place = this.#folder.locate(page);
      const found = place.stats?.size === before?.length && (await readPageFile(place, Number.POSITIVE_INFINITY));
      if (found === false || !sameBytes(found?.bytes, before)) throw new PageChanged(page);
      if (!recorded) sightings.push({ page, bytes: before, stats: place.stats, stamp: undefined });
    }
    if (sightings.length > 0) recordSightings(ledger, sightings);
  }

  async #write(ledger: Ledger, plan: Plan, transactions: readonly Transaction[]): Promise<number[]> {
    let revisions: number[] = [];
    // Journaled only once the spare files exist, so that to recovery a missing one means a rename that was made.
    const journal = async (): Promise<void> => {
      revisions = ledger.atomically(() => ledger.journal(transactions, 'write'));
      await ledger.flush();
    };
    ledger.setPlan(JSON.stringify(storedPlanOf(this.#folder, plan)));
    try {
      this.#state.marker.raise(plan.steps.map(({ target }) => target));
      await writeSpares(plan, [() => flushFolder(this.#state.dir), journal]);
      await renameAll(this.#folder, plan);
      await flushFolders(plan);
      ledger.atomically(() => ledger.finish());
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

  async #tidy(ledger: Ledger, { steps }: Plan): Promise<void> {
    await ledger.flush();
    await removeFiles(steps.filter(({ after }) => !after).map(({ spare }) => spare));
    this.#state.marker.lower();
  }
}
