import { isMarkup } from '../../formats/core/node.js';
import { withLf } from '../../formats/core/source.js';
import type { Item } from '../../items/index.js';
import { writeStructured } from '../data/data-renderer.js';
import { withSinglePercents } from '../wiki/inline.js';
import { attributes, type Html, html } from './html.js';
import { anchorOf } from './item-urls.js';
import type { Context } from './render-context.js';

/** `#!json` and `#!yaml` declare a format, and run nothing. */
export function processorOf(item: Item): string | undefined {
  const name = item.node.fence?.processor;
  return name === undefined || /^(?:json|yaml)$/i.test(name) ? undefined : name;
}

/** A block's lines as they are. HTML drops a newline straight after `<pre>`, so a first line that is blank needs two. */
export function preformatted(block: Item, className?: string): Html {
  const text = withSinglePercents(withLf(block.getContent()));
  return html`<pre${attributes({ class: className })}>${text.startsWith('\n') && '\n'}${text}</pre>\n`;
}

export function writeBlock(context: Context, block: Item): void {
  const { draft, decor, isIncluded } = context;
  const { name, fence } = block.node;
  const processor = processorOf(block);
  draft.add(html`<div${attributes({ class: 'block', id: !isIncluded && anchorOf(block) })}>${decor.tools?.(block)}`);
  // A bare `{{{` quotes its lines, whatever they look like.
  const isQuoted = fence && name === '' && fence.processor === undefined;
  if (processor !== undefined) context.writeProcessor(processor, block);
  else if (isQuoted || isMarkup(block.format)) draft.add(preformatted(block));
  else writeStructured(context, block);
  draft.add(html`</div>\n`);
}
