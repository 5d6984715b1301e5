import fs from 'node:fs';
import { TimeSlice } from '../../../time-slice.js';
import { PageChanged } from '../../page-store.js';
import { inParallel, replaceFile, retryWhileInUse, writeFlushed } from '../files/durable.js';
import { explainFileError } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import { createFolder } from '../files/permissions.js';
import type { CommitPlan } from './commit-plan.js';
import { type CommitStep, compareFile, isAsLocated } from './commit-step.js';

async function writeTempFile({ page, location, tempFile, after }: CommitStep): Promise<void> {
  try {
    if (after) await writeFlushed(tempFile, after, location.stats);
  } catch (error) {
    throw explainFileError(error, 'write', page);
  }
}

/**
 * Puts the new bytes beside their pages. The other jobs start once every temporary file exists, and share the wait for
 * the disk with them.
 */
export async function writeTempFiles(plan: CommitPlan, alongside: readonly (() => Promise<void>)[]): Promise<void> {
  for (const made of plan.newFolders) createFolder(made);
  await inParallel([...plan.steps.map((step) => () => writeTempFile(step)), ...alongside]);
}

async function rename({ page, target, tempFile, before, after }: CommitStep, stillHolds: () => boolean): Promise<void> {
  try {
    await retryWhileInUse(() => {
      if (!stillHolds()) throw new PageChanged(page);
      if (!after) fs.renameSync(target, tempFile);
      else if (before) replaceFile(target, tempFile);
      else fs.renameSync(tempFile, target);
    });
  } catch (error) {
    throw explainFileError(error, 'write', page);
  }
}

/**
 * Takes every step. All pages are compared before the first rename, and each is looked at once more before its own.
 * @throws PageChanged
 */
export async function renameAll(folder: Folder, { steps }: CommitPlan): Promise<void> {
  const timeSlice = new TimeSlice();
  const confirmed: [CommitStep, stillHolds: () => boolean][] = [];
  for (const step of steps) {
    const stillHolds = await compareFile(folder, step, step.before);
    // The same bytes in a file that has changed since the plan was made may be the first part of another save.
    if (!stillHolds || !isAsLocated(step.location)) throw new PageChanged(step.page);
    confirmed.push([step, stillHolds]);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const taken = new Set<string>();
  for (const [step, stillHolds] of confirmed) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    // A link that is to be deleted may lead to a file that this same write has just changed.
    await rename(step, () => taken.has(step.location.file) || stillHolds());
    taken.add(step.target);
  }
}
