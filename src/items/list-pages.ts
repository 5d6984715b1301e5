import type { Problem } from '../errors.js';
import { resourceOfPage } from '../resource/resource.js';
import { globPrefix } from './address/glob.js';
import type { Wiki } from './wiki.js';

/** How many entries a reply lists, unless it is asked for another number. */
export const defaultListLength = 1000;

export interface PageList {
  pages: { resource: string; name: string }[];
  total: number;
  /** Present if a folder could not be read. */
  problems?: Problem[];
}

/** A window of the pages whose names match a glob, as `GET /items` answers. */
export async function listPages(
  wiki: Wiki,
  { glob, limit = defaultListLength, offset = 0 }: { glob?: string; limit?: number; offset?: number },
): Promise<PageList> {
  const names = await wiki.pages(glob);
  const pages = names.slice(offset, offset + limit).map((name) => ({ resource: resourceOfPage(name), name }));
  const problems = wiki.listingProblems(globPrefix(glob));
  return { pages, total: names.length, ...(problems.length > 0 && { problems }) };
}
