import type { PageHistory, PageRevision } from '../page-store.js';

/** A run of revisions, from `first` to `last`, in which a page had one name. */
export interface NameSpan {
  readonly name: string;
  readonly first: number;
  readonly last: number;
  /** The page's name before revision `first`. Without it, the page began there, or history does. */
  readonly renamedFrom?: string;
  /** The revisions that took a page away from this name, each with the name that it gave that page. */
  readonly departures: ReadonlyMap<number, string>;
}

/** A revision of a page that is followed through its renames. Its `page` is the name that the page had after it. */
export interface TracedRevision extends PageRevision {
  readonly renamedFrom?: string;
  readonly renamedTo?: string;
}

/**
 * The names that a page has had, newest first, back to revision `since`. A page that is made under a name goes on with
 * the history of that name, whether the page before it was deleted or renamed.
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
  const departures = new Map<number, string>();
  for (const { rev } of await history.nameChanges(name, since, last + 1)) {
    const renames = await history.renames(rev - 1, rev);
    const arrival = renames.find(({ to }) => to === name);
    if (arrival) return { name, first: rev, last, renamedFrom: arrival.from, departures };
    const leaving = renames.find(({ from }) => from === name);
    if (leaving) departures.set(rev, leaving.to);
  }
  return { name, first: 0, last, departures };
}

/** The name that a page had as of a revision. */
export async function nameAsOf(history: PageHistory, page: string, rev: number): Promise<string> {
  for await (const { name, first } of nameSpans(history, page, rev)) if (first <= rev) return name;
  return page;
}

/**
 * As `PageHistory.readAt`, under whatever name the page had then. Before it began, its name means the page that had it.
 */
export async function readThroughRenames(history: PageHistory, page: string, rev: number): Promise<Buffer | undefined> {
  const name = await nameAsOf(history, page, rev);
  const bytes = await history.readAt(name, rev);
  return bytes || name === page ? bytes : history.readAt(page, rev);
}

/** As `PageHistory.revisions`, with those under the page's former names. A rename counts as a change. */
export async function* revisionsThroughRenames(
  history: PageHistory,
  page: string,
  below = Number.POSITIVE_INFINITY,
): AsyncGenerator<TracedRevision> {
  for await (const span of nameSpans(history, page, 0)) {
    const { name, first, last, renamedFrom, departures } = span;
    if (first >= below) continue;
    for await (const revision of history.revisions(name, Math.min(below, last + 1))) {
      if (revision.rev < first) break;
      if (revision.rev > first || renamedFrom === undefined) {
        const renamedTo = departures.get(revision.rev);
        yield renamedTo === undefined ? revision : { ...revision, renamedTo };
      } else {
        yield { ...revision, action: 'changed', before: await history.readAt(renamedFrom, first - 1), renamedFrom };
      }
    }
    if (renamedFrom === undefined && name !== page) yield* revisionsOfReplaced(history, page, span, below);
  }
}

/**
 * The revisions of a deleted page whose name a renamed page has taken, from the time before that one began. They are
 * those that `readThroughRenames` reads under the name. A page that left the name by a rename has taken its history
 * along.
 * @param oldest the first name of the renamed page
 */
async function* revisionsOfReplaced(
  history: PageHistory,
  page: string,
  oldest: NameSpan,
  below: number,
): AsyncGenerator<PageRevision> {
  const beginning = (await history.nameChanges(oldest.name, 0, oldest.last + 1)).at(-1);
  if (beginning?.action !== 'created') return;
  const hasLeft = (await history.renames(beginning.rev - 1)).some(({ from }) => from === page);
  if (!hasLeft) yield* history.revisions(page, Math.min(below, beginning.rev));
}
