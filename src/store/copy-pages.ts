import { quote, WikiError } from '../errors.js';
import { sameBytes } from './history/stored-snapshot.js';
import { type PageChange, PageChanged, type PageStore } from './page-store.js';
import { unreadableFolder } from './refusals.js';

export interface CopyProgress {
  /** How many pages have been dealt with, of `total`. */
  readonly done: number;
  readonly total: number;
  /** How many of those were written. The others were there already. */
  readonly copied: number;
}

export interface CopyOptions {
  /** Replace pages that the destination holds with other bytes. Without it, any such page stops the copy. */
  overwrite?: boolean;
  onProgress?: (progress: CopyProgress) => void;
}

const pagesPerRead = 16;
const mostPagesPerCommit = 500;
const mostBytesPerCommit = 16 * 1024 * 1024;

const wouldOverwrite = (page: string): WikiError =>
  new WikiError(
    'stale',
    `${quote(page)} is in the destination already, with other content. Copy into an empty wiki, or pass --overwrite.`,
    { resource: page },
  );

/** For each page, the change that makes the destination's equal to the source's, or `undefined` if none is needed. */
async function* compare(
  from: PageStore,
  to: PageStore,
  pages: readonly string[],
): AsyncGenerator<PageChange | undefined> {
  const compareOne = async (page: string): Promise<PageChange | undefined> => {
    const [after, before] = (await Promise.all([from.read(page), to.read(page)])).map((stored) => stored?.bytes);
    return after && !sameBytes(before, after) ? { page, before, after, resources: undefined } : undefined;
  };
  for (let start = 0; start < pages.length; start += pagesPerRead) {
    yield* await Promise.all(pages.slice(start, start + pagesPerRead).map(compareOne));
  }
}

async function checkNothingIsOverwritten(from: PageStore, to: PageStore, pages: readonly string[]): Promise<void> {
  const present = new Set(await to.list());
  const shared = pages.filter((page) => present.has(page));
  for await (const change of compare(from, to, shared)) if (change?.before) throw wouldOverwrite(change.page);
}

async function store(to: PageStore, changes: readonly PageChange[]): Promise<void> {
  try {
    if (changes.length > 0) await to.commit([{ changes, author: undefined, message: 'Copied from another store' }]);
  } catch (error) {
    if (!(error instanceof PageChanged)) throw error;
    const detail = `${quote(error.page)} was changed in the destination during the copy. Run the copy again.`;
    throw new WikiError('stale', detail, { resource: error.page });
  }
}

/**
 * Copies every page byte for byte, without its history. Pages that only the destination has stay.
 * A copy that was cut short can be run again, and goes on where it stopped.
 */
export async function copyPages(from: PageStore, to: PageStore, options: CopyOptions = {}): Promise<CopyProgress> {
  const pages = await from.list();
  const [unreadable] = from.unreadableFolders?.() ?? [];
  if (unreadable !== undefined) throw unreadableFolder(unreadable);
  if (!options.overwrite) await checkNothingIsOverwritten(from, to, pages);
  const total = pages.length;
  let batch: PageChange[] = [];
  let done = 0;
  let copied = 0;
  let size = 0;
  for await (const change of compare(from, to, pages)) {
    if (change?.before && !options.overwrite) throw wouldOverwrite(change.page);
    if (change) batch.push(change);
    size += (change?.before?.length ?? 0) + (change?.after?.length ?? 0);
    done += 1;
    if (done < total && done % mostPagesPerCommit !== 0 && size < mostBytesPerCommit) continue;
    await store(to, batch);
    copied += batch.length;
    batch = [];
    size = 0;
    options.onProgress?.({ done, total, copied });
  }
  return { done, total, copied };
}
