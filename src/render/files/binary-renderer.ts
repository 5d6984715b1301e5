import { counted } from '../../counted.js';
import { html } from '../core/html.js';
import { fileUrl } from '../core/item-urls.js';
import type { Renderer } from '../core/renderer.js';
import { pictureOf } from './picture.js';

/** Shows a picture, and offers any binary page for download. */
export const binaryRenderer: Renderer = {
  *write({ out }, page) {
    const { bytes, mediaType } = page.snapshot;
    const link = html`<a href="${fileUrl(page.pageName)}" download>Download</a>`;
    out.add(html`${pictureOf(page)}<p class="file">${link} · ${mediaType} · ${counted(bytes.length, 'byte')}</p>\n`);
    yield;
  },
  // A binary page can be found by its name only.
  passages: (page) => [{ title: page.node.name, text: () => '', item: () => page }],
};
