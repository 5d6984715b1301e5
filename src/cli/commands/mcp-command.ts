import type { Command } from 'commander';
import { addWhereFlags, connectToOffer, type WhereFlags } from '../connect.js';

export function declareMcp(program: Command): void {
  const command = program
    .command('mcp')
    .description('offer the wiki to an AI agent, by the Model Context Protocol on standard input and output')
    .summary('offer the wiki to an AI agent (Model Context Protocol)');
  const readOnly = addWhereFlags(command).options.find((option) => option.name() === 'read-only');
  readOnly?.hideHelp(false).helpGroup('Options:');
  command.action(async (flags: WhereFlags) => {
    // Standard output carries the protocol, so whatever a plugin logs must go to standard error.
    globalThis.console = new console.Console(process.stderr);
    const { serveMcp } = await import('../../mcp/serve-mcp.js');
    const api = await connectToOffer(command);
    try {
      await serveMcp(api, flags.readOnly ?? false);
    } finally {
      await api.close();
    }
  });
}
