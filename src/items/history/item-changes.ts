import { revisionsThroughRenames, type TracedRevision } from '../../store/history/lineage.js';
import type { PageHistory, PageRename } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import type { TextChange } from './diff.js';

/** The texts of the items that matter in one state of a page, by their resource strings. */
type Texts = ReadonlyMap<string, string | Buffer>;

/** Answers undefined for a state in which the items cannot be told, as when the page does not parse. */
export type ReadTexts = (page: string, bytes: Buffer) => Promise<Texts | undefined>;

/** What one revision did to the items that matter in one page. */
export interface ItemChanges {
  readonly revision: TracedRevision;
  readonly texts: readonly TextChange[];
}

/** Chooses pages by name. */
export interface PageChoice {
  /** The text that every matching name starts with. */
  readonly prefix: string;
  matches(page: string): boolean;
}

const noTexts: Texts = new Map();

function differences(before: Texts, after: Texts): TextChange[] {
  return [...new Set([...after.keys(), ...before.keys()])]
    .map((name) => ({ name, before: before.get(name), after: after.get(name) }))
    .filter((text) => text.before !== text.after);
}

/**
 * The revisions of one page, under all its names, newest first. They come with no texts if they changed none. A state
 * in which the items cannot be told is passed over, so the revision that ends it is compared with the state before it.
 * @param below only revisions below this one
 */
export async function* changesInPage(
  history: PageHistory,
  page: string,
  readTexts: ReadTexts,
  below: number | undefined,
): AsyncGenerator<ItemChanges> {
  // The page before one revision is the page after the one that precedes it, so the last reading is kept.
  let last: { bytes: Buffer; texts: Texts | undefined } | undefined;
  const textsIn = async (bytes: Buffer | undefined): Promise<Texts | undefined> => {
    if (!bytes) return noTexts;
    if (!last?.bytes.equals(bytes)) last = { bytes, texts: await readTexts(page, bytes) };
    return last.texts;
  };
  // The newest revision that left the items readable, and has not been compared yet.
  let open: { revision: TracedRevision; after: Texts } | undefined;
  for await (const revision of revisionsThroughRenames(history, page, below)) {
    const after = await textsIn(revision.after);
    open ??= after && { revision, after };
    const before = await textsIn(revision.before);
    if (!open || !before) continue;
    yield { revision: open.revision, texts: differences(before, open.after) };
    open = undefined;
  }
  if (open) yield { revision: open.revision, texts: differences(noTexts, open.after) };
}

/**
 * As `changesInPage`, for all the pages that have ever had a matching name, and for their time under earlier names.
 * @param present the pages that exist now
 */
export async function* changesInPages(
  history: PageHistory,
  choice: PageChoice,
  present: readonly string[],
  readTexts: ReadTexts,
  below = Number.POSITIVE_INFINITY,
): AsyncGenerator<ItemChanges> {
  const matches = (page: string): boolean => page.startsWith(choice.prefix) && choice.matches(page);
  const listed = new Set(present.filter(matches));
  // The first call records the edits on disk, and the second the files that were deleted there.
  const known = await history.existenceAt(await history.last(), [...listed]);
  await history.catchUp([...known.keys()].filter((page) => known.get(page) && !listed.has(page) && matches(page)));

  const formerNames = formerNamesOf(await history.renames(0), matches);
  const timeSlice = new TimeSlice();
  for await (const { page, rev } of history.changesBefore(below, formerNames.size > 0 ? '' : choice.prefix)) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (!matches(page) && !formerNames.get(page)?.some(({ first, last }) => first <= rev && rev <= last)) continue;
    for await (const revision of history.revisions(page, rev + 1)) {
      const before = revision.before && (await readTexts(page, revision.before));
      const after = revision.after && (await readTexts(page, revision.after));
      yield { revision, texts: differences(before ?? noTexts, after ?? noTexts) };
      break;
    }
  }
}

interface RevisionRange {
  first: number;
  readonly last: number;
}

/**
 * The former names of the pages that were renamed to a matching name, each with the revisions in which the page had
 * it.
 */
function formerNamesOf(
  renames: readonly PageRename[],
  matches: (page: string) => boolean,
): Map<string, RevisionRange[]> {
  const ranges = new Map<string, RevisionRange[]>();
  // Going back in time, the last range of a name is open until a rename shows where it began.
  const rangeAt = (page: string, rev: number): RevisionRange | undefined =>
    ranges.get(page)?.findLast(({ first, last }) => first <= rev && rev < last);
  const groups = new Map<number, PageRename[]>();
  for (const rename of renames.toReversed()) {
    if (!groups.get(rename.rev)?.push(rename)) groups.set(rename.rev, [rename]);
  }
  for (const [rev, group] of groups) {
    const followed = group.filter(({ from, to }) => !matches(from) && (matches(to) || rangeAt(to, rev)));
    for (const { from, to } of group) {
      const [left, taken] = [rangeAt(from, rev), rangeAt(to, rev)];
      if (left) left.first = rev + 1;
      if (taken) taken.first = rev;
    }
    for (const { from } of followed) ranges.set(from, [...(ranges.get(from) ?? []), { first: 0, last: rev }]);
  }
  return ranges;
}

/** Merges several series of changes, each newest first. For each revision it gives what each series has of it. */
export async function* byRevision(series: readonly AsyncIterator<ItemChanges>[]): AsyncGenerator<ItemChanges[][]> {
  const heads: (ItemChanges | undefined)[] = [];
  for (const changes of series) heads.push((await changes.next()).value);
  for (;;) {
    const rev = Math.max(0, ...heads.map((head) => head?.revision.rev ?? 0));
    if (rev === 0) return;
    const taken: ItemChanges[][] = [];
    for (const [index, changes] of series.entries()) {
      const ofSeries: ItemChanges[] = [];
      for (let head = heads[index]; head?.revision.rev === rev; head = heads[index]) {
        ofSeries.push(head);
        heads[index] = (await changes.next()).value;
      }
      taken.push(ofSeries);
    }
    yield taken;
  }
}
