import type { Command } from 'commander';
import { flag } from '../../options.js';

export function declareGitSetup(program: Command): void {
  const command = program
    .command('git-setup')
    .summary('make git merge the pages by item')
    .description("make git merge the pages by item. It writes .gitattributes and this clone's configuration.")
    .addOption(flag('--content <dir>', "the wiki's folder; by default the wiki that you are in"));
  command.action(async ({ content }: { content?: string }) => {
    const { setUpGit } = await import('./set-up-git.js');
    await setUpGit(content);
  });
}
