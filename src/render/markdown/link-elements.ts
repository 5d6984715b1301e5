import { isPictureName } from '../../formats/media-type.js';
import { resourceOfPage } from '../../resource/resource.js';
import { fileUrl, isWebUrl, pageLinkUrl } from '../core/item-urls.js';
import { ambiguity, type Destination, lookUpDestination } from './destinations.js';
import { PageFinder } from './page-finder.js';

/** The page that holds a link, and the pages that it can lead to. */
export interface LinkScope {
  readonly page: string;
  readonly pages: readonly string[];
}

/** An element in the shape that the sanitiser takes, so that Markdown and raw tags share one rule. */
export interface ShownElement {
  readonly tagName: 'a' | 'img' | 'span';
  readonly attribs: Record<string, string>;
  readonly text?: string;
}

/** The attributes of a link. Every `href` is made here, so no other scheme reaches the browser. */
export function linkAttributes(destination: Destination, { page, pages }: LinkScope): Record<string, string> {
  if (destination.type === 'unsupported') return {};
  if (destination.type === 'url') {
    const href = destination.url;
    return isWebUrl(href) ? { href, class: 'external', rel: 'noreferrer' } : { href };
  }
  const found = lookUpDestination(destination.name, page, PageFinder.of(pages));
  if (found.type === 'folder') return { href: pageListUrl(found.folder && `${found.folder}/`) };
  if (found.type === 'ambiguous') {
    return { href: pageListUrl(destination.name), class: 'ambiguous', title: ambiguity(found.pages) };
  }
  const href = pageLinkUrl({ page: resourceOfPage(found.page), path: destination.fragment });
  return found.type === 'page' ? { href } : { href, class: 'missing', title: 'This page does not exist yet' };
}

const pageListUrl = (name: string): string => `/wiki/?${new URLSearchParams({ name })}`;

/**
 * A picture of the wiki's own, or else its description. The content security policy allows no
 * picture from another site, which would also tell that site who reads the page.
 * @param mayLink whether the description may be a link, as it may not inside another
 */
export function pictureElement(source: Destination, alt: string, scope: LinkScope, mayLink: boolean): ShownElement {
  if (source.type === 'unsupported') return { tagName: 'span', attribs: { class: 'embed' }, text: alt || 'picture' };
  if (source.type === 'url' && !isWebUrl(source.url)) return { tagName: 'img', attribs: { src: source.url, alt } };
  if (source.type === 'wiki') {
    const found = lookUpDestination(source.name, scope.page, PageFinder.of(scope.pages));
    if (found.type === 'page' && isPictureName(found.page)) {
      return { tagName: 'img', attribs: { src: fileUrl(found.page), alt } };
    }
  }
  const link = linkAttributes(source, scope);
  const attribs = {
    ...(mayLink ? link : link.title && { title: link.title }),
    class: `embed ${link.class ?? ''}`.trim(),
  };
  return { tagName: mayLink ? 'a' : 'span', attribs, text: alt || (source.type === 'url' ? source.url : source.name) };
}
