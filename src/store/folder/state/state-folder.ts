import fs from 'node:fs';
import path from 'node:path';
import { codeOf, stateFolderName, unlessMissing } from '../files/file-errors.js';
import {
  checkWritable,
  createFile,
  createFolder,
  inheritedPermissions,
  type Permissions,
  setgidBit,
  wherePossible,
} from '../files/permissions.js';

const groupWriteBit = 0o020;

/** The files of a wiki's `.tbitems` folder. Every account that may write to the wiki must be able to write them. */
export class StateFolder {
  readonly path: string;
  readonly #root: string;

  constructor(root: string) {
    this.#root = root;
    this.path = path.join(root, stateFolderName);
  }

  pathOf(name: string): string {
    return path.join(this.path, name);
  }

  /**
   * Makes sure that the folder holds a file of this name, and that this process may write it.
   * @throws WikiError `read_only`
   */
  prepareFile(name: string): void {
    this.#prepareFolder();
    this.#createIfMissing(name, '');
    const file = this.pathOf(name);
    checkWritable(file, fs.statSync(file), `The wiki's ${stateFolderName}/${name}`);
  }

  /** A folder that was restored from a backup may hold the database alone. */
  keepOutOfGit(): void {
    if (!fs.existsSync(this.path) || fs.existsSync(this.pathOf('.gitignore'))) return;
    wherePossible(() => this.#createIfMissing('.gitignore', '*\n'));
  }

  #prepareFolder(): void {
    const permissions = this.#folderPermissions();
    const existing = fs.statSync(this.path, { throwIfNoEntry: false });
    if (existing) {
      if (permissions) this.#share(permissions);
      checkWritable(this.path, fs.statSync(this.path), `The wiki's ${stateFolderName} folder`);
    } else {
      checkWritable(this.#root, fs.statSync(this.#root), "The wiki's folder");
      createFolder(this.path, permissions);
    }
    this.keepOutOfGit();
  }

  /** SQLite gives its log the database's mode, but not its group. In a shared wiki the setgid bit does that. */
  #folderPermissions(): Permissions | undefined {
    const inherited = inheritedPermissions(this.#root, 'folder');
    return inherited && inherited.mode & groupWriteBit ? { ...inherited, mode: inherited.mode | setgidBit } : inherited;
  }

  #createIfMissing(name: string, text: string): void {
    try {
      const fd = createFile(this.pathOf(name));
      try {
        if (text !== '') fs.writeFileSync(fd, text);
      } finally {
        fs.closeSync(fd);
      }
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }

  /**
   * Opens state that was made by hand, or before the wiki was shared, to the wiki's writers. It goes by path, because
   * closing a descriptor of a file would release every lock that this process has on that file.
   */
  #share(wiki: Permissions): void {
    for (const name of ['', 'lock', 'turnstile', 'history.db', 'history.db-wal', 'history.db-shm']) {
      unlessMissing(() => shareEntry(this.pathOf(name), wiki));
    }
  }
}

/** Those who may write to the wiki and may read the entry get to write it. What was closed on purpose stays closed. */
function shareEntry(entry: string, wiki: Permissions): void {
  const stats = fs.lstatSync(entry);
  const isRoot = process.geteuid?.() === 0;
  const isPlain = stats.isDirectory() || (stats.isFile() && stats.nlink === 1);
  if (!isPlain || !(stats.mode & 0o200) || !(isRoot || stats.uid === process.geteuid?.())) return;

  const uid = stats.uid === 0 ? wiki.uid : stats.uid;
  const gid = wiki.mode & groupWriteBit || stats.uid !== uid ? wiki.gid : stats.gid;
  if ((uid !== stats.uid || gid !== stats.gid) && !wherePossible(() => fs.lchownSync(entry, uid, gid))) return;

  const writeBits = ((stats.mode & 0o044) >> 1) & wiki.mode;
  const mode = stats.mode | writeBits | (stats.isDirectory() ? wiki.mode & setgidBit : 0);
  if (mode !== stats.mode) wherePossible(() => fs.chmodSync(entry, mode & 0o7777));
}
