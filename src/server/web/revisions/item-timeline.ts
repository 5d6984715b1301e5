// An item's revisions, each with what it did to the item's values.

import { type Data, fingerprint, getKey, isRecord } from '../../../formats/core/data.js';
import {
  type Difference,
  diffItemsOffLoop,
  type Item,
  type PageSnapshot,
  type Revision,
  traceBackOffLoop,
  unifiedDiff,
  type Wiki,
} from '../../../items/index.js';
import { childResource, pageResource } from '../../../resource/resource.js';
import { splitResource } from '../item-words.js';
import { itemAt, rowMarker, withRowsMarked } from './row-marks.js';

export interface TimelineEntry extends Revision {
  readonly differences: readonly Difference[];
}

/** The entries that are wanted: at most `limit`, and only those below the revision `before`. */
interface Window {
  readonly limit: number;
  readonly before: number | undefined;
}

type NodePath = PageSnapshot['root'];

/** The diff shortens long lines around their change, since `diffHtml` would show only their start. */
const diffLimits = { length: 256 * 1024, lineLength: 2000 };
/** Of the items that hold a table's rows, this many are looked into for one revision. */
export const holdersAtOnce = 10;

/** Whether an item is a row without a key, or is in one. */
export function isInKeylessRow({ kind, resource, parent }: Item): boolean {
  const isKeyless = kind === 'row' && splitResource(resource).path.at(-1)?.type === 'position';
  return isKeyless || (parent !== undefined && isInKeylessRow(parent));
}

/** The history of whatever has had this address. */
export async function timelineOf(wiki: Wiki, resource: string, window: Window): Promise<TimelineEntry[]> {
  const entries: TimelineEntry[] = [];
  for (const revision of await wiki.historyWithin(resource, window, diffLimits)) {
    const { rev, rowsIn = [], rowsOnly } = revision;
    const lists: Difference[][] = [];
    for (const holder of [...(rowsOnly ? [] : [resource]), ...rowsIn.slice(0, holdersAtOnce)]) {
      lists.push(await differencesIn(await itemAt(wiki, holder, rev - 1), await itemAt(wiki, holder, rev)));
    }
    entries.push({ ...revision, differences: await withRowsMarked(wiki, rev, lists.flat()) });
  }
  return entries;
}

async function differencesIn(before: Item | undefined, after: Item | undefined): Promise<Difference[]> {
  const item = after ?? before;
  if (!item) return [];
  const { resource, kind } = item;
  if (kind === 'row' || kind === 'field') return valueDifferences(resource, before, after);
  if (!before || !after) return [{ resource, action: after ? 'added' : 'removed' }];

  const all = await diffItemsOffLoop(before.snapshot, after.snapshot);
  if (kind === 'page') return all;
  // The items of a section are addressed without its name, so they are told by where they stand.
  return all.filter((difference) => {
    const outer = difference.action === 'removed' && difference.column === undefined ? before : after;
    const found = outer.page.lookUp(splitResource(difference.resource).path)?.position.indexes;
    return found !== undefined && outer.position.indexes.every((index, depth) => found[depth] === index);
  });
}

/**
 * The history of a row without a key, or of an item in one. It follows the row by its content as others come and go.
 */
export async function tracedTimelineOf(wiki: Wiki, item: Item, { limit, before }: Window): Promise<TimelineEntry[]> {
  const { resource } = item;
  const marked = await rowMarker(wiki)(resource);
  const page = pageResource(item.pageName);
  const entries: TimelineEntry[] = [];
  let later = nodeAt(item.snapshot, item.position.indexes);
  for await (const revision of revisionsOfPage(wiki, page)) {
    const { rev, time, author, message, origin } = revision;
    const earlierPage = revision.action === 'created' ? undefined : await itemAt(wiki, page, rev - 1);
    const earlier = earlierPage && (await counterpartOf(later, earlierPage.snapshot));
    if (earlier?.content !== later.content && rev < (before ?? Number.POSITIVE_INFINITY)) {
      const diff = unifiedDiff(
        resource,
        earlier ? `${earlier.content.trimEnd()}\n` : '',
        `${later.content.trimEnd()}\n`,
      );
      const differences = valueDifferences(marked, earlier, later);
      entries.push({ rev, time, author, message, origin, action: earlier ? 'changed' : 'created', diff, differences });
    }
    if (!earlier || entries.length === limit) break;
    later = earlier;
  }
  return entries;
}

async function* revisionsOfPage(wiki: Wiki, page: string): AsyncGenerator<Revision> {
  const limit = 25;
  let before: number | undefined;
  do {
    const batch = await wiki.historyWithin(page, { limit, before }, { length: 1024 });
    yield* batch;
    before = batch[limit - 1]?.rev;
  } while (before !== undefined);
}

const nodeAt = ({ root }: PageSnapshot, indexes: readonly number[]): NodePath =>
  indexes.reduce((parent, index) => parent.child(index) as NodePath, root);

/** The item that `item` was in an earlier state of its page. A row that may as well be another has none. */
async function counterpartOf(item: NodePath, earlier: PageSnapshot): Promise<NodePath | undefined> {
  const indexes = await traceBackOffLoop(item.snapshot, item.position.indexes, earlier);
  return indexes && nodeAt(earlier, indexes);
}

type State = Item | NodePath | undefined;

function dataOf(state: State): Data | undefined {
  if (!state || state.body.broken) return undefined;
  if (state.body.shape !== 'text') return state.body.data();
  return 'content' in state ? state.content : state.getContent();
}

/** Compares two states of a row or a field. A record is compared field by field. */
function valueDifferences(resource: string, earlier: State, later: State): Difference[] {
  const compare = (resource: string, before: Data | undefined, after: Data | undefined): Difference[] => {
    if (before === undefined) return after === undefined ? [] : [{ resource, action: 'added', after }];
    if (after === undefined) return [{ resource, action: 'removed', before }];
    return fingerprint(before) === fingerprint(after) ? [] : [{ resource, action: 'changed', before, after }];
  };
  if (earlier?.body.broken || later?.body.broken) return [];
  const [before, after] = [dataOf(earlier), dataOf(later)];
  if (!isRecord(before) || !isRecord(after)) return compare(resource, before, after);
  const names = new Set([...Object.keys(after), ...Object.keys(before)]);
  return [...names].flatMap((name) =>
    compare(childResource(resource, name), getKey(before, name), getKey(after, name)),
  );
}
