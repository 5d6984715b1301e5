import { isMarkup } from '../../formats/core/node.js';
import type { Item } from '../../items/index.js';
import { attributes, type Html, html } from './html.js';

export interface LinkScope {
  /** The page that holds the link. */
  readonly page: string;
  /** With this, a link to a page that does not exist is marked. */
  readonly exists?: (page: string) => boolean;
}

export const isWebUrl = (target: string): boolean => /^(?:(?:https?|ftp):\/\/|mailto:)/i.test(target);

const encode = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(/%(?:2F|3A|3D)/g, decodeURIComponent);

/** Where a browser finds a page, or any other item shown by itself. */
export function wikiUrl(resource: string): string {
  // A browser would take `..` as a step out of /wiki, but only between plain slashes.
  return `/wiki/${encode(resource).replace(/(?<=^|\/)(\.\.?)\/|\/(\.\.?)$/g, (step) => step.replace('/', '%2F'))}`;
}

/** The id of an item's element on its page. Rows, values inside data and the items inside a block have none. */
export function anchorOf(item: Item): string | undefined {
  const { parent } = item;
  if (!parent || parent.kind === 'block' || !isMarkup(parent.format)) return undefined;
  if (parent.parent && anchorOf(parent) === undefined) return undefined;
  if (item.kind === 'section') return item.id;
  return item.resource.slice(item.resource.indexOf('#') + 1);
}

export const fragmentUrl = (anchor: string): string => `#${encode(anchor)}`;

const anchorUrl = (page: string, anchor: string): string => wikiUrl(page) + fragmentUrl(anchor);

/** Where a browser sees an item: at its place on its page if it is shown there, and otherwise by itself. */
export function itemUrl(item: Item): string {
  if (item.kind === 'page') return wikiUrl(item.resource);
  const anchor = item.node.fence?.hidden ? undefined : anchorOf(item);
  return anchor === undefined ? wikiUrl(item.resource) : anchorUrl(item.page.resource, anchor);
}

/** The page and the path in it that `[[target]]` means. `/Child` and `../Sibling` are relative, as in MoinMoin. */
export function linkTarget(target: string, from: string): { page: string; path: string } {
  const hash = target.indexOf('#');
  const [name, path] = hash < 0 ? [target, ''] : [target.slice(0, hash), target.slice(hash + 1)];
  if (name === '') return { page: from, path: path.replace(/^:/, '') };
  if (name.startsWith('/')) return { page: from + name, path };
  if (name.startsWith('../')) return { page: from.slice(0, from.lastIndexOf('/') + 1) + name.slice(3), path };
  return { page: name, path };
}

/** The opening tag of a link. Whatever is not a web or mail address names a page, so no other scheme gets through. */
export function linkTag(target: string, scope: LinkScope): Html {
  if (isWebUrl(target)) return html`<a href="${target}" class="external" rel="noreferrer">`;
  const { page, path } = linkTarget(target, scope.page);
  let href = wikiUrl(page);
  if (/[/=:]|^\d+$/.test(path)) href = wikiUrl(`${page}#${path}`);
  else if (path !== '') href = anchorUrl(page, path.replaceAll(' ', '_'));
  const missing = scope.exists?.(page) === false;
  return html`<a${attributes({ href, class: missing && 'missing', title: missing && 'This page does not exist yet' })}>`;
}
