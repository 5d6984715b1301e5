import { definitionOf } from '../../formats/registry.js';
import { preformatted } from '../core/blocks.js';
import { html } from '../core/html.js';
import type { Renderer } from '../core/renderer.js';
import { sectionsAndBlocksOf } from '../core/source-text.js';
import { writeData } from '../data/data-renderer.js';
import { moinDisplayOf, wikiBlockClasses } from '../moin/block-display.js';
import { navigation } from '../moin/navigation.js';
import { dialectScopeOf } from './dialect.js';
import { inlineHtml, inlineScopeOf, writeInline } from './inline.js';
import { withSinglePercents } from './percent-signs.js';
import { writeHeadingAndProse, writeProse } from './prose.js';
import { wikiPassages } from './search-text.js';
import { wikiReferences } from './wiki-references.js';
import { hasLayout, writeTable } from './wiki-table.js';

/** Shows the markup of TBWiki and MoinMoin: prose, definitions, and `||` tables with their rows. */
export const wikiRenderer: Renderer = {
  *write(context, item) {
    const { kind, body } = item;
    const scope = inlineScopeOf(context, item);
    if (body.columns?.writtenRows) {
      yield* writeTable(context, item);
    } else if (!definitionOf(item.format).prose) {
      // Only the values are markup, as in a row of a table.
      const isCell = body.shape === 'value' && typeof body.data() === 'string';
      if (isCell) writeInline(context.out, item.getContent(), scope);
      else yield* writeData(context, item, (cell) => inlineHtml(cell, scope));
    } else if (moinDisplayOf(item)) {
      context.out.add(html`<div class="${wikiBlockClasses(item)}">`);
      yield* writeProse(context, item);
      context.out.add(html`</div>`);
    } else if (kind === 'block') {
      context.out.add(preformatted(withSinglePercents(item.getContent())));
    } else if (body.shape === 'value') {
      writeInline(context.out, item.getContent(), scope);
    } else if (kind === 'section' && !context.isIncluded) {
      yield* writeHeadingAndProse(context, item);
    } else {
      yield* writeProse(context, item);
    }
  },
  *parts(item) {
    return item.body.columns ? [] : yield* sectionsAndBlocksOf(item);
  },
  passages: wikiPassages,
  references: wikiReferences,
  valueHtml(text, { page, holder, exists, unlinked }) {
    return inlineHtml(text, { page, exists, unlinked, ...(holder && dialectScopeOf(holder)) });
  },
  titleHtml(section) {
    return inlineHtml(section.name, { page: section.pageName, ...dialectScopeOf(section), unlinked: true });
  },
  unescapeQuoted: withSinglePercents,
  hasLayout,
  displayOf: moinDisplayOf,
  ownMacro: (name, page) => (name === 'Navigation' && dialectScopeOf(page).moin ? navigation : undefined),
};
