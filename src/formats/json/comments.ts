import { bytesPerObject, willAllocate } from '../core/allocation.js';
import { applySplices, type Range, replace, type Splice } from '../core/splice.js';
import { skipSpace, skipSpaceBack, stringEnd } from './scan-members.js';

/**
 * What stands in for each character of a comment or a trailing comma. JSON takes it for white space, while
 * the code that copies a file's layout takes it neither for a line break nor for indentation.
 */
const filler = '\r';

/** The comments of a text, in order. The text need not be valid, and a comment that is never closed is none. */
export function findComments(text: string): Range[] {
  const comments: Range[] = [];
  const opener = /"|\/[/*]/g;
  const lineEnd = /[\r\n]|$/g;
  for (let match = opener.exec(text); match; match = opener.exec(text)) {
    const start = match.index;
    if (match[0] === '"') {
      opener.lastIndex = stringEnd(text, start);
      continue;
    }
    lineEnd.lastIndex = start;
    const end = match[0] === '//' ? (lineEnd.exec(text)?.index ?? text.length) : text.indexOf('*/', start + 2) + 2;
    if (end < start + 2) break;
    willAllocate(bytesPerObject);
    comments.push({ start, end });
    opener.lastIndex = end;
  }
  return comments;
}

/** The commas that follow the last member of a collection, in text whose comments are blanked. */
export function findTrailingCommas(text: string): Range[] {
  const commas: Range[] = [];
  const mark = /[",]/g;
  for (let match = mark.exec(text); match; match = mark.exec(text)) {
    const start = match.index;
    if (match[0] === '"') mark.lastIndex = stringEnd(text, start);
    else if (/[\]}]/.test(text.charAt(skipSpace(text, start + 1)))) {
      const followsValue = !/[[{,:]/.test(text.charAt(skipSpaceBack(text, start) - 1));
      if (followsValue) commas.push({ start, end: start + 1 });
    }
  }
  return commas;
}

const blank = (range: Range): Splice => {
  willAllocate(bytesPerObject);
  return replace(range, filler.repeat(range.end - range.start));
};

/** The text with white space in the place of these ranges, so that every offset stays true. */
export const blanked = (text: string, ranges: readonly Range[]): string => applySplices(text, ranges.map(blank));

/** Strict JSON with the same data and the same offsets as a text that has comments and trailing commas. */
export function toStrict(text: string, comments: readonly Range[] = findComments(text)): string {
  const bare = blanked(text, comments);
  return blanked(bare, findTrailingCommas(bare));
}

/** Whether text that is written right after this one would become part of a `//` comment. */
export function endsInLineComment(text: string): boolean {
  const last = findComments(text).at(-1);
  return last?.end === text.length && text[last.start + 1] === '/';
}
