import fs from 'node:fs';
import { Pace } from '../../pace.js';
import { isPageName } from '../page-name.js';
import { flushFolder, inParallel, retryWhileInUse, writeFlushed } from './durable.js';
import { codeOf, isMissing, stateDamaged, unlessMissing } from './faults.js';
import type { Folder } from './folder.js';
import type { Ledger } from './ledger.js';
import type { WriteMarker } from './marker.js';
import { foldersOf, type Plan, type StoredPlan } from './plan.js';
import type { RecoveryLog } from './recovery-log.js';
import { confirm, isSpareName, type Step, targetsOf } from './step.js';

export const flushFolders = (plan: Plan): Promise<void> =>
  inParallel(foldersOf(plan).map((folder) => () => flushFolder(folder)));

const remove = (file: string): void => unlessMissing(() => fs.unlinkSync(file));

const exists = (file: string): boolean => unlessMissing(() => fs.lstatSync(file)) !== undefined;

export async function removeFiles(files: readonly string[]): Promise<void> {
  const pace = new Pace();
  for (const file of files) {
    await retryWhileInUse(() => remove(file));
    if (pace.due) await pace.rest();
  }
}

/** Where an undo writes the old bytes. The step's own spare file stays to the end, as the proof that it was not taken. */
const undoSpareOf = ({ spare }: Step): string => spare.replace(/tmp$/, 'undo.tmp');

/** Takes a step back if it was taken and the page is as it left it. Anything else is an edit made since, and stays. */
async function undoStep(folder: Folder, step: Step): Promise<void> {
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
async function clearUp({ steps, newFolders }: Plan): Promise<void> {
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
export async function undo(folder: Folder, ledger: Ledger, plan: Plan): Promise<void> {
  ledger.forgetHeads();
  const pace = new Pace();
  for (const step of plan.steps.toReversed()) {
    // The steps not taken come first here, and on a full disk emptying their files makes room for the old pages.
    if (step.after) unlessMissing(() => fs.truncateSync(step.spare));
    await undoStep(folder, step);
    if (pace.due) await pace.rest();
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

function loadPlan(folder: Folder, ledger: Ledger, { id, steps, newFolders }: StoredPlan): Plan {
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
async function hasLanded(folder: Folder, { steps }: Plan): Promise<boolean> {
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
