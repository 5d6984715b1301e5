import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { hasCode, quote, WikiError } from '../../../errors.js';
import { codeOf, explainFileError, isDenied, isMissing, unlessMissing } from './file-errors.js';
import { Spelling, windowsNameFault } from './spelling.js';

/** Where a page's name leads on disk. No folder in these paths is a symbolic link. */
export interface FileLocation {
  readonly page: string;
  /** The name's own entry in its folder. Deleting the page removes this. */
  readonly entry: string;
  /** The file that is read and written. It is the entry, or if that is a link, the link's target. */
  readonly file: string;
  /** The status of `file`, if anything is there. */
  readonly stats: Stats | undefined;
  /** True where links lead round in a circle or through many folders. Listing such names would never end. */
  readonly roundabout: boolean;
  /** Why no page can have this name on this disk. */
  readonly nameFault?: string;
}

const mostChainedLinks = 40;
const mostListedLinks = 4;

const lstat = (file: string): Stats | undefined => unlessMissing(() => fs.lstatSync(file, { throwIfNoEntry: false }));

const withSeparator = (folder: string): string => (folder.endsWith(path.sep) ? folder : folder + path.sep);

/** Like `realpath`, but also for a path that leads to nothing yet. */
function realPathOf(file: string, links = 0): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!isMissing(error) || links > mostChainedLinks || path.dirname(file) === file) throw error;
  }
  const folder = realPathOf(path.dirname(file), links);
  const entry = path.join(folder, path.basename(file));
  return lstat(entry)?.isSymbolicLink() ? realPathOf(path.resolve(folder, fs.readlinkSync(entry)), links + 1) : entry;
}

/** A wiki's folder. It decides where names lead, and that links stay within it and the allowed paths. */
export class Folder {
  readonly root: string;
  readonly spelling: Spelling;
  /** The path by which the folder was opened. It may run through links. */
  readonly #openedAs: string;
  readonly #prefix: string;
  readonly #reachable: readonly string[];

  constructor(dir: string, allowPaths: readonly string[]) {
    this.#openedAs = path.resolve(dir);
    this.root = realPathOf(this.#openedAs);
    this.spelling = new Spelling(this.root);
    if (!lstat(this.root)?.isDirectory()) {
      throw new WikiError('not_found', `${quote(dir)} is not a folder. Create it, or name the folder of the pages.`);
    }
    this.#prefix = withSeparator(this.root);
    this.#reachable = [this.root, ...allowPaths.map((allowed) => realPathOf(path.resolve(allowed)))].map(withSeparator);
  }

  /** @throws WikiError `unavailable` if the path by which the folder was opened leads to another folder now */
  checkNotRedirected(): void {
    if (realPathOf(this.#openedAs) === this.root) return;
    throw new WikiError(
      'unavailable',
      "A link in the wiki's path now leads to another folder than when it was opened. Reads still come from the old " +
        'folder, and writes are refused. Restart tbitems, or open the wiki again.',
    );
  }

  /** The path of a name, without checking where its links lead. */
  pathOf(page: string): string {
    return this.#prefix + page;
  }

  /** The name that reaches a file without any link; `undefined` outside the folder. */
  nameOf(file: string): string | undefined {
    return file.startsWith(this.#prefix) ? file.slice(this.#prefix.length).replaceAll(path.sep, '/') : undefined;
  }

  /** @throws WikiError `forbidden` for a link that may not be followed */
  locate(page: string): FileLocation {
    const nameFault = this.#nameFault(page);
    if (nameFault) {
      const file = this.pathOf(page);
      return { page, entry: file, file, stats: undefined, roundabout: false, nameFault };
    }
    try {
      return this.#follow(page);
    } catch (error) {
      if (codeOf(error) === 'ELOOP' || isMissing(error)) throw refusedLink(page, 'that leads back to itself. Mend it');
      throw explainFileError(error, 'read', page);
    }
  }

  /** Like `locate`, but `undefined` for a name that leads where it may not go. */
  tryLocate(page: string): FileLocation | undefined {
    try {
      return this.locate(page);
    } catch (error) {
      if (hasCode(error, 'forbidden', 'bad_request')) return undefined;
      throw error;
    }
  }

  /** Whether a folder on the way to a page is closed to this user. Nothing can be known of such a page. */
  isOutOfSight(page: string): boolean {
    try {
      this.#follow(page);
      return false;
    } catch (error) {
      return isDenied(error);
    }
  }

  #nameFault(page: string): string | undefined {
    const fault = process.platform === 'win32' ? windowsNameFault(page) : undefined;
    if (fault) return fault;
    const spelled = this.spelling.of(page);
    return spelled === page ? undefined : `this disk ignores case, and takes it for ${quote(spelled)}`;
  }

  #follow(page: string): FileLocation {
    const trail: string[] = [];
    let entry = this.root;
    let file = this.root;
    let stats: Stats | undefined;
    let links = 0;
    let circles = false;
    for (const part of page.split('/')) {
      trail.push(file);
      entry = withSeparator(file) + part;
      file = entry;
      // Nothing can be inside a folder that is missing.
      if (stats || trail.length === 1) stats = lstat(entry);
      if (!stats?.isSymbolicLink()) continue;
      file = realPathOf(entry);
      if (!this.#mayReach(file)) {
        throw refusedLink(page, 'to outside the wiki or to a dot file. Open an outside folder with --allow-path');
      }
      stats = lstat(file);
      links += 1;
      circles ||= trail.includes(file);
    }
    return { page, entry, file, stats, roundabout: circles || links > mostListedLinks };
  }

  #mayReach(file: string): boolean {
    const whole = withSeparator(file);
    return this.#reachable.some((base) => whole.startsWith(base) && !whole.includes(`${path.sep}.`, base.length - 1));
  }
}

const refusedLink = (page: string, fault: string): WikiError =>
  new WikiError('forbidden', `${quote(page)} is reached through a symbolic link ${fault}.`, { resource: page });
