import { WikiError } from '../../errors.js';
import { type Range, replace } from '../../formats/core/splice.js';
import type { Item } from '../../items/index.js';
import { destinationOf, type LinkDestination } from '../find/destination.js';
import { problemAt } from '../find/find-links.js';
import { type Mention, mentionsIn } from '../find/mentions.js';
import { holderAt, isSamePosition, isWithin } from '../find/positions.js';
import { isAboutContent, type WikiView } from '../find/wiki-view.js';
import { type Intent, respell } from './respell.js';

/** A mention on the page as the write has left it, and the texts that are still to be tried for it. */
interface Rewrite {
  readonly mention: Mention;
  readonly intent: Intent;
  readonly range: Range;
  readonly spellings: string[];
}

/** Whether a destination is the intended one. A link that was broken may have come to lead further. */
export function isIntended(found: LinkDestination | undefined, { before, page, item }: Intent): boolean {
  if (!found || !before) return found === before;
  if (!item || !found.item) return found.page === page && !item;
  if (!before.isComplete) return isWithin(found.item.position, item.position);
  return found.isComplete && isSamePosition(found.item.position, item.position);
}

async function leadsAsIntended(mention: Mention, intent: Intent, view: WikiView): Promise<boolean> {
  try {
    return isIntended(await destinationOf(mention, view), intent);
  } catch (error) {
    if (isAboutContent(error)) return false;
    throw error;
  }
}

/**
 * Rewrites the targets on a page so that each leads as intended. The page is parsed again with the new texts, and each
 * is followed as a reader would follow it. One that leads elsewhere gives way to its next spelling.
 * @param intents by the page's mentions, in page order
 * @returns undefined if nothing has to change
 * @throws WikiError `unrepresentable` if a mention has no spelling that leads to its item
 */
export async function rewritePage(
  page: Item,
  intents: ReadonlyMap<Mention, Intent>,
  view: WikiView,
): Promise<Item | undefined> {
  const rewrites: Rewrite[] = [];
  for (const [mention, intent] of intents) {
    const spellings = respell(intent, page.pageName, view);
    if (spellings[0] === mention.target) {
      if (await leadsAsIntended(mention, intent, view)) continue;
      spellings.shift();
    }
    if (!mention.range) throw refusal(mention, intent, 'It is written with escapes.');
    rewrites.push({ mention, intent, range: mention.range, spellings });
  }
  if (rewrites.length === 0) return undefined;

  for (;;) {
    const stuck = rewrites.find(({ spellings }) => spellings.length === 0);
    if (stuck) throw refusal(stuck.mention, stuck.intent, 'Its syntax has no way to say that.');
    const rewritten = withSpellings(page, rewrites, view);
    const failed = await failedRewrites(page, rewritten, rewrites, view);
    if (failed.length === 0) return rewritten;
    for (const { spellings } of failed) spellings.shift();
  }
}

function withSpellings(page: Item, rewrites: readonly Rewrite[], { wiki }: WikiView): Item {
  try {
    const splices = rewrites.map(({ range, spellings }) => replace(range, spellings[0] as string));
    const snapshot = page.snapshot.spliced(splices);
    // Encoding the page shows whether its charset has the characters of the new names.
    void snapshot.bytes;
    return wiki.pageOf(snapshot);
  } catch (error) {
    if (!isAboutContent(error)) throw error;
    const detail = `The references in ${page.pageName} cannot be rewritten. ${error.message}`;
    throw new WikiError(error.code, detail, { ...error.facts, resource: page.resource });
  }
}

/** The rewrites that do not read back as one target, in the same item, that leads as intended. */
async function failedRewrites(
  page: Item,
  rewritten: Item,
  rewrites: readonly Rewrite[],
  view: WikiView,
): Promise<Rewrite[]> {
  if (rewritten.format !== page.format || rewritten.problems.length > page.problems.length) return [...rewrites];
  const { mentions } = await mentionsIn(rewritten, view.wiki, view.registry);
  const byOffset = new Map(mentions.map((mention) => [mention.offset, mention]));
  const failed: Rewrite[] = [];
  let shift = 0;
  for (const rewrite of rewrites) {
    const { range, spellings, intent } = rewrite;
    const { length } = spellings[0] as string;
    const start = range.start + shift;
    shift += length - (range.end - range.start);
    const found = byOffset.get(start);
    const isWhole =
      found?.range?.end === start + length &&
      isSamePosition(holderAt(rewritten, start + length - 1).position, holderAt(page, range.start).position);
    if (!isWhole || !(await leadsAsIntended(found, intent, view))) failed.push(rewrite);
  }
  return failed;
}

function refusal(mention: Mention, { item, page }: Intent, cause: string): WikiError {
  const mend = 'Choose another name, or leave out updateLinks and mend it by hand.';
  const predicate = `cannot be made to lead to ${item?.resource ?? page}. ${cause} ${mend}`;
  const { code, detail, ...location } = problemAt(mention, 'unrepresentable', predicate);
  return new WikiError(code, detail, location);
}
