import type { PageHistory, PageRevision } from '../page-store.js';

/** A run of revisions, from `first` to `last`, in which a page had one name. */
export interface NameSpan {
  readonly name: string;
  readonly first: number;
  readonly last: number;
  /** The page's name before revision `first`. Without it, the page began there, or history does. */
  readonly renamedFrom?: string;
  /** Set if the page no longer is under this name because revision `rev` gave it the name `to`. */
  readonly departure?: { readonly rev: number; readonly to: string };
}

/** A revision of a page that is followed through its renames. Its `page` is the name that the page had after it. */
export interface TracedRevision extends PageRevision {
  readonly renamedFrom?: string;
  readonly renamedTo?: string;
}

/**
 * The names that a page has had, newest first, back to revision `since`. A page that is deleted and made again goes on
 * with its history. A page that is renamed takes its history along, so a later page of the old name starts afresh.
 */
async function* nameSpans(history: PageHistory, page: string, since: number): AsyncGenerator<NameSpan> {
  await history.catchUp([page]);
  let span: NameSpan = await spanUpTo(history, page, since, Number.POSITIVE_INFINITY);
  yield span;
  while (span.renamedFrom !== undefined) {
    span = await spanUpTo(history, span.renamedFrom, since, span.first - 1);
    yield span;
  }
}

async function spanUpTo(history: PageHistory, name: string, since: number, last: number): Promise<NameSpan> {
  let departure: NameSpan['departure'];
  for (const [index, { rev, action }] of (await history.nameChanges(name, since, last + 1)).entries()) {
    const renames = await history.renames(rev - 1, rev);
    const arrival = renames.find(({ to }) => to === name);
    if (arrival) return { name, first: rev, last, renamedFrom: arrival.from, departure };
    const leaving = renames.find(({ from }) => from === name);
    if (!leaving) continue;
    // While no page has the name, it still stands for the one that had it last.
    if (index === 0 && action === 'deleted') departure = leaving;
    else return { name, first: action === 'deleted' ? rev + 1 : rev, last, departure };
  }
  return { name, first: 0, last, departure };
}

/** The name that a page had as of a revision; `undefined` if its present name belonged to another page then. */
export async function nameAsOf(history: PageHistory, page: string, rev: number): Promise<string | undefined> {
  for await (const { name, first } of nameSpans(history, page, rev)) if (first <= rev) return name;
  return undefined;
}

/** As `PageHistory.readAt`, under whatever name the page had then. */
export async function readThroughRenames(history: PageHistory, page: string, rev: number): Promise<Buffer | undefined> {
  const name = await nameAsOf(history, page, rev);
  // The read is made in any case, since it refuses a revision that was pruned.
  const bytes = await history.readAt(name ?? page, rev);
  return name === undefined ? undefined : bytes;
}

/** As `PageHistory.revisions`, with those under the page's former names. A rename counts as a change. */
export async function* revisionsThroughRenames(
  history: PageHistory,
  page: string,
  below = Number.POSITIVE_INFINITY,
): AsyncGenerator<TracedRevision> {
  for await (const { name, first, last, renamedFrom, departure } of nameSpans(history, page, 0)) {
    if (first >= below) continue;
    for await (const revision of history.revisions(name, Math.min(below, last + 1))) {
      if (revision.rev < first) break;
      if (revision.rev > first) {
        yield revision.rev === departure?.rev ? { ...revision, renamedTo: departure.to } : revision;
      } else if (renamedFrom === undefined) {
        yield { ...revision, action: 'created', before: undefined };
      } else {
        yield { ...revision, action: 'changed', before: await history.readAt(renamedFrom, first - 1), renamedFrom };
      }
    }
  }
}
