import { WikiError } from '../../errors.js';
import { printResource, type Resource } from '../../resource/resource.js';
import { nameAsOf, readThroughRenames } from '../../store/history/lineage.js';
import type { PageHistory, PageStore, StoredChange } from '../../store/page-store.js';
import { TimeSlice } from '../../time-slice.js';
import { pathOf } from '../address/canonical-address.js';
import { type Located, locate, type ReadPage } from '../address/locate-page.js';
import { doubtAbout, lookUp, resolve } from '../address/resolve.js';
import type { NodePath } from '../model/node-path.js';
import type { PageSnapshot, ReadBytes } from '../model/page-snapshot.js';
import { allDiffsLength, type DiffLimits, defaultDiffLimits, diffInSlices, type TextChange } from './diff.js';
import {
  byRevision,
  changesInPage,
  changesInPages,
  type ItemChanges,
  type PageChoice,
  type ReadTexts,
} from './item-changes.js';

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
  /** In a table's history: the other items that changed, which hold its rows or settings. It names the first 100. */
  rowsIn?: string[];
  /** In a table's history: present if only those changed, and the item itself did not. */
  rowsOnly?: true;
}

export const defaultHistoryLength = 100;

export interface HistoryOptions {
  /** At most this many revisions; 100 by default. */
  limit?: number;
  /** Only revisions below this one, to page on from the last of an earlier answer. */
  before?: number;
  /**
   * Whether to list the changes to a table's rows too, wherever they live. It is so by default for a Table block, and
   * can be asked of a page or section that has one.
   */
  rows?: boolean;
}

/** What history needs of an `Item`. That class is built on history, so it is not named here. */
interface ItemWithText {
  readonly resource: string;
  readonly kind: string;
  readonly snapshot: PageSnapshot;
  getContent(): string;
}

/** A place where a table has rows or settings: one item, or some items in one page or in each that is chosen. */
export type RowLocation<Item> =
  | { readonly resource: string; readonly from?: string }
  | { readonly pages: string | PageChoice; holdersIn(page: Item): Item[] };

export interface HistoryContext<Item> {
  readonly store: PageStore;
  readonly readNow: ReadPage;
  readonly readBytes: ReadBytes;
  toItem(nodePath: NodePath): Item;
  locateRows(item: Item): Promise<RowLocation<Item>[]>;
}

/**
 * A revision is never left out for its size, since a caller takes an answer with fewer than it asked for as the end of
 * history. Once `allDiffsLength` is used up, each diff is shortened to about this many characters.
 */
const leastDiffLength = 1024;
const mostRowHolders = 100;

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
  { from, storedName = (page) => page }: { from?: string; storedName?: (page: string) => string },
): Promise<Located> {
  const readThen: ReadPage = async (page) => {
    const bytes = await readThroughRenames(history, storedName(page), rev);
    const snapshot = bytes && readBytes(page, bytes);
    await snapshot?.prepareInSlices();
    return snapshot;
  };
  const located = await locate(readNow, resource, from);
  return located.snapshot ? { ...located, snapshot: await readThen(located.page) } : locate(readThen, resource, from);
}

/** A resource string with the name that its page had as of a revision. */
export async function resourceAsOf(
  history: PageHistory,
  readNow: ReadPage,
  resource: string,
  rev: number,
): Promise<string> {
  const { page, path, snapshot } = await locate(readNow, resource);
  const name = snapshot ? await nameAsOf(history, page, rev) : page;
  return name === page ? resource : printResource({ page: name, path });
}

/** Finds the page that a resource string means. A page that was deleted is found in history. */
async function locateEver(
  history: PageHistory,
  readNow: ReadPage,
  resource: string,
  readBytes: ReadBytes,
  from?: string,
): Promise<Located> {
  const located = await locate(readNow, resource, from);
  if (located.snapshot) return located;
  return locate(
    async (page) => {
      for await (const { before, after } of history.revisions(page)) {
        const snapshot = readBytes(page, after ?? before ?? Buffer.alloc(0));
        await snapshot.prepareInSlices();
        return snapshot;
      }
      return undefined;
    },
    resource,
    from,
  );
}

/** The revisions that changed an item's content, newest first. If its page never existed, it returns the resource. */
export async function itemHistory<Item extends ItemWithText>(
  context: HistoryContext<Item>,
  resource: string,
  { limit = defaultHistoryLength, before, rows }: HistoryOptions,
  diffLimits: DiffLimits = defaultDiffLimits,
): Promise<Revision[] | Resource> {
  const { store, readNow, readBytes } = context;
  const target = await locateEver(store.history, readNow, resource, readBytes);
  const { page, snapshot } = target;
  if (!snapshot) return target;
  const { current, name, readTexts } = follow(target, snapshot, readBytes);
  const series = [changesInPage(store.history, page, readTexts, before)];
  const item = current && context.toItem(current);
  if (item && (rows ?? item.kind === 'block')) series.push(...(await rowChanges(context, item, before)));

  const revisions: Revision[] = [];
  const timeSlice = new TimeSlice();
  let room = allDiffsLength;
  for await (const [[ofPage] = [], ...others] of byRevision(series)) {
    if (revisions.length >= limit) break;
    if (timeSlice.isUsedUp) await timeSlice.yield();
    // Every revision of a page is listed for the page itself, also one that changes only its name or its encoding.
    const own = ofPage?.texts.length || target.path.length === 0 ? ofPage : undefined;
    const ofRows = others.flat().filter(({ texts }) => texts.length > 0);
    const first = own ?? ofRows[0];
    if (!first) continue;
    const rowTexts = ofRows.flatMap(({ texts }) => texts);
    const length = Math.min(diffLimits.length, Math.max(room, leastDiffLength));
    const { text: diff, isShortened } = await diffInSlices([...(own?.texts ?? []), ...rowTexts], {
      ...diffLimits,
      length,
    });
    room -= diff.length;
    const { rev, time, author, message, origin } = first.revision;
    const { renamedFrom, renamedTo } = own?.revision ?? {};
    revisions.push({
      ...{ rev, time, author, message, origin, action: actionOf(own?.texts[0]), diff },
      ...(isShortened && { shortened: true }),
      ...(renamedFrom && { renamedFrom }),
      ...(renamedTo && { renamedTo }),
      ...(rowTexts.length > 0 && { rowsIn: rowTexts.slice(0, mostRowHolders).map((text) => text.name) }),
      ...(!own && { rowsOnly: true }),
    });
  }
  if (!current && !revisions.length && before === undefined && limit > 0) {
    // For an item that is not there, this throws the better error, with suggestions.
    resolve(snapshot.root, target.path);
    throw new WikiError('not_found', `${name} has no history.`, { resource: name, candidates: [] });
  }
  return revisions;
}

function actionOf(change: TextChange | undefined): Revision['action'] {
  if (change && change.before === undefined) return 'created';
  return change && change.after === undefined ? 'deleted' : 'changed';
}

/** How to find an item in any state of its page. */
function follow(
  { page, path: asked }: Resource,
  snapshot: PageSnapshot,
  readBytes: ReadBytes,
): { current: NodePath | undefined; name: string; readTexts: ReadTexts } {
  // A row that is named by position is followed by its key, if it has one.
  const current = lookUp(snapshot.root, asked)?.nodePath;
  const path = current && asked.some((segment) => segment.type === 'position') ? pathOf(current) : asked;
  const name = printResource({ page, path: current ? pathOf(current) : path });
  const readTexts: ReadTexts = async (_, bytes) => {
    const past = readBytes(page, bytes);
    if (path.length === 0) return new Map([[name, past.textOrBytes]]);
    await past.prepareInSlices();
    const found = lookUp(past.root, path)?.nodePath;
    if (found) return new Map([[name, asLines(found.content)]]);
    return doubtAbout(past.root, path) ? undefined : new Map();
  };
  return { current, name, readTexts };
}

/** A value has no final newline, and its diff should not remark on that. */
const asLines = (content: string): string => (content && !content.endsWith('\n') ? `${content}\n` : content);

const textOfItem = (item: ItemWithText): string | Buffer =>
  item.kind === 'page' ? item.snapshot.textOrBytes : asLines(item.getContent());

/** One series of changes for each place outside an item where its table has rows or settings. */
async function rowChanges<Item extends ItemWithText>(
  { store, readNow, readBytes, toItem, locateRows }: HistoryContext<Item>,
  table: Item,
  before: number | undefined,
): Promise<AsyncGenerator<ItemChanges>[]> {
  const { history } = store;
  const series: AsyncGenerator<ItemChanges>[] = [];
  const covered = [table.resource];
  for (const location of await locateRows(table)) {
    if ('resource' in location) {
      const target = await locateEver(history, readNow, location.resource, readBytes, location.from);
      if (!target.snapshot) continue;
      const { name, readTexts } = follow(target, target.snapshot, readBytes);
      if (covered.some((outer) => isWithin(name, outer))) continue;
      covered.push(name);
      series.push(changesInPage(history, target.page, readTexts, before));
      continue;
    }
    const { pages, holdersIn } = location;
    const readTexts: ReadTexts = async (page, bytes) => {
      const past = readBytes(page, bytes);
      await past.prepareInSlices();
      return new Map(holdersIn(toItem(past.root)).map((holder) => [holder.resource, textOfItem(holder)]));
    };
    series.push(
      typeof pages === 'string'
        ? changesInPage(history, pages, readTexts, before)
        : changesInPages(history, pages, await store.list(), readTexts, before),
    );
  }
  return series;
}

const isWithin = (resource: string, outer: string): boolean =>
  resource === outer || resource.startsWith(outer.includes('#') ? `${outer}/` : `${outer}#`);
