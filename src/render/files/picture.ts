import { isPictureType } from '../../formats/media-type.js';
import type { Item } from '../../items/index.js';
import { type Html, html } from '../core/html.js';
import { fileUrl } from '../core/item-urls.js';

/** The picture that an item is, if it is one. A browser runs no script of an SVG file that it shows this way. */
export function pictureOf({ kind, pageName, snapshot }: Item): Html | undefined {
  if (kind !== 'page' || !isPictureType(snapshot.mediaType)) return undefined;
  return html`<p><img src="${fileUrl(pageName)}" alt="${pageName}"></p>\n`;
}
