import { Command } from 'commander';
import { packageVersion } from '../version.js';
import { declareExport, declareImport } from './commands/copy-commands.js';
import { declareDiff } from './commands/git/diff-command.js';
import { declareGitSetup } from './commands/git/git-setup-command.js';
import { declareMerge } from './commands/git/merge-command.js';
import { declareInit } from './commands/init-command.js';
import { declareMcp } from './commands/mcp-command.js';
import { declareCheck } from './commands/read/check-command.js';
import { declareGet } from './commands/read/get-command.js';
import { declareHistory } from './commands/read/history-command.js';
import { declareLinks } from './commands/read/links-command.js';
import { declareLs } from './commands/read/ls-command.js';
import { declareQuery } from './commands/read/query-command.js';
import { declareSearch } from './commands/read/search-command.js';
import { declareShow } from './commands/read/show-command.js';
import { declareWatch } from './commands/read/watch-command.js';
import { declareServe } from './commands/serve/serve-command.js';
import { declareAdd } from './commands/write/add-command.js';
import { declareMv } from './commands/write/mv-command.js';
import { declarePatch } from './commands/write/patch-command.js';
import { declareRevert } from './commands/write/revert-command.js';
import { declareRm } from './commands/write/rm-command.js';
import { declareSet } from './commands/write/set-command.js';
import { declareUndo } from './commands/write/undo-command.js';
import { declareUpdate } from './commands/write/update-command.js';
import { declareCompletion } from './completion/completion-command.js';
import { exitHelp } from './output/exit-codes.js';
import { note, printHelp } from './output/print.js';

const groups: Record<string, Record<string, (program: Command) => void>> = {
  'Start:': {
    init: declareInit,
    serve: declareServe,
    mcp: declareMcp,
    completion: (program) => declareCompletion(program, createProgram),
  },
  'Read:': {
    get: declareGet,
    ls: declareLs,
    query: declareQuery,
    search: declareSearch,
    links: declareLinks,
    history: declareHistory,
    show: declareShow,
    watch: declareWatch,
    check: declareCheck,
  },
  'Write:': {
    set: declareSet,
    update: declareUpdate,
    add: declareAdd,
    mv: declareMv,
    patch: declarePatch,
    rm: declareRm,
    revert: declareRevert,
    undo: declareUndo,
  },
  'Compare and merge:': { diff: declareDiff, merge: declareMerge, 'git-setup': declareGitSetup },
  'Move a wiki:': { import: declareImport, export: declareExport },
};

const epilogue = `
A resource is a page, or a page and a path in it: Lab, 'Lab#Boards', Lab:Data/id=bbb/status.
Commands work on the wiki that holds the current folder, on another with --content DIR, or on a
server with --url URL. A path names any file: ./compose.yaml:services/web/image.

Examples:
  tbitems init wiki && cd wiki
  tbitems query Lab:Data status=idle
  tbitems set Lab:Data/id=bbb/status busy --dry-run

${exitHelp}`;

/** @param first the first word of the command line. If it names a command, only that one is declared, to save time. */
export function createProgram(first = ''): Command {
  const program = new Command('tbitems')
    .description('Use a folder of plain-text wiki pages as a database.')
    .version(packageVersion())
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('(--help shows the usage)')
    .configureOutput({
      writeOut: (text) => printHelp(process.stdout, text),
      writeErr: (text) => printHelp(process.stderr, text),
    })
    // What follows the "=" of a mistyped flag may be a secret.
    .configureOutput({ outputError: (text) => note(text.trimEnd().replace(/('--[\w-]+)=.*'/s, "$1'")) })
    .addHelpText('after', epilogue);
  const isCommand = Object.values(groups).some((commands) => Object.hasOwn(commands, first));
  for (const [heading, commands] of Object.entries(groups)) {
    for (const [name, declare] of Object.entries(commands)) {
      if (!isCommand || name === first) declare(program.commandsGroup(heading));
    }
  }
  return program.commandsGroup('Help:').helpCommand(true);
}

/** Moves the command's name to the front, since people and shell aliases also write flags before it. */
export function withCommandFirst(program: Command, words: readonly string[]): readonly string[] {
  if (!words[0]?.startsWith('--')) return words;
  for (const [index, word] of words.entries()) {
    const command = program.commands.find((candidate) => candidate.name() === word);
    if (!command) continue;
    const isValueOfFlag = command.options.some(({ long, required }) => required && long === words[index - 1]);
    if (!isValueOfFlag) return [word, ...words.toSpliced(index, 1)];
  }
  return words;
}
