import { hasCode } from '../../../errors.js';
import type { Ignored } from '../../../settings/ignore-rules.js';
import type { TimeSlice } from '../../../time-slice.js';
import { contentDigest, type NamedContent, pairByContent } from '../../history/renames.js';
import type { Folder } from '../files/folder.js';
import { readPageFile } from '../files/page-file.js';
import { mayHaveChangedSince } from '../files/stamp.js';
import type { Ledger } from '../state/ledger.js';

const pagesPerRead = 1000;

/** Every page that exists as far as history knows. */
export function* knownPages(ledger: Ledger): Generator<string> {
  for (let pages = ledger.pagesAfter('', pagesPerRead); pages.length > 0; ) {
    yield* pages;
    pages = ledger.pagesAfter(pages.at(-1) as string, pagesPerRead);
  }
}

export interface MoveSearch {
  readonly folder: Folder;
  readonly ledger: Ledger;
  readonly ignored: Ignored;
  readonly pageBytes: number;
  readonly timeSlice: TimeSlice;
}

/**
 * Finds the files that were moved, and answers with the old name of each by its new one. A file has been moved if its
 * page is gone, and exactly one new file has the bytes that history holds for it. An empty file proves nothing.
 * @param oldNames pages that may be gone
 * @param newNames gives pages that may be new; it is called only if some page is gone
 */
export async function findMovedFiles(
  { folder, ledger, ignored, pageBytes, timeSlice }: MoveSearch,
  oldNames: Iterable<string>,
  newNames: () => Promise<Iterable<string>>,
): Promise<Map<string, string>> {
  const gone: NamedContent[] = [];
  const sizes = new Set<number>();
  for (const page of oldNames) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (ignored.hasPage(page) || folder.tryLocate(page)?.stats?.isFile() || folder.isOutOfSight(page)) continue;
    const bytes = ledger.head(page)?.bytes;
    if (!bytes?.length) continue;
    gone.push([page, contentDigest(bytes)]);
    sizes.add(bytes.length);
  }
  if (gone.length === 0) return new Map();

  const created: NamedContent[] = [];
  for (const page of new Set(await newNames())) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const location = ignored.hasPage(page) || ledger.stamp(page) !== undefined ? undefined : folder.tryLocate(page);
    if (!location?.stats?.isFile() || !sizes.has(location.stats.size)) continue;
    try {
      const found = await readPageFile(location, pageBytes);
      if (found) created.push([page, contentDigest(found.bytes)]);
    } catch (error) {
      if (!hasCode(error, 'too_large', 'forbidden')) throw error;
    }
  }

  // A move sets a file's ctime. So a file that is older than the other page's last revision is a twin of that page.
  const moves = pairByContent(gone, created).filter(({ from, to }) => {
    const stats = folder.tryLocate(to)?.stats;
    return stats !== undefined && mayHaveChangedSince(stats, ledger.changeTime(from));
  });
  return new Map(moves.map(({ from, to }) => [to, from]));
}
