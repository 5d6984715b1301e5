import fs from 'node:fs';
import path from 'node:path';
import { WikiError } from '../../../errors.js';
import { parseSettings } from '../../../settings/parse-settings.js';
import { settingsPage, type WikiSettings } from '../../../settings/wiki-settings.js';
import { pageTooLarge } from '../../../store/refusals.js';
import { findWiki } from '../../files/find-wiki.js';

/* These commands work on plain files, as git hands them over. They open no store, and so leave no `.tbitems` behind. */

export function readFile(file: string, mostBytes: number): Buffer {
  try {
    const { size } = fs.statSync(file);
    if (size > mostBytes) throw pageTooLarge(file, size, mostBytes);
    return fs.readFileSync(file);
  } catch (error) {
    if (error instanceof WikiError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') throw new WikiError('not_found', `There is no file ${file}.`);
    if (code === 'EISDIR') throw new WikiError('bad_request', `${file} is a folder, and a file is needed.`);
    throw new WikiError(code === 'EACCES' ? 'forbidden' : 'storage_failed', `${file} cannot be read: ${message}.`);
  }
}

/** Writes a file whole or not at all. One that exists keeps its mode. */
export function overwriteFile(file: string, bytes: Buffer): void {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  const target = stats ? fs.realpathSync(file) : file;
  const temporary = path.join(path.dirname(target), `.tbitems-${process.pid}-${Date.now()}`);
  try {
    fs.writeFileSync(temporary, bytes, { flag: 'wx', mode: stats?.mode });
    if (stats) fs.chmodSync(temporary, stats.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw new WikiError('storage_failed', `${file} cannot be written: ${(error as Error).message}.`);
  }
}

export function settingsIn(folder: string, mostBytes: number): WikiSettings {
  const file = path.join(folder, settingsPage);
  return parseSettings(fs.existsSync(file) ? readFile(file, mostBytes) : undefined);
}

/**
 * The name that a path has as a page, and the settings of its wiki. The file need not exist.
 * @param content the wiki's folder, if the user named it
 */
export function pageAt(
  file: string,
  content: string | undefined,
  mostBytes: number,
): { page: string; settings: WikiSettings } {
  const absolute = path.resolve(file);
  const folder = content ?? wikiAbove(path.dirname(absolute));
  const relative = path.relative(folder ?? '.', absolute);
  const isOutside = relative.startsWith(`..${path.sep}`);
  return {
    page: isOutside ? path.basename(file) : relative.replaceAll(path.sep, '/'),
    settings: folder === undefined ? parseSettings(undefined) : settingsIn(folder, mostBytes),
  };
}

/** Git also merges files whose folders are not in the working tree yet. */
function wikiAbove(folder: string): string | undefined {
  return fs.existsSync(folder) ? findWiki(folder) : wikiAbove(path.dirname(folder));
}
