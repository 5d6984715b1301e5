import { quote, WikiError } from '../errors.js';
import { type DataRecord, getKey, isRecord } from '../formats/core/data.js';
import { formatForPageName } from '../formats/registry.js';
import type { Edit, Item, Wiki } from '../items/index.js';
import { pageResource } from '../resource/resource.js';
import { printSegment } from '../resource/segment.js';
import type { FuegoForm } from './fuego-form.js';

export const boardPage = (board: string): string => `boards/board-${board}.json`;
export const requestPage = (id: string): string => `requests/${id}.json`;

export async function requireBoard(wiki: Wiki, board: string): Promise<Item> {
  const page = await wiki.page(boardPage(board));
  if (!page) throw new WikiError('not_found', `The board ${board} is not registered. Register it with put_board.`);
  return page;
}

export async function requireRequest(wiki: Wiki, id: string): Promise<Item> {
  const page = /^request-[^/]+$/.test(id) ? await wiki.page(requestPage(id)) : undefined;
  if (!page) throw new WikiError('not_found', `There is no request ${quote(id)}.`);
  return page;
}

export function recordOf(page: Item): DataRecord {
  const data = page.contentToData();
  // The page's name says what it holds, but its content may have caused it to be read in another format.
  if (isRecord(data) && page.format === formatForPageName(page.pageName)) return data;
  throw new WikiError('invalid', `${page.resource} does not hold one object of names and values.`);
}

/** Returns a record's text, after checking that it is the JSON object that Fuego's client expects. */
export function jsonOf(page: Item): string {
  recordOf(page);
  return page.getContent();
}

/** Sets the whole page. The text is built by hand, since an object would move numeric keys out of order. */
export function putRecord(page: string, form: FuegoForm): Edit & { op: 'set' } {
  const lines = [...form.keys()].sort().map((key) => `    ${JSON.stringify(key)}: ${JSON.stringify(form.get(key))}`);
  return { op: 'set', resource: pageResource(page), content: `{\n${lines.join(',\n')}\n}\n` };
}

/** Sets some keys and leaves the rest as it is written. A new key goes where it keeps sorted keys sorted. */
export function updateRecord(page: Item, form: FuegoForm): Edit[] {
  const record = recordOf(page);
  const resource = pageResource(page.pageName);
  const names = page.children().map(({ name }) => name);
  const added = [...form.keys()].filter((name) => getKey(record, name) === undefined).sort();
  const additions = added.map((name): Edit => {
    const next = names.find((existing) => existing > name);
    const before = next === undefined ? undefined : printSegment({ type: 'name', name: next });
    return { op: 'add', resource, kind: 'field', name, data: form.get(name), before };
  });
  return [...additions, { op: 'update', resource, data: Object.fromEntries(form) }];
}
