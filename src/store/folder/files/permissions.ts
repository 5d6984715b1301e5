import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { WikiError } from '../../../errors.js';
import { codeOf, explainFileError, isDenied, isMissing } from './file-errors.js';

/** The owner, group and mode of a file or folder. What is left out stays as the process would make it. */
export interface Permissions {
  readonly uid: number;
  readonly gid?: number;
  readonly mode?: number;
}

export const setgidBit = 0o2000;
/** The mode of a folder like /tmp, in which everyone may make files, and no one may touch those of another. */
const publicStickyBits = 0o1002;

/**
 * What a new entry takes from its folder, so that whoever may work in the folder may work on the entry, whichever
 * account made it. A folder like /tmp keeps its users apart, so there only the owner is passed on.
 */
export function inheritedPermissions(folder: string, entry: 'file' | 'folder'): Permissions | undefined {
  if (process.platform === 'win32') return undefined;
  const { uid, gid, mode } = fs.statSync(folder);
  if ((mode & publicStickyBits) === publicStickyBits) return { uid };
  if (entry === 'file') return { uid, gid, mode: (mode & 0o666) | 0o600 };
  return { uid, gid, mode: (mode & (setgidBit | 0o777)) | 0o700 };
}

/** Only root can give a file away, and some file systems have neither owners nor modes. */
export function wherePossible(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (isDenied(error) || ['EINVAL', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error))) return false;
    throw error;
  }
}

function setPermissions(fd: number, permissions: Permissions): void {
  const current = fs.fstatSync(fd);
  const { uid, gid = current.gid, mode = current.mode } = permissions;
  if (current.uid !== uid || current.gid !== gid) {
    const changedBoth = wherePossible(() => fs.fchownSync(fd, uid, gid));
    if (!changedBoth) wherePossible(() => fs.fchownSync(fd, current.uid, gid));
  }
  if ((current.mode & 0o7777) !== (mode & 0o7777)) wherePossible(() => fs.fchmodSync(fd, mode & 0o7777));
}

/** Creates a file that must not exist yet, and answers with a descriptor for writing it. */
export function createFile(file: string, permissions = inheritedPermissions(path.dirname(file), 'file')): number {
  const fd = fs.openSync(file, 'wx', (permissions?.mode ?? 0o666) & 0o777);
  try {
    if (permissions) setPermissions(fd, permissions);
    return fd;
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/**
 * Creates an empty file for what only the folder's writers need to see. They can write it, and anyone else can read it
 * only if both the folder and the umask allow that.
 */
export function createPrivateFile(file: string): void {
  const permissions = inheritedPermissions(path.dirname(file), 'file');
  const inherited = permissions?.mode ?? 0o666;
  const fd = fs.openSync(file, 'wx', inherited);
  try {
    if (!permissions) return;
    const writeBits = (permissions.mode ?? 0) & 0o222;
    setPermissions(fd, { ...permissions, mode: fs.fstatSync(fd).mode | writeBits | (writeBits << 1) });
  } finally {
    fs.closeSync(fd);
  }
}

/** Creates a folder in one that exists. A folder that is there already is left as it is. */
export function createFolder(folder: string, permissions = inheritedPermissions(path.dirname(folder), 'folder')): void {
  // With `recursive`, the call answers `undefined` for an existing folder instead of failing.
  if (fs.mkdirSync(folder, { recursive: true, mode: permissions?.mode }) === undefined || !permissions) return;
  const fd = fs.openSync(folder, fs.constants.O_RDONLY | fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
  try {
    setPermissions(fd, permissions);
  } finally {
    fs.closeSync(fd);
  }
}

/** Whether the system denies this process the right to write a file or folder that exists. */
export function isWriteDenied(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    return false;
  } catch (error) {
    if (isDenied(error) || isMissing(error)) return isDenied(error);
    throw error;
  }
}

/** Renaming would replace a file whatever its mode, and root may write anywhere, so the mode is heeded here. */
export function checkWritable(file: string, stats: Stats, what: string, page?: string): void {
  if ((stats.mode & 0o222) === 0) {
    throw new WikiError('read_only', `${what} is read-only. Give it write permission first.`, { resource: page });
  }
  try {
    if (!isWriteDenied(file)) return;
  } catch (error) {
    throw explainFileError(error, 'write', page);
  }
  const owners = `owner ${stats.uid}, group ${stats.gid}, mode ${(stats.mode & 0o7777).toString(8)}`;
  const detail = `${what} (${owners}) cannot be written by this user. Give tbitems' user the permission to write there.`;
  throw new WikiError('read_only', detail, { resource: page });
}
