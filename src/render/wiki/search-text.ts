import type { Item } from '../../items/index.js';
import { HtmlBuilder } from '../core/html-builder.js';
import { plainTextOf } from '../core/plain-text.js';
import { prosePassages } from '../core/prose-passages.js';
import type { Passage } from '../core/renderer.js';
import { moinDisplayOf } from '../moin/block-display.js';
import { dialectScopeOf, shownLines } from './dialect.js';
import { type InlineScope, writeInline } from './inline.js';
import { ParagraphWriter } from './paragraphs.js';

const labelledLink = /\[\[([^[\]|\n]+)\|([^[\]\n]+)\]\]/g;
const marks = /'{2,5}|\[\[|\]\]|``|^; /gm;

/** Drops the marks that would clutter a snippet. A link keeps its target, which people search for. */
const withoutMarks = (markup: string): string => markup.replace(labelledLink, '$2 ($1)').replace(marks, '');

/** The text to search. On MoinMoin's pages it is what the page shows, so comments are left out. */
export function wikiPassages(item: Item, parts: readonly Item[]): Iterable<Passage> {
  const dialect = dialectScopeOf(item);
  if (!dialect.moin) return prosePassages(item, parts, withoutMarks);

  let isCode = false;
  for (let outer: Item | undefined = item; outer; outer = outer.parent) {
    const display = moinDisplayOf(outer);
    if (display === 'comment') return [];
    isCode ||= outer.node.fence !== undefined && display !== 'markup';
  }
  if (isCode) return prosePassages(item, parts, withoutMarks);

  const scope: InlineScope = { page: item.pageName, ...dialect, showsTargets: true };
  if (item.body.columns) return prosePassages(item, parts, (cells) => shownCells(cells, scope));
  return [{ title: item.node.name, text: () => shownProse(item, parts, scope), item: () => item }];
}

function shownCells(cells: string, scope: InlineScope): string {
  const out = new HtmlBuilder();
  writeInline(out, cells, scope);
  return plainTextOf(out.toHtml());
}

/** What an item shows around its parts. */
function shownProse({ source, node }: Item, parts: readonly Item[], scope: InlineScope): string {
  const out = new HtmlBuilder();
  const paragraphs = new ParagraphWriter(out, scope);
  const { content } = node;
  let start = content.start;
  for (const next of [...parts.map((part) => part.node.outer), { start: content.end, end: content.end }]) {
    for (const line of shownLines(source, { start, end: next.start })) paragraphs.addLine(source.slice(line));
    paragraphs.interrupt(0);
    start = next.end;
  }
  return plainTextOf(out.toHtml());
}
