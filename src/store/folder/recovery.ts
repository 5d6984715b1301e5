import fs from 'node:fs';
import { Pace } from '../../pace.js';
import { isPageName } from '../page-name.js';
import { flushFolder, inParallel, writeFlushed } from './durable.js';
import { codeOf, isMissing, stateDamaged, unlessMissing } from './faults.js';
import type { Folder } from './folder.js';
import type { Ledger } from './ledger.js';
import { foldersOf, type Plan, type StoredPlan } from './plan.js';
import { confirm, isSpareName, type Step, targetsOf } from './step.js';

export const flushFolders = (plan: Plan): Promise<void> =>
  inParallel(foldersOf(plan).map((folder) => () => flushFolder(folder)));

const remove = (file: string): void => unlessMissing(() => fs.unlinkSync(file));

const exists = (file: string): boolean => unlessMissing(() => fs.lstatSync(file)) !== undefined;

export async function removeFiles(files: readonly string[]): Promise<void> {
  const pace = new Pace();
  for (const file of files) {
    remove(file);
    if (pace.due) await pace.rest();
  }
}

/** Where an undo writes the old bytes. The step's own spare file stays to the end, as the proof that it was not taken. */
const undoSpareOf = ({ spare }: Step): string => spare.replace(/tmp$/, 'undo.tmp');

/** Takes a step back if it was taken and the page is as it left it. Anything else is an edit made since, and stays. */
async function undoStep(folder: Folder, step: Step): Promise<void> {
  const { before, after, target, spare } = step;
  if (!after) {
    if (exists(spare) && !exists(target)) fs.renameSync(spare, target);
    return;
  }
  const stillHolds = !exists(spare) && (await confirm(folder, step, after));
  if (!stillHolds) return;
  remove(undoSpareOf(step));
  if (before) await writeFlushed(undoSpareOf(step), before, fs.lstatSync(target));
  if (!stillHolds()) return;
  if (before) fs.renameSync(undoSpareOf(step), target);
  else remove(target);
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
  ledger.atomically(() => ledger.discard());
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
      const place = folder.reach(page);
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

/** Ends a write that was cut short: finishes it if it reached every page, and otherwise undoes it. */
export async function recover(folder: Folder, ledger: Ledger, refusedId: string | undefined): Promise<void> {
  const text = ledger.plan();
  if (text === undefined) return;
  const plan = loadPlan(folder, ledger, parsePlan(text));
  const { last, journaled } = ledger.state();
  if (journaled > last) {
    if (plan.id === refusedId || !(await hasLanded(folder, plan))) return undo(folder, ledger, plan);
    await flushFolders(plan);
    ledger.atomically(() => ledger.finish());
    await ledger.flush();
  }
  await clearUp(plan);
}
