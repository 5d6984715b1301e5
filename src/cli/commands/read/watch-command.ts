import type { Command } from 'commander';
import type { Change } from '../../../items/index.js';
import { addWhereFlags, withWiki } from '../../connect.js';
import { wholeNumber } from '../../options.js';
import { print } from '../../output/print.js';

interface WatchFlags {
  since?: number;
  json?: boolean;
}

export function declareWatch(program: Command): void {
  const command = program
    .command('watch')
    .description('print changes as they happen, until Ctrl-C: revision, time, action, resource and author, by tabs')
    .summary('print changes as they happen')
    .argument('[glob]', 'only pages whose names match')
    .option('--since <rev>', 'start after this revision, and not from now', wholeNumber)
    .option('--json', 'print each change as one line of JSON');
  addWhereFlags(command).action((glob: string | undefined, { since, json }: WatchFlags) => {
    const stop = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
    return withWiki(
      command,
      async (api) => {
        for await (const change of api.follow({ since, glob, signal: stop.signal })) {
          await print(json ? `${JSON.stringify(change)}\n` : linesOf(change));
        }
      },
      { follow: true },
    );
  });
}

const linesOf = ({ rev, time, action, page, resources, author }: Change): string =>
  (resources.length > 0 ? resources : [page])
    .map((resource) => `${[rev, time, action, resource.replace(/[\t\r\n]/g, ' '), author ?? ''].join('\t')}\n`)
    .join('');
