import { cpSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { WikiError } from '../../errors.js';
import { print } from '../output/print.js';

export function declareInit(program: Command): void {
  program
    .command('init')
    .description('write the sample wiki into a new or empty folder')
    .argument('<dir>')
    .action((dir: string) => {
      writeSample(dir);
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
  } catch (error) {
    if (error instanceof WikiError) throw error;
    throw new WikiError('storage_failed', `${dir} cannot be written as a folder: ${(error as Error).message}.`);
  }
}
