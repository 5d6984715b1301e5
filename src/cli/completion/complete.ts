import type { Command, Option } from 'commander';
import { addFormatChoices } from '../format-option.js';
import { fileNames, resourceStrings } from './names.js';
import type { Shell } from './scripts.js';
import { quoteForBash, splitLine } from './shell-words.js';

interface Matches {
  readonly words: readonly string[];
  /** Whether more may follow in the same word, as after a page's name. */
  readonly areOpen?: boolean;
  readonly areResources?: boolean;
}

/**
 * The answer to a completion script.
 * @param replaced the end of the line that bash will replace, which starts after a `:`, a `=` or an opening quote
 */
export async function replyTo(program: Command, shell: Shell, line: string, replaced = ''): Promise<string> {
  const [, ...words] = splitLine(line, shell === 'fish').words;
  const current = words.pop() ?? '';
  await addFormatChoices(program, [...words, current]);
  const { words: all, areOpen, areResources } = await matchesFor(program, words, current);
  // A line break or a tab would be taken for the end of a match, and other control characters would reach the terminal.
  let matches = [...new Set(all)].filter((word) => word.startsWith(current) && !/\p{Cc}/u.test(word));
  // Fish puts a space after a sole match, which would end the resource string. A second match, with the separator of
  // the next step, prevents that.
  const [sole = '/'] = matches.length === 1 ? matches : [];
  if (shell === 'fish' && areResources && !sole.endsWith('/')) matches.push(sole + (/[:#]/.test(sole) ? '/' : ':'));
  if (shell === 'bash') {
    const kept = splitLine(line.slice(0, line.length - replaced.length));
    const spell = (text: string): string => quoteForBash(text, kept.quote);
    matches = matches.map((word) => {
      const rest = word.slice(kept.words.at(-1)?.length);
      return replaced.startsWith('~/') && kept.quote === '' ? `~${spell(rest.slice(1))}` : spell(rest);
    });
  }
  return [areOpen ? 'nospace' : 'space', ...matches].map((text) => `${text}\n`).join('');
}

async function matchesFor(program: Command, words: readonly string[], current: string): Promise<Matches> {
  const help = program.createHelp();
  const flagsOf = (command: Command): Matches => ({
    words: help.visibleOptions(command).flatMap(({ long }) => long ?? []),
  });
  // Flags may stand before the command's name too.
  const commandAt = words.findIndex((word, index) =>
    program.commands.some((command) => command.name() === word && !optionOf(command, words[index - 1])?.required),
  );
  const command = program.commands.find((candidate) => candidate.name() === words[commandAt]);
  if (!command) {
    return current.startsWith('-')
      ? flagsOf(program)
      : { words: help.visibleCommands(program).map((each) => each.name()) };
  }

  const operands: string[] = [];
  let awaitingValue: Option | undefined;
  let areFlagsOver = false;
  for (const word of words.toSpliced(commandAt, 1)) {
    if (awaitingValue) {
      noteValue(command, awaitingValue, word);
      awaitingValue = undefined;
    } else if (areFlagsOver || !word.startsWith('--')) {
      operands.push(word);
    } else if (word === '--') {
      areFlagsOver = true;
    } else {
      const [flag, value] = splitFlag(word);
      const option = optionOf(command, flag);
      if (option?.required && value === undefined) awaitingValue = option;
      else if (option && value !== undefined) noteValue(command, option, value);
    }
  }

  if (awaitingValue) return valuesOf(command, awaitingValue, current);
  if (current.startsWith('-') && !areFlagsOver) {
    const [flag, value] = splitFlag(current);
    const option = optionOf(command, flag);
    if (!option || value === undefined) return flagsOf(command);
    const values = await valuesOf(command, option, value);
    return { ...values, words: values.words.map((word) => `${flag}=${word}`) };
  }
  const last = command.registeredArguments.at(-1);
  const argument = command.registeredArguments[operands.length] ?? (last?.variadic ? last : undefined);
  const isFile = argument?.name() === 'value' ? words.includes('--csv') : /^a file\b/.test(argument?.description ?? '');
  if (isFile) return matchesOfKind(command, 'file', current);
  return argument?.argChoices ? { words: argument.argChoices } : matchesOfKind(command, argument?.name(), current);
}

const optionOf = (command: Command, flag: string | undefined): Option | undefined =>
  command.options.find(({ long }) => long === flag);

function splitFlag(word: string): [flag: string, value?: string] {
  const equals = word.indexOf('=');
  return equals < 0 ? [word] : [word.slice(0, equals), word.slice(equals + 1)];
}

/**
 * The line is not parsed as a command, so that completing it runs no plugin. Only the flags that name the wiki count.
 */
function noteValue(command: Command, option: Option, value: string): void {
  if (!['content', 'store', 'url', 'token'].includes(option.name())) return;
  command.setOptionValueWithSource(option.attributeName(), value, 'cli');
}

async function valuesOf(command: Command, option: Option, current: string): Promise<Matches> {
  if (option.argChoices) return { words: option.argChoices };
  return matchesOfKind(command, /<(\w+)/.exec(option.flags)?.[1], current);
}

/** @param kind what the help calls the argument, or the flag's value */
async function matchesOfKind(command: Command, kind: string | undefined, current: string): Promise<Matches> {
  if (kind === 'dir') return { words: fileNames('.', current).filter((name) => name.endsWith('/')), areOpen: true };
  if (kind === 'file' || kind === 'path') return { words: fileNames('.', current), areOpen: true };
  const isName = ['resource', 'to', 'glob', 'pages'].includes(kind ?? '');
  return { words: isName ? await resourceStrings(command, current) : [], areOpen: true, areResources: true };
}
