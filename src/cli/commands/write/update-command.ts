import type { Command } from 'commander';
import type { WikiApi } from '../../../client/api.js';
import { WikiError } from '../../../errors.js';
import { type Data, isRecord } from '../../../formats/core/data.js';
import { parseJson } from '../../../formats/data-json.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { parsePairs } from '../../values.js';
import { addBulkFlags, type BulkFlags, submitBulk, typedPairs } from './bulk-edit.js';
import { addWriteFlags, givenValue, nestingOf, submit, takeDashedValues } from './writing.js';

export function declareUpdate(program: Command): void {
  const command = program
    .command('update')
    .description('change or add some fields of a row or a record, and leave the rest')
    .summary('change some fields of a row or a record')
    .argument('<resource>')
    .argument('[name=value...]', 'a value keeps its type; name:=JSON gives another, and name:=null removes the field');
  addBulkFlags(command, 'change');
  addWriteFlags(takeDashedValues(command), 'take a JSON Merge Patch, as the argument or on standard input; print JSON');
  addWhereFlags(command).action((resource: string, words: string[], flags: BulkFlags) =>
    withWiki(command, async (api) => {
      const data = await patchOf(api, resource, words, flags);
      const { filter, force } = flags;
      if (!filter) return submit(api, flags, { op: 'update', resource, data }, 'Updated');
      if (!isRecord(data)) throw new WikiError('bad_request', 'With --filter, a patch is a JSON object.');
      return submitBulk(api, resource, { action: 'edit_where', filter, data, force }, flags);
    }),
  );
}

async function patchOf(api: WikiApi, resource: string, words: readonly string[], flags: BulkFlags): Promise<Data> {
  if (flags.json && words.length <= 1 && /^(?:\s*[{[]|-$)/.test(words[0] ?? '-')) {
    const patch = parseJson((await givenValue(words[0], flags)).text, nestingOf(flags));
    if (isRecord(patch)) return patch;
    // A JSON Patch is passed on, because the wiki's refusal of it says how to apply one.
    const { isJsonPatch } = await import('../../../items/index.js');
    if (isJsonPatch(patch)) return patch;
    throw new WikiError('bad_request', 'A patch is a JSON object. To replace the item, use set.');
  }
  if (words.length === 0) throw new WikiError('bad_request', 'Give at least one name=value.');
  if (flags.filter) return typedPairs(api, resource, words, flags);
  const { data, resource: address } = await api.get(resource, { as: flags.as });
  // As a merge patch, the pairs would take the place of the whole list or value.
  if (data !== null && !isRecord(data)) {
    const firstRow = `${address}${address.includes('#') ? '/' : '#'}0`;
    const mend = Array.isArray(data) ? `a list. Name a row, as in ${firstRow}` : 'one value. Use set';
    throw new WikiError('invalid', `${address} has no fields to update: it is ${mend}.`);
  }
  return parsePairs(words, [data], nestingOf(flags));
}
