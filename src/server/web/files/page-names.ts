import { bisect } from '../../../bisect.js';
import { quote, WikiError } from '../../../errors.js';
import type { Wiki } from '../../../items/index.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { pageResource, resourceOfPage } from '../../../resource/resource.js';
import { checkPageName } from '../../../store/page-name.js';
import { actionUrl } from '../urls.js';

export const pageUrl = (page: string): string => wikiUrl(resourceOfPage(page));

/** A folder's name ends in a slash, and that of the root is empty. */
export const folderOf = (page: string): string => page.slice(0, page.lastIndexOf('/') + 1);

export const baseNameOf = (page: string): string => page.slice(page.lastIndexOf('/') + 1);

export const folderUrl = (folder: string): string => (folder ? actionUrl('', 'view', { name: folder }) : '/wiki/');

/** Where the pages in a folder and below it start and end among the sorted names. */
export function rangeOfFolder(names: readonly string[], folder: string): [start: number, end: number] {
  const start = bisect(names.length, (at) => (names[at] as string) < folder);
  return [start, bisect(names.length, (at) => at < start || (names[at] as string).startsWith(folder))];
}

export const pagesUnder = (names: readonly string[], folder: string): string[] =>
  names.slice(...rangeOfFolder(names, folder));

/** The page or folder that has a name already, in this or another spelling. */
async function holderOfName(wiki: Wiki, name: string): Promise<string | undefined> {
  const { root } = await wiki.locate(pageResource(name));
  if (root) return root.pageName;
  const [start, end] = rangeOfFolder(await wiki.pages(), `${name}/`);
  return start < end ? `${name}/` : undefined;
}

/** Throws unless a new page can have this name. */
export async function requireFreeName(wiki: Wiki, name: string): Promise<void> {
  checkPageName(name);
  const holder = await holderOfName(wiki, name);
  if (holder === undefined) return;
  const kind = holder.endsWith('/') ? 'folder' : 'page';
  throw new WikiError('invalid', `There already is a ${kind} ${quote(holder)}. Choose another name.`);
}

/** The first of `name`, `name-2`, `name-3` and so on that is free with each of the endings. */
export async function freeName(
  wiki: Wiki,
  name: string,
  endings: readonly string[],
  reserved: readonly string[] = [],
): Promise<string> {
  for (let number = 1; ; number += 1) {
    const candidate = number === 1 ? name : `${name}-${number}`;
    const pages = endings.map((ending) => candidate + ending);
    if (reserved.some((taken) => pages.some((page) => page.toLowerCase() === taken.toLowerCase()))) continue;
    const holders = await Promise.all(pages.map((page) => holderOfName(wiki, page)));
    if (holders.every((holder) => holder === undefined)) return candidate;
  }
}

const longestStem = 60;

/** A file's name in letters, digits and dashes, which every kind of link can hold, apart from its ending. */
export function plainFileName(fileName: string): { stem: string; ending: string } {
  const name = fileName.normalize().replace(/^.*[/\\]/s, '');
  const ending = /(?<=.)(?:\.tar|\.log)?\.[a-z\d]{1,10}$/i.exec(name)?.[0] ?? '';
  const words = name.slice(0, name.length - ending.length).match(/[\p{L}\p{M}\p{N}]+(?:[._][\p{L}\p{M}\p{N}]+)*/gu);
  return { stem: [...(words?.join('-') ?? 'file')].slice(0, longestStem).join(''), ending };
}
