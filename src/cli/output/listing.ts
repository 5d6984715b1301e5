import { type Command, Option } from 'commander';
import type { Grid } from './grid.js';
import { isTerminal, print, printJson } from './print.js';

export interface ListingFlags {
  json?: boolean;
  csv?: boolean;
}

export const addListingFlags = (command: Command, csv = 'print CSV, as a pipe gets by default'): Command =>
  command.option('--json', 'print JSON, as the server answers').addOption(new Option('--csv', csv).conflicts('json'));

/** Prints a reply as JSON, or its grid: aligned on a terminal, and otherwise as CSV. */
export async function printListing({ json, csv }: ListingFlags, reply: unknown, grid: Grid): Promise<void> {
  if (json) return printJson(reply);
  const { alignedOf, csvOf } = await import('./grid.js');
  return print(csv || !isTerminal() ? csvOf(grid) : alignedOf(grid, process.stdout.columns || Infinity));
}
