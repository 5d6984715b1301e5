import type { Command } from 'commander';
import { subfolderOpener } from '../../connect.js';
import { addWikiFlags, flag, repeatable, wholeNumber } from '../../options.js';

import type { ServeFlags } from './run-server.js';

export function declareServe(program: Command): void {
  const command = program.command('serve').description('serve a wiki over HTTP');
  const access = [
    repeatable('--token <role:name:secret>', 'a bearer token with the role read, write or admin', /\s+/),
    flag('--token-file <file>', 'a file of tokens, one a line, outside the wiki'),
    flag('--anonymous-read', 'with tokens: let anyone read'),
    repeatable('--allow-origin <origin>', 'another site whose pages may call the API'),
    repeatable('--allow-host <name>', 'without tokens: another name by which the server may be reached'),
    flag('--insecure', 'without tokens: listen beyond loopback all the same, so that anyone can write'),
  ];
  command.addOption(flag('--port <n>', 'the port; 0 for any free one').argParser(wholeNumber).default(8080));
  command.addOption(flag('--host <address>', 'the address to listen on').default('127.0.0.1'));
  for (const option of access) command.addOption(option.helpGroup('Access:'));
  addWikiFlags(command).action(async (flags: ServeFlags) => {
    await (await import('./run-server.js')).serve(flags, subfolderOpener(command));
  });
}
