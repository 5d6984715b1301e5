import fs from 'node:fs';
import path from 'node:path';
import { sameBytes } from '../../history/stored-snapshot.js';
import type { NetChange } from '../../net-changes.js';
import type { FileLocation, Folder } from '../files/folder.js';
import { readPageFile } from '../files/page-file.js';
import { stampOf } from '../files/stamp.js';

/** What a write does to one file. Each step takes effect by one rename. */
export interface CommitStep extends NetChange {
  readonly place: FileLocation;
  /** The path that is replaced, or removed. */
  readonly target: string;
  /** A dot file beside the target: the new bytes before they are renamed in, or the deleted page until the end. */
  readonly spare: string;
}

export const isSpareName = (name: string): boolean => /^\.tbitems-[0-9a-f]{12}-\d+(\.undo)?\.tmp$/.test(name);

export function targetsOf(
  place: FileLocation,
  removes: boolean,
  id: string,
  index: number,
): { target: string; spare: string } {
  const target = removes ? place.entry : place.file;
  return { target, spare: path.join(path.dirname(target), `.tbitems-${id}-${index}.tmp`) };
}

/**
 * Checks that a page is these bytes, or absent. If so, it answers with a quick test of whether that still holds,
 * to be called in the same breath as the rename.
 */
export async function confirm(
  folder: Folder,
  { page, place: planned }: CommitStep,
  bytes: Buffer | undefined,
): Promise<(() => boolean) | undefined> {
  const place = folder.locate(page);
  if (place.file !== planned.file || place.stats?.size !== bytes?.length) return undefined;
  const found = await readPageFile(place, Number.POSITIVE_INFINITY);
  if (!sameBytes(found?.bytes, bytes)) return undefined;
  return () => isUnchanged(place);
}

/** Whether a file still has the identity, size and times that it had when it was located. */
export function isUnchanged({ file, stats }: FileLocation): boolean {
  const now = fs.lstatSync(file, { throwIfNoEntry: false });
  return (now && stampOf(now)) === (stats && stampOf(stats));
}
