import { hasCode } from '../../../errors.js';
import type { Difference, Item, Wiki } from '../../../items/index.js';
import { pageResource, printResource } from '../../../resource/resource.js';
import { isByPosition, splitResource } from '../item-words.js';

export async function itemAt(wiki: Wiki, resource: string, rev?: number): Promise<Item | undefined> {
  try {
    return await wiki.item(resource, { rev });
  } catch (error) {
    if (hasCode(error, 'not_found', 'ambiguous', 'invalid')) return undefined;
    throw error;
  }
}

/**
 * Makes a function that puts `row:` in front of each position in a resource, so that it can be worded as "row 3".
 * Only the page can tell a position from a name that is a number.
 * @param rev the revision that the resources are from; by default, the newest
 */
export function rowMarker(wiki: Wiki, rev?: number): (resource: string) => Promise<string> {
  const states = new Map<string, (Item | undefined)[]>();
  return async (resource) => {
    if (!isByPosition(resource)) return resource;
    const { page, path } = splitResource(resource);
    // What a revision removed is found only in the one before it.
    const pages = states.get(page) ?? [
      await itemAt(wiki, pageResource(page), rev),
      rev ? await itemAt(wiki, pageResource(page), rev - 1) : undefined,
    ];
    states.set(page, pages);
    const isInList = (depth: number): boolean =>
      pages.some((state) => state?.lookUp(path.slice(0, depth))?.body.shape === 'list');
    const marked = path.map((step, depth) =>
      step.type === 'position' && isInList(depth) ? { ...step, kind: 'row' as const } : step,
    );
    return printResource({ page, path: marked });
  };
}

export async function withRowsMarked(
  wiki: Wiki,
  rev: number,
  differences: readonly Difference[],
): Promise<Difference[]> {
  const mark = rowMarker(wiki, rev);
  const marked: Difference[] = [];
  for (const difference of differences) marked.push({ ...difference, resource: await mark(difference.resource) });
  return marked;
}
