import type { Command } from 'commander';
import type { PageList, WikiApi } from '../../../client/api.js';
import { hasCode } from '../../../errors.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { afterFolders, isFolder, isPath } from '../../names/is-path.js';
import { wholeNumber } from '../../options.js';
import { addListingFlags, type ListingFlags, printListing } from '../../output/listing.js';
import { isTerminal, print, warn } from '../../output/print.js';

interface LsFlags extends ListingFlags {
  depth: number;
  all?: boolean;
}

export function declareLs(program: Command): void {
  const command = program
    .command('ls')
    .description('list pages, or the items inside an item; a pipe gets one resource a line')
    .summary('list pages, or the items inside an item')
    .argument('[resource]', "an item, a folder, or a glob such as 'runs/*.json'; without it, every page")
    .option('--depth <n>', 'how many levels of items', wholeNumber, 1)
    .option('--all', 'every level');
  addWhereFlags(addListingFlags(command, 'print CSV')).action((resource: string | undefined, flags: LsFlags) =>
    withWiki(command, (api) => list(api, resource, flags)),
  );
}

async function list(api: WikiApi, resource: string | undefined, flags: LsFlags): Promise<void> {
  const pages = (glob?: string): Promise<PageList> => api.pages({ glob, limit: Infinity });
  if (resource === undefined) return printPages(await pages(), flags);
  if (isPath(resource) && isFolder(resource)) return printPages(await pages(resource.replace(/\/*$/, '/**')), flags);
  if (resource.endsWith('/') && !/[#:]/.test(resource)) return printPages(await pages(`${resource}**`), flags);
  try {
    const outline = await api.outline(resource, { depth: flags.all ? undefined : flags.depth, limit: Infinity });
    if (!flags.json && !flags.csv && !isTerminal()) return await printResources(outline.items);
    const rows = outline.items.map((entry) => ({ ...entry }));
    await printListing(flags, outline, { columns: ['resource', 'kind', 'format', 'line'], rows });
  } catch (error) {
    if (!hasCode(error, 'not_found') || afterFolders(resource).includes('#')) throw error;
    // No item has that address, so it may be a glob or a folder.
    const isGlob = /[*?[{]/.test(resource);
    const matches = await pages(isGlob ? resource : `${resource}/**`);
    if (matches.total === 0 && !matches.problems && !isGlob) throw error;
    await printPages(matches, flags);
  }
}

const printResources = (entries: readonly { resource: string }[]): Promise<void> =>
  print(entries.map(({ resource }) => `${resource}\n`).join(''));

function printPages(list: PageList, flags: LsFlags): Promise<void> {
  for (const { detail } of list.problems ?? []) warn(detail);
  if (!flags.json && !flags.csv) return printResources(list.pages);
  return printListing(flags, list, { columns: ['resource', 'name'], rows: list.pages });
}
