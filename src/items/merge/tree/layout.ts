import { eachChild } from '../../../formats/core/node.js';
import { isBlankCode } from '../../../formats/core/source.js';
import type { Range } from '../../../formats/core/splice.js';
import type { NodePath } from '../../model/node-path.js';

/** A child with the text around it that goes wherever the child goes. */
export interface ChildSlot {
  /** The lines of comment above it. They are taken in only where children are moved. */
  comment: string;
  /** Its indentation, or else what precedes it on its line. Undefined for a child that follows an opening bracket. */
  readonly lead: string | undefined;
  readonly span: Range;
  /** What stands between the child and its comma. Undefined if it has no comma. */
  beforeComma: string | undefined;
  /** The rest of its line, with the line end. It is empty if something else follows on that line. */
  trail: string;
}

/** The text of an item, cut into its children and what stands around them. */
export interface ItemLayout {
  /** All that precedes the first child or line: a name, a heading, a fence or a bracket. */
  readonly opening: string;
  /** In page order: a line that belongs to no child, or the position of a child. */
  readonly parts: readonly (string | number)[];
  readonly slots: readonly ChildSlot[];
  readonly closing: string;
  readonly isBracketed: boolean;
}

/**
 * @param span the item's outer text, less its indentation
 * @param from where the children start, if that is not where the content does
 * @returns undefined if the children do not follow one another, as those of a scattered table do not
 */
export function layoutOf(item: NodePath, span: Range, from?: number): ItemLayout | undefined {
  const { text } = item.source;
  const { brackets, hasTypedValues } = item.definition;
  const spans: Range[] = [];
  for (const { outer } of eachChild(item.body.children)) {
    let { start } = outer;
    while (hasTypedValues && start < outer.end && isBlankCode(text.charCodeAt(start))) start += 1;
    if (start < (spans.at(-1)?.end ?? from ?? span.start) || outer.end > span.end) return undefined;
    spans.push({ start, end: outer.end });
  }

  /** Some text between children, with its comments blotted out, so that their commas and brackets are not seen. */
  const syntaxOf = (start: number, end: number): string =>
    brackets
      ? text.slice(start, end).replace(brackets.comment, (comment) => '_'.repeat(comment.length))
      : text.slice(start, end);
  const { content } = item.node;
  const between = brackets && betweenBrackets(content, spans, syntaxOf);
  const inner = between ?? {
    start: from ?? Math.max(span.start, Math.min(content.start, spans[0]?.start ?? Infinity)),
    end: item.source.startsLine(content.end) ? Math.max(content.end, spans.at(-1)?.end ?? 0) : span.end,
  };

  let opening = text.slice(span.start, inner.start);
  let lead = '';
  const parts: (string | number)[] = [];
  const slots: ChildSlot[] = [];
  for (let index = 0; index <= spans.length; index += 1) {
    const previous = slots[index - 1];
    const start = previous?.span.end ?? inner.start;
    const syntax = syntaxOf(start, spans[index]?.start ?? inner.end);
    let done = 0;
    const take = (end: number): string => {
      const taken = text.slice(start + done, start + end);
      done = end;
      return taken;
    };
    const comma = between && previous ? syntax.indexOf(',') : -1;
    if (previous && comma >= 0) {
      previous.beforeComma = take(comma);
      done += 1;
    }
    if (!item.source.startsLine(start + done) && syntax.includes('\n', done)) {
      const rest = take(syntax.indexOf('\n', done) + 1);
      if (previous) previous.trail = rest;
      else opening += rest;
    }
    while (syntax.includes('\n', done)) parts.push(take(syntax.indexOf('\n', done) + 1));
    const followsOpening = index === 0 && !item.source.startsLine(start + done);
    lead = take(syntax.length);

    const child = spans[index];
    if (!child) break;
    if (followsOpening) opening += lead;
    // Without brackets, a first child on its parent's line stands as deep as its siblings are indented.
    const depth = followsOpening && !between ? ' '.repeat(child.start - item.source.lineStart(child.start)) : undefined;
    slots.push({ comment: '', lead: followsOpening ? depth : lead, span: child, beforeComma: undefined, trail: '' });
    parts.push(index);
  }
  return { opening, parts, slots, closing: lead + text.slice(inner.end, span.end), isBracketed: between !== undefined };
}

/** What stands between the brackets of a collection, if it has brackets. */
function betweenBrackets(
  content: Range,
  children: readonly Range[],
  syntaxOf: (start: number, end: number) => string,
): Range | undefined {
  const open = syntaxOf(content.start, children[0]?.start ?? content.end).search(/[[{]/);
  if (open < 0) return undefined;
  const start = content.start + open + 1;
  const tailStart = children.at(-1)?.end ?? start;
  const close = syntaxOf(tailStart, content.end).search(/[\]}]/);
  return close < 0 ? undefined : { start, end: tailStart + close };
}

/** For each child that has some, the positions in `parts` of the lines of comment directly above it. */
export function commentsAbove({ parts }: ItemLayout): Map<number, Range> {
  const comments = new Map<number, Range>();
  let start = 0;
  for (const [end, part] of parts.entries()) {
    if (typeof part === 'number' && end > start) comments.set(part, { start, end });
    if (typeof part === 'number' || part.trim() === '') start = end + 1;
  }
  return comments;
}
