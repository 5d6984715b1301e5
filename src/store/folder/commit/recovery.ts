import fs from 'node:fs';
import { TimeSlice } from '../../../time-slice.js';
import { isPageName } from '../../page-name.js';
import { flushFolder, inParallel, retryWhileInUse, writeFlushed } from '../files/durable.js';
import { codeOf, isMissing, stateDamaged, unlessMissing } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import type { Ledger } from '../state/ledger.js';
import type { WriteMarker } from '../state/write-marker.js';
import { type CommitPlan, foldersOf, type StoredPlan } from './commit-plan.js';
import { type CommitStep, confirm, isSpareName, targetsOf } from './commit-step.js';
import type { RecoveryLog } from './recovery-log.js';

export const flushFolders = (plan: CommitPlan): Promise<void> =>
  inParallel(foldersOf(plan).map((folder) => () => flushFolder(folder)));

const remove = (file: string): void => unlessMissing(() => fs.unlinkSync(file));

const exists = (file: string): boolean => unlessMissing(() => fs.lstatSync(file)) !== undefined;

export async function removeFiles(files: readonly string[]): Promise<void> {
  const timeSlice = new TimeSlice();
  for (const file of files) {
    await retryWhileInUse(() => remove(file));
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}

/** Where an undo writes the old bytes. The step's own spare file stays to the end, as the proof that it was not taken. */
const undoSpareOf = ({ spare }: CommitStep): string => spare.replace(/tmp$/, 'undo.tmp');

/** Takes a step back if it was taken and the page is as it left it. Anything else is an edit made since, and stays. */
async function undoStep(folder: Folder, step: CommitStep): Promise<void> {
  const { before, after, target, spare } = step;
  if (!after) {
    if (exists(spare) && !exists(target)) await retryWhileInUse(() => fs.renameSync(spare, target));
    return;
  }
  const stillHolds = !exists(spare) && (await confirm(folder, step, after));
  if (!stillHolds) return;
  remove(undoSpareOf(step));
  if (before) await writeFlushed(undoSpareOf(step), before, fs.lstatSync(target));
  await retryWhileInUse(() => {
    if (!stillHolds()) return;
    if (before) fs.renameSync(undoSpareOf(step), target);
    else remove(target);
  });
}

/** Removes a plan's spare files, and those of its new folders that are empty. */
async function clearUp({ steps, newFolders }: CommitPlan): Promise<void> {
  await removeFiles(steps.flatMap((step) => [step.spare, undoSpareOf(step)]));
  for (const made of newFolders.toReversed()) {
    try {
      fs.rmdirSync(made);
    } catch (error) {
      if (!isMissing(error) && !['ENOTEMPTY', 'EEXIST'].includes(codeOf(error))) throw error;
    }
  }
}

/** Takes back whatever has been done of a plan. It can be cut short and run again. */
export async function undo(folder: Folder, ledger: Ledger, plan: CommitPlan): Promise<void> {
  ledger.forgetHeads();
  const timeSlice = new TimeSlice();
  for (const step of plan.steps.toReversed()) {
    // The steps not taken come first here, and on a full disk emptying their files makes room for the old pages.
    if (step.after) unlessMissing(() => fs.truncateSync(step.spare));
    await undoStep(folder, step);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  await flushFolders(plan);
  await ledger.atomically(() => ledger.discard());
  await ledger.flush();
  await clearUp(plan);
}

function parsePlan(text: string): StoredPlan {
  try {
    const plan: StoredPlan = JSON.parse(text);
    const names = [...plan.steps.map(({ page }) => page), ...plan.newFolders];
    if (isSpareName(`.tbitems-${plan.id}-0.tmp`) && names.every(isPageName)) return plan;
  } catch {
    // Refused below, with the plans that parse but name what no write could.
  }
  throw stateDamaged('its journal cannot be read');
}

function loadPlan(folder: Folder, ledger: Ledger, { id, steps, newFolders }: StoredPlan): CommitPlan {
  const { last, journaled } = ledger.state();
  return {
    id,
    steps: steps.flatMap(({ page, removes }, index) => {
      // A user who cannot see a page must leave the write to one who can, and `locate` throws the reason.
      const place = folder.isOutOfSight(page) ? folder.locate(page) : folder.reach(page);
      if (!place) return [];
      const [before, after] = journaled > last ? [ledger.bytesAt(page, last), ledger.bytesAt(page, journaled)] : [];
      return { page, before, after, place, ...targetsOf(place, removes, id, index) };
    }),
    newFolders: newFolders.flatMap((name) => folder.reach(name)?.entry ?? []),
  };
}

/** Whether every rename was made, though some of the pages may have been edited since. */
async function hasLanded(folder: Folder, { steps }: CommitPlan): Promise<boolean> {
  let seenLanded = false;
  for (const step of steps) {
    if ((step.after && exists(step.spare)) || (await confirm(folder, step, step.before))) return false;
    seenLanded ||= (await confirm(folder, step, step.after)) !== undefined;
  }
  return seenLanded;
}

export interface Recovery {
  readonly folder: Folder;
  readonly ledger: Ledger;
  readonly marker: WriteMarker;
  readonly log: RecoveryLog;
  /** A write that this process reported as failed is undone, even if it reached every page. */
  readonly refusedPlanId: string | undefined;
}

/**
 * Ends a write that was cut short: finishes it if it reached every page, and otherwise undoes it. The database alone is
 * no proof of such a write, since a backup may have caught one that then went on to be acknowledged. So pages are
 * touched only if the marker that the write raised is still there.
 */
export async function recover({ folder, ledger, marker, log, refusedPlanId }: Recovery): Promise<void> {
  const text = ledger.plan();
  if (text === undefined) return;
  const stored = parsePlan(text);
  const { last, journaled } = ledger.state();
  const write = { began: ledger.journalTime(), pages: stored.steps.map(({ page }) => page) };

  if (!marker.wasRaisedBy(stored.marker, write.began)) {
    if (journaled === last) return;
    log.add({ outcome: 'forgotten', ...write });
    ledger.forgetHeads();
    await ledger.atomically(() => ledger.discard());
    return ledger.flush();
  }

  const plan = loadPlan(folder, ledger, stored);
  if (journaled === last) return clearUp(plan);
  if (plan.id === refusedPlanId || !(await hasLanded(folder, plan))) {
    await undo(folder, ledger, plan);
    return log.add({ outcome: 'undone', ...write });
  }
  await flushFolders(plan);
  await ledger.atomically(() => ledger.finish());
  await ledger.flush();
  log.add({ outcome: 'finished', ...write });
  await clearUp(plan);
}
