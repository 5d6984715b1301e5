import { quote, WikiError } from '../errors.js';
import { escapeText, kindOf, parsePath, printSegment, type Segment, unescapeText } from './segment.js';

/** A page and a path in it. With an empty path it is the page itself. */
export interface Resource {
  readonly page: string;
  readonly path: readonly Segment[];
}

/** No page name is longer, so a colon further in cannot end one. */
const longestPageName = 1024;

/**
 * The ways to read a resource string, the preferred one first; the first whose page exists is the one meant.
 * There is more than one only where a colon could belong to the page's name.
 * @param from the page that `#Name`, `#:Name` and `:Name` refer to
 */
export function* parseResource(text: string, from?: string): Generator<Resource> {
  if (text.startsWith('#') || (from !== undefined && text.startsWith(':'))) {
    yield* parseRelative(text, from);
    return;
  }
  const hash = text.indexOf('#');
  if (hash >= 0) {
    yield { page: unescapeText(text.slice(0, hash)), path: parsePath(text.slice(hash + 1)) };
    return;
  }
  yield { page: unescapeText(text), path: [] };
  yield* splitAtColons(text);
}

/**
 * Reads text that starts with `#` or `:`. `#Lab:Data` may name the page Lab, or a path in `from`.
 */
function* parseRelative(text: string, from: string | undefined): Generator<Resource> {
  const startsWithHash = text.startsWith('#');
  const rest = text.slice(1);
  const mayNamePage = startsWithHash && rest.indexOf(':') > 0 && kindOf(rest) === undefined;
  if (mayNamePage) yield* splitAtColons(rest);
  if (from !== undefined) {
    yield { page: from, path: parsePath(startsWithHash ? rest.replace(/^:/, '') : rest) };
  } else if (!mayNamePage) {
    const detail = `${quote(text)} names no page. Put the page's name before the "#".`;
    throw new WikiError('bad_request', detail);
  }
}

/** Reads `Page:path` at each of its colons, the longest page name first. */
function* splitAtColons(text: string): Generator<Resource> {
  for (let colon = text.lastIndexOf(':', longestPageName); colon > 0; colon = text.lastIndexOf(':', colon - 1)) {
    const rest = text.slice(colon + 1);
    if (rest.split('/').includes('')) continue;
    yield { page: unescapeText(text.slice(0, colon)), path: parsePath(rest) };
  }
}

const specialInPageName = /#|~(?=7E|2F|23|3D|3A)/gi;

/** A page's resource string, as replies spell it. */
export const resourceOfPage = (page: string): string => escapeText(page, specialInPageName);

export function printResource({ page, path }: Resource): string {
  const name = resourceOfPage(page);
  return path.length ? `${name}#${path.map(printSegment).join('/')}` : name;
}

/**
 * The resource string that means this page even if it does not exist yet, whatever colons its name
 * holds.
 */
export const pageResource = (page: string): string => `${resourceOfPage(page)}#`;

/** The resource string of a named child, given that of its parent as replies spell it. */
export function childResource(parent: string, name: string): string {
  const step = printSegment({ type: 'name', name });
  if (parent.endsWith('#')) return parent + step;
  return parent.includes('#') ? `${parent}/${step}` : `${parent}#${step}`;
}
