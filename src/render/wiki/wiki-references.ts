import type { Source } from '../../formats/core/source.js';
import type { Range } from '../../formats/core/splice.js';
import type { Item } from '../../items/index.js';
import { HtmlBuilder } from '../core/html-builder.js';
import { anchorId, isWebUrl } from '../core/item-urls.js';
import type { LinkReference, Pause, Reference, ReferenceContext } from '../core/renderer.js';
import { writtenTarget } from '../moin/include-call.js';
import { resolveAttachment } from './attachment.js';
import { dialectScopeOf, shownLines } from './dialect.js';
import { type InlineScope, writeInline } from './inline.js';
import { ParagraphWriter } from './paragraphs.js';
import { writtenOffsets } from './percent-signs.js';
import { resolveWikiLink } from './wiki-links.js';

const referenceOpener = /\[\[|\{\{|<</;

/** The references in a page or a table, in page order. */
export function* wikiReferences(item: Item, context: ReferenceContext): Generator<Reference | Pause> {
  const { content } = item.node;
  let start = content.start;
  for (const block of fencedBlocksIn(item)) {
    yield;
    if (!block) continue;
    yield* referencesInLines(item, { start, end: block.node.outer.start }, context);
    yield* context.inBlock(block);
    start = block.node.outer.end;
  }
  yield* referencesInLines(item, { start, end: content.end }, context);
}

function* fencedBlocksIn(item: Item): Generator<Item | Pause> {
  if (item.body.columns) return;
  for (let index = 0; index < item.childCount; index += 1) {
    const child = item.child(index) as Item;
    if (child.node.fence) yield child;
    else if (child.kind === 'section') yield* fencedBlocksIn(child);
    yield;
  }
}

function* referencesInLines(item: Item, lines: Range, context: ReferenceContext): Generator<Reference | Pause> {
  const { source } = item;
  if (!referenceOpener.test(source.slice(lines))) return;
  const scope = { page: item.pageName, ...dialectScopeOf(item) };
  if (scope.moin && source.slice(lines).includes('/*')) {
    for (const { start, text } of paragraphsIn(source, lines, scope)) {
      yield* referencesInText(text, (offset) => start + offset, scope, context);
    }
    return;
  }
  for (const line of shownLines(source, lines)) {
    yield* referencesInText(source.slice(line), (offset) => line.start + offset, scope, context);
    yield;
  }
}

/** A table's row, a heading or a definition, none of which is part of a paragraph. */
const standsAlone = /^\s*(?:\|\||=+ .* =+\s*$)|^; |^\s.*?::\s/;

/**
 * The shown lines, joined as the page joins them, since a comment may hide a link on a later line. Offsets are kept.
 */
function paragraphsIn(source: Source, lines: Range, scope: InlineScope): { start: number; text: string }[] {
  const writer = new ParagraphWriter(new HtmlBuilder(), scope);
  const paragraphs: { start: number; text: string }[] = [];
  for (const line of shownLines(source, lines)) {
    const text = source.slice(line);
    if (standsAlone.test(text)) writer.interrupt(0);
    else writer.addLine(text);
    const last = paragraphs.at(-1);
    if (last && writer.isContinuing) last.text += '\n'.repeat(line.start - last.start - last.text.length) + text;
    else paragraphs.push({ start: line.start, text });
  }
  return paragraphs;
}

/**
 * The text is rendered, and its HTML thrown away, so that one parser decides what is a link or a
 * macro, both here and on the page.
 * @param pageOffset turns an offset in the text into one in the page
 */
function referencesInText(
  text: string,
  pageOffset: (offset: number) => number,
  scope: InlineScope,
  context: ReferenceContext,
): Reference[] {
  if (!referenceOpener.test(text)) return [];
  const writtenOffset = writtenOffsets(text);
  const offsetOf = (shown: number): number => pageOffset(writtenOffset(shown));
  const inPage = ({ start, end }: Range): Range => ({ start: offsetOf(start), end: offsetOf(end) });
  const references: Reference[] = [];
  writeInline(new HtmlBuilder(), text, {
    ...scope,
    onLink(target, range, targetRange) {
      if (isWebUrl(target)) return;
      references.push({
        type: 'link',
        range: inPage(range),
        target,
        targetRange: inPage(targetRange),
        resolve: async () => resolveWikiLink(target, scope.page),
      });
    },
    onAttachment(name, range, nameRange) {
      references.push({
        type: 'link',
        range: inPage(range),
        target: name,
        targetRange: inPage(nameRange),
        resolve: async () => resolveAttachment(name, scope.page),
      });
    },
    macros: {
      has: (name) => context.isMacro(name),
      write(name, args, shownRange) {
        const range = inPage(shownRange);
        const isMoinInclude = scope.moin && name === 'Include';
        const targets = isMoinInclude ? includeTargets(args, shownRange, inPage, scope.page) : undefined;
        references.push({ type: 'macro', range, name, args, ...(targets && { targets }) });
        if (name === 'Anchor') references.push({ type: 'anchor', range, id: anchorId(args) });
        if (name !== 'FootNote') return;
        const argsStart = shownRange.start + '{{FootNote('.length;
        for (const inner of referencesInText(args, (offset) => offsetOf(argsStart + offset), scope, context)) {
          references.push(inner);
        }
      },
    },
  });
  return references;
}

/** The page or item that MoinMoin's `Include` names before its further arguments. A pattern names none. */
function includeTargets(args: string, macro: Range, inPage: (shown: Range) => Range, page: string): LinkReference[] {
  const target = writtenTarget(args).trim();
  if (target === '' || target.startsWith('^')) return [];
  const start = macro.start + '<<Include('.length + args.indexOf(target);
  const targetRange = inPage({ start, end: start + target.length });
  const resolve = async () =>
    /^(?:\.\.)?\//.test(target) ? resolveWikiLink(target, page) : { page: target, path: '' };
  return [{ type: 'link', range: inPage(macro), target, targetRange, resolve }];
}
