import type { Item } from '../items/index.js';
import { isQuoted, processorOf } from '../render/core/blocks.js';
import type { PluginRegistry } from '../render/core/plugin-registry.js';
import type { Pause, Reference, ReferenceContext } from '../render/core/renderer.js';
import { displayOf, rendererOf } from '../render/renderers.js';

/** A page's links, macros, processors and anchors, in order. Quoted text has none. */
export function* pageReferences(page: Item, registry: PluginRegistry): Generator<Reference> {
  for (const reference of referencesWithPauses(page, registry)) if (reference) yield reference;
}

/** As `pageReferences`, for a caller that lets other work pass while it reads a long page. */
export function referencesWithPauses(page: Item, registry: PluginRegistry): Iterable<Reference | Pause> {
  const inContent = (item: Item): Iterable<Reference | Pause> => rendererOf(item).references?.(item, context) ?? [];

  const context: ReferenceContext = {
    isMacro: (name) => registry.macros.has(name),
    *inBlock(block) {
      const display = displayOf(block, registry);
      if (display === 'markup') yield* inContent(block);
      if (display) return;
      const { name, outer, body } = block.node;
      const processor = processorOf(block);
      if (processor !== undefined) yield { type: 'processor', range: outer, name: processor, block };
      // The cells of a table are the only other text in a block that is shown with its links.
      const isShownAsTable = body.columns && !isQuoted(block) && (name !== '' || processor === 'Table');
      if (isShownAsTable) yield* inContent(block);
    },
  };
  return inContent(page);
}
