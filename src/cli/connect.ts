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

/** Lets a command run on a folder, a database or a server. Its help shows only the flags that choose among them. */
export function addWhereFlags(command: Command): Command {
  const ownCount = command.options.length;
  command.addOption(flag('--url <url>', 'a server, in place of a folder'));
  command.addOption(flag('--token <secret>', "the secret of one of the server's tokens"));
  for (const option of addWikiFlags(command).options.slice(ownCount)) {
    option.helpGroup('Which wiki:').hideHelp(!['url', 'token', 'content', 'store'].includes(option.name()));
  }
  return command;
}

/** Which option names the wiki. A flag wins over a variable, so `--content` works beside TBITEMS_URL. */
function locationOption(command: Command): 'url' | 'store' | 'content' {
  const names = ['url', 'store', 'content'] as const;
  const [flagged, other] = names.filter((name) => command.getOptionValueSource(name) === 'cli');
  if (other) throw new WikiError('bad_request', `--${flagged} and --${other} each name a wiki. Give one of them.`);
  return flagged ?? names.find((name) => command.getOptionValue(name)) ?? 'content';
}

async function connect(command: Command, options: WikiOptions): Promise<WikiApi> {
  const flags = command.opts<WhereFlags>();
  const option = locationOption(command);
  if (option === 'url') {
    const { Client } = await import('../client/client.js');
    // TBITEMS_TOKEN may be set for a server, as ROLE:NAME:SECRET. A client sends only the secret.
    const token = flags.token?.trim().replace(/^(?:read|write|admin):[^:]+:/, '') || undefined;
    return new Client(flags.url ?? '', { token });
  }
  const onError = (error: Error): void => warn(error.message);
  const [{ localApi }, services] = await Promise.all([
    import('./local-api.js'),
    openFromFlags({ ...flags, store: option === 'store' ? flags.store : undefined }, { onError, ...options }),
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
