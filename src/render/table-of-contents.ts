import { isMarkup, type Node } from '../formats/core/node.js';
import type { Item } from '../items/index.js';
import { type Html, html } from './core/html.js';
import { fragmentUrl } from './core/item-urls.js';
import { dialectOf } from './wiki/dialect.js';
import { inlineHtml } from './wiki/inline.js';

const deepestLevel = 6;

/** By depth. A page with many headings may ask for its contents as many times. */
const known = new WeakMap<Node, Map<number, Html | undefined>>();

/** Nested lists of links to a page's sections, `depth` levels deep; undefined if it has none. */
export function contentsHtml(page: Item, depth = deepestLevel): Html | undefined {
  const levels = Math.min(depth, deepestLevel);
  const lists = known.get(page.node) ?? new Map<number, Html | undefined>();
  if (!lists.has(levels)) known.set(page.node, lists.set(levels, listOf(page, levels)));
  return lists.get(levels);
}

function listOf(item: Item, depth: number): Html | undefined {
  if (depth < 1 || !isMarkup(item.format)) return undefined;
  const scope = { page: item.pageName, moin: dialectOf(item.source).moin, unlinked: true };
  const entries = item
    .children()
    .filter((child) => child.kind === 'section')
    .map((section) => {
      const link = html`<a href="${fragmentUrl(section.id)}">${inlineHtml(section.name, scope)}</a>`;
      return html`<li>${link}${listOf(section, depth - 1)}</li>\n`;
    });
  return entries.length === 0 ? undefined : html`<ol>${entries}</ol>`;
}
