import type { Command } from 'commander';
import type { WikiApi } from '../client/api.js';
import { WikiError } from '../errors.js';
import type { WikiOptions } from '../services.js';
import type { openStore } from '../store/open-store.js';
import { findWiki, isWikiFolder } from './files/find-wiki.js';
import { isPath } from './names/is-path.js';
import type { Place } from './names/place.js';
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

/**
 * The name that says where a command works: its argument `resource` or `glob`, or else a flag that takes the place of
 * one. A command whose argument has either name accepts paths, and names relative to the current folder.
 */
function subjectOf(command: Command): string | undefined {
  const { sourceSpec, glob } = command.opts<{ sourceSpec?: string; glob?: string }>();
  const index = command.registeredArguments.findIndex((argument) => /^(?:resource|glob)$/.test(argument.name()));
  return sourceSpec ?? command.processedArgs[index] ?? glob;
}

/** The names beside the subject, which may be paths too: where `mv` leads, and the blocks that a query names. */
function otherNamesOf(command: Command): string[] {
  const { query, conf } = command.opts<{ query?: string; conf?: string }>();
  const index = command.registeredArguments.findIndex((argument) => argument.name() === 'to');
  return [command.processedArgs[index], query, conf].filter((name) => name !== undefined);
}

/** A path names a file on this machine, whichever wiki a variable names. A flag keeps the command in its wiki. */
function isOnDisk(command: Command, hasPath: boolean): boolean {
  const option = locationOption(command);
  return option === 'content' || (hasPath && command.getOptionValueSource(option) !== 'cli');
}

/** The folder that a name starts from; undefined if it names a page of a server or a database. */
export function folderOfNames(command: Command, name: string): string | undefined {
  if (!isOnDisk(command, isPath(name))) return undefined;
  return isPath(name) ? '.' : (command.opts<WhereFlags>().content ?? '.');
}

async function connect(command: Command, subject: string | undefined, options: WikiOptions): Promise<WikiApi> {
  const flags = command.opts<WhereFlags>();
  const option = locationOption(command);
  const source = command.getOptionValueSource(option);
  const hasPath = subject !== undefined && isPath(subject);
  const isLocal = isOnDisk(command, hasPath);
  if (!isLocal && option === 'url') {
    const { Client } = await import('../client/client.js');
    // TBITEMS_TOKEN may be set for a server, as ROLE:NAME:SECRET. A client sends only the secret.
    const token = flags.token?.trim().replace(/^(?:read|write|admin):[^:]+:/, '') || undefined;
    return new Client(flags.url ?? '', { token });
  }
  if (!isLocal) return openLocally(flags, options);

  const folderFlags = { ...flags, store: undefined };
  const isFolderNamed = option === 'content' && source !== 'default';
  // In the commonest cases, the names that are given are the wiki's own.
  const areOwnNames = !hasPath && (isFolderNamed || (isWikiFolder('.') && !otherNamesOf(command).some(isPath)));
  if (areOwnNames) return openLocally(folderFlags, options);

  const { findPlace } = await import('./names/place.js');
  const place = findPlace(subject, isFolderNamed ? { folder: flags.content, isStrict: source === 'cli' } : undefined);
  if (!place) return openLocally(folderFlags, options);
  const [{ withRelativeNames }, { RelativeNames }] = await Promise.all([
    import('./names/relative-api.js'),
    import('./names/relative-names.js'),
  ]);
  const open = place.isWiki ? undefined : await looseFilesOpener(command, place);
  const api = await openLocally({ ...folderFlags, content: place.root }, options, open);
  return withRelativeNames(api, new RelativeNames(place));
}

async function looseFilesOpener(command: Command, place: Place): Promise<typeof openStore> {
  const { LooseFiles } = await import('./files/loose-files.js');
  const { message, query, conf, field } = command.opts();
  if (message !== undefined) warn('A file outside a wiki has no history, so the message is not kept.');
  // Links and a table's references may lead to any file below the folder.
  const followsReferences = command.name() === 'check' || (query ?? conf ?? field) !== undefined;
  return async (root, options) => new LooseFiles(root, options, followsReferences ? Infinity : place.depth);
}

async function openLocally(flags: WikiFlags, options: WikiOptions, open?: typeof openStore): Promise<WikiApi> {
  const onError = (error: Error): void => warn(error.message);
  const [{ localApi }, services] = await Promise.all([
    import('./local-api.js'),
    openFromFlags(flags, { onError, ...options }, open),
  ]);
  return localApi(services, showProgress);
}

/**
 * How a command that hands pages to others opens its store. Started in a subfolder, it offers that folder alone, under
 * the lock and history of the wiki above. Undefined where the flags, or the current folder itself, name the wiki.
 */
export function subfolderOpener(command: Command): typeof openStore | undefined {
  if (locationOption(command) !== 'content' || command.getOptionValueSource('content') !== 'default') return undefined;
  const here = process.cwd();
  const wiki = findWiki(here);
  if (wiki === undefined || wiki === here) return undefined;
  return async (_location, options) => {
    const { openSubfolderStore } = await import('../store/subfolder/subfolder-store.js');
    return openSubfolderStore(wiki, here, options);
  };
}

/** The wiki that a command offers to others. The caller closes it. */
export function connectToOffer(command: Command): Promise<WikiApi> {
  const open = subfolderOpener(command);
  return open ? openLocally(command.opts<WhereFlags>(), {}, open) : connect(command, undefined, {});
}

/** Runs `work` on the wiki that the command's flags and its subject name, and then closes it. */
export const withWiki = <T>(command: Command, work: (api: WikiApi) => Promise<T>, options?: WikiOptions): Promise<T> =>
  withWikiAt(command, subjectOf(command), work, options);

export async function withWikiAt<T>(
  command: Command,
  subject: string | undefined,
  work: (api: WikiApi) => Promise<T>,
  options: WikiOptions = {},
): Promise<T> {
  const api = await connect(command, subject, options);
  try {
    return await work(api);
  } finally {
    endProgress();
    await api.close();
  }
}
