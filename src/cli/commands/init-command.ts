import { cpSync, existsSync, readdirSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { WikiError } from '../../errors.js';
import { createFolder } from '../../store/folder/files/permissions.js';
import { StateFolder } from '../../store/folder/state/state-folder.js';
import { findWiki } from '../files/find-wiki.js';
import { print, warn } from '../output/print.js';

export function declareInit(program: Command): void {
  program
    .command('init')
    .description('write the sample wiki into a new or empty folder')
    .argument('<dir>')
    .action((dir: string) => {
      writeSample(dir);
      const above = findWiki(path.dirname(realpathSync(dir)));
      if (above !== undefined) warn(`${dir} lies inside the wiki ${above}, but has a lock and a history of its own.`);
      const word = /^[\w./-]+$/.test(dir) ? dir : `'${dir.replaceAll("'", `'\\''`)}'`;
      return print(`The sample wiki is in ${dir}. To see it in a browser: tbitems serve --content ${word}\n`);
    });
}

const isPage = (name: string): boolean => !name.startsWith('.');

function writeSample(dir: string): void {
  const sample = fileURLToPath(new URL('../../../content', import.meta.url));
  try {
    // A fresh repository, with only its dot files, counts as empty.
    if (existsSync(dir) && readdirSync(dir).some(isPage)) {
      throw new WikiError('invalid', `${dir} is not empty, so nothing was written. Name a new folder.`);
    }
    cpSync(sample, dir, { recursive: true, force: false, filter: (file) => isPage(path.basename(file)) });
    // By this folder, a command in a subfolder finds the wiki.
    const state = new StateFolder(dir);
    createFolder(state.path);
    state.keepOutOfGit();
  } catch (error) {
    if (error instanceof WikiError) throw error;
    throw new WikiError('storage_failed', `${dir} cannot be written as a folder: ${(error as Error).message}.`);
  }
}
