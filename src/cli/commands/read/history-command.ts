import { type Command, Option } from 'commander';
import type { HistoryOptions, Revision } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { addListingFlags, type ListingFlags, printListing } from '../../output/listing.js';
import { note, print } from '../../output/print.js';
import { revisionHeading } from '../../output/revision-heading.js';

type HistoryFlags = ListingFlags & HistoryOptions & { limit: number; diff?: boolean };

const columns = ['rev', 'time', 'action', 'origin', 'author', 'message'];

export function declareHistory(program: Command): void {
  const command = program
    .command('history')
    .description('list the revisions that changed an item, newest first')
    .argument('<resource>')
    .addOption(new Option('--diff', 'show what each one changed').conflicts(['json', 'csv']))
    .option('--rows', "with the changes to a table's rows, as is the default for a Table block")
    .option('--no-rows', 'without them')
    .option('--limit <n>', 'at most this many', wholeNumber, 100)
    .option('--before <rev>', 'only revisions below this one', wholeNumber);
  addWhereFlags(addListingFlags(command)).action((resource: string, flags: HistoryFlags) =>
    withWiki(command, async (api) => {
      const withOneMore = await api.history(resource, {
        limit: flags.limit + 1,
        before: flags.before,
        rows: flags.rows,
      });
      const revisions = withOneMore.slice(0, flags.limit);
      if (flags.diff) await print(revisions.map(withDiff).join('\n'));
      else await printListing(flags, { revisions }, { columns, rows: revisions.map((revision) => ({ ...revision })) });
      const older = withOneMore[flags.limit];
      if (older && !flags.json) note(`There are older revisions: --before ${older.rev + 1} lists them.`);
    }),
  );
}

function withDiff(revision: Revision): string {
  const { rev, diff, shortened, renamedFrom, renamedTo } = revision;
  const cut = shortened
    ? `The diff is shortened. \`get --rev ${rev - 1}\` and \`get --rev ${rev}\` give the full texts.\n`
    : '';
  let renamed = '';
  if (renamedFrom !== undefined) renamed = `The page was renamed from ${renamedFrom}.\n`;
  else if (renamedTo !== undefined) renamed = `The page was renamed to ${renamedTo}.\n`;
  return `${revisionHeading(revision)}\n${renamed}${cut}${diff}`;
}
