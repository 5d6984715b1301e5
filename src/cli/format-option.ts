import { type Command, Option } from 'commander';

export const formatOption = (): Option => new Option('--as <format>', 'read the item in this format');

/**
 * Gives `--as` its choices if the command line uses that flag or asks for help. The registry loads
 * every format's parser, which a command that talks to a server has no other use for.
 */
export async function addFormatChoices(program: Command, words: readonly string[]): Promise<void> {
  if (!words.some((word) => /^(?:--as(?:=.*)?|--help|-h|help)$/s.test(word))) return;
  const { formats } = await import('../formats/registry.js');
  for (const command of program.commands) {
    command.options.find((option) => option.long === '--as')?.choices(formats);
  }
}
