import { resourceOfPage } from '../../resource/resource.js';
import type { WikiSettings } from '../../settings/wiki-settings.js';
import { contentDigest, type NamedContent, pairByContent } from '../../store/history/renames.js';
import { TimeSlice } from '../../time-slice.js';
import { PageSnapshot } from '../model/page-snapshot.js';
import { diffItemsOffLoop } from './diff-items.js';
import type { Difference } from './difference.js';

/** A wiki at one moment, wherever it is kept. */
export interface WikiVersion {
  readonly settings: WikiSettings;
  /** Answers `undefined` for a page that does not exist. */
  read(page: string): Promise<Buffer | undefined>;
}

interface Comparison {
  readonly older: WikiVersion;
  readonly newer: WikiVersion;
  /** The new names of pages by their old ones, as far as they are known. Other renames are found by their bytes. */
  readonly renames: ReadonlyMap<string, string>;
}

/** What differs in these pages, one page at a time. The pages that were renamed, went or came are listed last. */
export async function* diffPages(
  pages: Iterable<string>,
  { older, newer, renames }: Comparison,
  nesting: number,
): AsyncGenerator<Difference[]> {
  const compare = (from: string, before: Buffer, to: string, after: Buffer): Promise<Difference[]> =>
    diffItemsOffLoop(
      PageSnapshot.of(from, before, nesting, older.settings.rulesFor(from)),
      PageSnapshot.of(to, after, nesting, newer.settings.rulesFor(to)),
    );
  // Of the pages on one side only, a digest is kept by name.
  const removed = new Map<string, NamedContent[1]>();
  const added = new Map<string, NamedContent[1]>();
  const timeSlice = new TimeSlice();
  for (const page of [...new Set(pages)].sort()) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const [before, after] = [await older.read(page), await newer.read(page)];
    if (before && after) yield compare(page, before, page, after);
    else if (before) removed.set(page, contentDigest(before));
    else if (after) added.set(page, contentDigest(after));
  }

  const renamed = (from: string, to: string): Difference[] => {
    removed.delete(from);
    added.delete(to);
    return [{ resource: resourceOfPage(to), action: 'renamed', renamedFrom: resourceOfPage(from) }];
  };
  for (const [from, to] of renames) {
    if (!removed.has(from) || !added.has(to)) continue;
    yield renamed(from, to);
    const [before, after] = [await older.read(from), await newer.read(to)];
    if (before && after) yield compare(from, before, to, after);
  }
  for (const { from, to } of pairByContent([...removed], [...added])) yield renamed(from, to);
  yield [...removed.keys()].map((page) => ({ resource: resourceOfPage(page), action: 'removed' }));
  yield [...added.keys()].map((page) => ({ resource: resourceOfPage(page), action: 'added' }));
}
