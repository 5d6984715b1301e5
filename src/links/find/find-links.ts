import { hasCode, type Problem, quote, WikiError } from '../../errors.js';
import type { Item, ItemPosition } from '../../items/index.js';
import { parseResource, printResource, resourceOfPage } from '../../resource/resource.js';
import type { ReferringCell } from '../../tables/index.js';
import { TimeSlice } from '../../time-slice.js';
import type { Link, LinkList, LinkOptions } from '../link-list.js';
import { destinationOf, type LinkDestination, patternDestinations } from './destination.js';
import type { LinkIndex } from './link-index.js';
import { isOnOwnPage, type Mention, mentionsIn } from './mentions.js';
import { mayNameAnyOf, wordsOfTarget } from './name-words.js';
import { holderAt, isWithin } from './positions.js';
import { cellsByTable, companionsOf, mayBeCompanion, referringTablesIn } from './table-links.js';
import { boundedProblems, isAboutContent, readOrReport, type WikiView } from './wiki-view.js';

const defaultLimit = 1000;
const mostLinks = 10_000;

/** What refers to an item or to anything in it. */
export async function findLinks(
  view: WikiView,
  index: LinkIndex,
  resource: string,
  { limit = defaultLimit, offset = 0 }: LinkOptions,
): Promise<LinkList> {
  if (![limit, offset].every((count) => Number.isInteger(count) && count >= 0) || limit > mostLinks) {
    throw new WikiError(
      'bad_request',
      `A limit and an offset are whole numbers, and the limit is ${mostLinks} at most.`,
    );
  }
  const { wiki, registry } = view;
  const { page: name, path } = await wiki.locate(resource);
  const subject: ItemPosition = path.length > 0 ? (await wiki.item(resource)).position : { page: name, indexes: [] };
  const isCompanion = path.length === 0 && mayBeCompanion(name);
  const candidates = await index.pagesWith({ naming: [name], tables: isCompanion ? 'all' : 'referring' });

  const links: Link[] = [];
  let total = 0;
  /** Counts a link, and answers whether it is among those that were asked for. */
  const isListed = (): boolean => {
    total += 1;
    return total > offset && total <= offset + limit;
  };
  const problems = [...candidates.problems];
  const referringTables: Item[] = [];
  const mayName = mayNameAnyOf([name]);
  const timeSlice = new TimeSlice();
  for (const pageName of [...new Set([name, ...candidates.pages])].sort()) {
    const page = await readOrReport(wiki, pageName, problems);
    if (!page) continue;
    const found = await mentionsIn(page, wiki, registry);
    referringTables.push(...referringTablesIn(found));
    for (const mention of found.mentions) {
      if (timeSlice.isUsedUp) await timeSlice.yield();
      const mayLeadThere = mayName(wordsOfTarget(mention.target)) || (pageName === name && isOnOwnPage(mention));
      const destination = await destinationOn(name, mention, mayLeadThere, view, problems);
      const position = destination && (destination.item?.position ?? { page: destination.page, indexes: [] });
      if (!position || !isWithin(position, subject) || !isListed()) continue;
      links.push({
        page: pageName,
        resource: (mention.entry ?? holderAt(page, mention.offset)).resource,
        line: page.source.position(mention.offset).line,
        target: destination.item?.resource ?? printResource(destination),
        type: mention.type,
      });
    }
    for (const table of isCompanion ? found.tables : []) {
      if (!(await companionsOf(table, view)).includes(name) || !isListed()) continue;
      const target = resourceOfPage(name);
      links.push({ page: pageName, resource: table.resource, line: table.line, target, type: 'table' });
    }
  }

  const isInSubject = new Map<string, boolean>();
  for (const cells of (await cellsByTable(referringTables, [name], view, problems)).values()) {
    for (const cell of cells) {
      if (!isInSubject.has(cell.target)) isInSubject.set(cell.target, await isRowWithin(cell.target, subject, view));
      if (isInSubject.get(cell.target) && isListed()) links.push(await linkOfCell(cell, view));
    }
  }
  return { links, total, ...(problems.length > 0 && { problems: boundedProblems(problems) }) };
}

/** Where a mention leads, if that may be on this page. */
async function destinationOn(
  page: string,
  mention: Mention,
  mayLeadThere: boolean,
  view: WikiView,
  problems: Problem[],
): Promise<LinkDestination | undefined> {
  try {
    const matches = await patternDestinations(mention, [page], view);
    if (matches) return matches[0];
    return mayLeadThere ? await destinationOf(mention, view) : undefined;
  } catch (error) {
    if (!isAboutContent(error)) throw error;
    if (hasCode(error, 'ambiguous')) problems.push(problemAt(mention, error.code, `is ambiguous. ${error.message}`));
    return undefined;
  }
}

const subjects = { link: 'The link to', include: 'The include of', table: "The table's source" };

/** @param predicate the rest of a sentence whose subject is the mention */
export function problemAt(mention: Mention, code: Problem['code'], predicate: string): Problem {
  const { type, page, target, offset } = mention;
  const position = page.source.position(offset);
  const detail = `${subjects[type]} ${quote(target)} in ${page.pageName}, line ${position.line}, ${predicate}`;
  return { code, detail, resource: page.resource, ...position };
}

async function isRowWithin(row: string, subject: ItemPosition, { wiki }: WikiView): Promise<boolean> {
  const [reading] = parseResource(row);
  if (reading?.page !== subject.page) return false;
  if (subject.indexes.length === 0) return true;
  const item = (await wiki.locate(row)).root?.lookUp(reading.path);
  return item !== undefined && isWithin(item.position, subject);
}

async function linkOfCell({ row, field, target }: ReferringCell, { wiki }: WikiView): Promise<Link> {
  const { page, path, root } = await wiki.locate(row).catch((error) => {
    // A scanned row may come from a file or a URL, which is no page.
    if (!isAboutContent(error)) throw error;
    return { page: row, path: [], root: undefined };
  });
  const record = root?.lookUp(path);
  const cell = record?.lookUp([{ type: 'name', name: field }]) ?? record;
  return { page, resource: cell?.resource ?? row, line: cell?.line ?? 1, target, type: 'reference' };
}
