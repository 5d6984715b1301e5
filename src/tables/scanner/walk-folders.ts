import type { Dirent } from 'node:fs';
import type { FileSystemAdapter } from 'fast-glob';
import { quote, WikiError } from '../../errors.js';
import { globMatcher } from '../../items/index.js';
import type { OutsideFiles } from './outside-files.js';

/** A walk is made for each query, so it may look at no more files and folders than this. */
const mostEntries = 100_000;
const mostAlternatives = 256;

export interface FolderWalk {
  /** The paths of all entries in the matching folders. `walkFolders` gives them relative to its base. */
  readonly entries: string[];
  /** The folders that are closed, missing or unreadable, by their whole paths. */
  readonly failures: Map<string, WikiError>;
}

/**
 * Lists the folders under `base` that match a glob. No wildcard follows a link to a folder, so a walk
 * cannot go in circles or meet a file twice.
 */
export async function walkFolders(
  files: OutsideFiles,
  base: string,
  glob: string,
  limit = mostEntries,
): Promise<FolderWalk> {
  const patterns = await entryPatterns(glob);
  const failures = new Map<string, WikiError>();
  let entryCount = 0;

  // fast-glob reads folders only through this function, which checks the real path of each.
  const list = async (folder: string): Promise<Dirent[]> => {
    const entries = await files.list(folder).catch((error) => {
      if (!(error instanceof WikiError)) throw error;
      failures.set(folder, error);
      return [];
    });
    entryCount += entries.length;
    if (entryCount <= limit) return entries;
    const cause = `${quote(base + glob)} leads through more than ${limit} files and folders.`;
    throw new WikiError('too_large', `${cause} Start it in a deeper folder.`, { limit });
  };
  const readdir = (
    folder: string,
    _options: unknown,
    done: (error: Error | null, entries?: Dirent[]) => void,
  ): void => {
    list(folder).then((entries) => done(null, entries), done);
  };

  const { default: fastGlob } = await import('fast-glob');
  const entries = await fastGlob(patterns, {
    cwd: await files.resolve(base),
    fs: { readdir: readdir as FileSystemAdapter['readdir'] },
    followSymbolicLinks: false,
    // Links to files are wanted too. Their real paths are checked when they are read.
    onlyFiles: false,
    braceExpansion: false,
    extglob: false,
  });
  return { entries, failures };
}

/** fast-glob's patterns for every entry in the folders that match a glob. */
async function entryPatterns(glob: string): Promise<string[]> {
  // This refuses a glob that is past the limits on length and stars, which hold for pages too.
  await globMatcher(glob);
  // fast-glob would expand braces without a limit, and twenty pairs make a million patterns.
  const { braceExpand } = await import('minimatch');
  const alternatives = braceExpand(`${glob}/*`, { braceExpandMax: mostAlternatives + 1 });
  if (alternatives.length > mostAlternatives) {
    const detail = `The braces in ${quote(glob)} may give ${mostAlternatives} alternatives at most.`;
    throw new WikiError('too_large', detail, { limit: mostAlternatives });
  }
  if (glob.split('{').length > glob.split('}').length) {
    const advice = 'Braces cannot hold both folders and the name of a file; give a source for each.';
    throw new WikiError('invalid', `${quote(glob)} has a { without its }. ${advice}`);
  }
  if (alternatives.some((alternative) => /(?:^|\/)\./.test(alternative))) {
    const advice = 'Folders are matched by a glob, in which * is any folder and ** any depth.';
    throw new WikiError('invalid', `No folder in ${quote(glob)} may start with a dot. ${advice}`);
  }
  return alternatives.map((alternative) => {
    // An empty alternative, as in `{,lib}`, leaves a slash in front, which would mean the root.
    const relative = alternative.replace(/^\/+/, '');
    // These characters are syntax to fast-glob, but plain text in the project's other globs.
    return relative.replace(/^!|[()|"]/g, '\\$&');
  });
}
