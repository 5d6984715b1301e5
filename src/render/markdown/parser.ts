import { createRequire } from 'node:module';
import type { Env, default as Library, MarkdownIt, StateInline, Token } from 'markdown-it';
import { WikiError } from '../../errors.js';
import { limitLookAhead } from '../../formats/commonmark-look-ahead.js';
import { willAllocate } from '../../formats/core/allocation.js';
import type { Range } from '../../formats/core/splice.js';

/** The `[label]: destination` lines of a page, by label. */
export type LinkDefinitions = NonNullable<Env['references']>;

/** Where a link, a picture or a raw tag stands in the inline text that was parsed. */
export interface InlinePlace {
  readonly range: Range;
  /** Absent where the destination is written elsewhere, as that of `[text][label]` is. */
  readonly targetRange?: Range;
}

/** Tokens take a hundred times the memory of their text, so only this much is parsed at once. */
export const longestProse = 2 * 1024 * 1024;

export const proseTooLong = `Markdown is read up to ${longestProse} characters between two headings, tables or fences.`;

type InlineRule = (state: StateInline, silent: boolean) => boolean;

const places = new WeakMap<Token, InlinePlace>();
let parser: MarkdownIt | undefined;

export const placeOf = (token: Token): InlinePlace | undefined => places.get(token);

/**
 * The tokens of whole lines of Markdown. Besides markdown-it's own there is `wiki_link`, which has
 * the attributes `target` and `label`, and whose `markup` is `[[` or `![[`.
 * @param definitions gains those that the text holds
 */
export function parseBlocks(text: string, definitions: LinkDefinitions): Token[] {
  requireShort(text);
  // A lone CR ends no line of a page, but markdown-it would count it as one.
  return markdownIt().parse(text.replace(/\r(?!\n)/g, ' '), { references: definitions });
}

/** The tokens of a heading, a cell or a value. */
export function parseInline(text: string, definitions: LinkDefinitions): Token[] {
  requireShort(text);
  return markdownIt().parseInline(text, { references: definitions })[0]?.children ?? [];
}

function requireShort(text: string): void {
  if (text.length > longestProse) throw new WikiError('too_large', proseTooLong, { limit: longestProse });
  willAllocate(300 * text.length);
}

export const attributeOf = (token: Token, name: string): string => String(token.attrGet(name) ?? '');

/** What inline tokens read as, without their marks and tags. */
export function plainText(tokens: readonly Token[]): string {
  const texts = tokens.map((token) => {
    if (token.type === 'wiki_link') return attributeOf(token, 'label') || attributeOf(token, 'target');
    if (token.type === 'softbreak' || token.type === 'hardbreak') return ' ';
    if (token.children) return plainText(token.children);
    return token.type === 'html_inline' ? '' : token.content;
  });
  return texts.join('');
}

/** Resolves backslash escapes and entities. */
export const unescaped = (text: string): string => markdownIt().utils.unescapeAll(text);

/** Reads the destination that follows `from` and any white space. Its range leaves out `<` and `>`. */
export function destinationAfter(text: string, from: number): { destination: string; range: Range } {
  let start = from;
  while (/[ \t\r\n]/.test(text.charAt(start))) start += 1;
  const { ok, pos, str } = markdownIt().helpers.parseLinkDestination(text, start, text.length);
  if (!ok) return { destination: '', range: { start, end: start } };
  const bracket = text[start] === '<' ? 1 : 0;
  return { destination: str, range: { start: start + bracket, end: pos - bracket } };
}

/** The library is loaded on first use, so that a wiki without Markdown does not pay for it. */
function markdownIt(): MarkdownIt {
  if (parser) return parser;
  const Parser: typeof Library = createRequire(import.meta.url)('markdown-it');
  parser = new Parser({ html: true, linkify: true }).use(limitLookAhead);
  // A destination may be a page's name, which must not be encoded as a URL.
  parser.normalizeLink = (destination) => destination;
  parser.core.ruler.disable('strip_references');
  for (const name of ['link', 'image', 'html_inline']) {
    const { ruler } = new Parser().inline;
    ruler.enableOnly(name);
    parser.inline.ruler.at(name, notingPlace(ruler.getRules('')[0] as InlineRule));
  }
  // This rule comes after CommonMark's, so that `[[1]](url)` stays an ordinary link.
  parser.inline.ruler.after('image', 'wiki_link', wikiLink);
  return parser;
}

/** Wraps one of markdown-it's rules, whose inline tokens do not say where they were found. */
function notingPlace(rule: InlineRule): InlineRule {
  return (state, silent) => {
    const start = state.pos;
    // Text that is pending becomes a token ahead of the rule's own.
    const tokenIndex = state.tokens.length + (state.pending === '' ? 0 : 1);
    if (!rule(state, silent)) return false;
    if (silent) return true;

    const token = state.tokens[tokenIndex] as Token;
    let targetRange: Range | undefined;
    if (token.type !== 'html_inline' && token.meta?.label === undefined) {
      const labelEnd = state.md.helpers.parseLinkLabel(state, token.type === 'image' ? start + 1 : start);
      targetRange = destinationAfter(state.src, labelEnd + ']('.length).range;
    }
    places.set(token, { range: { start, end: state.pos }, targetRange });
    return true;
  };
}

const wikiLinkPattern = /(!?\[\[)([^[\]|\n]+)(?:\|([^[\]\n]*))?\]\]/y;

/** Reads `[[target]]`, `[[target|label]]` and `![[picture]]`. */
function wikiLink(state: StateInline, silent: boolean): boolean {
  const start = state.pos;
  wikiLinkPattern.lastIndex = start;
  const match = wikiLinkPattern.exec(state.src);
  if (!match) return false;
  const [whole, opener = '', paddedTarget = '', label = ''] = match;
  // People write `\|` out of habit, because a table needs it.
  const target = paddedTarget.replace(/\\$/, '').trim();
  const opensCodeSpan = whole.split('`').length % 2 === 0;
  const end = start + whole.length;
  if (target === '' || opensCodeSpan || end > state.posMax) return false;

  if (!silent) {
    const token = state.push('wiki_link', '', 0);
    token.markup = opener;
    token.attrSet('target', target);
    token.attrSet('label', label.trim());
    const targetStart = start + opener.length + paddedTarget.indexOf(target);
    places.set(token, { range: { start, end }, targetRange: { start: targetStart, end: targetStart + target.length } });
  }
  state.pos = end;
  return true;
}
