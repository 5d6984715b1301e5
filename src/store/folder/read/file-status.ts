import { TimeSlice } from '../../../time-slice.js';
import type { PageStatus } from '../../page-store.js';
import type { Folder } from '../files/folder.js';

/** The sizes and dates of pages as their files have them. A page that is gone or out of reach is left out. */
export async function statusOfFiles(folder: Folder, pages: readonly string[]): Promise<Map<string, PageStatus>> {
  const found = new Map<string, PageStatus>();
  const timeSlice = new TimeSlice();
  for (const page of pages) {
    const stats = folder.tryLocate(page)?.stats;
    if (stats?.isFile()) found.set(page, { size: stats.size, time: stats.mtime.toJSON() ?? undefined });
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return found;
}
