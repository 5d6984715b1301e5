import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Command } from 'commander';
import type { WikiApi } from '../../client/api.js';
import { hasCode } from '../../errors.js';
import { resourceOfPage } from '../../resource/resource.js';
import { unescapeText } from '../../resource/segment.js';
import { folderOfNames, withWikiAt } from '../connect.js';
import { isFolder } from '../names/is-path.js';

/** No more items or pages than this are looked at for one press of Tab. */
const mostEntries = 50_000;
/** Six levels of sections, and what is in the last. */
const deepestName = 7;

/** A shell expands `~/` only when it runs the line. */
const withHome = (name: string): string => name.replace(/^~(?=\/)/, () => os.homedir());

/** The entries of the folder that a name has reached. A folder's name ends in a slash. */
export function fileNames(base: string, typed: string): string[] {
  const typedFolder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const folder = path.resolve(base, withHome(typedFolder));
  if (!isFolder(folder)) return [];
  const showsDotFiles = typed.startsWith('.', typedFolder.length);
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => showsDotFiles || !name.startsWith('.'))
    .map((entry) => {
      const leadsToFolder = entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path.join(folder, entry.name)));
      return typedFolder + entry.name + (leadsToFolder ? '/' : '');
    });
}

/** The resource strings that are one step longer than the last whole step of `typed`. */
export async function resourceStrings(command: Command, typed: string): Promise<string[]> {
  // The command line is not parsed, so the variables that name a wiki are applied here.
  for (const option of command.options) {
    const value = option.envVar && process.env[option.envVar];
    const isUnset = command.getOptionValueSource(option.attributeName()) !== 'cli';
    if (value && isUnset && ['content', 'store', 'url', 'token'].includes(option.name())) {
      command.setOptionValueWithSource(option.attributeName(), value, 'env');
    }
  }
  if (command.getOptionValueSource('content') === 'cli') {
    command.setOptionValueWithSource('content', withHome(command.getOptionValue('content')), 'cli');
  }
  return [...(await pageNames(command, typed)), ...(await itemNames(command, typed))];
}

async function pageNames(command: Command, typed: string): Promise<string[]> {
  const typedFolder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const spell = (name: string): string => typedFolder + resourceOfPage(name);
  const folder = unescapeText(typedFolder);
  const base = folderOfNames(command, withHome(typed));
  if (base !== undefined) {
    // Reading one folder is quick even where the current folder holds a million files.
    return fileNames(base, folder + typed.slice(typedFolder.length)).map((name) => spell(name.slice(folder.length)));
  }
  const glob = `${unescapeText(typed).replace(/[*?[\]{}\\]/g, '\\$&')}{*,*/**}`;
  const { pages } = await withWikiAt(command, undefined, (api) => api.pages({ glob, limit: mostEntries }), {
    readOnly: true,
  });
  return pages.map(({ name }) => spell(name.slice(folder.length).replace(/\/.*/s, '/')));
}

async function itemNames(command: Command, typed: string): Promise<string[]> {
  const firstMark = typed.search(/[:#]/);
  if (firstMark <= 0) return [];
  // A colon may also end a kind, as in `block:Data`, so the marks are tried from the last to the first.
  const marks = [...typed.matchAll(/[:#/]/g)].map(({ index }) => index).filter((index) => index >= firstMark);
  for (const mark of marks.reverse().slice(0, 3)) {
    const parent = withHome(typed.slice(0, mark));
    try {
      const isPage = typed[mark] !== '/';
      const steps = await withWikiAt(command, parent, (api) => stepsInto(api, parent, isPage), { readOnly: true });
      if (steps.length > 0) return steps.map((step) => typed.slice(0, mark + 1) + step);
    } catch (error) {
      if (!hasCode(error, 'not_found', 'ambiguous', 'bad_request')) throw error;
    }
  }
  return [];
}

/** The steps that lead from an item to those inside it. From a page, one step also reaches what is in its sections. */
async function stepsInto(api: WikiApi, parent: string, isPage: boolean): Promise<string[]> {
  const pathsAt = async (depth: number): Promise<{ kind: string; path: string }[]> => {
    const { items } = await api.outline(parent, { depth, limit: mostEntries });
    return items.map(({ kind, resource }) => ({ kind, path: resource.slice(resource.indexOf('#') + 1) }));
  };
  const children = await pathsAt(1);
  if (!isPage) return children.map(({ path }) => path.slice(path.lastIndexOf('/') + 1));
  if ((await api.get(parent)).kind !== 'page') return [];
  const named = children.some(({ kind }) => kind === 'section') ? await pathsAt(deepestName) : children;
  return named.map(({ path }) => path).filter((steps) => !steps.includes('/'));
}
