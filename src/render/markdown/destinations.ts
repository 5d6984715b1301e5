import { posix } from 'node:path';
import { isWebUrl } from '../core/item-urls.js';
import type { PageFinder } from './page-finder.js';

/** What a link says of its target in the wiki. */
export interface WrittenTarget {
  /** The part before the `#`. It is empty for the link's own page. */
  readonly name: string;
  readonly fragment: string;
}

/** What a link's destination is. One that is `unsupported` has a scheme that is not followed. */
export type Destination =
  | { readonly type: 'url'; readonly url: string }
  | { readonly type: 'unsupported' }
  | ({ readonly type: 'wiki' } & WrittenTarget);

/** What the wiki has under a written name. A `missing` page has the name under which to create it. */
export type Lookup =
  | { readonly type: 'page' | 'missing'; readonly page: string }
  | { readonly type: 'folder'; readonly folder: string }
  | { readonly type: 'ambiguous'; readonly pages: readonly string[] };

const scheme = /^[a-z][a-z\d+.-]{0,31}:/i;
const serverPath = /^\/(?:wiki|items|files|tables)\//;

/** Reads the destination of `[text](destination)` or of a raw tag, which is a URL. */
export function readUrl(url: string): Destination {
  if (isWebUrl(url) || serverPath.test(url)) return { type: 'url', url };
  if (url.startsWith('//')) return { type: 'url', url: `https:${url}` };
  if (scheme.test(url)) return { type: 'unsupported' };
  const { name, fragment } = splitAtHash(url);
  return { type: 'wiki', name: percentDecoded(name.split('?', 1)[0] ?? ''), fragment: percentDecoded(fragment) };
}

/** Reads the target of `[[target]]`, in which no character is encoded. */
export function readWikiTarget(target: string): Destination {
  if (isWebUrl(target)) return { type: 'url', url: target };
  const { name, fragment } = splitAtHash(target);
  // Obsidian writes `Note#Heading#Subheading`, and `Note#^id` for a paragraph, which is no item here.
  const innermost = fragment.slice(fragment.lastIndexOf('#') + 1).trim();
  return { type: 'wiki', name: name.trim(), fragment: innermost.startsWith('^') ? '' : innermost };
}

function splitAtHash(text: string): WrittenTarget {
  const hash = text.indexOf('#');
  return hash < 0 ? { name: text, fragment: '' } : { name: text.slice(0, hash), fragment: text.slice(hash + 1) };
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A percent sign that starts no escape, as in `100%.md`, stands for itself.
    return text;
  }
}

/**
 * Looks for a name beside the page `from`, then at the root, and then in any folder. A name that
 * starts with `/`, `./` or `../` says where it is, and is looked for only there.
 */
export function lookUpDestination(name: string, from: string, finder: PageFinder): Lookup {
  if (name === '') return { type: 'page', page: from };
  const pathIn = (folder: string): string => posix.join('.', folder, name, '.').replace(/^\.$|\/$/, '');
  const nearest = pathIn(name.startsWith('/') ? '' : posix.dirname(from));
  const isAnchored = /^(?:\/|\.\.?(?:\/|$))/.test(name);

  for (const path of isAnchored ? [nearest] : [nearest, pathIn('')]) {
    const page = name.endsWith('/') ? undefined : finder.at(path);
    if (page !== undefined) return { type: 'page', page };
    if (finder.hasFolder(path)) return { type: 'folder', folder: path };
  }
  const pages = isAnchored ? [] : finder.endingIn(name);
  if (pages.length > 1) return { type: 'ambiguous', pages };
  if (pages[0] !== undefined) return { type: 'page', page: pages[0] };
  const hasEnding = /\.[a-z][a-z\d]{0,9}$/i.test(nearest);
  return { type: 'missing', page: hasEnding ? nearest : `${nearest}.md` };
}

const mostNamesakesNamed = 5;

/** The sentence that says why a name leads nowhere although pages have it. */
export function ambiguity(pages: readonly string[]): string {
  const named = pages.slice(0, mostNamesakesNamed).join(', ');
  const rest = pages.length > mostNamesakesNamed ? ' and more' : '';
  return `${pages.length} pages have this name: ${named}${rest}. Add the folder to the link.`;
}
