import { isMarkup } from '../formats/core/node.js';
import type { Range } from '../formats/core/splice.js';
import type { Item } from '../items/index.js';
import { processorOf } from '../render/core/blocks.js';
import { Draft } from '../render/core/html-builder.js';
import { isWebUrl } from '../render/core/item-urls.js';
import type { Registry } from '../render/core/plugin-registry.js';
import { dialectOf } from '../render/wiki/dialect.js';
import { writeInline } from '../render/wiki/inline.js';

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
    let [macroAt, shown, written] = [-1, 0, 0];
    writeInline(new Draft(), text, {
      page: pageName,
      moin: dialectOf(source).moin,
      onLink(target, at) {
        for (; shown < at; shown += 1) written += text.startsWith('%%', written) ? 2 : 1;
        if (!isWebUrl(target)) found.push({ type: 'link', target, offset: line.start + written });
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
