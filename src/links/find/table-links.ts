/* The references that are in no page's text as names: cells under `refers_to`, and a table's template and forms. */

import type { Problem } from '../../errors.js';
import type { Item } from '../../items/index.js';
import type { ReferringCell } from '../../tables/index.js';
import type { PageMentions } from './mentions.js';
import { isAboutContent, type WikiView } from './wiki-view.js';

/** Whether a page has a name by which a table may find it, such as `Bug_template` or `BugAddForm`. */
export const mayBeCompanion = (page: string): boolean => /(?:template(?:\.\w+)?|AddForm|EditForm)$/.test(page);

/** The tables of a page that have a `refers_to`, or build on settings that may have one. */
export const referringTablesIn = ({ mentions, tables }: PageMentions): Item[] =>
  tables.filter(({ node: { outer } }) =>
    mentions.some(({ setting, offset }) => {
      return setting !== undefined && setting !== 'source_spec' && offset >= outer.start && offset < outer.end;
    }),
  );

/**
 * The cells that may name rows on these pages, by table. A cell that several tables show is given once.
 * @param problems gets each table that has a reference column and cannot be read
 */
export async function cellsByTable(
  blocks: readonly Item[],
  pages: readonly string[],
  view: WikiView,
  problems: Problem[],
): Promise<Map<Item, ReferringCell[]>> {
  const byTable = new Map<Item, ReferringCell[]>();
  const seen = new Set<string>();
  const isNew = ({ row, field, element, target }: ReferringCell): boolean =>
    seen.size < seen.add([row, field, element, target].join('\n')).size;
  for (const block of blocks) {
    try {
      const cells = (await (await view.tables.dependents()).cellsReferringTo(block, pages)).filter(isNew);
      if (cells.length > 0) byTable.set(block, cells);
    } catch (error) {
      if (!isAboutContent(error)) throw error;
      // Settings that other tables build on need no source of their own.
      const text = block.getContent();
      if (!text.includes('refers_to') || !text.includes('source_spec')) continue;
      const { resource, line } = block;
      const detail = `The table ${resource} could not be read, so the rows that it refers to are not known. ${error.message}`;
      problems.push({ code: error.code, detail, resource, line });
    }
  }
  return byTable;
}

/** The template and the forms of a table. One that does not work has none. */
export async function companionsOf(block: Item, { tables }: WikiView): Promise<string[]> {
  try {
    return await (await tables.dependents()).companionPages(block);
  } catch (error) {
    if (isAboutContent(error)) return [];
    throw error;
  }
}
