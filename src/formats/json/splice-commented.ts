import { withLf } from '../core/source.js';
import { insertAt, replace, type Splice } from '../core/splice.js';
import type { MemberRun } from '../structured/changes.js';
import { endsInLineComment } from './comments.js';
import type { JsonValue } from './json-value.js';
import { commentedMember } from './member-comments.js';
import type { JsonMember } from './scan-members.js';

/** A member's text in the parts that its comma goes between. */
export interface JsonMemberText {
  /** The comments ahead of it, with the white space that follows them. */
  readonly lead: string;
  readonly text: string;
  /** The comments after it, with the white space before them. */
  readonly trail: string;
}

export const hasJsonComments = ({ lead, trail }: JsonMemberText): boolean => lead !== '' || trail !== '';

export const withComma = ({ lead, text, trail }: JsonMemberText, hasComma: boolean): string =>
  `${lead}${text}${hasComma ? ',' : ''}${trail}`;

/**
 * Removes and adds the members of a run, where there are comments or a trailing comma. A member goes with its
 * own comments, all other comments stay, and the last member has a comma only if the last one had one before.
 * @param spacing the white space between two members
 * @param indent the indentation of a member that starts a line
 */
export function spliceCommented(
  holder: JsonValue,
  { from, to }: MemberRun,
  added: readonly JsonMemberText[],
  { spacing, indent }: { readonly spacing: string; readonly indent: string },
): Splice[] {
  const { source, members } = holder;
  const memberAt = (index: number) => (members[index] ? commentedMember(holder, index) : undefined);
  const before = memberAt(from - 1);
  const after = memberAt(to);
  const endsWithComma = after !== undefined || memberAt(members.length - 1)?.comma !== undefined;

  const splices: Splice[] = [];
  if (before) {
    const needsComma = endsWithComma || added.length > 0;
    const { comma } = before;
    if (needsComma && comma === undefined) splices.push(insertAt((members[from - 1] as JsonMember).end, ','));
    if (!needsComma && comma !== undefined) splices.push(replace({ start: comma, end: comma + 1 }, ''));
  }

  // The gaps around the removed members hold white space, and the comments that belong to no member.
  const region = { start: before?.end ?? holder.start + 1, end: after?.start ?? holder.end - 1 };
  const gaps: string[] = [];
  let gapStart = region.start;
  for (let index = from; index < to; index += 1) {
    const { start, end } = commentedMember(holder, index);
    gaps.push(source.text.slice(gapStart, start));
    gapStart = end;
  }
  gaps.push(source.text.slice(gapStart, region.end));

  const texts = added.map((member, index) => withComma(member, endsWithComma || index < added.length - 1));
  const gap = joinGaps(gaps.map(withLf), after !== undefined, before !== undefined);
  let pieces: string[];
  if (before) pieces = [...texts.flatMap((text) => [spacing, text]), gap];
  else if (after) pieces = [gap, ...texts.flatMap((text) => [text, spacing])];
  else if (texts.length === 0) pieces = [gap.trim() === '' ? '' : gap];
  else {
    const lineBreak = gap.includes('\n') || spacing.includes('\n');
    const inner = texts.flatMap((text, index) => [index > 0 || lineBreak ? spacing : '', text]);
    pieces = [gap.trimEnd(), ...inner, lineBreak ? `\n${holder.indent}` : ''];
  }

  // A `//` comment must end its line. The member before the run is passed in for that alone.
  const kept = before ? source.slice(before) : '';
  const text = joinTexts([kept, ...pieces], indent, after ? indent : holder.indent).slice(kept.length);
  return [...splices, replace(region, text)];
}

/** Makes one gap of those between which members are removed. It keeps their comments, and one empty line. */
function joinGaps(gaps: readonly string[], hasMemberAfter: boolean, hasMemberBefore: boolean): string {
  const last = gaps.at(-1) as string;
  const spaceAtEnd = (gap: string): string => gap.slice(gap.trimEnd().length);
  const lineCount = (space: string): number => space.split('\n').length;
  let comments = '';
  let space = '';
  for (const [index, gap] of gaps.entries()) {
    const leading = gap.slice(0, gap.length - gap.trimStart().length);
    const isAtOpener = !hasMemberBefore && comments === '';
    if (index === 0 || (!isAtOpener && lineCount(leading) > lineCount(space))) space = leading;
    if (gap.trim() === '') continue;
    comments += space + gap.trim();
    space = spaceAtEnd(gap);
  }
  return comments + (hasMemberAfter ? space : spaceAtEnd(last));
}

/** Joins texts, and starts a new line wherever one would run on into a `//` comment. */
function joinTexts(pieces: readonly string[], indent: string, lastIndent: string): string {
  const parts: string[] = [];
  let isInComment = false;
  for (const piece of pieces) {
    const startsLine = /^[ \t]*\n/.test(piece);
    if (isInComment && !startsLine && piece.trim() === '') continue;
    parts.push(isInComment && !startsLine ? `\n${indent}${piece.trimStart()}` : piece);
    isInComment = endsInLineComment(piece);
  }
  return parts.join('') + (isInComment ? `\n${lastIndent}` : '');
}
