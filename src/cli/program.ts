import { Command } from 'commander';
import { packageVersion } from '../version.js';
import { addAdd } from './commands/add.js';
import { addCheck } from './commands/check.js';
import { addExport, addImport } from './commands/copy.js';
import { addGet } from './commands/get.js';
import { addHistory } from './commands/history.js';
import { addInit } from './commands/init.js';
import { addLs } from './commands/ls.js';
import { addMcp } from './commands/mcp.js';
import { addQuery } from './commands/query.js';
import { addRevert } from './commands/revert.js';
import { addRm } from './commands/rm.js';
import { addSearch } from './commands/search.js';
import { addServe } from './commands/serve.js';
import { addSet } from './commands/set.js';
import { addUpdate } from './commands/update.js';
import { addWatch } from './commands/watch.js';
import { exitHelp } from './exit.js';
import { note } from './output.js';

const groups: Record<string, Record<string, (program: Command) => void>> = {
  'Start:': { init: addInit, serve: addServe, mcp: addMcp },
  'Read:': {
    get: addGet,
    ls: addLs,
    query: addQuery,
    search: addSearch,
    history: addHistory,
    watch: addWatch,
    check: addCheck,
  },
  'Write:': { set: addSet, update: addUpdate, add: addAdd, rm: addRm, revert: addRevert },
  'Move a wiki:': { import: addImport, export: addExport },
};

const epilogue = `
A resource is a page, or a page and a path in it: Lab, 'Lab#Boards', Lab:Data/id=bbb/status.
Commands work on the current folder, on another with --content DIR, or on a server with --url URL.

Examples:
  tbitems init wiki && cd wiki
  tbitems query Lab:Data status=idle
  tbitems set Lab:Data/id=bbb/status busy --dry-run

${exitHelp}`;

/** @param first the first word. If it names a command, time is saved by declaring only that one. */
export function createProgram(first = ''): Command {
  const program = new Command('tbitems')
    .description('Use a folder of plain-text wiki pages as a database.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('(--help shows the usage)')
    // What follows the "=" of a mistyped flag may be a secret.
    .configureOutput({ outputError: (text) => note(text.trimEnd().replace(/('--[\w-]+)=.*'/s, "$1'")) })
    .addHelpText('after', epilogue);
  const isCommand = Object.values(groups).some((commands) => Object.hasOwn(commands, first));
  for (const [heading, commands] of Object.entries(groups)) {
    for (const [name, addCommand] of Object.entries(commands)) {
      if (!isCommand || name === first) addCommand(program.commandsGroup(heading));
    }
  }
  return program.commandsGroup('Help:').helpCommand(true);
}

/** Flags belong to their command, but people also write them before it, as an alias does. */
export function withCommandFirst(program: Command, words: readonly string[]): readonly string[] {
  const at = words.findIndex((word, index) => {
    const command = program.commands.find((it) => it.name() === word);
    return command && !command.options.some(({ long, required }) => required && long === words[index - 1]);
  });
  return at > 0 && words[0]?.startsWith('--') ? [words[at] as string, ...words.toSpliced(at, 1)] : words;
}
