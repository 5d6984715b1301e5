import { type Command, InvalidArgumentError, Option } from 'commander';
import { wholeNumber } from '../../options.js';
import { problemsFound } from '../../output/exit-codes.js';
import type { MergeFlags } from './merge-files.js';

const longestMarker = 1000;

function markerSize(text: string): number {
  const size = wholeNumber(text);
  if (size < 1 || size > longestMarker) throw new InvalidArgumentError(`It must be from 1 to ${longestMarker}.`);
  return size;
}

export function declareMerge(program: Command): void {
  program
    .command('merge')
    .summary('merge three files by item, as a driver for git')
    .description('merge by item what two files have made of a third. It exits with 1 if it leaves conflict markers.')
    .argument('<base>', 'the file that both sides started from')
    .argument('<ours>', 'our side, which is overwritten with the result')
    .argument('<theirs>', 'their side')
    .option('--name <path>', "the page's path, which decides its format; by default that of <ours>")
    .option('--content <dir>', 'the folder with tbitems.yaml; by default the nearest above the page')
    .option('--marker-size <n>', 'the length of conflict markers', markerSize, 7)
    .option('--ours-label <text>', 'what the markers call our side')
    .option('--theirs-label <text>', 'what the markers call their side')
    .addOption(new Option('--conflict-code <n>').argParser(wholeNumber).default(problemsFound).hideHelp())
    .action(async (base: string, ours: string, theirs: string, flags: MergeFlags) => {
      const { mergeFiles } = await import('./merge-files.js');
      await mergeFiles({ base, ours, theirs }, flags);
    });
}
