import { WikiError } from '../../errors.js';
import { printResource, type Resource } from '../../resource/resource.js';
import type { Segment } from '../../resource/segment.js';
import { readThroughRenames, revisionsThroughRenames } from '../../store/history/lineage.js';
import type { PageHistory, StoredChange } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import { pathOf } from '../address/canonical-address.js';
import { type Located, locate, type ReadPage } from '../address/locate-page.js';
import { lookUp, resolve } from '../address/resolve.js';
import type { ReadBytes } from '../model/page-snapshot.js';
import { type DiffLimits, defaultDiffLimits, diffOf } from './diff.js';

/** A revision that changed an item. */
export interface Revision extends Pick<StoredChange, 'rev' | 'time' | 'author' | 'message' | 'origin' | 'action'> {
  /** A unified diff of the item's content. */
  diff: string;
  /** Present if the diff was too long to give whole. Its cuts are marked, and it cannot be applied as a patch. */
  shortened?: true;
  /** The name that the page had before, if this revision renamed it. */
  renamedFrom?: string;
  /** In the history of a name that no page has any more: the name that this revision gave its page. */
  renamedTo?: string;
}

export const defaultHistoryLength = 100;

export interface HistoryOptions {
  /** At most this many revisions; 100 by default. */
  limit?: number;
  /** Only revisions below this one, to page on from the last of an earlier answer. */
  before?: number;
}

/**
 * The diffs of one answer share this many characters. A revision is never left out for its size, since a caller takes
 * an answer with fewer than it asked for as the end of history. Its diff is shortened to about `leastDiffLength`.
 */
const allDiffsLength = 8 * 1024 * 1024;
const leastDiffLength = 1024;

/**
 * Finds the page that a resource string means, now or else as of a revision, and reads it as of that revision. A page
 * that had another name then is given under its present one.
 * @param storedName for a write under way: the name under which history knows a page
 */
export async function locateAt(
  history: PageHistory,
  readNow: ReadPage,
  resource: string,
  rev: number,
  readBytes: ReadBytes,
  storedName = (page: string): string => page,
): Promise<Located> {
  const readThen: ReadPage = async (page) => {
    const bytes = await readThroughRenames(history, storedName(page), rev);
    return bytes && readBytes(page, bytes);
  };
  const located = await locate(readNow, resource);
  return located.snapshot ? { ...located, snapshot: await readThen(located.page) } : locate(readThen, resource);
}

/** Finds the page that a resource string means. A page that was deleted is found in history. */
async function locateEver(
  history: PageHistory,
  readNow: ReadPage,
  resource: string,
  readBytes: ReadBytes,
): Promise<Located> {
  const located = await locate(readNow, resource);
  if (located.snapshot) return located;
  return locate(async (page) => {
    for await (const { before, after } of history.revisions(page)) {
      return readBytes(page, after ?? before ?? Buffer.alloc(0));
    }
    return undefined;
  }, resource);
}

/** The revisions that changed an item's content, newest first. If its page never existed, it returns the resource. */
export async function itemHistory(
  history: PageHistory,
  readNow: ReadPage,
  resource: string,
  { limit = defaultHistoryLength, before }: HistoryOptions,
  readBytes: ReadBytes,
  diffLimits: DiffLimits = defaultDiffLimits,
): Promise<Revision[] | Resource> {
  const target = await locateEver(history, readNow, resource, readBytes);
  const { page, snapshot } = target;
  if (!snapshot) return target;
  // A row that is named by position is followed by its key, if it has one.
  const current = lookUp(snapshot.root, target.path)?.nodePath;
  const path = current && target.path.some((segment) => segment.type === 'position') ? pathOf(current) : target.path;
  const name = printResource({ page, path: current ? pathOf(current) : path });
  const contentIn = contentReader(page, path, readBytes);

  const revisions: Revision[] = [];
  const timeSlice = new TimeSlice();
  let room = allDiffsLength;
  for await (const revision of revisionsThroughRenames(history, page, before)) {
    if (revisions.length >= limit) break;
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const after = contentIn(revision.after);
    const old = contentIn(revision.before);
    if (after === old && path.length) continue;
    const { rev, time, author, message, origin, renamedFrom, renamedTo } = revision;
    const names = { ...(renamedFrom && { renamedFrom }), ...(renamedTo && { renamedTo }) };
    let action: Revision['action'] = 'changed';
    if (old === undefined) action = 'created';
    else if (after === undefined) action = 'deleted';
    const length = Math.min(diffLimits.length, Math.max(room, leastDiffLength));
    const { text: diff, isShortened } = diffOf([{ name, before: old, after }], { ...diffLimits, length });
    room -= diff.length;
    revisions.push({
      rev,
      time,
      author,
      message,
      origin,
      action,
      diff,
      ...names,
      ...(isShortened && { shortened: true }),
    });
  }
  if (!current && !revisions.length && before === undefined && limit > 0) {
    // For an item that is not there, this throws the better error, with suggestions.
    resolve(snapshot.root, target.path);
    throw new WikiError('not_found', `${name} has no history.`, { resource: name, candidates: [] });
  }
  return revisions;
}

/**
 * Makes a function that reads an item's content from a page's bytes. It keeps its last result, since
 * the page before one revision is the page after the one that precedes it.
 */
function contentReader(
  page: string,
  path: readonly Segment[],
  readBytes: ReadBytes,
): (bytes: Buffer | undefined) => string | Buffer | undefined {
  let last: { bytes: Buffer; content: string | Buffer | undefined } | undefined;
  return (bytes) => {
    if (!bytes) return undefined;
    if (!last?.bytes.equals(bytes)) {
      const snapshot = readBytes(page, bytes);
      const content = path.length ? lookUp(snapshot.root, path)?.nodePath.content : undefined;
      // A value has no final newline, and its diff should not remark on that.
      const lines = content && !content.endsWith('\n') ? `${content}\n` : content;
      last = { bytes, content: path.length ? lines : snapshot.textOrBytes };
    }
    return last.content;
  };
}
