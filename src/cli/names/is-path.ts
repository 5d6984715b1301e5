import fs, { type Stats } from 'node:fs';
import path from 'node:path';

/** In a regular expression for page names, such as `runs/.*`, a dot at the start of a name is no dot file's. */
const hasDotPart = /^(?:[^:#]*\/)?\.(?![*+?{])/;

/** Whether a name on the command line is a file's path. No page has such a name: it is absolute, or a part starts with a dot. */
export const isPath = (name: string): boolean => path.isAbsolute(name) || hasDotPart.test(name);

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
