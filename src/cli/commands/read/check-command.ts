import type { Command } from 'commander';
import { counted } from '../../../counted.js';
import { quote, WikiError } from '../../../errors.js';
import type { PageProblem } from '../../../lint/check-result.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { problemsFound } from '../../output/exit-codes.js';
import { note, print, printJson } from '../../output/print.js';

export function declareCheck(program: Command): void {
  const command = program
    .command('check')
    .description('list what does not parse, and broken links, macros and tables, as file:line:column; exit 1 if any')
    .summary('list every problem in the wiki, and fail if there is one')
    .argument('[glob]', 'only pages whose names match')
    .option('--json', 'print JSON, as the server answers');
  addWhereFlags(command).action((glob: string | undefined, { json }: { json?: boolean }) =>
    withWiki(command, async (api) => {
      const result = await api.check(glob);
      const { problems, pages } = result;
      // Otherwise a mistyped glob would pass for a clean wiki.
      if (pages === 0 && glob !== undefined) throw new WikiError('not_found', `No page matches ${quote(glob)}.`);
      if (problems.length > 0) process.exitCode = problemsFound;
      if (json) return printJson(result);
      await print(problems.map(lineOf).join(''));
      note(
        `${problems.length === 0 ? 'No problems' : counted(problems.length, 'problem')} in ${counted(pages, 'page')}.`,
      );
    }),
  );
}

const lineOf = ({ page, line, column, detail }: PageProblem): string =>
  `${page}:${line}:${column}: ${detail.replace(/\s*\n\s*/g, ' ')}\n`;
