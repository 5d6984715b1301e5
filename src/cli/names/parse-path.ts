import fs from 'node:fs';
import path from 'node:path';
import { unescapeText } from '../../resource/segment.js';
import { isFolder, leadingFolders, statusOf } from './is-path.js';

/** A name on the command line, split into the part that exists on disk and the rest. */
export interface ParsedPath {
  /** The real path of the last folder on the way that exists. */
  readonly folder: string;
  /** That folder as it was typed: empty, or with a slash at its end. */
  readonly typedFolder: string;
  /** The name of the file in that folder, if there is one. */
  readonly file?: string;
  /** After a file, nothing or `#` and an item's path. Otherwise all that follows the folder. */
  readonly rest: string;
}

/**
 * Reads `PATH`, `PATH:ITEM` or `PATH#ITEM`. The longest path that is a file wins, so it may hold `:` and `#` itself.
 */
export function parsePathName(given: string): ParsedPath {
  const name = path.sep === '/' ? given : given.replace(/^(?:[a-z]:)?[^:#]*/i, (start) => start.replaceAll('\\', '/'));
  const ends = [...name.matchAll(/[:#]|$/g)].map(({ index }) => index).reverse();
  for (const end of ends) {
    const item = name.slice(end + 1);
    // As in any resource string, `file:$EMPTY` must not come to mean the whole file.
    if (name[end] === ':' && (item.includes('#') || item.split('/').includes(''))) continue;
    // The command prints a `#` in a path as `~23`.
    const file = [name.slice(0, end), unescapeText(name.slice(0, end))].find(isFile);
    if (file === undefined) continue;
    const typedFolder = file.slice(0, file.lastIndexOf('/') + 1);
    return {
      ...inFolder(typedFolder),
      file: file.slice(typedFolder.length),
      rest: end < name.length ? `#${item}` : '',
    };
  }
  if (isFolder(name)) return { ...inFolder(name.replace(/\/*$/, '/')), rest: '' };
  const typedFolder = leadingFolders(name);
  return { ...inFolder(typedFolder), rest: name.slice(typedFolder.length) };
}

const isFile = (file: string): boolean => statusOf(file)?.isDirectory() === false;

const inFolder = (typedFolder: string): Pick<ParsedPath, 'folder' | 'typedFolder'> => ({
  typedFolder,
  folder: fs.realpathSync.native(typedFolder || '.'),
});
