import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { WikiError } from '../../../errors.js';
import { codeOf, explain, isDenied, isMissing } from './file-errors.js';

/** The owner, group and mode of a file or folder. */
export type Permissions = Pick<Stats, 'uid' | 'gid' | 'mode'>;

export const setgidBit = 0o2000;
const stickyBit = 0o1000;

/**
 * What a new entry takes from its folder, so that whoever may work in the folder may work on the entry, whichever
 * account made it. A sticky folder, such as /tmp, keeps its users apart, so there the process's own defaults apply.
 */
export function inheritedPermissions(folder: string, entry: 'file' | 'folder'): Permissions | undefined {
  const { uid, gid, mode } = fs.statSync(folder);
  if (process.platform === 'win32' || mode & stickyBit) return undefined;
  return { uid, gid, mode: entry === 'file' ? (mode & 0o666) | 0o600 : (mode & (setgidBit | 0o777)) | 0o700 };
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

function setPermissions(fd: number, { uid, gid, mode }: Permissions): void {
  const own = fs.fstatSync(fd);
  if (own.uid !== uid || own.gid !== gid) {
    if (!wherePossible(() => fs.fchownSync(fd, uid, gid))) wherePossible(() => fs.fchownSync(fd, own.uid, gid));
  }
  if ((own.mode & 0o7777) !== (mode & 0o7777)) wherePossible(() => fs.fchmodSync(fd, mode & 0o7777));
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
    throw explain(error, 'write', page);
  }
  const owners = `owner ${stats.uid}, group ${stats.gid}, mode ${(stats.mode & 0o7777).toString(8)}`;
  const detail = `${what} (${owners}) cannot be written by this user. Give tbitems' user the permission to write there.`;
  throw new WikiError('read_only', detail, { resource: page });
}
