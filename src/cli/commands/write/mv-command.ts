import { posix } from 'node:path';
import type { Command } from 'commander';
import type { WikiApi } from '../../../client/api.js';
import { hasCode, WikiError } from '../../../errors.js';
import type { Edit } from '../../../items/index.js';
import { unescapeText } from '../../../resource/segment.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { addWriteFlags, submit, type WriteFlags } from './writing.js';

interface MoveFlags extends WriteFlags {
  name?: string;
  before?: string;
  after?: string;
  updateLinks: boolean;
}

const examples = `
Examples:
  tbitems mv Rack Shelf                   rename a page
  tbitems mv notes.md archive/            move a page to a folder
  tbitems mv Lab:Power --name Energy      rename a section, block or field
  tbitems mv Lab:Power Lab:Energy         the same, if there is no Lab:Energy
  tbitems mv Lab:Power Rack               move it to the end of another page or item`;

export function declareMv(program: Command): void {
  const command = program
    .command('mv')
    .description('rename or move a page or an item, and rewrite what refers to it in the same write')
    .summary('rename or move an item, and keep the links to it')
    .argument('<resource>')
    .argument('[to]', 'the new name of a page; for another item its new parent, or its new address under the same one')
    .option('--name <name>', 'the new name')
    .option('--before <sibling>', 'put it ahead of this item')
    .option('--after <sibling>', 'put it after this item')
    .option('--no-update-links', 'leave links, includes and tables as they are')
    .addHelpText('after', examples);
  addWhereFlags(addWriteFlags(command)).action((resource: string, to: string | undefined, flags: MoveFlags) =>
    withWiki(command, async (api) => {
      const edit = await editFor(api, resource, to, flags);
      await submit(api, flags, edit, edit.op === 'rename' ? 'Renamed it to' : 'Moved it to');
    }),
  );
}

async function editFor(api: WikiApi, resource: string, to: string | undefined, flags: MoveFlags): Promise<Edit> {
  const { name, before, after, updateLinks, as } = flags;
  const hasPlace = (to ?? before ?? after) !== undefined;
  if (hasPlace === (name !== undefined)) {
    throw new WikiError(
      'bad_request',
      'Give either --name, or where the item goes: a destination, --before or --after.',
    );
  }
  if (name !== undefined) return { op: 'rename', resource, name, updateLinks };
  const move: Edit = { op: 'move', resource, to, before, after, updateLinks };
  if (to === undefined) return move;

  const item = await api.get(resource, { as });
  if (item.kind === 'page') return { ...move, to: to.endsWith('/') ? to + posix.basename(item.name) : to };
  // As with files, a destination that exists is a new parent, and one that does not is a new name.
  const newName = (before ?? after) === undefined ? siblingName(to, [resource, item.resource]) : undefined;
  if (newName === undefined || (await exists(api, to))) return move;
  return { op: 'rename', resource, name: newName, updateLinks };
}

/** The item's new name, if `to` differs from one of the item's addresses only in its last step. */
function siblingName(to: string, addresses: readonly string[]): string | undefined {
  const lastStep = /[^/#:]+$/;
  const parentOf = (address: string): string => address.replace(lastStep, '').replace('#', ':');
  const name = lastStep.exec(to)?.[0];
  return name && addresses.some((address) => parentOf(address) === parentOf(to)) ? unescapeText(name) : undefined;
}

async function exists(api: WikiApi, resource: string): Promise<boolean> {
  try {
    await api.outline(resource, { limit: 0 });
    return true;
  } catch (error) {
    if (hasCode(error, 'not_found')) return false;
    throw error;
  }
}
