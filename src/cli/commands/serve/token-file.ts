import type { Stats } from 'node:fs';
import { lstat, readdir, readFile, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { WikiError } from '../../../errors.js';
import { decode } from '../../../formats/core/charsets/encoding.js';
import { isInside } from '../../../is-inside.js';
import { type AccessToken, parseToken } from '../../../server/auth/access.js';
import type { WikiFlags } from '../../options.js';

/** A file without tokens is refused, since a server without tokens would be open to everyone. */
export async function readTokenFile(file: string, flags: WikiFlags): Promise<AccessToken[]> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new WikiError('bad_request', `The token file ${file} cannot be read (${error.code}).`);
  });
  await requireOutOfReach(file, flags);
  const lines = decode(bytes)
    .text.split('\n')
    .map((line) => line.trim());
  const tokens = lines.flatMap((line, index) =>
    line === '' || line.startsWith('#') ? [] : [parseToken(line, `Line ${index + 1} of ${file}`)],
  );
  if (!tokens.length) throw new WikiError('bad_request', `The token file ${file} holds no token.`);
  return tokens;
}

/** Refuses a file that the wiki's users could read or replace: as a page, through a link, or as a table's source. */
async function requireOutOfReach(file: string, { content, store, allowPath = [] }: WikiFlags): Promise<void> {
  const served = allowPath.map((folder) => ({ folder, what: `--allow-path ${folder}` }));
  if (store === undefined) served.unshift({ folder: content, what: `the wiki ${content}` });
  const paths = await pathsTo(file);
  const stats = await stat(file);
  for (const { folder, what } of served) {
    const root = await resolved(folder);
    const hardLink = stats.nlink > 1 ? await findHardLink(root, stats) : undefined;
    const reached = paths.find((candidate) => isInside(candidate, root)) ?? hardLink;
    if (reached === undefined) continue;
    const place = reached === path.resolve(file) ? what : `${what}, as ${reached}`;
    throw new WikiError(
      'bad_request',
      `The token file ${file} lies inside ${place}, where the wiki's users could read or replace it. Move it outside.`,
    );
  }
}

/** A path that leads nowhere, such as that of a pipe, stands for itself. */
const resolved = (file: string): Promise<string> => realpath(file).catch(() => path.resolve(file));

/** The paths by which the file is reached: its real path, and one under the real path of each folder above it. */
async function pathsTo(file: string): Promise<string[]> {
  const whole = path.resolve(file);
  const paths = [await resolved(file)];
  for (let folder = path.dirname(whole); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    paths.push(path.join(await resolved(folder), path.relative(folder, whole)));
  }
  return paths;
}

/** Another name of the same file under a folder. Dot files are left out, since they are never served. */
async function findHardLink(folder: string, file: Stats): Promise<string | undefined> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (name.startsWith('.')) continue;
    const entry = path.join(folder, name);
    const stats = await lstat(entry).catch(() => undefined);
    if (stats?.ino === file.ino && stats.dev === file.dev) return entry;
    const found = stats?.isDirectory() ? await findHardLink(entry, file) : undefined;
    if (found) return found;
  }
  return undefined;
}
