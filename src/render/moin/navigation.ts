import { quote, WikiError } from '../../errors.js';
import { resourceOfPage } from '../../resource/resource.js';
import { type Html, html } from '../core/html.js';
import { wikiUrl } from '../core/item-urls.js';
import type { Macro } from '../core/plugin-registry.js';

/** `<<Navigation(children)>>` links to the pages below this one, and `siblings` or `slides` to those beside it. */
export const navigation: Macro = {
  async render({ wiki, item: { pageName }, args }) {
    const [, scheme, depth] = /^(children|siblings|slides|slideshow)(?:, *(\d+))?$/.exec(args.trim()) ?? [];
    if (scheme === undefined) {
      throw new WikiError('invalid', `Navigation takes children, siblings or slides, not ${quote(args)}.`);
    }
    const isBelow = scheme === 'children' || scheme === 'slideshow';
    const folder = isBelow ? `${pageName}/` : pageName.slice(0, pageName.lastIndexOf('/') + 1);
    // As in MoinMoin, a page at the top has no siblings.
    if (folder === '') return '';
    const names = (await wiki.pages())
      .filter((page) => page.startsWith(folder))
      .map((page) => page.slice(folder.length))
      .filter((name) => name.split('/').length <= (Number(depth) || Infinity));
    const entry = (name: string): Html =>
      folder + name === pageName
        ? html`<li aria-current="page">${name}</li>`
        : html`<li><a href="${wikiUrl(resourceOfPage(folder + name))}">${name}</a></li>`;
    return names.length > 0 && html`<nav class="contents" aria-label="Pages"><ol>${names.map(entry)}</ol></nav>`;
  },
};
