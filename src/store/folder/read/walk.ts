import fs, { type Dirent } from 'node:fs';
import path from 'node:path';
import type { Ignored } from '../../../settings/ignore-rules.js';
import type { TimeSlice } from '../../../time-slice.js';
import { isPageName } from '../../page-name.js';
import { isTempFileName } from '../commit/commit-step.js';
import { explainFileError, isDenied, isMissing } from '../files/file-errors.js';
import type { Folder } from '../files/folder.js';

export interface Visitor {
  /** Called before the folder is read. The wiki's own folder has the empty name. */
  folder?(name: string, real: string): void;
  file(page: string): void;
  /** Any link, wherever it leads. */
  link(name: string): void;
  tempFile?(file: string): void;
  /** A folder that this user may not list or enter. */
  unreadable?(name: string): void;
}

/** The root of a file system has this folder, which only root may read. */
const lostAndFound = 'lost+found';

/** Answers `undefined` for a folder that this user may not list or enter. */
async function entriesOf(real: string, beforeReading: () => void): Promise<Dirent[] | undefined> {
  try {
    fs.accessSync(real, fs.constants.R_OK | fs.constants.X_OK);
    beforeReading();
    return await fs.promises.readdir(real, { withFileTypes: true });
  } catch (error) {
    if (isMissing(error)) return [];
    if (isDenied(error)) return undefined;
    throw explainFileError(error, 'read');
  }
}

/** The real path of the folder that a name leads to, if its pages are listed. */
export function folderAt(folder: Folder, name: string): string | undefined {
  if (name === '') return folder.root;
  const location = folder.tryLocate(name);
  return location?.stats?.isDirectory() && !location.roundabout ? location.file : undefined;
}

/** Visits everything in and below a folder that can be a page or lead to one, and is not ignored. */
export async function walk(
  folder: Folder,
  start: string,
  ignored: Ignored,
  visitor: Visitor,
  timeSlice: TimeSlice,
): Promise<void> {
  const waiting: [name: string, real: string | undefined][] = [[start, folderAt(folder, start)]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [parent, real] = next;
    if (real === undefined || ignored.hasFolder(parent)) continue;
    const entries = await entriesOf(real, () => visitor.folder?.(parent, real));
    if (!entries && path.basename(real) !== lostAndFound) visitor.unreadable?.(parent);
    for (const entry of entries ?? []) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      const name = parent === '' ? entry.name : `${parent}/${entry.name}`;
      if (!isPageName(name)) {
        if (isTempFileName(entry.name)) visitor.tempFile?.(path.join(real, entry.name));
      } else if (entry.name.includes('\uFFFD') && !folder.tryLocate(name)?.stats) {
        // Its name is not UTF-8, so no page name leads to it.
      } else if (entry.isDirectory()) waiting.push([name, path.join(real, entry.name)]);
      else if (entry.isSymbolicLink()) {
        if (ignored.hasFolder(name) && ignored.hasPage(name)) continue;
        visitor.link(name);
        const linked = folderAt(folder, name);
        if (linked === undefined && folder.isOutOfSight(name)) visitor.unreadable?.(name);
        waiting.push([name, linked]);
      } else if (entry.isFile() && !ignored.hasPage(name)) visitor.file(name);
    }
  }
}
