import { definitionOf } from '../../formats/registry.js';
import type { Item } from '../../items/index.js';
import { attributes, type Html, html } from './html.js';
import type { RenderContext } from './render-context.js';
import type { LinkTarget } from './renderer.js';

export const isWebUrl = (target: string): boolean => /^(?:(?:https?|ftp):\/\/|mailto:)/i.test(target);

/** Leaves `/`, `:` and `=` as they are, so that a resource string stays readable in a URL. */
const encode = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replace(/%(?:2F|3A|3D)/g, decodeURIComponent);

/** Where a browser finds a page, or any other item shown by itself. */
export function wikiUrl(resource: string): string {
  // A browser would take `..` as a step out of /wiki, but only between plain slashes.
  const dotStep = /(?<=^|\/)(\.\.?)\/|\/(\.\.?)$/g;
  return `/wiki/${encode(resource).replace(dotStep, (step) => step.replace('/', '%2F'))}`;
}

/** Where a page's bytes are served. */
export const fileUrl = (page: string): string => wikiUrl(page).replace('/wiki/', '/files/');

/** The id of an item's element on its page. Rows and the items inside data or a block have none. */
export function anchorOf(item: Item): string | undefined {
  const { parent } = item;
  if (!parent || parent.kind === 'block' || !definitionOf(parent.format).prose) return undefined;
  if (parent.parent && anchorOf(parent) === undefined) return undefined;
  if (item.kind === 'section') return item.id;
  return item.resource.slice(item.resource.indexOf('#') + 1);
}

/** The `id` attribute of an item's element, if it has one. */
export const idAttribute = ({ isIncluded }: RenderContext, item: Item): Html =>
  attributes({ id: !isIncluded && anchorOf(item) });

/** The id of an anchor that a page's author has named. */
export const anchorId = (name: string): string => name.trim().replaceAll(' ', '_');

export const fragmentUrl = (anchor: string): string => `#${encode(anchor)}`;

const anchorUrl = (page: string, anchor: string): string => wikiUrl(page) + fragmentUrl(anchor);

/** Where a browser sees an item: on its page if it is shown there, and otherwise by itself. */
export function itemUrl(item: Item): string {
  if (item.kind === 'page') return wikiUrl(item.resource);
  const anchor = item.node.fence?.hidden ? undefined : anchorOf(item);
  return anchor === undefined ? wikiUrl(item.resource) : anchorUrl(item.page.resource, anchor);
}

export const webLinkTag = (url: string): Html => html`<a href="${url}" class="external" rel="noreferrer">`;

/** Where a link into the wiki takes a browser. */
export function pageLinkUrl({ page, path }: LinkTarget): string {
  // A row, a value or a nested item has no anchor on its page, so it is shown by itself.
  const isShownByItself = /[/=:]|^\d+$/.test(path);
  if (isShownByItself) return wikiUrl(`${page}#${path}`);
  return path === '' ? wikiUrl(page) : anchorUrl(page, path.replaceAll(' ', '_'));
}

/** The opening tag of a link into the wiki. With `exists`, a link to a missing page is marked. */
export function pageLinkTag(target: LinkTarget, exists?: (page: string) => boolean): Html {
  const href = pageLinkUrl(target);
  if (exists?.(target.page) !== false) return html`<a href="${href}">`;
  return html`<a href="${href}" class="missing" title="This page does not exist yet">`;
}
