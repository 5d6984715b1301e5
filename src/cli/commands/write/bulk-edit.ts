import type { Command } from 'commander';
import type { ActOptions, WikiApi } from '../../../client/api.js';
import { counted } from '../../../counted.js';
import { WikiError } from '../../../errors.js';
import type { Data, DataRecord } from '../../../formats/core/data.js';
import type { TableAction } from '../../../tables/index.js';
import { isPattern } from '../../is-pattern.js';
import { warn } from '../../output/print.js';
import { parsePairs } from '../../values.js';
import { nestingOf, report, requireWritable, type WriteFlags } from './writing.js';

/* What `update --filter` and `rm --filter` have in common. */

export interface BulkFlags extends WriteFlags {
  filter?: string[];
  force?: boolean;
}

/** The types of new values are taken from this many rows. */
const modelRows = 200;

export const addBulkFlags = (command: Command, verb: string): Command =>
  command
    .option(
      '--filter <filter>',
      `${verb} the rows of a table, or of pages such as 'runs/*.json', that pass this (repeatable)`,
      (filter, all: string[] = []) => [...all, filter],
    )
    .option('--force', 'with --filter: go ahead even if it is in doubt how the values read')
    .hook('preAction', () => {
      const { filter, force, as } = command.opts<BulkFlags>();
      if (force && !filter) throw new WikiError('bad_request', '--force goes with --filter.');
      if (as && filter) throw new WikiError('bad_request', '--as does not go with --filter.');
    });

const tableOf = (subject: string): { resource?: string; source?: ActOptions['source'] } =>
  isPattern(subject) ? { source: { source_spec: subject } } : { resource: subject };

/** Reads `name=value` pairs, giving each value the type that most of its column has. */
export async function typedPairs(
  api: WikiApi,
  subject: string,
  pairs: readonly string[],
  flags: BulkFlags,
): Promise<DataRecord> {
  const { resource, source } = tableOf(subject);
  const { rows } = await api.query(resource, {
    ...source,
    cols: '*',
    group_by: '',
    pivot: '',
    chart: '',
    summary: '',
    sortby: '',
    offset: 0,
    limit: modelRows,
  });
  // Every command loads this file, and most of them need no table code.
  const { valueIn } = await import('../../../tables/index.js');
  const models = pairs.map((pair): Data => {
    const name = pair.slice(0, pair.indexOf('='));
    const values = rows.map(({ data }) => valueIn(data, name) ?? '').filter((value) => value !== '');
    const typed = values.filter((value) => typeof value !== 'string');
    return { [name]: 2 * typed.length >= values.length ? (typed[0] ?? null) : '' };
  });
  return parsePairs(pairs, models, nestingOf(flags));
}

export async function submitBulk(api: WikiApi, subject: string, action: TableAction, flags: BulkFlags): Promise<void> {
  requireWritable(flags);
  const { resource, source } = tableOf(subject);
  const { dryRun, message, ifMatch } = flags;
  const result = await api.act(resource, action, { dryRun, message, ifMatch, source });
  if (!flags.json) {
    for (const { resource: place, detail } of result.problems) warn(place ? `${place}: ${detail}` : detail);
  }
  const rows = result.changed + result.removed;
  const verb = action.action === 'remove_where' ? 'Removed' : 'Updated';
  await report(flags, result, {
    revision: result.revision,
    diff: result.diff,
    done: `${verb} ${counted(rows, 'row')}`,
  });
}
