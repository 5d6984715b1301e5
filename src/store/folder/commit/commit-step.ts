import fs from 'node:fs';
import path from 'node:path';
import type { NetChange } from '../../net-changes.js';
import type { FileLocation, Folder } from '../files/folder.js';
import { fileHolds } from '../files/page-file.js';
import { stampOf } from '../files/stamp.js';

/** What a write does to one file. Each step takes effect by one rename. */
export interface CommitStep extends NetChange {
  readonly location: FileLocation;
  /** The path that is replaced, or removed. */
  readonly target: string;
  /** A dot file beside the target: the new bytes before they are renamed in, or the deleted page until the end. */
  readonly tempFile: string;
}

export const isTempFileName = (name: string): boolean => /^\.tbitems-[0-9a-f]{12}-\d+(\.undo)?\.tmp$/.test(name);

export function targetsOf(
  location: FileLocation,
  removes: boolean,
  id: string,
  index: number,
): { target: string; tempFile: string } {
  const target = removes ? location.entry : location.file;
  return { target, tempFile: path.join(path.dirname(target), `.tbitems-${id}-${index}.tmp`) };
}

/**
 * Checks that a step's page has these bytes, or is absent. If so, it answers with a quick test of whether that still
 * holds. The caller runs that test right before its rename, with no `await` in between.
 */
export async function compareFile(
  folder: Folder,
  { page, location: planned }: CommitStep,
  bytes: Buffer | undefined,
): Promise<(() => boolean) | undefined> {
  const location = folder.locate(page);
  if (location.file !== planned.file || !(await fileHolds(location, bytes))) return undefined;
  return () => isAsLocated(location);
}

/** Whether a file still has the identity, size and times that it had when it was located. */
export function isAsLocated({ file, stats }: FileLocation): boolean {
  const now = fs.lstatSync(file, { throwIfNoEntry: false });
  return (now && stampOf(now)) === (stats && stampOf(stats));
}
