import type { Command } from 'commander';
import type { WikiApi } from '../../../client/api.js';
import { WikiError } from '../../../errors.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { addWriteFlags, submit, type WriteFlags } from './writing.js';

export function declareRevert(program: Command): void {
  const command = program
    .command('revert')
    .description('make an item what it was as of a revision, as a new revision')
    .summary('bring back an earlier state of an item')
    .argument('<resource>')
    .argument('[rev]', "without it, undo the item's last change", wholeNumber)
    .option('--rev <n>', 'the same as the argument', wholeNumber);
  addWhereFlags(addWriteFlags(command)).action(
    (resource: string, given: number | undefined, flags: WriteFlags & { rev?: number }) =>
      withWiki(command, async (api) => {
        const rev = given ?? flags.rev ?? (await beforeLastChange(api, resource));
        await submit(api, flags, { op: 'revert', resource, rev }, 'Reverted');
      }),
  );
}

async function beforeLastChange(api: WikiApi, resource: string): Promise<number> {
  let [last] = await api.history(resource, { limit: 1 });
  // Reverting a Table block changes only its own text, so changes to its rows are skipped. An older server refuses
  // `rows`, so it is sent only when needed.
  if (last?.rowsOnly) [last] = await api.history(resource, { limit: 1, rows: false });
  if (last?.renamedFrom !== undefined && last.diff === '') {
    const detail = `The last change of ${resource} renamed it from ${last.renamedFrom}, and a revert leaves its name alone.`;
    throw new WikiError('bad_request', `${detail} Rename it back, or give an earlier revision.`);
  }
  // A file that was first found on disk has no earlier state, and going back before it would delete it.
  if (last && !(last.action === 'created' && last.origin === 'disk')) return last.rev - 1;
  throw new WikiError('not_found', `History has no change of ${resource} to undo.`);
}
