import { type Command, Option } from 'commander';
import type { WikiApi } from '../../../client/api.js';
import { hasCode, quote, WikiError } from '../../../errors.js';
import { withoutFinalNewline } from '../../../formats/core/line-edits.js';
import { parseJson } from '../../../formats/data-json.js';
import type { ItemDescription, SetEdit } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { afterFolders } from '../../names/is-path.js';
import { isTypedScalar, typedLike } from '../../values.js';
import {
  addWriteFlags,
  isWord,
  nestingOf,
  pipedBytes,
  pipedText,
  submit,
  takeDashedValues,
  type WriteFlags,
} from './writing.js';

interface SetFlags extends WriteFlags {
  raw?: boolean;
  outer?: boolean;
  bytes?: boolean;
  force?: boolean;
  parents?: boolean;
  updateLinks?: boolean;
}

const types = `
In JSON and YAML a value keeps its type: a string takes any text, a number only a number, and a boolean only true
or false. A null becomes a string. To write another type, use --json.`;

export function declareSet(program: Command): void {
  const command = program
    .command('set')
    .description('replace an item, or create a page')
    .argument('<resource>')
    .argument('[value]', 'without it, standard input')
    .addHelpText('after', types);
  addWriteFlags(takeDashedValues(command), "the value is the item's data as JSON; the result is JSON too")
    .addOption(new Option('--raw', 'the value is source text, with any quotes that it needs').conflicts('json'))
    .addOption(new Option('--outer', 'the value has the heading, fences or name too').conflicts('json'))
    .addOption(
      new Option('--bytes', 'store standard input as the page, byte for byte').conflicts(['raw', 'outer', 'as']),
    )
    .addOption(
      new Option('--parents', 'create the item if it is missing, and those on the way to it').conflicts([
        'outer',
        'bytes',
      ]),
    )
    .addOption(new Option('--update-links', "for a row's key: rewrite what refers to the row").conflicts('parents'))
    .option('--force', 'replace a whole page even with one line, or with nothing');
  addWhereFlags(command).action(async (resource: string, word: string | undefined, flags: SetFlags) => {
    if (flags.bytes && isWord(word)) command.error('error: --bytes reads standard input, and takes no value.');
    const input = isWord(word) ? word : await pipedBytes(flags);
    const piped = typeof input !== 'string';
    await withWiki(command, async (api) => {
      const item = await findItem(api, resource, flags);
      if (item === 'missing') {
        const value = newValue(piped ? pipedText(input) : input, piped, flags);
        return submit(api, flags, { op: 'set', resource, ...value, parents: true }, 'Created');
      }
      const value =
        piped && (await isFile(resource, item, input, flags))
          ? { bytes: input }
          : await valueFor(item, piped ? pipedText(input) : input, piped, flags);
      if (item?.kind === 'page') guardPage(item, value, piped, flags);
      // If the page was missing, `createOnly` protects one that someone else has made since.
      const createOnly = item ? undefined : true;
      const edit: SetEdit = {
        op: 'set',
        resource,
        ...value,
        createOnly,
        ...(flags.updateLinks && { updateLinks: true }),
      };
      await submit(api, flags, edit, item ? 'Set' : 'Created');
    });
  });
}

/**
 * Returns the item to replace, undefined for a page that is to be created, or `missing` for what `--parents` creates.
 */
async function findItem(
  api: WikiApi,
  resource: string,
  { as, parents }: SetFlags,
): Promise<ItemDescription | 'missing' | undefined> {
  try {
    return await api.get(resource, { as });
  } catch (error) {
    // An empty JSON file does not parse, but can be given its first item.
    if (parents && hasCode(error, 'invalid')) return 'missing';
    if (!hasCode(error, 'not_found')) throw error;
    if (error.facts.resource?.includes('#')) {
      if (parents) return 'missing';
      throw error;
    }
    // A typo such as `Lba:Owner` must not create a page. Names that end like a data file are let
    // through, because Fuego's records have colons in theirs.
    if (!afterFolders(resource).includes(':') || resource.endsWith('#') || /\.(?:json|ya?ml)$/.test(resource))
      return undefined;
    const mend = parents
      ? 'To create a page with an item in it, write "#" after the name of the page.'
      : `To create a page with ":" in its name, write it as ${quote(`${resource}#`)}.`;
    const detail = `${error.message} ${mend}`;
    throw new WikiError('not_found', detail, error.facts);
  }
}

/** Whether standard input is to be stored undecoded: because that was asked for, or because it is no text. */
async function isFile(
  resource: string,
  item: ItemDescription | undefined,
  input: Buffer,
  flags: SetFlags,
): Promise<boolean> {
  if (flags.bytes) return true;
  if (flags.json || (item && item.kind !== 'page')) return false;
  // The registry is loaded late for the reason given at `addFormatChoices`.
  const { formatForBytes } = await import('../../../formats/registry.js');
  return formatForBytes(item?.name ?? resource, input) !== undefined;
}

type Value = Pick<SetEdit, 'content' | 'data' | 'bytes' | 'part'>;

/** A new item has no type to keep, so its value is a string. */
function newValue(text: string, piped: boolean, flags: SetFlags): Value {
  if (flags.json) return { data: parseJson(text, nestingOf(flags)) };
  return flags.raw ? { content: text } : { data: piped ? withoutFinalNewline(text) : text };
}

async function valueFor(
  item: ItemDescription | undefined,
  text: string,
  piped: boolean,
  flags: SetFlags,
): Promise<Value> {
  if (flags.json) return { data: parseJson(text, nestingOf(flags)) };
  if (flags.raw || flags.outer) return { content: text, part: flags.outer ? 'outer' : undefined };
  if (!item || item.kind === 'page') return { content: piped ? text : text.replace(/(?<=[^\n])$/, '\n') };
  if (item.kind === 'section' || item.kind === 'block') return { content: text };
  // `echo` and `get` end a value with a newline that is not part of it.
  const line = piped ? withoutFinalNewline(text) : text;
  if (!(await isTypedScalar(item))) return { content: line };
  return {
    data: item.data === null && line === 'null' ? null : typedLike(item.data, line, item.resource, 'use --json'),
  };
}

/**
 * Refuses to replace a page with one line or with nothing, which is what a forgotten `#Name` or a
 * failed command before the pipe would do.
 */
function guardPage(page: ItemDescription, value: Value, piped: boolean, flags: SetFlags): void {
  const { resource, content: old, size } = page;
  if (flags.force || flags.dryRun || flags.ifMatch !== undefined || (old.trim() === '' && !size)) return;
  const { content, data, bytes } = value;
  const isEmpty = content?.trim() === '' || bytes?.length === 0;
  const isOneLine =
    content === undefined ? !bytes && typeof data !== 'object' : !piped && !content.trim().includes('\n');
  if (!isEmpty && !(isOneLine && old.trim().includes('\n'))) return;
  throw new WikiError(
    'version_required',
    `This would replace the whole page ${resource} with ${isEmpty ? 'nothing' : 'one line'}. ` +
      `For an item in it, write ${resource}:NAME. For the page, add --force.`,
  );
}
