import type { Range } from '../core/splice.js';
import type { JsonValue } from './json-value.js';
import { type JsonMember, skipSpace } from './scan-members.js';

/** A member together with its comma and the comments that belong to it. */
export interface CommentedMember extends Range {
  /** The offset of the comma after it, if there is one. */
  readonly comma: number | undefined;
}

/** A setting that is switched off, such as `// "strict": true,`. It says nothing about the member below it. */
const disabledMember = /^\/\/\s*"[^"]*"\s*:/;

/** A member owns the comments that end its line, and those right above or ahead of it. */
export function commentedMember(holder: JsonValue, index: number): CommentedMember {
  const { source, document, members } = holder;
  const member = members[index] as JsonMember;
  const previous = gapAfter(holder, index - 1);
  let { start } = member;
  for (const comment of document.commentsIn({ start: previous.ownedEnd, end: start }).toReversed()) {
    const isSetApart = source.text.slice(comment.end, start).split('\n').length > 2;
    if (isSetApart || disabledMember.test(source.slice(comment))) break;
    start = comment.start;
  }
  const { ownedEnd, comma } = gapAfter(holder, index);
  return { start, end: ownedEnd, comma };
}

/** How much of the gap after a member belongs to it. Member -1 stands for the opening bracket. */
function gapAfter(holder: JsonValue, index: number): { ownedEnd: number; comma: number | undefined } {
  const { source, document, members } = holder;
  const { text } = source;
  const start = members[index]?.end ?? holder.start + 1;
  const next = members[index + 1];
  const end = next?.start ?? holder.end - 1;
  const comments = document.commentsIn({ start, end });

  let offset = skipSpace(text, start);
  for (const comment of comments) {
    if (comment.start === offset) offset = skipSpace(text, comment.end);
  }
  const comma = text[offset] === ',' ? offset : undefined;
  const afterComma = comma === undefined ? start : comma + 1;

  let ownedEnd = afterComma;
  for (const comment of comments) {
    if (comment.start < afterComma) continue;
    if (text.slice(ownedEnd, comment.start).includes('\n')) break;
    ownedEnd = comment.end;
  }
  // Where the next member follows on the same line, the comments after the comma lead up to that one.
  const sharesLine = next !== undefined && !text.slice(ownedEnd, end).includes('\n');
  return { ownedEnd: sharesLine ? afterComma : ownedEnd, comma };
}
