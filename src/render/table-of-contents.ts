import type { Steps } from '../formats/core/chunks/steps.js';
import type { Node } from '../formats/core/node.js';
import type { Item } from '../items/index.js';
import { readInSlices } from '../memory/heap-guard.js';
import { type Html, html } from './core/html.js';
import { fragmentUrl } from './core/item-urls.js';
import { rendererOf } from './renderers.js';

const deepestLevel = 6;

/** Each page's lists, by depth. Without a cache, a macro under every heading would be quadratic. */
const cache = new WeakMap<Node, Map<number, Html | undefined>>();

/** Nested lists of links to a page's sections, `depth` levels deep; undefined if it has none. */
export async function contentsHtml(page: Item, depth = deepestLevel): Promise<Html | undefined> {
  const levels = Math.min(depth, deepestLevel);
  const lists = cache.get(page.node) ?? new Map<number, Html | undefined>();
  cache.set(page.node, lists);
  if (!lists.has(levels)) lists.set(levels, await readInSlices(sectionList(page, levels)));
  return lists.get(levels);
}

function* sectionList(item: Item, depth: number): Steps<Html | undefined> {
  if (depth < 1) return undefined;
  const renderer = rendererOf(item);
  const parts = renderer.parts ? yield* renderer.parts(item) : [];
  const sections = parts.filter(({ kind }) => kind === 'section');
  if (sections.length === 0) return undefined;
  const entries: Html[] = [];
  for (const section of sections) {
    const title = renderer.titleHtml?.(section) ?? section.name;
    const link = html`<a href="${fragmentUrl(section.id)}">${title}</a>`;
    entries.push(html`<li>${link}${yield* sectionList(section, depth - 1)}</li>\n`);
    yield;
  }
  return html`<ol>${entries}</ol>`;
}
