import fs from 'node:fs';
import path from 'node:path';

/* These names are repeated here, so that a command that talks to a server loads neither the store nor the formats. */
const hasState = (folder: string): boolean => fs.existsSync(path.join(folder, '.tbitems', path.sep));
const hasSettings = (folder: string): boolean => fs.existsSync(path.join(folder, 'tbitems.yaml'));

export const isWikiFolder = (folder: string): boolean => hasState(folder) || hasSettings(folder);

/** The mode of a folder like /tmp, in which everyone may make files. */
const publicStickyBits = 0o1002;
const readableByOthers = 0o044;

/**
 * The folder of the wiki that holds a folder's files: the nearest that has `.tbitems/` or `tbitems.yaml`.
 * @param start a real path
 */
export function findWiki(start: string): string | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (isWikiFolder(folder)) return folder === start || takesIn(folder, start) ? folder : undefined;
    // What lies in a dot folder is no page of any wiki above.
    if (folder === path.dirname(folder) || path.basename(folder).startsWith('.')) return undefined;
  }
}

/**
 * Whether a wiki is meant to hold a folder below it. If it did by accident, its history would get copies of the files.
 */
function takesIn(wiki: string, folder: string): boolean {
  const { mode, uid } = fs.statSync(wiki);
  if ((mode & publicStickyBits) === publicStickyBits) return false;
  // One write in the root or the home folder leaves a `.tbitems/` there. That alone must not turn all the user's files
  // into a wiki.
  if ((wiki === path.dirname(wiki) || isHome(wiki)) && !hasSettings(wiki)) return false;

  const user = process.geteuid?.();
  if (user === undefined || uid === user || fs.statSync(folder).uid !== user) return true;
  // The user's own folder is part of another user's wiki only if the two share both.
  for (let step = folder; step !== wiki; step = path.dirname(step)) {
    if (!(fs.statSync(step).mode & readableByOthers)) return false;
  }
  return succeeds(() => fs.accessSync(wiki, fs.constants.W_OK));
}

function isHome(folder: string): boolean {
  const home = process.env.HOME ?? process.env.USERPROFILE ?? '';
  return home !== '' && fs.existsSync(home) && fs.realpathSync.native(home) === folder;
}

function succeeds(attempt: () => void): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}
