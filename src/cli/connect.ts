import type { Command } from 'commander';
import type { WikiApi } from '../client/api.js';
import { WikiError } from '../errors.js';
import type { WikiOptions } from '../services.js';
import { addWikiFlags, flag, openFromFlags, type WikiFlags } from './options.js';
import { endProgress, showProgress, warn } from './output/print.js';

export interface WhereFlags extends WikiFlags {
  url?: string;
  token?: string;
}

/** Lets a command run on a folder, a database or a server. Help shows only these flags; `serve` lists the rest. */
export function addWhereFlags(command: Command): Command {
  const own = command.options.length;
  command.addOption(flag('--url <url>', 'a server, in place of a folder'));
  command.addOption(flag('--token <secret>', "the secret of one of the server's tokens"));
  for (const option of addWikiFlags(command).options.slice(own)) {
    option.helpGroup('Which wiki:').hideHelp(!['url', 'token', 'content', 'store'].includes(option.name()));
  }
  return command;
}

/** A flag wins over a variable, so `--content` works in a shell that has TBITEMS_URL. */
function placeOf(command: Command): 'url' | 'store' | 'content' {
  const places = ['url', 'store', 'content'] as const;
  const [flagged, other] = places.filter((place) => command.getOptionValueSource(place) === 'cli');
  if (other) throw new WikiError('bad_request', `--${flagged} and --${other} each name a wiki. Give one of them.`);
  return flagged ?? places.find((place) => command.getOptionValue(place)) ?? 'content';
}

async function connect(command: Command, options: WikiOptions): Promise<WikiApi> {
  const flags = command.opts<WhereFlags>();
  const place = placeOf(command);
  if (place === 'url') {
    const { Client } = await import('../client/client.js');
    // The server reads the same variable, and there it is ROLE:NAME:SECRET.
    const token = flags.token?.trim().replace(/^(?:read|write|admin):[^:]+:/, '') || undefined;
    return new Client(flags.url ?? '', { token });
  }
  const onError = (error: Error): void => warn(error.message);
  const [{ localApi }, services] = await Promise.all([
    import('./local-api.js'),
    openFromFlags({ ...flags, store: place === 'store' ? flags.store : undefined }, { onError, ...options }),
  ]);
  return localApi(services, showProgress);
}

/** Runs `work` on the wiki that the command's flags name, and then closes it. */
export async function withWiki<T>(
  command: Command,
  work: (api: WikiApi) => Promise<T>,
  options: WikiOptions = {},
): Promise<T> {
  const api = await connect(command, options);
  try {
    return await work(api);
  } finally {
    endProgress();
    await api.close();
  }
}
