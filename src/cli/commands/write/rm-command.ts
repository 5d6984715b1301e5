import type { Command } from 'commander';
import { WikiError } from '../../../errors.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { addBulkFlags, type BulkFlags, submitBulk } from './bulk-edit.js';
import { addWriteFlags, submit } from './writing.js';

export function declareRm(program: Command): void {
  const command = program
    .command('rm')
    .description('remove an item with its heading, fences or name, or a page; revert brings it back')
    .summary('remove an item or a page')
    .argument('<resource>');
  addWhereFlags(addWriteFlags(addBulkFlags(command, 'remove'))).action((resource: string, flags: BulkFlags) => {
    const { filter, force } = flags;
    if (filter)
      return withWiki(command, (api) => submitBulk(api, resource, { action: 'remove_where', filter, force }, flags));
    // A shell turns "Lab#$NAME" into "Lab#" if the variable is empty.
    if (resource.endsWith('#') && flags.ifMatch === undefined) {
      const mend = 'Name an item after the "#", or leave the "#" out to delete the page.';
      throw new WikiError('version_required', `This would delete the whole page ${resource.slice(0, -1)}. ${mend}`);
    }
    return withWiki(command, (api) => submit(api, flags, { op: 'remove', resource }, 'Removed'));
  });
}
