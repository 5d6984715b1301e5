import { prosePassages } from '../core/prose-passages.js';
import type { Renderer } from '../core/renderer.js';
import { sectionsAndBlocksOf } from '../core/source-text.js';
import { writeData } from '../data/data-renderer.js';
import { documentOf, readDocument } from './document.js';
import { markdownScopeOf, writeMarkdownProse } from './markdown-prose.js';
import { markdownReferences } from './markdown-references.js';
import { writePipeTable } from './markdown-table.js';
import { inlineMarkdownHtml } from './token-writer.js';

/** Shows CommonMark with GitHub's tables, strikethrough and task lists, and links to pages. */
export const markdownRenderer: Renderer = {
  needsPageNames: true,
  prepare: readDocument,
  *write(context, item) {
    yield* readDocument(item);
    const scope = markdownScopeOf(context, item);
    if (item.columns) yield* writePipeTable(context, item, scope);
    else if (item.definition.prose && item.body.shape !== 'value') yield* writeMarkdownProse(context, item);
    else yield* writeData(context, item, (value) => inlineMarkdownHtml(value, scope));
  },
  *parts(item) {
    return item.columns ? [] : yield* sectionsAndBlocksOf(item);
  },
  passages: (item, parts) => prosePassages(item, parts, withoutMarks),
  references: markdownReferences,
  valueHtml(text, { page, pages, holder, unlinked }) {
    const definitions = holder ? documentOf(holder).definitions : {};
    return inlineMarkdownHtml(text, { page, pages, definitions, unlinked });
  },
  titleHtml(section) {
    const { definitions } = documentOf(section);
    return inlineMarkdownHtml(section.name, { page: section.pageName, pages: [], definitions, unlinked: true });
  },
};

const labelledWikiLink = /!?\[\[([^[\]|\n]+)\|([^[\]\n]+)\]\]/g;
const inlineLink = /!?\[([^[\]\n]*)\]\(([^()\n]*)\)/g;
/** A mark between two letters, as in `2**8`, stays: without it they would be one word. */
const marks = /(?<![\p{L}\p{N}])(?:\*\*|~~|`|!?\[\[)|(?:\*\*|~~|`|\]\])(?![\p{L}\p{N}])|^---\r?$/gmu;

/** Drops the marks that would clutter a snippet. A link keeps its target, which people search for. */
const withoutMarks = (markdown: string): string =>
  markdown.replace(labelledWikiLink, '$2 ($1)').replace(inlineLink, '$1 ($2)').replace(marks, '');
