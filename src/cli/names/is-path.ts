import fs, { type Stats } from 'node:fs';
import path from 'node:path';

/** The first part of a name that starts with a dot. What follows `:` or `#` is an item's path. */
const firstDotPart = /^(?:[^:#]*?\/)??(\.[^/:#]*)/;
/** In a regular expression for page names, such as `.*json` or `....-..`, the first dot stands for any character. */
const isPatternPart = /^\.[?{]|^\.\..|\.[*+]|[\\(|]/;

/**
 * Whether a name on the command line is a file's path. No page has such a name: it is absolute, or a part starts with a
 * dot.
 */
export function isPath(name: string): boolean {
  if (path.isAbsolute(name)) return true;
  const part = firstDotPart.exec(path.sep === '/' ? name : name.replace(/^(\.\.?)\\/, '$1/'))?.[1];
  return part !== undefined && !isPatternPart.test(part);
}

/** The status of what a path leads to. Text that is too long for a path, or leads through a file, leads nowhere. */
export function statusOf(file: string): Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const isFolder = (file: string): boolean => statusOf(file)?.isDirectory() === true;

/** The longest start of a path that ends in a slash and is a folder. It may be empty. */
export function leadingFolders(name: string): string {
  let end = 0;
  for (let slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
    if (!isFolder(name.slice(0, slash + 1))) break;
    end = slash + 1;
  }
  return name.slice(0, end);
}

/** A name without the folders of its path, in which `:`, `#` and `*` are plain characters. */
export const afterFolders = (name: string): string => (isPath(name) ? name.slice(leadingFolders(name).length) : name);
