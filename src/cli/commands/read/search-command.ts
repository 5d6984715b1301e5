import type { Command } from 'commander';
import type { SearchOptions } from '../../../search/search-result.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { addListingFlags, type ListingFlags, printListing } from '../../output/listing.js';
import { isTerminal, note, warn } from '../../output/print.js';

export function declareSearch(program: Command): void {
  const command = program
    .command('search')
    .description('find the sections, blocks and rows that hold some words, the best first')
    .summary('find the items that hold some words')
    .argument('<words...>', `words, '"a phrase"' or 'prefix*'; case, accents and English endings do not count`)
    .option('--glob <glob>', 'only pages whose names match')
    .option('--limit <n>', 'at most this many hits', wholeNumber, 20)
    .option('--offset <n>', 'skip this many', wholeNumber);
  addWhereFlags(addListingFlags(command)).action((words: string[], flags: ListingFlags & SearchOptions) =>
    withWiki(command, async (api) => {
      const { glob, limit, offset } = flags;
      const result = await api.search(words.join(' '), { glob, limit, offset });
      for (const { detail } of result.problems ?? []) warn(detail);
      const rows = result.hits.map(({ resource, title, snippet }) => ({ resource, title, snippet }));
      // Scripts read the CSV by position, so only people get the column of titles.
      const columns = isTerminal() && !flags.csv ? ['resource', 'title', 'snippet'] : ['resource', 'snippet'];
      if (result.total === 0 && isTerminal() && !flags.json && !flags.csv) return note('Nothing was found.');
      await printListing(flags, result, { columns, rows });
      if (rows.length < result.total && !flags.json) {
        note(`${rows.length} of ${result.total} hits. --limit and --offset show others.`);
      }
    }),
  );
}
