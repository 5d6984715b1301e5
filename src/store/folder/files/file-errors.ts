import { quote, WikiError } from '../../../errors.js';

export const stateFolderName = '.tbitems';

const generalSqliteCodes: Record<number, string> = {
  5: 'BUSY',
  8: 'READONLY',
  10: 'IOERR',
  11: 'CORRUPT',
  14: 'CANTOPEN',
};

/** The system's or SQLite's name for an error, such as `ENOSPC`; otherwise empty. */
export function codeOf(error: unknown): string {
  const code = error instanceof Error && !(error instanceof WikiError) && 'code' in error ? error.code : undefined;
  if (typeof code !== 'string') return '';
  // libsql has no name for some of SQLite's extended codes. Their low byte is the general one.
  const extended = /^UNKNOWN_SQLITE_ERROR_(\d+)$/.exec(code)?.[1];
  return extended ? `SQLITE_${generalSqliteCodes[Number(extended) & 0xff] ?? extended}` : code;
}

export const isMissing = (error: unknown): boolean => ['ENOENT', 'ENOTDIR'].includes(codeOf(error));

export const isDenied = (error: unknown): boolean => /^(EACCES|EPERM|EROFS|SQLITE_READONLY)/.test(codeOf(error));

export const isBusy = (error: unknown): boolean => codeOf(error).startsWith('SQLITE_BUSY');

/** Runs a file operation for which "no such file" is an answer. */
export function unlessMissing<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

export const stateDamaged = (fault: string, cause?: unknown): WikiError =>
  new WikiError(
    'storage_failed',
    `The history database is damaged (${fault}). The pages are whole. Restore the wiki's ${stateFolderName} folder ` +
      'from a backup, or delete that folder, which loses only history.',
    {},
    { cause },
  );

/**
 * Explains a failure of the system or of SQLite, and passes other errors on.
 * The system's own message is left out, as it holds paths of the server.
 */
export function explainFileError(error: unknown, doing: 'read' | 'write', page?: string): unknown {
  const code = codeOf(error);
  if (!/^(E[A-Z]+|SQLITE_\w+)$/.test(code)) return error;
  if (/^SQLITE_(CORRUPT|NOTADB|ERROR|CONSTRAINT)/.test(code)) return stateDamaged(code, error);
  const failed = `Could not ${doing} ${page === undefined ? "the wiki's files" : quote(page)}`;
  const because = (kind: WikiError['code'], reason: string): WikiError =>
    new WikiError(kind, `${failed} (${code}): ${reason}`, { resource: page }, { cause: error });

  if (isDenied(error)) {
    return because(
      doing === 'read' ? 'forbidden' : 'read_only',
      `give tbitems' user the permission to ${doing} there.`,
    );
  }
  if (/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL)/.test(code)) {
    return because('storage_failed', 'the disk or a quota is full. Free some space, and try again.');
  }
  if (isBusy(error)) {
    return because('unavailable', `another program keeps ${stateFolderName}/history.db locked. Try again, or end it.`);
  }
  if (/^(EMFILE|ENFILE|EBUSY|EAGAIN|SQLITE_LOCKED)/.test(code)) {
    return because('unavailable', 'the system is busy. Try again.');
  }
  if (/^(EISDIR|ENOTDIR|EEXIST)/.test(code)) {
    return because('bad_request', 'a page and a folder cannot share a name. Choose another.');
  }
  if (/^(ENAMETOOLONG|EINVAL|EILSEQ)/.test(code)) {
    return because('bad_request', 'the file system does not take this name. Choose another.');
  }
  return because('storage_failed', 'check the disk, and that the folder is still there.');
}
