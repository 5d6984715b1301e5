import type { Command } from 'commander';
import { WikiError } from '../../../errors.js';
import { parseJson } from '../../../formats/data-json.js';
import type { PatchOperation } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { addWriteFlags, givenValue, nestingOf, submit, type WriteFlags } from './writing.js';

const example = `
Example:
  tbitems patch ./compose.yaml:services '[{"op": "move", "from": "/web", "path": "/www"}]'`;

export function declarePatch(program: Command): void {
  const command = program
    .command('patch')
    .description("apply a JSON Patch (RFC 6902) to an item's data, all or nothing")
    .summary('apply a JSON Patch to an item')
    .argument('<resource>')
    .argument('[operations]', 'a JSON array; without it, standard input')
    .addHelpText('after', example);
  addWhereFlags(addWriteFlags(command)).action(
    async (resource: string, word: string | undefined, flags: WriteFlags) => {
      const patch = parseJson((await givenValue(word, flags)).text, nestingOf(flags) + 2);
      if (!Array.isArray(patch)) {
        throw new WikiError(
          'bad_request',
          'A JSON Patch is an array of operations. For a merge patch, use update --json.',
        );
      }
      // The wiki checks each operation.
      const operations = patch as PatchOperation[];
      await withWiki(command, (api) => submit(api, flags, { op: 'patch', resource, operations }, 'Patched'));
    },
  );
}
