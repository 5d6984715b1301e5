import type { Command } from 'commander';
import { counted } from '../../../counted.js';
import type { UndoResult } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { isTerminal, note, print, printJson } from '../../output/print.js';
import { requireWritable, type WriteFlags } from './writing.js';

const mostPagesNamed = 10;

export function declareUndo(program: Command): void {
  const command = program
    .command('undo')
    .summary('take back a revision on all its pages')
    .description('take back a revision on all its pages, as a new revision, and keep later edits')
    .argument('[rev]', "without it, the newest write; with a token, the newest under that token's name", wholeNumber)
    .option('--json', 'print the result as JSON')
    .option('--dry-run', 'show the diff, and store nothing')
    .option('--message <text>', 'a note for history');
  addWhereFlags(command).action((rev: number | undefined, flags: WriteFlags) =>
    withWiki(command, async (api) => {
      requireWritable(flags);
      const { dryRun, message } = flags;
      const result = await api.undo(rev, { dryRun, message });
      if (flags.json) return printJson(result);
      if (dryRun) await print(result.diff);
      // A script is told too, since it may not have chosen the revision.
      if (dryRun || !isTerminal()) return note(summaryOf(result));
      return print(summaryOf(result));
    }),
  );
}

function summaryOf({ revision, undone, changes }: UndoResult): string {
  if (changes.length === 0) return `Nothing of revision ${undone} is left to take back.`;
  const pages = changes.slice(0, mostPagesNamed).map(({ page, action }) => `${action} ${page}`);
  if (changes.length > pages.length) pages.push(counted(changes.length - pages.length, 'more page'));
  if (revision === null) return `Undoing revision ${undone} would have ${pages.join(', ')}.`;
  return `Undid revision ${undone}: ${pages.join(', ')} (revision ${revision}).`;
}
