import { isMarkup } from '../formats/node.js';
import type { Range } from '../formats/splice.js';
import type { Item } from '../items/item.js';
import { processorOf } from '../render/block.js';
import { dialectOf } from '../render/dialect.js';
import { Draft } from '../render/draft.js';
import { withSinglePercents, writeInline } from '../render/inline.js';
import { linkTarget } from '../render/links.js';
import type { Registry } from '../render/registry.js';

/** Something in a page that depends on what is elsewhere, with its offset in the page. */
export type Reference = { readonly offset: number } & (
  | { readonly type: 'link'; readonly target: string }
  | { readonly type: 'macro'; readonly name: string; readonly args: string }
  | { readonly type: 'processor'; readonly name: string; readonly block: Item }
);

/** A page's links, macros and processors, in order. What a block only quotes is left out. */
export function* referencesIn(page: Item, registry: Registry): Generator<Reference> {
  if (!isMarkup(page.format) && page.format !== 'moin_table') return;
  let start = 0;
  for (const block of blocksIn(page)) {
    const { outer, content, name } = block.node;
    yield* inlineReferences(page, { start, end: outer.start }, registry);
    const processor = processorOf(block);
    if (processor !== undefined) yield { type: 'processor', name: processor, block, offset: outer.start };
    const isShownAsTable = block.format === 'moin_table' && (name !== '' || processor === 'Table');
    if (isShownAsTable) yield* inlineReferences(page, content, registry);
    start = outer.end;
  }
  yield* inlineReferences(page, { start, end: page.source.text.length }, registry);
}

function* blocksIn(item: Item): Generator<Item> {
  for (const child of isMarkup(item.format) ? item.children() : []) {
    if (child.node.fence) yield child;
    else if (child.kind === 'section') yield* blocksIn(child);
  }
}

/** The renderer reads each line, so that what counts as a link or a macro is decided in one place. */
function* inlineReferences({ source, pageName }: Item, range: Range, registry: Registry): Generator<Reference> {
  for (const line of source.lines(range)) {
    const text = source.slice(line);
    if (text.startsWith('##') || !/\[\[|\{\{|<</.test(text)) continue;
    const found: Reference[] = [];
    const links = writtenLinks(text, pageName);
    let macroAt = -1;
    writeInline(new Draft(), text, {
      page: pageName,
      moin: dialectOf(source).moin,
      exists(page) {
        const { target, at } = links.get(page)?.pop() ?? { target: page, at: 0 };
        found.push({ type: 'link', target, offset: line.start + at });
        return true;
      },
      macros: {
        has: (name) => registry.macros.has(name),
        write(name, args) {
          const opener = new RegExp(`(?:\\{\\{|<<)${name}\\b`, 'g');
          opener.lastIndex = macroAt + 1;
          macroAt = opener.exec(text)?.index ?? macroAt;
          found.push({ type: 'macro', name, args, offset: line.start + macroAt });
        },
      },
    });
    yield* found;
  }
}

const codeOrLink = /``[^`]*``|`[^`]*`|\{\{\{[^{}]*\}\}\}|\[\[([^|[\]]+)/g;

/** The renderer tells only a link's page. This has, by page and last first, how and where each link is written. */
function writtenLinks(line: string, from: string): Map<string, { target: string; at: number }[]> {
  const links = new Map<string, { target: string; at: number }[]>();
  for (const { 1: written, index: at } of [...line.matchAll(codeOrLink)].reverse()) {
    if (written === undefined) continue;
    const target = withSinglePercents(written.trim());
    const { page } = linkTarget(target, from);
    if (!links.get(page)?.push({ target, at })) links.set(page, [{ target, at }]);
  }
  return links;
}
