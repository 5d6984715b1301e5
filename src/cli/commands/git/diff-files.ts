import fs from 'node:fs';
import path from 'node:path';
import { quote, WikiError } from '../../../errors.js';
import { type Difference, diffItems, diffPages, globMatcher, PageSnapshot } from '../../../items/index.js';
import type { Limits } from '../../../limits.js';
import { parseSettings } from '../../../settings/parse-settings.js';
import { settingsPage } from '../../../settings/wiki-settings.js';
import { unlessMissing } from '../../../store/folder/files/file-errors.js';
import { isPageName } from '../../../store/page-name.js';
import { pageAt, readFile, settingsIn } from './files.js';
import { gitList, placeInRepository, runGit } from './run-git.js';

export function diffFiles(
  older: string,
  newer: string,
  { name = newer, content, limits }: { name?: string; content?: string; limits: Limits },
): Difference[] {
  const { page, settings } = pageAt(name, content, limits.pageBytes);
  const read = (file: string): PageSnapshot =>
    PageSnapshot.of(page, readFile(file, limits.pageBytes), limits.nesting, settings.rulesFor(page));
  return diffItems(read(older), read(newer));
}

/**
 * Compares a folder's pages with those of a commit, HEAD by default. A file that git does not track yet is an added
 * page.
 */
export async function diffWithCommit(
  folder: string,
  commit: string | undefined,
  { glob, limits }: { glob?: string; limits: Limits },
): Promise<Difference[]> {
  const { prefix } = placeInRepository(folder);
  const tree = treeOf(folder, commit);
  // Each entry is "MODE TYPE OBJECT", a tab and the name. A submodule has the type "commit".
  const entries = gitList(folder, ['ls-tree', '-r', '-z', tree]);
  const committed = new Set(entries.flatMap((entry) => /^\d+ blob \w+\t(.*)/s.exec(entry)?.[1] ?? []));
  // The filters give a file the line ends that a checkout would.
  const readCommitted = async (page: string): Promise<Buffer | undefined> =>
    committed.has(page) ? runGit(folder, ['cat-file', '--filters', `${tree}:${prefix}${page}`]).output : undefined;
  const older = { read: readCommitted, settings: parseSettings(await readCommitted(settingsPage)) };
  const newer = {
    read: async (page: string) => readAsGitDoes(path.join(folder, page), limits.pageBytes),
    settings: settingsIn(folder, limits.pageBytes),
  };

  const matches = glob === undefined ? undefined : await globMatcher(glob);
  const pages = [
    ...gitList(folder, ['diff', '--name-only', '-z', '--no-renames', '--relative', tree, '--']),
    ...gitList(folder, ['ls-files', '-z', '--others', '--exclude-standard']),
  ].filter((page) => isPageName(page) && !newer.settings.ignored.hasPage(page) && (matches?.(page) ?? true));
  // Each rename is three entries: its score, the old name and the new one.
  const found = gitList(folder, ['diff', '--name-status', '-z', '-M', '--diff-filter=R', '--relative', tree, '--']);
  const renames = new Map<string, string>();
  for (let at = 0; at < found.length; at += 3) renames.set(found[at + 1] as string, found[at + 2] as string);

  const lists: Difference[][] = [];
  for await (const differences of diffPages(pages, { older, newer, renames }, limits.nesting)) lists.push(differences);
  return lists.flat();
}

/** The tree of a commit. Before the first commit, HEAD stands for an empty one. */
function treeOf(folder: string, commit: string | undefined): string {
  const words = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${commit ?? 'HEAD'}^{tree}`];
  const { output, code } = runGit(folder, words, { highestCode: 1 });
  if (code === 0) return output.toString().trim();
  if (commit !== undefined) {
    throw new WikiError('not_found', `Git has no commit ${quote(commit)}. Files and revisions are compared in twos.`);
  }
  return runGit(folder, ['hash-object', '-t', 'tree', '--stdin'], { input: '' }).output.toString().trim();
}

/** Git keeps a symbolic link as the path that it leads to. */
function readAsGitDoes(file: string, mostBytes: number): Buffer | undefined {
  const stats = unlessMissing(() => fs.lstatSync(file));
  if (stats?.isSymbolicLink()) return fs.readlinkSync(file, 'buffer');
  return stats?.isFile() ? readFile(file, mostBytes) : undefined;
}
