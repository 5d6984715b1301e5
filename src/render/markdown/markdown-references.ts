import type { Token } from 'markdown-it';
import { WikiError } from '../../errors.js';
import { eachChild, type Node } from '../../formats/core/node.js';
import type { Range } from '../../formats/core/splice.js';
import type { Item } from '../../items/index.js';
import { resourceOfPage } from '../../resource/resource.js';
import type { LinkReference, Pause, Reference, ReferenceContext } from '../core/renderer.js';
import { withPauses } from '../core/renderer.js';
import { ambiguity, type Destination, lookUpDestination, readUrl, readWikiTarget } from './destinations.js';
import { documentOf, type MarkdownDocument, readDocument } from './document.js';
import { partsWithin } from './layout.js';
import { PageFinder } from './page-finder.js';
import { attributeOf, destinationAfter, parseBlocks, parseInline, placeOf, unescaped } from './parser.js';

/** Turns a range in text that markdown-it has cut out of a page into the range in that page. */
type InPage = (range: Range) => Range;

const referenceOpener = /[[<]/;
const commentOrTag = /<!--[\s\S]*?(?:-->|$)|<([a-z][a-z\d]*)\s[^<>]*>/gi;
const referringAttribute = /\s(href|src|id|name)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/dgi;

/**
 * The references in a page or a table, in page order. A reference-style link counts once, at its
 * definition, because that is where its target is written.
 */
export function* markdownReferences(item: Item, context: ReferenceContext): Generator<Reference | Pause> {
  yield* withPauses(readDocument(item));
  const reader = new ReferenceReader(item);
  if (item.columns) {
    yield* reader.inTable(item.node);
    return;
  }
  for (const part of partsWithin(item)) {
    if (part.type === 'prose') {
      yield* reader.inLines(part.range);
    } else if (part.type === 'section') {
      yield* reader.inHeading(part.item);
    } else if (part.type === 'fields') {
      for (const field of part.fields) yield* reader.inValues(field.node);
    } else if (part.type === 'block') {
      yield* part.item.node.fence ? context.inBlock(part.item) : reader.inTable(part.item.node);
    }
    yield;
  }
}

class ReferenceReader {
  readonly #document: MarkdownDocument;

  constructor(private readonly item: Item) {
    this.#document = documentOf(item);
  }

  *inHeading({ name, node }: Item): Generator<Reference> {
    const range = { start: node.outer.start, end: node.content.start };
    const slug = this.#document.slugsByOffset.get(range.start);
    if (slug) yield { type: 'anchor', range, id: slug };
    yield* this.#inText(name, range);
  }

  *inTable({ content, body }: Node): Generator<Reference | Pause> {
    const { source } = this.item;
    const header = { start: content.start, end: body.children.at(0)?.outer.start ?? content.end };
    yield* this.inLines(header);
    for (const row of eachChild(body.children)) {
      yield;
      if (!referenceOpener.test(source.slice(row.outer))) continue;
      for (const cell of eachChild(row.body.children)) yield* this.#inText(String(cell.body.data()), cell.content);
    }
  }

  /** The references in the strings of a field. They are read as written, with any quotes and escapes. */
  *inValues({ content, body }: Node): Generator<Reference> {
    if (body.shape === 'value') {
      const data = body.data();
      const mayRefer = typeof data === 'string' && referenceOpener.test(data);
      if (mayRefer) yield* this.#inText(this.item.source.slice(content), content);
    }
    for (const child of eachChild(body.children)) yield* this.inValues(child);
  }

  *inLines(range: Range): Generator<Reference> {
    const { source } = this.item;
    const text = source.slice(range);
    if (!referenceOpener.test(text)) return;
    const lineStarts = [...source.lines(range)].map(({ start }) => start);
    // What is left of the lines of the current block. The cells of a row take their parts in turn.
    let unread = range;
    for (const token of parseBlocks(text, this.#document.definitions)) {
      if (token.map)
        unread = { start: lineStarts[token.map[0]] ?? range.end, end: lineStarts[token.map[1]] ?? range.end };
      if (token.type === 'reference_definition') yield* this.#inDefinition(unread);
      if (token.type !== 'inline' && token.type !== 'html_block') continue;
      if (!referenceOpener.test(token.content)) continue;
      const inPage = locate(token.content, source.text, unread);
      unread = { start: inPage({ start: 0, end: token.content.length }).end, end: unread.end };
      yield* token.children ? this.#inTokens(token.children, inPage) : this.#inRawHtml(token.content, 0, inPage);
    }
  }

  *#inText(text: string, range: Range): Generator<Reference> {
    if (!referenceOpener.test(text)) return;
    yield* this.#inTokens(parseInline(text, this.#document.definitions), locate(text, this.item.source.text, range));
  }

  *#inTokens(tokens: readonly Token[], inPage: InPage): Generator<Reference> {
    for (const token of tokens) {
      const place = placeOf(token);
      if (place && token.type === 'html_inline') yield* this.#inRawHtml(token.content, place.range.start, inPage);
      if (!place?.targetRange) continue;
      const isUrl = token.type !== 'wiki_link';
      const destination = isUrl
        ? readUrl(attributeOf(token, token.type === 'image' ? 'src' : 'href'))
        : readWikiTarget(attributeOf(token, 'target'));
      yield* this.#link(destination, inPage(place.range), inPage(place.targetRange), isUrl);
    }
  }

  *#inDefinition(lines: Range): Generator<Reference> {
    // The marks of a quote around the definition become spaces, which keeps the offsets as they are.
    const text = this.item.source.slice(lines).replace(/^[ \t>]+/gm, (marks) => ' '.repeat(marks.length));
    const label = /\[(?:[^\\\]]|\\[\s\S])*\]:/.exec(text) as RegExpExecArray;
    const { destination, range } = destinationAfter(text, label.index + label[0].length);
    const inPage: InPage = ({ start, end }) => ({ start: lines.start + start, end: lines.start + end });
    yield* this.#link(readUrl(destination), inPage({ start: label.index, end: text.trimEnd().length }), inPage(range));
  }

  /** @param origin where `markup` starts in the text that `inPage` takes ranges of */
  *#inRawHtml(markup: string, origin: number, inPage: InPage): Generator<Reference> {
    for (const { 0: tag, 1: tagName, index } of markup.matchAll(commentOrTag)) {
      if (tagName === undefined) continue;
      const tagStart = origin + index;
      const range = inPage({ start: tagStart, end: tagStart + tag.length });
      for (const match of tag.matchAll(referringAttribute)) {
        const [start = 0, end = 0] = match.indices?.slice(2).find(Boolean) ?? [];
        const value = unescaped(tag.slice(start, end));
        const attribute = `${tagName} ${match[1]}`.toLowerCase();
        if (attribute === 'a href' || attribute === 'img src') {
          yield* this.#link(readUrl(value), range, inPage({ start: tagStart + start, end: tagStart + end }));
        } else if (attribute === 'a name' || attribute.endsWith(' id')) {
          yield { type: 'anchor', range, id: value };
        }
      }
    }
  }

  *#link(destination: Destination, range: Range, targetRange: Range, isUrl = true): Generator<LinkReference> {
    if (destination.type !== 'wiki' || destination.name + destination.fragment === '') return;
    const { source, pageName } = this.item;
    yield {
      type: 'link',
      range,
      target: source.slice(targetRange),
      targetRange,
      isUrl,
      async resolve(wiki) {
        const found = lookUpDestination(destination.name, pageName, PageFinder.of(await wiki.pages()));
        if (found.type === 'folder') return undefined;
        if (found.type === 'ambiguous') throw new WikiError('ambiguous', ambiguity(found.pages));
        return { page: resourceOfPage(found.page), path: destination.fragment };
      },
    };
  }
}

/**
 * Finds where each character of `text` stands in a range of the page. markdown-it has left out the
 * marks of quotes and lists, some white space, and the backslash of `\|`, so the characters are
 * matched in order. A match may come too early among those marks, but never once a `[` or a `<` has
 * been passed, since no mark holds one.
 */
function locate(text: string, page: string, within: Range): InPage {
  const offsets = new Uint32Array(text.length);
  let cursor = within.start;
  for (let index = 0; index < text.length; index += 1) {
    const char = text.charAt(index);
    const isSought = char !== ' ' && char !== '\t' && char !== '\n';
    // markdown-it reads a NUL as U+FFFD.
    while (isSought && cursor < within.end && page[cursor] !== char && page[cursor] !== '\0') cursor += 1;
    offsets[index] = cursor;
    if (cursor < within.end && (isSought || page[cursor] === char)) cursor += 1;
  }
  return ({ start, end }) => {
    const first = offsets[start] ?? cursor;
    return { start: first, end: end > start ? (offsets[end - 1] as number) + 1 : first };
  };
}
