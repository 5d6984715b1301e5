import type { Item } from '../../items/index.js';
import type { LinkIndex } from './link-index.js';
import { mentionsIn } from './mentions.js';
import { readOrReport, type WikiView } from './wiki-view.js';

/**
 * The items with a table's settings that may have rows on a page: those on the page itself, on the pages that name it,
 * and on the pages that name those in turn, since a table may build on the settings of another.
 */
export async function tablesShowing(page: string, { wiki, registry }: WikiView, index: LinkIndex): Promise<Item[]> {
  const blocks: Item[] = [];
  const seen = new Set<string>();
  let names = [page, ...(await index.pagesWith({ naming: [page], onlyWithTables: true })).pages];
  while (names.length > 0) {
    const bases: string[] = [];
    for (const name of names) {
      if (seen.has(name)) continue;
      seen.add(name);
      const item = await readOrReport(wiki, name, []);
      const { tables = [] } = item ? await mentionsIn(item, wiki, registry) : {};
      for (const table of tables) blocks.push(table);
      if (tables.length > 0 && name !== page) bases.push(name);
    }
    names = bases.length > 0 ? [...(await index.pagesWith({ naming: bases, onlyWithTables: true })).pages] : [];
  }
  return blocks;
}
