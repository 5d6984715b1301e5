import { definitionOf } from '../../formats/registry.js';
import { preformatted } from '../core/blocks.js';
import { prosePassages } from '../core/prose-passages.js';
import type { Renderer } from '../core/renderer.js';
import { sectionsAndBlocksOf } from '../core/source-text.js';
import { writeData } from '../data/data-renderer.js';
import { wikiDialectOf } from './dialect.js';
import { inlineHtml, inlineScopeOf, writeInline } from './inline.js';
import { withSinglePercents } from './percent-signs.js';
import { writeHeadingAndProse, writeProse } from './prose.js';
import { wikiReferences } from './wiki-references.js';
import { hasLayout, writeTable } from './wiki-table.js';

const syntaxHelp = `= Heading =      == Subheading ==
''italic''       '''bold'''       \`\`code\`\`
[[Page]]         [[Page#Section|label]]
 * bullet
 1. number
; Field: value
||column||column||
||cell  ||cell  ||
{{{
preformatted
}}}`;

/** Shows the markup of TBWiki and MoinMoin: prose, definitions, and `||` tables with their rows. */
export const wikiRenderer: Renderer = {
  syntaxHelp,
  write(context, item) {
    const { kind, body } = item;
    const scope = inlineScopeOf(context, item);
    if (body.columns?.writtenRows) {
      writeTable(context, item);
    } else if (!definitionOf(item.format).prose) {
      // Only the values are markup, as in a row of a table.
      const isCell = body.shape === 'value' && typeof body.data() === 'string';
      if (isCell) writeInline(context.out, item.getContent(), scope);
      else writeData(context, item, (cell) => inlineHtml(cell, scope));
    } else if (kind === 'block') {
      context.out.add(preformatted(withSinglePercents(item.getContent())));
    } else if (body.shape === 'value') {
      writeInline(context.out, item.getContent(), scope);
    } else if (kind === 'section' && !context.isIncluded) {
      writeHeadingAndProse(context, item);
    } else {
      writeProse(context, item);
    }
  },
  parts: (item) => (item.body.columns ? [] : sectionsAndBlocksOf(item)),
  passages: (item, parts) => prosePassages(item, parts, withoutMarks),
  references: wikiReferences,
  valueHtml(text, { page, holder, exists, unlinked }) {
    return inlineHtml(text, { page, exists, unlinked, moin: holder && wikiDialectOf(holder.source).moin });
  },
  titleHtml({ name, pageName, source }) {
    return inlineHtml(name, { page: pageName, moin: wikiDialectOf(source).moin, unlinked: true });
  },
  unescapeQuoted: withSinglePercents,
  hasLayout,
};

const labelledLink = /\[\[([^[\]|\n]+)\|([^[\]\n]+)\]\]/g;
const marks = /'{2,5}|\[\[|\]\]|``|^; /gm;

/** Drops the marks that would clutter a snippet. A link keeps its target, which people search for. */
const withoutMarks = (markup: string): string => markup.replace(labelledLink, '$2 ($1)').replace(marks, '');
