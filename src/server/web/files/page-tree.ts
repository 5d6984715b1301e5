import { rangeOfFolder } from './page-names.js';

/** A page or a folder in a list of pages. */
export interface TreeEntry {
  /** A folder's ends in a slash. */
  readonly name: string;
  /** Where its pages start and end among the sorted names. */
  readonly start: number;
  readonly end: number;
}

/** The folders and then the pages that are directly in a folder. It skips what is inside those folders. */
export function entriesOf(names: readonly string[], folder: string): TreeEntry[] {
  const folders: TreeEntry[] = [];
  const pages: TreeEntry[] = [];
  const [first, last] = rangeOfFolder(names, folder);
  for (let start = first; start < last; ) {
    const page = names[start] as string;
    const name = page.slice(0, page.indexOf('/', folder.length) + 1);
    const end = name ? rangeOfFolder(names, name)[1] : start + 1;
    (name ? folders : pages).push({ name: name || page, start, end });
    start = end;
  }
  return folders.concat(pages);
}

/** The pages that have a text in their names, whatever its case. */
export function entriesMatching(names: readonly string[], part: string): TreeEntry[] {
  const wanted = part.toLowerCase();
  return names.flatMap((name, start) => (name.toLowerCase().includes(wanted) ? { name, start, end: start + 1 } : []));
}
