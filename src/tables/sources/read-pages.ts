import type { Item } from '../../items/item.js';
import type { Wiki } from '../../items/wiki.js';
import { Pace } from '../../pace.js';

/** Enough to hide a database's round trips, and few enough for any limit on open files. */
const readers = 16;

/** Reads a page without keeping it in the wiki's cache, which a pass over many pages would flush. */
export const readPageOnce = (wiki: Wiki, name: string): Promise<Item | undefined> => wiki.page(name, { cache: false });

/** What `take` makes of each page, or undefined for one that does not exist. It takes turns with other work. */
export async function readPages<T>(
  wiki: Wiki,
  names: readonly string[],
  take: (page: Item) => T,
  recover?: (name: string, error: unknown) => T,
): Promise<(T | undefined)[]> {
  const results = new Array<T | undefined>(names.length);
  const pending = names.entries();
  const pace = new Pace();
  const reader = async (): Promise<void> => {
    for (const [at, name] of pending) {
      try {
        const page = await readPageOnce(wiki, name);
        results[at] = page && take(page);
      } catch (error) {
        if (!recover) throw error;
        results[at] = recover(name, error);
      }
      if (pace.due) await pace.rest();
    }
  };
  await Promise.all(Array.from({ length: Math.min(readers, names.length) }, reader));
  return results;
}
