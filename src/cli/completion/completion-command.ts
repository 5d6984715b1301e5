import { Argument, type Command, Option } from 'commander';
import { print } from '../output/print.js';
import { type Shell, scripts } from './scripts.js';

const setUp = `
To set it up, add a line to the shell's start-up file:
  ~/.bashrc                     source <(tbitems completion bash)
  ~/.zshrc, after compinit      source <(tbitems completion zsh)
  ~/.config/fish/config.fish    tbitems completion fish | source`;

/** @param createProgram makes the program with every command, from which the matches are taken */
export function declareCompletion(program: Command, createProgram: () => Command): void {
  program
    .command('completion')
    .description('print the script by which a shell completes commands, flags and resource strings')
    .summary('print a script for tab completion')
    .addArgument(new Argument('<shell>').choices(Object.keys(scripts)))
    .addOption(new Option('--reply', 'answer the script').hideHelp())
    .addHelpText('after', setUp)
    .action(async (shell: Shell, { reply }: { reply?: boolean }) => {
      if (!reply) return print(scripts[shell]);
      const { replyTo } = await import('./complete.js');
      return print(await replyTo(createProgram(), shell, process.env.TBITEMS_LINE ?? '', process.env.TBITEMS_WORD));
    });
}
