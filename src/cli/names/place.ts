import fs from 'node:fs';
import path from 'node:path';
import { quote, WikiError } from '../../errors.js';
import { isInside } from '../../is-inside.js';
import { findWiki } from '../files/find-wiki.js';
import { isFolder, isPath } from './is-path.js';
import { type ParsedPath, parsePathName } from './parse-path.js';

/** Where a local command works. All folders are real paths. */
export interface Place {
  /** The folder that page names start from. */
  readonly root: string;
  /** False for files that lie in no wiki. */
  readonly isWiki: boolean;
  /** The folder that bare names start from. */
  readonly base: string;
  /** The path that the command was given, if it was given one. Names are printed in the same way. */
  readonly given?: ParsedPath;
  /** Set if that path is a symbolic link from elsewhere into the wiki: the file that it leads to. */
  readonly linkTarget?: string;
  /** Outside a wiki: how many levels of files below the root can matter to that path. */
  readonly depth: number;
}

/** A wiki that `--content` or its variable names. The flag is strict: no path leads out of its wiki. */
interface NamedWiki {
  readonly folder: string;
  readonly isStrict: boolean;
}

/** Undefined where the current folder is the wiki, or becomes one with its first write. */
export function findPlace(subject: string | undefined, named: NamedWiki | undefined): Place | undefined {
  const base = process.cwd();
  if (subject !== undefined && isPath(subject)) return placeOfPath(subject, named);
  const above = findWiki(base);
  if (above !== undefined) return { root: above, isWiki: true, base, depth: Infinity };
  // From a folder that is no wiki, `wiki/Lab` leads into one, whose lock it must use.
  const below = subject?.includes('/') ? findWiki(parsePathName(subject).folder) : undefined;
  return below !== undefined && isInside(below, base)
    ? { root: below, isWiki: true, base, depth: Infinity }
    : undefined;
}

function placeOfPath(subject: string, named: NamedWiki | undefined): Place {
  const given = parsePathName(subject);
  const { folder, file, rest } = given;
  const namedRoot = named && isFolder(named.folder) ? fs.realpathSync.native(named.folder) : undefined;
  const wikiOf = (entry: string): string | undefined => {
    if (path.basename(entry).startsWith('.')) return undefined;
    if (namedRoot !== undefined && isInside(entry, namedRoot)) return namedRoot;
    return named?.isStrict ? undefined : findWiki(path.dirname(entry));
  };
  // For a file that does not exist yet, a stand-in name finds the wiki. Only its leading dot matters, since a dot file
  // is in no wiki.
  const entry = path.join(folder, file ?? (isPath(rest) ? '.new' : 'new'));
  const target = file === undefined ? entry : realFileOf(entry);
  const root = wikiOf(target);
  const base = named?.isStrict && namedRoot ? namedRoot : process.cwd();
  if (root !== undefined) {
    return {
      root,
      isWiki: true,
      base,
      given,
      linkTarget: wikiOf(entry) === root ? undefined : target,
      depth: Infinity,
    };
  }
  if (named?.isStrict) {
    const mend = 'Give a page\'s name without "./", or leave out --content to name any file.';
    throw new WikiError('bad_request', `${quote(subject)} is no page of the wiki ${named.folder}. ${mend}`);
  }
  // The name of a folder such as `ssh.service.d` tells the format of its files.
  const keepsFolderName = folder.endsWith('.d');
  const depth = depthOf(given) + Number(keepsFolderName);
  return { root: keepsFolderName ? path.dirname(folder) : folder, isWiki: false, base, given, depth };
}

/** A pipe such as /dev/stdin has no real path. */
function realFileOf(entry: string): string {
  try {
    return fs.realpathSync.native(entry);
  } catch {
    return entry;
  }
}

/**
 * How many levels of folders to list for a path. A glob such as `*.json`, or a mistyped name, must not cause a search
 * of every folder below.
 */
function depthOf({ file, rest }: ParsedPath): number {
  const [pages = ''] = rest.split('#');
  const mayReachAnyDepth = file !== undefined || pages === '' || /\*\*|\.[*+]|[\\()|[]/.test(pages);
  return mayReachAnyDepth ? Infinity : pages.split('/').length;
}
