import fs from 'node:fs';
import path from 'node:path';
import { codeOf, stateFolderName, unlessMissing } from '../files/file-errors.js';
import {
  checkWritable,
  createFile,
  createFolder,
  createPrivateFile,
  inheritedPermissions,
  type Permissions,
  setgidBit,
  wherePossible,
} from '../files/permissions.js';

export const databaseName = 'history.db';

const groupWriteBit = 0o020;

/** Another process may create the same file at the same moment. */
function unlessExisting(create: () => void): void {
  try {
    create();
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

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
   * The database holds a copy of every page, so it is not opened to mere readers beyond what the umask allows.
   * @throws WikiError `read_only`
   */
  prepareFile(name: string): void {
    this.#prepareFolder();
    const file = this.pathOf(name);
    unlessExisting(() => (name === databaseName ? createPrivateFile(file) : fs.closeSync(createFile(file))));
    checkWritable(file, fs.statSync(file), `The wiki's ${stateFolderName}/${name}`);
  }

  /** A folder that was restored from a backup may hold the database alone. */
  keepOutOfGit(): void {
    if (!fs.existsSync(this.path) || fs.existsSync(this.pathOf('.gitignore'))) return;
    wherePossible(() =>
      unlessExisting(() => {
        const fd = createFile(this.pathOf('.gitignore'));
        try {
          fs.writeFileSync(fd, '*\n');
        } finally {
          fs.closeSync(fd);
        }
      }),
    );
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
    if (inherited?.mode === undefined || !(inherited.mode & groupWriteBit)) return inherited;
    return { ...inherited, mode: inherited.mode | setgidBit };
  }

  /**
   * Opens state that was made by hand, or before the wiki was shared, to the wiki's writers. It goes by path, because
   * closing a descriptor of a file would release every lock that this process has on that file.
   */
  #share(wiki: Permissions): void {
    for (const name of ['', 'lock', 'turnstile', databaseName, `${databaseName}-wal`, `${databaseName}-shm`]) {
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

  // What root made goes to the wiki's owner, and in a shared wiki everything goes to the wiki's group.
  const wikiMode = wiki.mode ?? 0;
  const uid = stats.uid === 0 ? wiki.uid : stats.uid;
  const takesGroup = (wikiMode & groupWriteBit) !== 0 || uid !== stats.uid;
  const gid = takesGroup ? (wiki.gid ?? stats.gid) : stats.gid;
  if (uid !== stats.uid || gid !== stats.gid) {
    if (!wherePossible(() => fs.lchownSync(entry, uid, gid))) return;
  }

  // A write bit is its read bit shifted right by one.
  const writeBits = ((stats.mode & 0o044) >> 1) & wikiMode;
  const mode = stats.mode | writeBits | (stats.isDirectory() ? wikiMode & setgidBit : 0);
  if (mode !== stats.mode) wherePossible(() => fs.chmodSync(entry, mode & 0o7777));
}
