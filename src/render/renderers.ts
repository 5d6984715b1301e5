import type { ProseSyntax } from '../formats/core/format-definition.js';
import { definitionOf } from '../formats/registry.js';
import type { Item } from '../items/index.js';
import { preformatted } from './core/blocks.js';
import type { Html } from './core/html.js';
import type { Macro, PluginRegistry } from './core/plugin-registry.js';
import type { BlockDisplay, Renderer } from './core/renderer.js';
import { dataRenderer } from './data/data-renderer.js';
import { binaryRenderer } from './files/binary-renderer.js';
import { textRenderer } from './files/text-renderer.js';
import { markdownRenderer } from './markdown/markdown-renderer.js';
import { wikiRenderer } from './wiki/wiki-renderer.js';

/** The renderer for each kind of prose that a format's definition can name. */
const proseRenderers: Readonly<Record<ProseSyntax, Renderer>> = {
  plain: textRenderer,
  wiki: wikiRenderer,
  markdown: markdownRenderer,
};

export const rendererForProse = (syntax: ProseSyntax): Renderer => proseRenderers[syntax];

/** The renderer for an item's content. A format with no prose, even in values, is data. */
export function rendererOf(item: Item): Renderer {
  if (item.isBinary) return binaryRenderer;
  const { prose, valueProse } = definitionOf(item.format);
  const syntax = prose ?? valueProse;
  return syntax === undefined ? dataRenderer : proseRenderers[syntax];
}

/** How its page's own markup shows a block. A processor that has the block's `#!` word comes first. */
export function displayOf(block: Item, { processors }: PluginRegistry): BlockDisplay | undefined {
  const name = block.node.fence?.processor;
  return name === undefined || processors.has(name) ? undefined : rendererOf(block.page).displayOf?.(block);
}

/** The macro that a name means on a page. A registered one comes before one of the page's own markup. */
export const macroOn = (page: Item, name: string, { macros }: PluginRegistry): Macro | undefined =>
  macros.get(name) ?? rendererOf(page).ownMacro?.(name, page);

/** A block's lines as they are written, but for any escapes that the text around the block has. */
export function quotedHtml(block: Item, className?: string): Html {
  const text = block.getContent();
  const unescaped = rendererOf(block.parent ?? block).unescapeQuoted?.(text) ?? text;
  return preformatted(unescaped, className);
}
