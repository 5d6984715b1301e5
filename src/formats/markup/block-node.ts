import type { BlockReader } from '../core/format-definition.js';
import { replaceLines, withFinalNewline } from '../core/line-edits.js';
import type { Body, Fence, Node } from '../core/node.js';
import type { Line, Source } from '../core/source.js';
import { type Range, replace, type Splice } from '../core/splice.js';
import { checkOneLine, refuse } from '../core/text-value.js';

/** Lines between `{{{` and `}}}`. */
export class BlockNode implements Node {
  readonly kind = 'block';
  readonly name: string;
  readonly fence: Fence;
  readonly outer: Range;
  readonly content: Range;
  readonly closed: boolean;
  #body: Body | undefined;

  /** @param tag what follows the opening braces */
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
      this.fence = { processor: /^[^\s:]*/.exec(text.slice(2).trim())?.[0] || undefined, hidden: false };
    } else {
      this.fence = { processor: undefined, hidden: text.startsWith('#') };
      this.name = text.slice(this.fence.hidden ? 1 : 0).trim();
    }
    const closing = findCloser(source, line.next, closer);
    this.closed = closing !== undefined;
    this.content = { start: line.next, end: closing?.start ?? source.text.length };
    this.outer = { start: line.start, end: closing?.next ?? source.text.length };
  }

  static read(source: Source, line: Line, readBody: BlockReader): BlockNode | undefined {
    const { start, end } = source.trim(line);
    let tagStart = start;
    while (tagStart < end && source.text.charAt(tagStart) === '{') tagStart += 1;
    if (tagStart - start < 3) return undefined;
    const tag = { start: tagStart, end };
    const isInlineCode = source.slice(tag).includes('}}}');
    return isInlineCode ? undefined : new BlockNode(source, line, tag, '}'.repeat(tagStart - start), readBody);
  }

  get body(): Body {
    this.#body ??= this.readBody(this.source, this.content, this.fence);
    return this.#body;
  }

  setContent(text: string): Splice[] {
    if (findCloser(this.source.withText(text), 0, this.closer)) {
      throw refuse(
        `A line "${this.closer}" would close the block. Write it as "}} }", or give the block longer fences with part=outer.`,
      );
    }
    return replaceLines(this.source, this.content, text);
  }

  rename(name: string): Splice[] {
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
  while (taken.has('}'.repeat(length))) length += 1;
  return `${'{'.repeat(length)}${writeTag(name, fence)}\n${withFinalNewline(content)}${'}'.repeat(length)}`;
}

/** What follows a block's opening braces. */
function writeTag(name: string, fence: Fence | undefined, call = `#!${fence?.processor}`): string {
  checkOneLine(name, "A block's name");
  if (fence?.processor !== undefined) return name ? `${call}:${name}` : call;
  return fence?.hidden ? `#${name}` : name;
}

/** The first line, from an offset on, that is just the closing braces. */
function findCloser(source: Source, from: number, closer: string): Line | undefined {
  for (let offset = source.text.indexOf('}}}', from); offset >= 0; ) {
    const line = source.lineAt(source.lineStart(offset));
    if (source.slice(source.trim(line)) === closer) return line;
    offset = source.text.indexOf('}}}', line.next);
  }
  return undefined;
}
