import type { Item } from '../../items/item.js';
import type { Wiki } from '../../items/wiki.js';
import { Pace } from '../../pace.js';

/** Enough to hide a database's round trips, and few enough for any limit on open files. */
const pagesAtOnce = 32;

/** Reads a page without keeping it in the wiki's cache, which a pass over many pages would flush. */
export const readPageOnce = (wiki: Wiki, name: string): Promise<Item | undefined> => wiki.page(name, { cache: false });

/** What `take` makes of each page, or undefined for one that does not exist. It takes turns with other work. */
export async function readPages<T>(
  wiki: Wiki,
  names: readonly string[],
  take: (page: Item) => T,
  recover?: (name: string, error: unknown) => T,
): Promise<(T | undefined)[]> {
  const read = async (name: string): Promise<T | undefined> => {
    try {
      const page = await readPageOnce(wiki, name);
      return page && take(page);
    } catch (error) {
      if (!recover) throw error;
      return recover(name, error);
    }
  };
  const results: (T | undefined)[] = [];
  const pace = new Pace();
  for (let at = 0; at < names.length; at += pagesAtOnce) {
    results.push(...(await Promise.all(names.slice(at, at + pagesAtOnce).map(read))));
    if (pace.due) await pace.rest();
  }
  return results;
}
