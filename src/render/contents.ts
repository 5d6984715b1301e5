import { isMarkup } from '../formats/node.js';
import type { Item } from '../items/item.js';
import { dialectOf } from './dialect.js';
import { type Fragment, type Html, html } from './html.js';
import { inlineHtml } from './inline.js';
import { fragmentUrl } from './links.js';

/** Nested lists of links to the sections in an item, `depth` levels deep; undefined if it has none. */
export function contentsHtml(item: Item, depth = Infinity): Html | undefined {
  if (depth < 1 || !isMarkup(item.format)) return undefined;
  const scope = { page: item.pageName, moin: dialectOf(item.source).moin, unlinked: true };
  const entry = (section: Item): Fragment =>
    html`<li><a href="${fragmentUrl(section.id)}">${inlineHtml(section.name, scope)}</a>${contentsHtml(section, depth - 1)}</li>\n`;
  const sections = item.children().filter((child) => child.kind === 'section');
  return sections.length === 0 ? undefined : html`<ol>${sections.map(entry)}</ol>`;
}
