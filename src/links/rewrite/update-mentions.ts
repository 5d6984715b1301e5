import { posix } from 'node:path';
import { counted } from '../../counted.js';
import type { Problem } from '../../errors.js';
import type { Item, LinkedWrite } from '../../items/index.js';
import { holdsTableSettings } from '../../tables/index.js';
import { TimeSlice } from '../../time-slice.js';
import { destinationOf, type LinkDestination, patternDestinations } from '../find/destination.js';
import { problemAt } from '../find/find-links.js';
import { blocksIn, isOnOwnPage, type Mention, mentionsIn, type PageMentions } from '../find/mentions.js';
import { mayNameAnyOf, wordsOfTarget } from '../find/name-words.js';
import { holderAt } from '../find/positions.js';
import { isAboutContent, type WikiView } from '../find/wiki-view.js';
import type { Relocations } from './relocations.js';
import type { Intent } from './respell.js';
import { isIntended, rewritePage } from './rewrite-page.js';

/** A wiki on both sides of a run of renames and moves. */
export interface Transition {
  readonly before: WikiView;
  readonly after: WikiView;
  readonly relocations: Relocations;
  /** Gets the references that cannot be kept. */
  readonly problems: Problem[];
}

/** Mentions with the same key lead to the same item: they come from one page, and are written in one way. */
function keyOf({ type, target, link, page: { source }, offset }: Mention, origin: string): string {
  const syntax = link ? source.text.slice(link.range.start, link.range.start + 1) + source.text[offset - 1] : type;
  return [origin, syntax, target].join('\n');
}

/**
 * Makes each mention lead to the item that it led to before.
 * @param pages what the pages said before, by their names then. They include all that items have left or come to.
 * @returns the names of the pages that it has rewritten
 */
export async function updateMentions(
  pages: ReadonlyMap<string, PageMentions>,
  transition: Transition,
  write: LinkedWrite,
): Promise<string[]> {
  const { before, after, relocations, problems } = transition;
  const mayName = mayNameAnyOf(relocations.pages);
  const touched = new Set(relocations.pages);
  const earlier = new Map<string, Mention>();
  for (const [name, { mentions }] of pages) for (const mention of mentions) earlier.set(keyOf(mention, name), mention);
  const unseen = new Map(earlier);
  const intentsByKey = new Map<string, Intent | undefined>();
  const lostByPattern = new Map<string, string[] | undefined>();
  const rewrittenPages: string[] = [];
  const timeSlice = new TimeSlice();

  for (const oldName of pages.keys()) {
    const page = await after.wiki.page(relocations.pageAfter(oldName));
    if (!page) continue;
    const isTouched = touched.has(oldName);
    const { mentions } = isTouched
      ? await mentionsIn(page, before.wiki, before.registry)
      : (pages.get(oldName) as PageMentions);
    const intents = new Map<Mention, Intent>();
    for (const mention of mentions) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      const origin = isTouched ? relocations.pageBefore(holderAt(page, mention.offset).position) : oldName;
      const key = keyOf(mention, origin);
      const old = earlier.get(key);
      unseen.delete(key);
      if (!old) continue;
      if (old.type === 'table') {
        if (!lostByPattern.has(old.target)) lostByPattern.set(old.target, await lostMatches(old, transition));
        const lost = lostByPattern.get(old.target);
        if (lost?.length) {
          const more = lost.length > 1 ? `, nor ${counted(lost.length - 1, 'other')}` : '';
          problems.push(problemAt(mention, 'invalid', `is a pattern that no longer matches ${lost[0]}${more}.`));
        }
        if (lost) continue;
      }
      const hasMoved = origin !== page.pageName;
      const isAtRisk = hasMoved || mayName(wordsOfTarget(old.target)) || (isTouched && isOnOwnPage(old));
      if (isAtRisk && !intentsByKey.has(key)) intentsByKey.set(key, await intentOf(old, mention, transition));
      const intent = intentsByKey.get(key);
      if (intent) intents.set(mention, intent);
    }
    const rewritten = await rewritePage(page, intents, after);
    if (!rewritten) continue;
    await write.put(rewritten.snapshot);
    rewrittenPages.push(oldName);
  }
  for (const mention of unseen.values()) {
    problems.push(problemAt(mention, 'invalid', 'is not read as one any more, so its text is left as it is.'));
  }
  return rewrittenPages;
}

async function intentFor(mention: Mention, before: LinkDestination, transition: Transition): Promise<Intent> {
  const { relocations, after } = transition;
  const follow = (item: Item): Promise<Item | undefined> => relocations.follow(item, after.wiki);
  const item = before.item && (await follow(before.item));
  const page = item?.pageName ?? (before.item ? relocations.pageAfter(before.page) : before.page);
  return { mention, before, page, item, steps: await Promise.all(before.steps.map(follow)) };
}

/** What a mention has to lead to, or undefined if it is to stay as it is. */
async function intentOf(old: Mention, mention: Mention, transition: Transition): Promise<Intent | undefined> {
  const { problems } = transition;
  let before: LinkDestination | undefined;
  try {
    before = await destinationOf(old, transition.before);
  } catch (error) {
    if (!isAboutContent(error)) throw error;
    // A target that no page could have is broken whatever is renamed.
    if (error.code !== 'bad_request')
      problems.push(problemAt(mention, error.code, `is left as it is. ${error.message}`));
    return undefined;
  }
  const [oldPage, newPage] = [old.page.pageName, mention.page.pageName];
  if (!before) {
    const isInSameFolder = posix.dirname(oldPage) === posix.dirname(newPage);
    return isInSameFolder ? undefined : { mention: old, before, page: old.target, item: undefined, steps: [] };
  }
  // A link to a missing page is rewritten only if its own page has moved and it spells out a path. A bare name does
  // not say in which folder the missing page belongs.
  const saysWhere = old.link?.isUrl || old.target.includes('/');
  if (!before.item && (oldPage === newPage || !saysWhere)) return undefined;

  const intent = await intentFor(old, before, transition);
  await checkHeldTable(mention, intent, transition);
  if (intent.item || !before.item) return intent;
  problems.push(problemAt(mention, 'not_found', `led to ${before.item.resource}, which is no item in its new place.`));
  // The link can at least go on to lead to the page.
  const item = await transition.after.wiki.page(intent.page);
  return { ...intent, before: { ...before, item: before.item.page, steps: [], isComplete: false }, item, steps: [] };
}

/**
 * A source that names a page or a section means the first table in it. This reports a source whose table has moved
 * out, or now has another table above it.
 */
async function checkHeldTable(mention: Mention, { before, item }: Intent, transition: Transition): Promise<void> {
  const firstTableIn = (holder: Item | undefined): Item | undefined =>
    holder?.tables()[0] ?? (holder && tableBlockIn(holder));
  const table = mention.type === 'table' && before?.isComplete ? firstTableIn(before.item) : undefined;
  const moved = table && (await transition.relocations.follow(table, transition.after.wiki));
  if (!moved || moved.resource === firstTableIn(item)?.resource) return;
  const predicate = `meant the table that now is ${moved.resource}, and no longer does. Name that one instead.`;
  transition.problems.push(problemAt(mention, 'invalid', predicate));
}

const tableBlockIn = (holder: Item): Item | undefined => blocksIn(holder).find(holdsTableSettings);

/**
 * What a pattern has matched and no longer does, or undefined if the mention is no pattern. A pattern is never
 * rewritten, as it stands for other pages too.
 */
async function lostMatches(mention: Mention, transition: Transition): Promise<string[] | undefined> {
  const { before, after, relocations } = transition;
  try {
    const destinations = await patternDestinations(mention, relocations.pages, before);
    const lost: string[] = [];
    for (const destination of destinations ?? []) {
      const intent = await intentFor(mention, destination, transition);
      const [found] = (await patternDestinations(mention, [intent.page], after)) ?? [];
      if (found && isIntended(found, intent)) continue;
      lost.push(`${destination.item?.resource}, which now is ${intent.item?.resource ?? 'no item'}`);
    }
    return destinations && lost;
  } catch (error) {
    // A faulty pattern matched nothing before either.
    if (!isAboutContent(error)) throw error;
    return [];
  }
}
