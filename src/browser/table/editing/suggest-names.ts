import { allIn, parseHtml } from '../../page/dom.js';
import type { GridColumn, GridSheet } from '../model/sheet.js';

/** The columns for which the server has no names at all, since they are no references. */
const plainColumns = new WeakSet<GridColumn>();

/** The names of the rows that a reference may lead to, as far as they match the typed text. */
export async function suggestNames(sheet: GridSheet, column: GridColumn, typed: string): Promise<string[]> {
  const ask = async (words: string): Promise<string[]> => {
    const url = new URL(sheet.saveUrl ?? '', location.href);
    for (const [name, value] of Object.entries({ action: 'choices', column: column.name, typed: words })) {
      url.searchParams.set(name, value);
    }
    const list = parseHtml(await (await fetch(url)).text());
    return allIn(list, '[role=option][data-name]').map(({ dataset }) => dataset.name ?? '');
  };
  try {
    if (plainColumns.has(column)) return [];
    const names = await ask(typed);
    if (names.length === 0 && (await ask('')).length === 0) plainColumns.add(column);
    return names;
  } catch {
    // A name can be typed without the list, and saving it reports that the wiki cannot be reached.
    return [];
  }
}
