import { withLf } from '../../formats/core/source.js';
import { formatForFence } from '../../formats/registry.js';
import type { Item } from '../../items/index.js';
import { attributes, type Html, html } from './html.js';

/** The processor that a block runs. A fence that only declares the block's format runs none. */
export function processorOf(item: Item): string | undefined {
  const name = item.node.fence?.processor;
  return formatForFence(name) ? undefined : name;
}

/** Text as it is written, line by line. */
export function preformatted(text: string, className?: string): Html {
  const lines = withLf(text);
  // HTML drops a newline straight after `<pre>`, so a blank first line needs a second one.
  const lead = lines.startsWith('\n') ? '\n' : '';
  return html`<pre${attributes({ class: className })}>${lead}${lines}</pre>\n`;
}
