import { isPageName } from '../../page-name.js';
import { stateDamaged } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import type { Ledger } from '../state/ledger.js';
import type { WriteMarker } from '../state/write-marker.js';
import type { CommitPlan, StoredPlan } from './commit-plan.js';
import { compareFile, isTempFileName, targetsOf } from './commit-step.js';
import type { RecoveryLog } from './recovery-log.js';
import { clearUp, exists, flushFolders, undo } from './undo.js';

function parsePlan(text: string): StoredPlan {
  try {
    const plan: StoredPlan = JSON.parse(text);
    const names = [...plan.steps.map(({ page }) => page), ...plan.newFolders];
    if (isTempFileName(`.tbitems-${plan.id}-0.tmp`) && names.every(isPageName)) return plan;
  } catch {
    // A plan that does not parse is refused below, like one that names a file which no write could touch.
  }
  throw stateDamaged('its journal cannot be read');
}

function loadPlan(folder: Folder, ledger: Ledger, { id, steps, newFolders }: StoredPlan): CommitPlan {
  const { last, journaled } = ledger.state();
  return {
    id,
    steps: steps.flatMap(({ page, removes }, index) => {
      // A user who cannot see a page must leave the write to one who can, and `locate` throws the reason.
      const location = folder.isOutOfSight(page) ? folder.locate(page) : folder.tryLocate(page);
      if (!location) return [];
      const [before, after] = journaled > last ? [ledger.bytesAt(page, last), ledger.bytesAt(page, journaled)] : [];
      return { page, before, after, location, ...targetsOf(location, removes, id, index) };
    }),
    newFolders: newFolders.flatMap((name) => folder.tryLocate(name)?.entry ?? []),
  };
}

/** Whether every rename was made, though some of the pages may have been edited since. */
async function reachedEveryPage(folder: Folder, { steps }: CommitPlan): Promise<boolean> {
  let someFileIsAsWritten = false;
  for (const step of steps) {
    const awaitsRename = step.after !== undefined && exists(step.tempFile);
    if (awaitsRename || (await compareFile(folder, step, step.before))) return false;
    someFileIsAsWritten ||= (await compareFile(folder, step, step.after)) !== undefined;
  }
  return someFileIsAsWritten;
}

/** Ends writes that did not finish, whether they failed in this process or another process died during them. */
export class Recovery {
  readonly #folder: Folder;
  readonly #marker: WriteMarker;
  readonly #log: RecoveryLog;
  /** The plan of a write that this process reported as failed. It must not be finished after all. */
  #failedPlanId: string | undefined;

  constructor(folder: Folder, marker: WriteMarker, log: RecoveryLog) {
    this.#folder = folder;
    this.#marker = marker;
    this.#log = log;
  }

  /** Takes back a write of this process. If that fails too, the marker stays up, and `recover` tries again. */
  async undoFailedWrite(ledger: Ledger, plan: CommitPlan): Promise<void> {
    this.#failedPlanId = plan.id;
    await undo(this.#folder, ledger, plan);
    this.#marker.lower();
  }

  /**
   * Ends a write that was cut short: finishes it if it reached every page, and otherwise undoes it. The database alone
   * is no proof of such a write, since a backup may have caught one that then went on to be acknowledged. So pages are
   * touched only if the marker that the write raised is still there.
   */
  async recover(ledger: Ledger): Promise<void> {
    const text = ledger.plan();
    if (text !== undefined) await this.#endWrite(ledger, parsePlan(text));
    this.#marker.lower();
  }

  async #endWrite(ledger: Ledger, stored: StoredPlan): Promise<void> {
    const { last, journaled } = ledger.state();
    const isUnfinished = journaled > last;
    const write = { began: ledger.journalTime(), pages: stored.steps.map(({ page }) => page) };

    if (!this.#marker.wasRaisedBy(stored.marker, write.began)) {
      if (!isUnfinished) return;
      this.#log.add({ outcome: 'forgotten', ...write });
      ledger.forgetHeads();
      await ledger.atomically(() => ledger.discard());
      return ledger.flush();
    }

    const plan = loadPlan(this.#folder, ledger, stored);
    if (!isUnfinished) return clearUp(plan);
    if (plan.id === this.#failedPlanId || !(await reachedEveryPage(this.#folder, plan))) {
      await undo(this.#folder, ledger, plan);
      return this.#log.add({ outcome: 'undone', ...write });
    }
    await flushFolders(plan);
    await ledger.atomically(() => ledger.finish());
    await ledger.flush();
    this.#log.add({ outcome: 'finished', ...write });
    await clearUp(plan);
  }
}
