import type { Command } from 'commander';
import { WikiError } from '../../../errors.js';
import type { Difference } from '../../../items/index.js';
import { addWhereFlags, type WhereFlags, withWiki } from '../../connect.js';
import { wikiOptionsOf } from '../../options.js';
import { problemsFound } from '../../output/exit-codes.js';
import { print, printJson } from '../../output/print.js';
import { differenceLine } from './difference-line.js';

interface DiffFlags extends WhereFlags {
  json?: boolean;
  exitCode?: boolean;
  glob?: string;
  name?: string;
}

const usage = `
  tbitems diff               git's HEAD and the folder
  tbitems diff main          another commit and the folder
  tbitems diff 12 15         two revisions of the wiki
  tbitems diff a.csv b.csv   two files; write ./12 for a file whose name is a number`;

export function declareDiff(program: Command): void {
  const command = program
    .command('diff')
    .summary('list what differs, by item')
    .description("list what differs by item between two files, two revisions, or git's HEAD and the folder")
    .argument('[old]', 'a file, a revision or a commit')
    .argument('[new]', 'a file or a revision')
    .option('--glob <glob>', 'only pages whose names match')
    .option('--name <path>', "for two files: the page's path, which decides the format; by default that of [new]")
    .option('--exit-code', 'exit with 1 if anything differs')
    .option('--json', 'print JSON')
    .addHelpText('after', usage);
  addWhereFlags(command).action(async (older: string | undefined, newer: string | undefined, flags: DiffFlags) => {
    const differences = await compare(command, older, newer);
    if (flags.exitCode && differences.length > 0) process.exitCode = problemsFound;
    if (flags.json) return printJson({ differences });
    return print(differences.map((difference) => `${differenceLine(difference)}\n`).join(''));
  });
}

const isRevision = (word = ''): boolean => /^\d{1,15}$/.test(word);

async function compare(command: Command, older: string | undefined, newer: string | undefined): Promise<Difference[]> {
  const flags = command.opts<DiffFlags>();
  const { glob, name, content } = flags;
  const { limits } = wikiOptionsOf(flags);
  const refuse = (fault: string): WikiError => new WikiError('bad_request', `${fault} The forms are:${usage}`);
  const isContentNamed = command.getOptionValueSource('content') === 'cli';

  if (older !== undefined && newer !== undefined && !(isRevision(older) && isRevision(newer))) {
    if (glob !== undefined) throw refuse('--glob does not go with two files.');
    const { diffFiles } = await import('./diff-files.js');
    return diffFiles(older, newer, { name, content: isContentNamed ? content : undefined, limits });
  }
  if (name !== undefined) throw refuse('--name goes with two files only.');
  if (newer !== undefined) return withWiki(command, (api) => api.diff(Number(older), Number(newer), { glob }));

  if ((flags.url || flags.store) && !isContentNamed) {
    throw refuse('Only a folder can be compared with git. For a server or a database, name two revisions.');
  }
  const { diffWithCommit } = await import('./diff-files.js');
  if (command.getOptionValueSource('content') !== 'default')
    return diffWithCommit(content ?? '.', older, { glob, limits });

  const [{ findPlace }, { RelativeNames }] = await Promise.all([
    import('../../names/place.js'),
    import('../../names/relative-names.js'),
  ]);
  const place = findPlace(undefined, undefined);
  if (!place) return diffWithCommit('.', older, { glob, limits });
  const names = new RelativeNames(place);
  const differences = await diffWithCommit(place.root, older, { glob: names.toGlob(glob), limits });
  return differences.map((difference) => names.showDifference(difference));
}
