import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { quote, WikiError } from '../../../errors.js';
import { IgnoreRules } from '../../../settings/ignore-rules.js';
import { settingsPage } from '../../../settings/wiki-settings.js';
import { isPageName } from '../../../store/page-name.js';
import { findWiki } from '../../files/find-wiki.js';
import { print, warn } from '../../output/print.js';
import { overwriteFile } from './files.js';
import { gitList, placeInRepository, runGit } from './run-git.js';

const driverName = 'tbitems';

/** Names the merge driver in the repository's attributes, and defines it in the clone's configuration. */
export async function setUpGit(content: string | undefined): Promise<void> {
  const folder = content ?? currentWiki();
  const { top, prefix } = placeInRepository(folder);
  const file = path.join(top, '.gitattributes');
  const isNew = addAttributes(file, prefix);
  const launcher = fileURLToPath(new URL('../../bin.cjs', import.meta.url));
  const settings = { name: 'tbitems, which merges pages by item', driver: driverCommand(process.execPath, launcher) };
  for (const [key, value] of Object.entries(settings)) {
    runGit(top, ['config', '--local', '--replace-all', `merge.${driverName}.${key}`, value]);
  }

  const [, , driver] = gitList(folder, ['check-attr', '-z', 'merge', '--', 'AnyPage']);
  if (driver !== driverName) {
    warn(
      `Another rule gives pages the attribute merge=${driver}, and it wins. Narrow it, for git to merge them by item.`,
    );
    return;
  }
  const advice = isNew ? ` Commit ${file}, and run this command once in every clone.` : '';
  await print(`Git merges the pages in ${path.join(top, prefix)} by item.${advice}\n`);
}

/** A folder that is no wiki yet is taken for one, unless it has one below it, as a project with its code may. */
function currentWiki(): string {
  const wiki = findWiki(process.cwd());
  if (wiki !== undefined) return wiki;
  const signs = gitList('.', [
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--',
    `*/${settingsPage}`,
    '*/.tbitems/.gitignore',
  ]);
  const below = signs
    .map((file) => path.posix.dirname(file.replace('/.tbitems/', '/')))
    .find((folder) => isPageName(folder) && !IgnoreRules.defaults.hasFolder(folder));
  if (below === undefined) return '.';
  const mend = 'Name the folder of pages with --content, which is "." if all files here are pages.';
  throw new WikiError('bad_request', `The wiki seems to be the folder ${quote(below)}, and not this one. ${mend}`);
}

/**
 * The shell command that git runs. Git takes any failure for a conflict, and would leave our text
 * without markers, where it passes for the result. So if tbitems has moved or cannot merge, the
 * command merges by lines, as git would have.
 */
export function driverCommand(node: string, launcher: string): string {
  // Node exits with 1 if it cannot load the command, so a conflict is given a code of its own.
  const conflictCode = 100;
  const flags = `--name=%P --marker-size=%L --ours-label=%X --theirs-label=%Y --conflict-code=${conflictCode}`;
  const warning = 'tbitems could not merge this, so it is merged by lines. If tbitems has moved, run git-setup again:';
  return [
    `test -f ${shellWord(launcher)} && ${shellWord(node)} ${shellWord(launcher)} merge %O %A %B ${flags}`,
    `case $? in 0) exit 0;; ${conflictCode}) exit 1;; esac`,
    `echo ${shellWord(warning)} %P >&2`,
    'git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B || exit 1',
  ].join('; ');
}

/** Quotes a word for the shell, and for git, which expands `%` first. */
const shellWord = (word: string): string => `'${word.replaceAll("'", `'\\''`).replaceAll('%', '%%')}'`;

/**
 * Puts the wiki's rules first in the repository's top file, where every rule of the user's wins over
 * them. Answers whether they were missing.
 */
function addAttributes(file: string, prefix: string): boolean {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) {
    throw new WikiError('invalid', `${file} is not a plain file, so git does not read it. Replace it with one.`);
  }
  const bytes = stats ? fs.readFileSync(file) : Buffer.alloc(0);
  const text = bytes.toString();
  const rule = `${patternOf(prefix, '**')} merge=${driverName}`;
  if (text.split('\n').some((line) => line.trim() === rule)) return false;

  const lines = [
    '# Pages merge by item in a clone where "tbitems git-setup" was run. Dot files are no pages.',
    rule,
    `${patternOf(prefix, '**/.*')} !merge`,
    `${patternOf(prefix, '**/.*/**')} !merge`,
    '',
  ];
  const added = Buffer.from(lines.join(text.includes('\r\n') ? '\r\n' : '\n'));
  const start = text.startsWith('\uFEFF') ? Buffer.byteLength('\uFEFF') : 0;
  overwriteFile(file, Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start)]));
  return true;
}

/** A pattern of gitattributes(5) for a glob inside a folder. One with spaces is quoted as a string of C is. */
function patternOf(folder: string, glob: string): string {
  const pattern = `/${folder.replace(/[\\*?[]/g, '\\$&')}${glob}`;
  return /[\s"]/.test(pattern) ? JSON.stringify(pattern) : pattern;
}
