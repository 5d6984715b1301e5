import type { BlockReader } from '../core/format-definition.js';
import { replaceLines, withFinalNewline } from '../core/line-edits.js';
import type { Body, Fence, Node } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { checkOneLine, refuse } from '../core/text-value.js';
import { inDialectOf, wikiDialectOf } from '../core/wiki-dialect.js';
import { closingBraces, openerAfterText } from '../moin/fences.js';

/** `#!wiki comment`, perhaps among other words, as in `#!wiki red/comment`. */
const wikiComment = /^#!wiki(?=\s)[^:]*[\s/]comment(?![^\s/:])/;

/** Lines between `{{{` and `}}}`. On MoinMoin's pages, other text may stand before and after those. */
export class BlockNode implements Node {
  readonly kind = 'block';
  readonly name: string;
  readonly fence: Fence;
  readonly outer: Range;
  readonly content: Range;
  readonly closed: boolean;
  #body: Body | undefined;

  /**
   * @param line the opening line, from the braces on if other text precedes them
   * @param tag what follows the opening braces
   */
  private constructor(
    private readonly source: Source,
    line: Line,
    private readonly tag: Range,
    private readonly closer: string,
    private readonly readBody: BlockReader,
  ) {
    const text = source.slice(tag).trim();
    const colon = text.indexOf(':');
    if (text.startsWith('#!')) {
      this.name = colon < 0 ? '' : text.slice(colon + 1).trim();
      const hidden = wikiDialectOf(source).moin && wikiComment.test(text);
      this.fence = { processor: /^[^\s:]*/.exec(text.slice(2).trim())?.[0] || undefined, hidden };
    } else {
      this.fence = { processor: undefined, hidden: text.startsWith('#') };
      this.name = text.slice(this.fence.hidden ? 1 : 0).trim();
    }

    const braces = findCloser(source, line.next, closer);
    this.closed = braces !== undefined;
    if (!braces) {
      this.content = { start: line.next, end: source.text.length };
      this.outer = { start: line.start, end: source.text.length };
      return;
    }
    const before = { start: source.lineStart(braces.start), end: braces.start };
    const after = source.lineAt(braces.end);
    // The last line end is the block's only if the block shares no line with the text around it.
    const isWholeLines = source.startsLine(line.start) && source.isBlank(after);
    this.content = { start: line.next, end: source.isBlank(before) ? before.start : before.end };
    this.outer = { start: line.start, end: isWholeLines ? after.next : braces.end };
  }

  /** The block that opens at the start of a line, with any tag. */
  static read(source: Source, line: Line, readBody: BlockReader): BlockNode | undefined {
    const { start, end } = source.trim(line);
    let tagStart = start;
    while (tagStart < end && source.text.charAt(tagStart) === '{') tagStart += 1;
    if (tagStart - start < 3) return undefined;
    const tag = { start: tagStart, end };
    const isInlineCode = source.slice(tag).includes('}}}');
    return isInlineCode ? undefined : new BlockNode(source, line, tag, '}'.repeat(tagStart - start), readBody);
  }

  /** The block that opens at the end of a line's text, if this is one of MoinMoin's pages. */
  static readAfterText(source: Source, line: Line, readBody: BlockReader): BlockNode | undefined {
    const start = wikiDialectOf(source).moin ? openerAfterText(source, line) : undefined;
    return start === undefined ? undefined : BlockNode.read(source, { ...line, start }, readBody);
  }

  get body(): Body {
    this.#body ??= this.readBody(this.source, this.content, this.fence);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    const { source, content, closer } = this;
    if (findCloser(inDialectOf(source, text), 0, closer)) {
      const cause = wikiDialectOf(source).moin ? `On MoinMoin's pages, "${closer}"` : `A line "${closer}"`;
      throw refuse(
        `${cause} would close the block. Write it as "}} }", or give the block longer fences with part=outer.`,
      );
    }
    if (!this.closed || source.startsLine(content.end)) return replaceLines(source, content, text);

    // The closing braces stay on the last line, unless they would not end the text exactly there.
    const lastLine = text.slice(text.lastIndexOf('\n') + 1);
    const canShareLine = lastLine.trim() !== '' && findCloser(inDialectOf(source, text + closer), 0, closer);
    const lines = canShareLine ? text : withFinalNewline(text);
    return [replace(content, source.fitLineEnds(lines, content.start))];
  }

  rename(name: string): Splice[] {
    if (this.fence.processor === undefined && !this.source.startsLine(this.outer.start)) {
      throw refuse('A block that opens after other text cannot have a name. Put its "{{{" on a line of its own first.');
    }
    // A processor's call keeps its spelling and its arguments.
    const call = this.fence.processor === undefined ? undefined : this.source.slice(this.tag).split(':', 1)[0];
    return [replace(this.tag, writeTag(name, this.fence, call))];
  }
}

/** A new block, with fences long enough to hold its content. */
export function writeBlock(like: Source, name: string, content: string, fence: Fence | undefined): string {
  const source = like.withText(content);
  const taken = new Set([...source.lines(source.whole)].map((line) => source.slice(source.trim(line))));
  let length = 3;
  if (wikiDialectOf(like).moin) {
    for (const [braces] of content.matchAll(/\}{3,}/g)) length = Math.max(length, braces.length + 1);
  }
  while (taken.has('}'.repeat(length))) length += 1;
  return `${'{'.repeat(length)}${writeTag(name, fence)}\n${withFinalNewline(content)}${'}'.repeat(length)}`;
}

/** The text of a block that is moved, with its closing braces on a line of their own, as TBWiki's pages need them. */
export function withCloserAlone(block: string): string {
  const length = /^[ \t]*(\{{3,})/.exec(block)?.[1]?.length;
  const text = block.trimEnd();
  if (length === undefined || !text.endsWith('}'.repeat(length))) return block;
  const isAlone = text.slice(text.lastIndexOf('\n') + 1, -length).trim() === '';
  return isAlone ? block : `${text.slice(0, -length)}\n${text.slice(-length)}`;
}

/** What follows a block's opening braces. */
function writeTag(name: string, fence: Fence | undefined, call = `#!${fence?.processor}`): string {
  checkOneLine(name, "A block's name");
  if (fence?.processor !== undefined) return name ? `${call}:${name}` : call;
  return fence?.hidden ? `#${name}` : name;
}

/** The braces that close a block, from an offset on. On TBWiki's pages they have a line to themselves. */
function findCloser(source: Source, from: number, closer: string): Range | undefined {
  if (wikiDialectOf(source).moin) return closingBraces(source, from, closer.length);
  for (let offset = source.text.indexOf('}}}', from); offset >= 0; ) {
    const line = source.lineAt(source.lineStart(offset));
    const trimmed = source.trim(line);
    if (source.slice(trimmed) === closer) return trimmed;
    offset = source.text.indexOf('}}}', line.next);
  }
  return undefined;
}
