import type { Command } from 'commander';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { note, print, printJson } from '../../output/print.js';
import { revisionHeading } from '../../output/revision-heading.js';

export function declareShow(program: Command): void {
  const command = program
    .command('show')
    .description('print one revision, with a diff of each page')
    .argument('[rev]', 'without it, the write that "undo" would take back', wholeNumber)
    .option('--json', 'print JSON, as the server answers');
  addWhereFlags(command).action((rev: number | undefined, flags: { json?: boolean }) =>
    withWiki(command, async (api) => {
      const revision = await api.getRevision(rev);
      if (flags.json) return printJson(revision);
      // A diff is empty if it had no room, or if only the page's encoding or line ends changed.
      const diffs = revision.changes.map(({ page, action, diff }) => diff || `${page}: ${action}\n`);
      await print(`${revisionHeading(revision)}\n${diffs.join('')}`);
      if (revision.changes.some(({ shortened }) => shortened)) {
        note(`The diff is shortened. \`diff ${revision.rev - 1} ${revision.rev}\` lists every item that changed.`);
      }
    }),
  );
}
