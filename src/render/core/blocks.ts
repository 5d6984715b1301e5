import { withLf } from '../../formats/core/source.js';
import { formatForFence } from '../../formats/registry.js';
import type { Item } from '../../items/index.js';
import { attributes, type Html, html } from './html.js';

/** The processor that a block runs. A fence that only declares a format or a language runs none. */
export function processorOf(item: Item): string | undefined {
  const { processor, isCode } = item.node.fence ?? {};
  return isCode || formatForFence({ processor }) ? undefined : processor;
}

/**
 * Whether a block shows its lines as they are, whatever they look like. A fence with neither a name
 * nor a processor does. So does code, unless it has a name and is in a format that holds data.
 */
export function isQuoted(block: Item): boolean {
  const { name, fence } = block.node;
  if (fence?.isCode) return name === '' || block.definition.prose !== undefined;
  return fence !== undefined && name === '' && fence.processor === undefined;
}

/** Text as it is written, line by line. */
export function preformatted(text: string, className?: string): Html {
  const lines = withLf(text);
  // HTML drops a newline straight after `<pre>`, so a blank first line needs a second one.
  const lead = lines.startsWith('\n') ? '\n' : '';
  return html`<pre${attributes({ class: className })}>${lead}${lines}</pre>\n`;
}
