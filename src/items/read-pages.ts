import { TimeSlice } from '../time-slice.js';
import type { Item } from './item.js';
import type { Wiki } from './wiki.js';

/**
 * So many pages are read at once: enough to hide a database's round trips, and few enough for any limit on open files.
 */
const pagesAtOnce = 32;
/** A pass that has read this many characters is a long one. */
const longPass = 512 * 1024;

/** For each wiki, the end of the last long pass that has asked for a turn. */
const lastTurns = new WeakMap<Wiki, Promise<void>>();

/**
 * What a pass has read counts against no budget until it ends. Long passes therefore run one after another, so that
 * many queries at once cannot fill the heap. Call the returned function to end the turn.
 */
async function takeTurn(wiki: Wiki): Promise<() => void> {
  const earlier = lastTurns.get(wiki);
  let end = (): void => {};
  lastTurns.set(
    wiki,
    new Promise((resolve) => {
      end = resolve;
    }),
  );
  await earlier;
  return end;
}

/** Reads a page without keeping it in the wiki's cache, which a pass over many pages would flush. */
export const readPageOnce = (wiki: Wiki, name: string): Promise<Item | undefined> => wiki.page(name, { cache: false });

/** What `take` makes of each page, or undefined for one that does not exist. It lets other work run in between. */
export async function readPages<T>(
  wiki: Wiki,
  names: readonly string[],
  take: (page: Item) => T,
  recover?: (name: string, error: unknown) => T,
): Promise<(T | undefined)[]> {
  let characters = 0;
  const read = async (name: string): Promise<T | undefined> => {
    try {
      const page = await readPageOnce(wiki, name);
      characters += page?.snapshot.textOrBytes.length ?? 0;
      return page && take(page);
    } catch (error) {
      if (!recover) throw error;
      return recover(name, error);
    }
  };
  const results: (T | undefined)[] = [];
  const timeSlice = new TimeSlice();
  let endTurn: (() => void) | undefined;
  try {
    while (results.length < names.length) {
      if (characters > longPass) endTurn ??= await takeTurn(wiki);
      // The first batches are small, since nothing is known yet of how large the pages are.
      const count = Math.min(results.length + 1, pagesAtOnce);
      results.push(...(await Promise.all(names.slice(results.length, results.length + count).map(read))));
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
  } finally {
    endTurn?.();
  }
  return results;
}
