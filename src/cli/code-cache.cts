/*
 * V8's compiled code for the bundle, kept in the user's cache folder. V8 runs that code unchecked,
 * so it is read and written only where no other account can change it. The cache only saves time:
 * whatever goes wrong here, the command runs without it.
 */
import fs = require('node:fs');
import path = require('node:path');

/** A few files are kept, so that two installs or two versions of Node do not evict each other. */
const keptFiles = 4;

/** Undefined on Windows, where the user's profile is private by its access control list. */
const userId = process.geteuid?.();
const rootId = 0;

const writableByOthers = 0o022;
const openToOthers = 0o077;
/** In a folder with the sticky bit, such as /tmp, only an entry's owner can replace it. */
const stickyBit = 0o1000;

function read(name: string): Buffer | undefined {
  try {
    const folder = fs.realpathSync.native(cacheFolder());
    const file = path.join(folder, name);
    const isTrusted = isProtected(folder) && isPrivate(folder) && isPrivate(file);
    return isTrusted ? fs.readFileSync(file) : undefined;
  } catch {
    return undefined;
  }
}

/** @param compile is called only if there is a place for its result */
function write(name: string, compile: () => Buffer): void {
  try {
    const folder = makeProtectedFolder(cacheFolder());
    if (!isPrivate(folder)) return;
    removeOldFiles(folder);
    // The file appears under its name only when it is whole, since V8 would crash on a torn one.
    const draft = path.join(folder, `${name}.${process.pid}`);
    fs.writeFileSync(draft, compile(), { flag: 'wx', mode: 0o600, flush: true });
    fs.renameSync(draft, path.join(folder, name));
  } catch {
    // The next command compiles the bundle again.
  }
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME = '', HOME = '', LOCALAPPDATA = '' } = process.env;
  if (process.platform === 'win32') {
    if (path.isAbsolute(LOCALAPPDATA)) return path.join(LOCALAPPDATA, 'tbitems', 'Cache');
  } else if (path.isAbsolute(XDG_CACHE_HOME)) {
    return path.join(XDG_CACHE_HOME, 'tbitems');
  } else if (path.isAbsolute(HOME)) {
    return path.join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache', 'tbitems');
  }
  throw new Error('The user has no cache folder.');
}

/**
 * Makes a folder and its parent where they are missing, and returns the real path. Nothing is made
 * inside another account's folder, which is where HOME points under `sudo -E`.
 */
function makeProtectedFolder(folder: string): string {
  const parent = path.dirname(folder);
  let current = fs.realpathSync.native(path.dirname(parent));
  for (const name of [path.basename(parent), path.basename(folder)]) {
    const child = path.join(current, name);
    if (!fs.existsSync(child) && isProtected(current)) fs.mkdirSync(child, { mode: 0o700 });
    current = fs.realpathSync.native(child);
  }
  if (!isProtected(current)) throw new Error('Another account could replace the cache folder.');
  return current;
}

/** Whether only the user and root can replace the entries of this folder, or of any above it. */
function isProtected(realFolder: string): boolean {
  if (userId === undefined) return true;
  const { uid, mode } = fs.lstatSync(realFolder);
  if (uid !== userId && uid !== rootId) return false;
  if (mode & writableByOthers && !(mode & stickyBit)) return false;
  const parent = path.dirname(realFolder);
  return parent === realFolder || isProtected(parent);
}

/** Whether a file or folder belongs to the user, and is closed to everyone else. */
function isPrivate(entry: string): boolean {
  if (userId === undefined) return true;
  const stats = fs.lstatSync(entry);
  return stats.uid === userId && !(stats.mode & openToOthers) && !stats.isSymbolicLink();
}

/** Makes room for one more file. The drafts of commands that were killed go the same way. */
function removeOldFiles(folder: string): void {
  const newestFirst = fs
    .readdirSync(folder)
    .filter((name) => /\.cache(?:\.\d+)?$/.test(name))
    .map((name) => path.join(folder, name))
    .map((file) => ({ file, time: fs.lstatSync(file).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { file } of newestFirst.slice(keptFiles - 1)) {
    fs.rmSync(file, { force: true });
  }
}

export = { read, write };
