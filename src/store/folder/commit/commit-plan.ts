import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { quote, WikiError } from '../../../errors.js';
import { TimeSlice } from '../../../time-slice.js';
import { sameBytes } from '../../history/stored-snapshot.js';
import type { NetChange } from '../../net-changes.js';
import type { Transaction } from '../../page-store.js';
import { cannotWrite } from '../../refusals.js';
import { unlessMissing } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';
import { checkWritable } from '../files/permissions.js';
import { type CommitStep, targetsOf } from './commit-step.js';

/** The file operations of one write. */
export interface CommitPlan {
  readonly id: string;
  readonly steps: readonly CommitStep[];
  /** The folders to make, parents first. */
  readonly newFolders: readonly string[];
}

/** A plan in the journal. It holds names, not paths, so that it stays true when the wiki is moved. */
export interface StoredPlan {
  readonly id: string;
  readonly steps: readonly { readonly page: string; readonly removes: boolean }[];
  readonly newFolders: readonly string[];
  /** The identity of the marker that this write raised. It is optional in layout 1. */
  readonly marker?: string;
}

export const storedPlanOf = (folder: Folder, { id, steps, newFolders }: CommitPlan, marker: string): StoredPlan => ({
  id,
  marker,
  steps: steps.map(({ page, after }) => ({ page, removes: !after })),
  newFolders: newFolders.flatMap((made) => folder.nameOf(made) ?? []),
});

/** The folders whose entries a plan changes. */
export const foldersOf = ({ steps, newFolders }: CommitPlan): string[] => [
  ...new Set([...steps.map(({ target }) => target), ...newFolders].map((entry) => path.dirname(entry))),
];

/** Checks that a folder can take a page, and notes which of it and its parents are yet to be made. */
function prepareFolder(page: string, folder: string, isNew: Map<string, boolean>): void {
  if (isNew.has(folder)) return;
  const stats = unlessMissing(() => fs.lstatSync(folder, { throwIfNoEntry: false }));
  if (!stats) {
    prepareFolder(page, path.dirname(folder), isNew);
  } else if (stats.isDirectory()) {
    checkWritable(folder, stats, `The folder of ${quote(page)}`, page);
  } else {
    const name = quote(path.basename(folder));
    throw cannotWrite(page, `${name} is a page, so it cannot be a folder too. Choose another name`);
  }
  isNew.set(folder, !stats);
}

function checkTarget({ page, location: { file, stats, nameFault }, target }: CommitStep): void {
  if (nameFault) throw cannotWrite(page, `${nameFault}. Choose another name`);
  if (!stats) return;
  if (stats.isDirectory()) throw cannotWrite(page, 'it is a folder. Choose another name, or one inside it');
  if (!stats.isFile()) throw cannotWrite(page, 'it is a pipe, socket or device. Choose another name');
  if (target === file) checkWritable(file, stats, quote(page), page);
}

/** Works out the steps of a write, and refuses what cannot be done. It changes nothing. */
export async function makePlan(folder: Folder, changes: readonly NetChange[]): Promise<CommitPlan> {
  const id = randomBytes(6).toString('hex');
  const steps = new Map<string, CommitStep>();
  const isNew = new Map<string, boolean>();
  const timeSlice = new TimeSlice();
  const effective = changes.filter(({ before, after }) => !sameBytes(before, after));
  // Deletions come last, as a link that is deleted may be the way to a page that is written.
  for (const change of effective.sort((a, b) => Number(!a.after) - Number(!b.after))) {
    const location = folder.locate(change.page);
    const step = { ...change, location, ...targetsOf(location, !change.after, id, steps.size) };
    const twin = steps.get(folder.spelling.identityOf(step.target));
    if (twin) {
      throw cannotWrite(step.page, `it is the same file as ${quote(twin.page)}. Use one of the names in a write`);
    }
    checkTarget(step);
    prepareFolder(step.page, path.dirname(step.target), isNew);
    steps.set(folder.spelling.identityOf(step.target), step);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const newFolders = [...isNew.keys()].filter((candidate) => isNew.get(candidate));
  const clash = newFolders.map((made) => steps.get(folder.spelling.identityOf(made))).find(Boolean);
  if (clash) throw cannotWrite(clash.page, 'the same write needs a folder of that name. Choose another name');
  if (new Set(newFolders.map((made) => folder.spelling.identityOf(made))).size < newFolders.length) {
    throw new WikiError('bad_request', 'This disk ignores case, and the write spells a new folder in two ways.');
  }
  return { id, steps: [...steps.values()], newFolders };
}

/**
 * Refuses a commit that deletes a link and then makes a page of that name. Its net change would write through the link,
 * and so change the link's target instead.
 */
export function checkDeletedLinks({ steps }: CommitPlan, transactions: readonly Transaction[]): void {
  const links = new Set(steps.filter(({ location, target }) => target !== location.entry).map(({ page }) => page));
  if (links.size === 0) return;
  const deleted = transactions.flatMap(({ changes }) => changes).find(({ page, after }) => !after && links.has(page));
  if (deleted) {
    throw cannotWrite(deleted.page, 'it is a link that is being deleted. Make the page in a write of its own');
  }
}
