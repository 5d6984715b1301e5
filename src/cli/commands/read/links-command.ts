import type { Command } from 'commander';
import type { LinkOptions } from '../../../links/link-list.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { addListingFlags, type ListingFlags, printListing } from '../../output/listing.js';
import { isTerminal, note, warn } from '../../output/print.js';

export function declareLinks(program: Command): void {
  const command = program
    .command('links')
    .description('list the links, includes, tables and reference cells that lead to an item, or to anything in it')
    .summary('list what refers to an item')
    .argument('<resource>')
    .option('--limit <n>', 'at most this many; 1,000 by default', wholeNumber)
    .option('--offset <n>', 'skip this many', wholeNumber);
  addWhereFlags(addListingFlags(command)).action((resource: string, flags: ListingFlags & LinkOptions) =>
    withWiki(command, async (api) => {
      const result = await api.links(resource, { limit: flags.limit, offset: flags.offset });
      const { links, total, problems = [] } = result;
      for (const { detail } of problems) warn(detail);
      if (total === 0 && isTerminal() && !flags.json && !flags.csv) return note(`Nothing refers to ${resource}.`);
      const rows = links.map((link) => ({ ...link }));
      await printListing(flags, result, { columns: ['resource', 'line', 'type', 'target'], rows });
      if (links.length < total && !flags.json) note(`${links.length} of ${total}. --limit and --offset show others.`);
    }),
  );
}
