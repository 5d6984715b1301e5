import type { Command } from 'commander';
import type { WikiApi } from '../../../client/api.js';
import { WikiError } from '../../../errors.js';
import { decode } from '../../../formats/core/charsets/encoding.js';
import { certainText } from '../../../formats/core/charsets/sent-text.js';
import type { Format } from '../../../formats/registry.js';
import type { Edit } from '../../../items/index.js';
import type { WhereFlags } from '../../connect.js';
import { formatOption } from '../../format-option.js';
import { wikiOptionsOf } from '../../options.js';
import { isTerminal, note, print, printJson, warn } from '../../output/print.js';
import { readInput } from '../../values.js';

/* What the commands that write have in common. */

export interface WriteFlags extends WhereFlags {
  json?: boolean;
  dryRun?: boolean;
  message?: string;
  ifMatch?: string;
  as?: Format;
}

export const addWriteFlags = (command: Command, json = 'print the result as JSON'): Command =>
  command
    .option('--json', json)
    .option('--dry-run', 'show the diff, and store nothing')
    .option('--message <text>', 'a note for history')
    .option('--if-match <version>', 'write only if the item still has this version')
    .addOption(formatOption());

/**
 * Lets values such as `-O2` and `- item` through. What looks like a long flag is still refused, unless it follows
 * `--`, so that a mistyped `--dry-run` is never written to a page.
 */
export const takeDashedValues = (command: Command): Command =>
  command.allowUnknownOption().hook('preAction', ({ args }) => {
    const escaped = process.argv.includes('--') ? process.argv.slice(process.argv.indexOf('--')) : [];
    const stray = args.find((word) => /^--[a-z][\w-]*(?:=|$)/i.test(word) && !escaped.includes(word));
    if (stray) command.error(`error: unknown option '${stray}'. If it is a value, put -- before it.`);
  });

export const nestingOf = (flags: WriteFlags): number => wikiOptionsOf(flags).limits.nesting;

/** Whether a value is on the command line. Without one it is standard input, which `-` names too. */
export const isWord = (word: string | undefined): word is string => word !== undefined && word !== '-';

/** The value on the command line, or else standard input, decoded as a page would be. */
export async function givenValue(
  word: string | undefined,
  flags: WriteFlags,
): Promise<{ text: string; piped: boolean }> {
  if (isWord(word)) return { text: word, piped: false };
  return { text: pipedText(await pipedBytes(flags)), piped: true };
}

export const pipedBytes = (flags: WriteFlags): Promise<Buffer> => readInput(wikiOptionsOf(flags).limits.pageBytes);

export function requireWritable({ readOnly, dryRun }: WriteFlags): void {
  if (readOnly && !dryRun) throw new WikiError('read_only', 'This would write, and --read-only is on.');
}

export interface WriteReport {
  readonly revision: number | null;
  readonly diff?: string;
  /** For people: "Set Lab#Owner". */
  readonly done: string;
  /** For scripts: the address of what was added. */
  readonly added?: string;
}

/** Prints the outcome of a write. A terminal gets a sentence, and a script only JSON, a diff or a new address. */
export async function report(
  flags: WriteFlags,
  reply: object,
  { revision, diff = '', done, added }: WriteReport,
): Promise<void> {
  // A file outside a wiki has no history. Its store answers every write with 0, which names no revision.
  const hasNoHistory = revision === 0;
  if (flags.json) return printJson(hasNoHistory ? { ...reply, revision: undefined, stored: true } : reply);
  if (flags.dryRun) return diff === '' ? note('Nothing would change.') : print(diff);
  const sentence = hasNoHistory ? `${done}.` : `${done} (revision ${revision}).`;
  if (isTerminal()) return print(revision === null ? 'Nothing changed.' : sentence);
  if (added !== undefined) return print(`${added}\n`);
}

export async function submit(api: WikiApi, flags: WriteFlags, edit: Edit, verb: string): Promise<void> {
  requireWritable(flags);
  const { as, ifMatch, dryRun, message } = flags;
  const reply = await api.write([{ ...edit, as, ifMatch }], { dryRun, message });
  if (!flags.json)
    for (const { detail } of [...(reply.formatChanges ?? []), ...(reply.linkProblems ?? [])]) warn(detail);
  const resource = reply.items[0]?.resource ?? edit.resource;
  await report(flags, reply, {
    ...reply,
    done: `${verb} ${resource}`,
    added: edit.op === 'add' ? resource : undefined,
  });
}

export const pipedText = (bytes: Buffer): string =>
  certainText(decode(bytes), 'Convert it to UTF-8, or store a whole page as it is with "set --bytes".');
