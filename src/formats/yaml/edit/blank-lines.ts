import { bisect } from '../../../bisect.js';
import type { Source } from '../../core/source.js';
import type { Range } from '../../core/splice.js';
import { commentsAbove } from '../read/comments.js';
import { endsInKeptBlanks } from '../syntax/block-scalars.js';
import { commentFollows, nextLine } from '../syntax/lines.js';
import type { Value, YamlMember } from '../syntax/tree.js';

/* The blank lines between the members of a block collection. Every range here is one of whole lines. */

/** Where the blank lines that start at `offset` end. */
function skipBlankLines(source: Source, offset: number): number {
  let at = offset;
  while (at < source.text.length && source.isBlank(source.lineAt(at))) at = nextLine(source, at);
  return at;
}

/** Where the blank lines that end at `offset` start. */
function skipBlankLinesBack(source: Source, offset: number): number {
  let at = offset;
  while (at > 0 && source.isBlank(source.lineAt(source.lineStart(at - 1)))) at = source.lineStart(at - 1);
  return at;
}

/** Joins the ascending ranges that have only blank lines between them. */
export function joinAcrossBlanks(source: Source, ranges: readonly Range[]): Range[] {
  const joined: { start: number; end: number }[] = [];
  for (const { start, end } of ranges) {
    const last = joined.at(-1);
    if (last && skipBlankLines(source, last.end) >= start) last.end = end;
    else joined.push({ start, end });
  }
  return joined;
}

/**
 * Widens the lines of removed members by the blank lines that would be left doubled, or at an end of the collection.
 */
export function withSpareBlanks(source: Source, { members, start, end }: Value, range: Range): Range {
  const above = skipBlankLinesBack(source, range.start);
  const below = skipBlankLines(source, range.end);
  const before = members[bisect(members.length, (at) => (members[at] as YamlMember).start < range.start) - 1];
  // The blank lines after a `|+` scalar are part of its value.
  if (before && endsInKeptBlanks(source, before.value) && above <= nextLine(source, before.end)) return range;
  if (range.end > end) return before ? { start: above, end: range.end } : range;
  // Below a comment, the blank line stays, or the comment would seem to be about the next member.
  const followsComment = range.start > 0 && commentFollows(source, source.lineStart(range.start - 1));
  const opensCollection = range.start <= start && !followsComment;
  return above < range.start || opensCollection ? { start: range.start, end: below } : range;
}

const spacedCollections = new WeakMap<Value, boolean>();

/** Whether there is a blank line above every member but the first. */
export function hasBlanksBetween(source: Source, value: Value): boolean {
  const isSetOff = (index: number): boolean => {
    const { start } = commentsAbove(source, value, index);
    return skipBlankLinesBack(source, start) < start;
  };
  let isSpaced = spacedCollections.get(value);
  if (isSpaced === undefined) {
    const { members } = value;
    isSpaced = members.length > 1 && members.every((_, index) => index === 0 || isSetOff(index));
    spacedCollections.set(value, isSpaced);
  }
  return isSpaced;
}
