import type { Html } from '../core/html.js';
import { isWebUrl, pageLinkTag, webLinkTag } from '../core/item-urls.js';
import type { LinkTarget } from '../core/renderer.js';

/** What `[[target]]` on the page `from` means. `/Child` and `../Sibling` are relative. */
export function resolveWikiLink(target: string, from: string): LinkTarget {
  const hash = target.indexOf('#');
  const name = hash < 0 ? target : target.slice(0, hash);
  const path = hash < 0 ? '' : target.slice(hash + 1);
  if (name === '') return { page: from, path: path.replace(/^:/, '') };
  if (name.startsWith('/')) return { page: from + name, path };
  if (name.startsWith('../')) {
    const folder = from.slice(0, from.lastIndexOf('/') + 1);
    return { page: folder + name.slice('../'.length), path };
  }
  return { page: name, path };
}

/**
 * The opening tag of a link. A target that is not a web or mail address is taken to name a page,
 * so no other scheme, such as `javascript:`, can reach the browser.
 */
export function linkTag(target: string, from: string, exists?: (page: string) => boolean): Html {
  return isWebUrl(target) ? webLinkTag(target) : pageLinkTag(resolveWikiLink(target, from), exists);
}
