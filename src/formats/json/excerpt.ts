import { withLf } from '../core/source.js';
import { applySplices, replace, type Splice, spliceWithin } from '../core/splice.js';
import { refuse } from '../core/text-value.js';
import { blanked, findComments, findTrailingCommas } from './comments.js';
import type { JsonDocument } from './json-document.js';
import type { JsonValue } from './json-value.js';
import { commentedMember } from './member-comments.js';
import { type JsonMember, skipSpace, skipSpaceBack, stringEnd } from './scan-members.js';
import type { JsonMemberText } from './splice-commented.js';

/** The text of a member and its comments, after the indentation of its line. From that it can be written elsewhere. */
export function jsonExcerptOf(holder: JsonValue, index: number, splices: readonly Splice[] = []): string {
  const { indent } = holder.valueAt(index);
  const { text } = holder.source;
  const member = holder.members[index] as JsonMember;
  if (holder.document.dialect !== 'commented') return indent + withLf(spliceWithin(text, member, splices));
  const commented = commentedMember(holder, index);
  const { comma } = commented;
  const withoutComma = comma === undefined ? splices : [...splices, replace({ start: comma, end: comma + 1 }, '')];
  return indent + withLf(spliceWithin(text, commented, withoutComma)).trimEnd();
}

/**
 * An excerpt as a member in a new place, indented for that.
 * @param key what is to stand ahead of the value, unless the excerpt has a key of that name; absent in a list
 */
export function placeExcerpt(
  excerpt: string,
  { document, indent }: { readonly document: JsonDocument; readonly indent: string },
  key?: { readonly name: string; readonly text: string },
): JsonMemberText {
  const oldIndent = excerpt.slice(0, skipSpace(excerpt, 0));
  const indented = excerpt.slice(oldIndent.length).replaceAll(`\n${oldIndent}`, `\n${indent}`);
  const text = document.dialect === 'commented' ? indented : asStrict(indented);
  const comments = findComments(text);
  const code = blanked(text, comments);

  const start = skipSpace(code, 0);
  const end = skipSpaceBack(code, code.length);
  const keyEnd = code[start] === '"' ? stringEnd(code, start) : end;
  const colon = skipSpace(code, keyEnd);
  const valueStart = code[colon] === ':' ? skipSpace(code, colon + 1) : start;
  const lead = text.slice(0, start);
  const trail = text.slice(end);
  const keepsKey = valueStart > start && JSON.parse(code.slice(start, keyEnd)) === key?.name;
  if (keepsKey) return { lead, text: text.slice(start, end), trail };

  // Comments between the old key and the value have no such place any more, so they go above the member.
  const inKey = comments.filter((comment) => comment.start > start && comment.start < valueStart);
  const above = inKey.map((comment) => `${text.slice(comment.start, comment.end)}\n${indent}`).join('');
  return { lead: lead + above, text: (key?.text ?? '') + text.slice(valueStart, end), trail };
}

/** Trailing commas mean nothing and are dropped, but a comment must not be lost. */
function asStrict(text: string): string {
  if (findComments(text).length > 0) {
    throw refuse(
      'The value has comments, which strict JSON cannot hold. If they may go, add its data there and remove it here.',
    );
  }
  const removals = findTrailingCommas(text).map((comma) => replace(comma, ''));
  return applySplices(text, removals);
}
