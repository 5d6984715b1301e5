import { hasCode } from '../../../errors.js';
import type { Change, Wiki } from '../../../items/index.js';

/** Who made a revision, when and why. */
export type RevisionFacts = Pick<Change, 'rev' | 'time' | 'author' | 'message' | 'origin'>;

/** Reads no page, and answers undefined for a revision that history does not hold. */
export async function revisionFacts(wiki: Wiki, rev: number): Promise<RevisionFacts | undefined> {
  if (!Number.isSafeInteger(rev) || rev < 1) return undefined;
  try {
    const [change] = await wiki.storedChanges(rev - 1, 1);
    return change?.rev === rev ? change : undefined;
  } catch (error) {
    if (hasCode(error, 'not_found')) return undefined;
    throw error;
  }
}
