import { mkdirSync } from 'node:fs';
import type { Command } from 'commander';
import { counted } from '../../counted.js';
import { WikiError } from '../../errors.js';
import { isDatabaseUrl, openStore } from '../../store/open-store.js';
import { addWikiFlags, type WikiFlags, wikiOptionsOf } from '../options.js';
import { print, showProgress } from '../output/print.js';

interface CopyFlags extends WikiFlags {
  overwrite?: boolean;
}

export const declareImport = (program: Command): void =>
  declareCopy(program, 'import', "copy a folder's pages into a database, byte for byte");

export const declareExport = (program: Command): void =>
  declareCopy(program, 'export', "copy a database's pages into a folder, byte for byte");

function declareCopy(program: Command, name: 'import' | 'export', summary: string): void {
  const command = program
    .command(name)
    .summary(summary)
    .description(
      `${summary}. Ignored pages are copied too. History stays behind. A copy that was cut short can be run again.`,
    )
    .argument('[dir]', 'the folder; the same as --content')
    .option('--overwrite', 'replace pages that are there already with other content');
  for (const option of addWikiFlags(command).options) {
    option.hideHelp(!['overwrite', 'content', 'store', 'allow-path', 'max-page-bytes'].includes(option.name()));
    if (option.name() === 'store') option.description = 'the postgres:// database';
  }
  command.action(async (dir: string | undefined, flags: CopyFlags) => {
    const { store = '', content } = flags;
    // The current folder is a fair guess for reading one item, but not for copying all that is in it.
    if (!isDatabaseUrl(store) || (dir === undefined && command.getOptionValueSource('content') === 'default')) {
      throw new WikiError('bad_request', `Name both sides, as in: tbitems ${name} DIR --store postgres://HOST/NAME`);
    }
    if (name === 'import') await copy(dir ?? content, store, flags);
    else await copy(store, dir ?? content, flags);
  });
}

async function copy(source: string, destination: string, flags: CopyFlags): Promise<void> {
  const { copyPages } = await import('../../store/copy-pages.js');
  const options = { ...wikiOptionsOf(flags), listsIgnored: true };
  const from = await openStore(source, { ...options, readOnly: true });
  try {
    if (!isDatabaseUrl(destination)) makeFolder(destination);
    const to = await openStore(destination, options);
    const { copied, total } = await copyPages(from, to, {
      overwrite: flags.overwrite,
      onProgress: ({ done, total }) => showProgress(done, total),
    }).finally(() => to.close());
    await print(
      `Copied ${counted(copied, 'page')}${copied < total ? `; ${total - copied} were there already` : ''}.\n`,
    );
  } finally {
    await from.close();
  }
}

function makeFolder(dir: string): void {
  try {
    mkdirSync(dir, { recursive: true });
  } catch (error) {
    throw new WikiError('storage_failed', `The folder ${dir} cannot be made: ${(error as Error).message}.`);
  }
}
