import fs from 'node:fs';
import { TimeSlice } from '../../../time-slice.js';
import { flushFolder, inParallel, retryWhileInUse, writeFlushed } from '../files/durable.js';
import { codeOf, isMissing, unlessMissing } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import type { Ledger } from '../state/ledger.js';
import { type CommitPlan, foldersOf } from './commit-plan.js';
import { type CommitStep, compareFile } from './commit-step.js';

export const flushFolders = (plan: CommitPlan): Promise<void> =>
  inParallel(foldersOf(plan).map((folder) => () => flushFolder(folder)));

const remove = (file: string): void => unlessMissing(() => fs.unlinkSync(file));

export const exists = (file: string): boolean => unlessMissing(() => fs.lstatSync(file)) !== undefined;

/** Removing a file can wait for the disk, so more than this many are removed side by side. */
const mostRemovedInTurn = 32;

export async function removeFiles(files: readonly string[]): Promise<void> {
  if (files.length > mostRemovedInTurn) {
    // A removal that fails is made again in the plain way, which knows what to wait out and what to ignore.
    const removal = (file: string) => () => fs.promises.unlink(file).catch(() => retryWhileInUse(() => remove(file)));
    return inParallel(files.map(removal));
  }
  const timeSlice = new TimeSlice();
  for (const file of files) {
    await retryWhileInUse(() => remove(file));
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
}

/**
 * Where an undo writes the old bytes. The step's own temporary file stays to the end, as the proof that it was not
 * taken.
 */
const undoTempFileOf = ({ tempFile }: CommitStep): string => tempFile.replace(/tmp$/, 'undo.tmp');

/** Takes a step back if it was taken and its page is as the step left it. A page that was edited since stays. */
async function undoStep(folder: Folder, step: CommitStep): Promise<void> {
  const { before, after, target, tempFile } = step;
  if (!after) {
    if (exists(tempFile) && !exists(target)) await retryWhileInUse(() => fs.renameSync(tempFile, target));
    return;
  }
  const stillHolds = !exists(tempFile) && (await compareFile(folder, step, after));
  if (!stillHolds) return;
  remove(undoTempFileOf(step));
  if (before) await writeFlushed(undoTempFileOf(step), before, fs.lstatSync(target));
  await retryWhileInUse(() => {
    if (!stillHolds()) return;
    if (before) fs.renameSync(undoTempFileOf(step), target);
    else remove(target);
  });
}

/** Removes a plan's temporary files, and those of its new folders that are empty. */
export async function clearUp({ steps, newFolders }: CommitPlan): Promise<void> {
  await removeFiles(steps.flatMap((step) => [step.tempFile, undoTempFileOf(step)]));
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
    // In reverse order, the steps that were not taken come first. On a full disk, emptying their temporary files makes
    // room for the old pages.
    if (step.after) unlessMissing(() => fs.truncateSync(step.tempFile));
    await undoStep(folder, step);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  await flushFolders(plan);
  await ledger.atomically(() => ledger.discard());
  await ledger.flush();
  await clearUp(plan);
}
