import { hasCode } from '../../errors.js';
import type { Wiki } from '../../items/index.js';
import { isPageName } from '../../store/page-name.js';
import { referredItem } from '../config/reference.js';

const mostColonsInName = 6;

export const isUrl = (entry: string): boolean => /^[a-z][a-z\d+.-]*:\/\//i.test(entry);
export const isPath = (entry: string): boolean => /^(?:\/|[a-z]:[\\/])/i.test(entry);

/** A URL's own colons: after the scheme, in an IPv6 address, and before the port. */
const urlStart = /(?:https?|ftp|file):\/\/(?:[^/@\s]*@)?(?:\[[\da-f:.]*\]|[^/:\s]*)(?::\d+(?![^/:?#\s]))?/iy;
const driveStart = /[a-z]:\\/iy;

/**
 * Splits at line ends and colons, but not at a URL's own, nor at those in a pattern's brackets or after a backslash.
 */
export function splitAtColons(spec: string): string[] {
  const entries: string[] = [];
  for (const line of spec.split('\n')) {
    for (let start = 0; start < line.length; ) {
      while (line[start] === ' ') start += 1;
      const end = entryEnd(line, start);
      entries.push(line.slice(start, end).trim());
      start = end + 1;
    }
  }
  return entries.filter((entry) => entry !== '');
}

function entryEnd(line: string, start: number): number {
  urlStart.lastIndex = start;
  driveStart.lastIndex = start;
  let index = start + ((urlStart.exec(line) ?? driveStart.exec(line))?.[0].length ?? 0);
  for (let depth = 0; index < line.length && (line[index] !== ':' || depth > 0); index += 1) {
    if (line[index] === '\\') index += 1;
    else if ('(['.includes(line.charAt(index))) depth += 1;
    else if (')]'.includes(line.charAt(index))) depth -= 1;
  }
  return index;
}

/**
 * The entries of a parsed table's `source_spec`. A colon also stays in the name of an existing page, and in `#:Block`.
 */
export async function parseSourceList(spec: string, wiki: Wiki, from: string | undefined): Promise<string[]> {
  const parts = splitAtColons(spec);
  const entries: string[] = [];
  for (let index = 0; index < parts.length; ) {
    let count = Math.min(parts.length - index, mostColonsInName + 1);
    while (count > 1 && !(await isOneName(parts.slice(index, index + count), wiki, from))) count -= 1;
    entries.push(parts.slice(index, index + count).join(':'));
    index += count;
  }
  return entries;
}

async function isOneName(parts: readonly string[], wiki: Wiki, from: string | undefined): Promise<boolean> {
  const name = parts.join(':');
  if (parts[0] === '#') return parts.length === 2;
  if (!name.includes('#')) return isPageName(name) && (await wiki.page(name)) !== undefined;
  try {
    await referredItem(wiki, name, from);
    return true;
  } catch (error) {
    if (hasCode(error, 'not_found', 'bad_request')) return false;
    throw error;
  }
}
