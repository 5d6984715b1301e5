import { WikiError } from '../../errors.js';
import type { PageHistory, StoredChange } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import type { ReadBytes } from '../model/page-snapshot.js';
import { allDiffsLength, defaultDiffLimits, diffInSlices } from './diff.js';

/** What one revision did to one page. */
export interface PageDiff {
  page: string;
  action: StoredChange['action'];
  /** A unified diff of the page. */
  diff: string;
  /** Present if the diff was cut, or left out for lack of room. It cannot be applied as a patch. */
  shortened?: true;
}

/** One revision, with all the pages that it changed. */
export interface WikiRevision extends Pick<StoredChange, 'rev' | 'time' | 'author' | 'message' | 'origin'> {
  changes: PageDiff[];
}

/** The parts of one revision, which has at least one. */
type RevisionChanges = readonly [StoredChange, ...StoredChange[]];

/** @throws WikiError `not_found` for a future or a pruned revision */
export async function changesOf(history: PageHistory, rev: number): Promise<RevisionChanges> {
  if (!Number.isSafeInteger(rev) || rev < 0) {
    throw new WikiError('bad_request', `A revision is a whole number, not ${rev}.`);
  }
  const pruned = await history.pruned();
  if (rev > 0 && rev <= pruned) {
    throw new WikiError('not_found', `Revision ${rev} was pruned, as were all up to ${pruned}.`);
  }
  const [first, ...others] = rev === 0 ? [] : await history.changesSince(rev - 1, 1);
  if (first?.rev === rev) return [first, ...others];
  if (await history.isPartlyHidden?.(rev)) {
    throw new WikiError('not_found', `Revision ${rev} changed only pages outside this folder.`);
  }
  const last = await history.last();
  const known = last === 0 ? 'history is empty' : `they count from 1, and the newest is ${last}`;
  throw new WikiError('not_found', `There is no revision ${rev}: ${known}.`);
}

/**
 * The newest write, or the newest of one author. Edits on disk are passed over: whether the newest
 * of them is a revision yet depends on whether a server is running, and the answer should not.
 */
export async function newestWrite(history: PageHistory, author?: string): Promise<number> {
  for await (const change of history.changesBefore(Number.POSITIVE_INFINITY, '')) {
    if (change.origin === 'write' && (author === undefined || change.author === author)) return change.rev;
  }
  const whose = author === undefined ? '' : ` by ${author}`;
  throw new WikiError('not_found', `History has no write${whose}. Name a revision by its number.`);
}

export async function readRevision(history: PageHistory, rev: number, readBytes: ReadBytes): Promise<WikiRevision> {
  const stored = await changesOf(history, rev);
  const changes: PageDiff[] = [];
  const timeSlice = new TimeSlice();
  let room = allDiffsLength;
  for (const { page, action } of stored) {
    if (room <= 0) {
      changes.push({ page, action, diff: '', shortened: true });
      continue;
    }
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const [before, after] = [await history.readAt(page, rev - 1), await history.readAt(page, rev)];
    const texts = {
      name: page,
      before: before && readBytes(page, before).textOrBytes,
      after: after && readBytes(page, after).textOrBytes,
    };
    const { text, isShortened } = await diffInSlices([texts], { length: Math.min(room, defaultDiffLimits.length) });
    room -= text.length;
    changes.push({ page, action, diff: text, ...(isShortened && { shortened: true }) });
  }
  const { time, author, message, origin } = stored[0];
  return { rev, time, author, message, origin, changes };
}
