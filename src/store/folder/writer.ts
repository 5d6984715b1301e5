import fs from 'node:fs';
import { type NetChange, netChanges } from '../net-changes.js';
import { Pace } from '../pace.js';
import { PageChanged, type Transaction } from '../page-store.js';
import { cannotWrite } from '../refusals.js';
import { sameBytes } from '../snapshot.js';
import { recordSightings, type Sighting } from './disk-edits.js';
import { flushFolder, inParallel, writeFlushed } from './durable.js';
import { explain } from './faults.js';
import type { Folder, Place } from './folder.js';
import type { Ledger } from './ledger.js';
import { readPageFile } from './page-file.js';
import { makePlan, type Plan, storedPlanOf } from './plan.js';
import { flushFolders, removeSpares, undo } from './recovery.js';
import type { State } from './state.js';
import { confirm, type Step } from './step.js';

export interface FinishedWrite {
  readonly ledger: Ledger;
  readonly firstRev: number;
  readonly lastRev: number;
  readonly steps: readonly Step[];
}

/**
 * Commits transactions in three stages, each flushed to the disk before the next:
 * 1. the journal, the marker, and the new bytes in spare files;
 * 2. the renames;
 * 3. the note in the database that the write is finished.
 */
export class Writer {
  readonly #folder: Folder;
  readonly #state: State;
  readonly #onError: (error: unknown) => void;
  readonly #onFinished: (write: FinishedWrite) => void;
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
      const changes = netChanges(transactions);
      const plan = await makePlan(this.#folder, changes);
      checkDeletedLinks(plan, transactions);
      await this.#catchUp(ledger, changes, plan);
      this.#underWay = new Map(plan.steps.map((step) => [step.target, step]));
      try {
        const revisions = await this.#write(ledger, plan, transactions);
        this.#underWay.clear();
        // The pages are durable by now, so a fault from here on is not the write's failure.
        const tidied = this.#tidy(ledger, plan).catch((error) => this.#onError(explain(error, 'write')));
        try {
          this.#onFinished({ ledger, firstRev: revisions[0] ?? 0, lastRev: revisions.at(-1) ?? 0, steps: plan.steps });
        } catch (error) {
          this.#onError(error);
        }
        await tidied;
        return revisions;
      } finally {
        this.#underWay = undefined;
      }
    });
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
    const revisions = ledger.atomically(() => {
      ledger.setPlan(JSON.stringify(storedPlanOf(this.#folder, plan)));
      return ledger.journal(transactions, 'write');
    });
    try {
      await this.#prepare(ledger, plan);
      await this.#rename(plan);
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

  async #prepare(ledger: Ledger, { steps, newFolders }: Plan): Promise<void> {
    this.#state.marker.raise(steps.map(({ target }) => target));
    for (const made of newFolders) fs.mkdirSync(made, { recursive: true });
    const writeSpare = async ({ page, place, spare, after }: Step): Promise<void> => {
      if (after)
        await writeFlushed(spare, after, place.stats).catch((error) => Promise.reject(explain(error, 'write', page)));
    };
    await inParallel([
      () => ledger.flush(),
      () => flushFolder(this.#state.dir),
      ...steps.map((step) => () => writeSpare(step)),
    ]);
  }

  async #rename({ steps }: Plan): Promise<void> {
    const pace = new Pace();
    const confirmed: [Step, stillHolds: () => boolean][] = [];
    for (const step of steps) {
      const stillHolds = await confirm(this.#folder, step, step.before);
      if (!stillHolds) throw new PageChanged(step.page);
      confirmed.push([step, stillHolds]);
      if (pace.due) await pace.rest();
    }
    const touched = new Set<string>();
    for (const [{ page, place, target, spare, after }, stillHolds] of confirmed) {
      if (pace.due) await pace.rest();
      // Deleting a link loses nothing, and its file may just have been changed by this same write.
      if (!(touched.has(place.file) || stillHolds())) throw new PageChanged(page);
      try {
        if (after) fs.renameSync(spare, target);
        else fs.renameSync(target, spare);
      } catch (error) {
        throw explain(error, 'write', page);
      }
      touched.add(target);
    }
  }

  async #tidy(ledger: Ledger, { steps }: Plan): Promise<void> {
    await ledger.flush();
    await removeSpares(steps.filter(({ after }) => !after));
    this.#state.marker.lower();
  }
}

/** Deleting a link and making the page anew is not the same as writing through the link, which their sum would be. */
function checkDeletedLinks({ steps }: Plan, transactions: readonly Transaction[]): void {
  const links = new Set(steps.filter(({ place, target }) => target !== place.entry).map(({ page }) => page));
  if (links.size === 0) return;
  const deleted = transactions.flatMap(({ changes }) => changes).find(({ page, after }) => !after && links.has(page));
  if (deleted)
    throw cannotWrite(deleted.page, 'it is a link that is being deleted. Make the page in a write of its own');
}
