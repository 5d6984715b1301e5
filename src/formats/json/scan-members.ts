import { bytesPerObject, willAllocate } from '../core/allocation.js';
import type { Range } from '../core/splice.js';

/** A key with its value, or an element of a list. */
export interface JsonMember extends Range {
  readonly name: string;
  /** Equal to `start` in a list, as is `valueStart`. */
  readonly keyEnd: number;
  readonly valueStart: number;
}

/** What `JSON.parse` does not report about a text. */
export interface Survey {
  /** The offset of the first bracket that nests past the limit. */
  readonly tooDeepAt?: number;
  /** The numbers that JavaScript would print differently. */
  readonly respelled: readonly Range[];
}

const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const MINUS = 45;
const ZERO = 48;
const NINE = 57;
const OPEN_BRACKET = 91;
const BACKSLASH = 92;
const CLOSE_BRACKET = 93;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;

const opens = (code: number): boolean => code === OPEN_BRACKET || code === OPEN_BRACE;
const closes = (code: number): boolean => code === CLOSE_BRACKET || code === CLOSE_BRACE;
const isSpace = (code: number): boolean => code === SPACE || code === 10 || code === 13 || code === 9;

const isDigit = (code: number): boolean => code >= ZERO && code <= NINE;

export function skipSpace(text: string, start: number): number {
  let at = start;
  while (isSpace(text.charCodeAt(at))) at += 1;
  return at;
}

/** Where the white space that ends at `end` starts. */
export function skipSpaceBack(text: string, end: number): number {
  let at = end;
  while (isSpace(text.charCodeAt(at - 1))) at -= 1;
  return at;
}

export function stringEnd(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - backslashes - 1) === BACKSLASH) backslashes += 1;
    if (backslashes % 2 === 0) return at + 1;
  }
  return text.length;
}

/** The end of a number, `true`, `false` or `null`. */
function wordEnd(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    if (code === COMMA || code === QUOTE || closes(code) || opens(code) || isSpace(code)) break;
  }
  return at;
}

/** Most numbers are positive integers of up to 15 digits, which JavaScript prints as they are. */
function isShortCount(text: string, start: number, end: number): boolean {
  if (end - start > 15 || text.charCodeAt(start) === ZERO) return false;
  for (let at = start; at < end; at += 1) if (!isDigit(text.charCodeAt(at))) return false;
  return true;
}

/** Finds excess nesting and respelled numbers, in one pass. The text need not be valid JSON. */
export function survey(text: string, nesting: number): Survey {
  const respelled: Range[] = [];
  for (let at = 0, depth = 0; at < text.length; ) {
    const start = at;
    const code = text.charCodeAt(at);
    if (code <= SPACE) at += 1;
    else if (code === QUOTE) at = stringEnd(text, start);
    else if (code === MINUS || isDigit(code)) {
      at = wordEnd(text, start);
      if (isShortCount(text, start, at)) continue;
      const digits = text.slice(start, at);
      if (String(Number(digits)) === digits) continue;
      willAllocate(bytesPerObject);
      respelled.push({ start, end: at });
    } else {
      if (opens(code)) depth += 1;
      else if (closes(code) && depth > 0) depth -= 1;
      if (depth > nesting) return { tooDeepAt: start, respelled };
      at += 1;
    }
  }
  return { respelled };
}

function valueEnd(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (!opens(first)) return first === QUOTE ? stringEnd(text, start) : wordEnd(text, start);
  let at = start + 1;
  for (let depth = 1; depth > 0; ) {
    const code = text.charCodeAt(at);
    if (opens(code)) depth += 1;
    else if (closes(code)) depth -= 1;
    at = code === QUOTE ? stringEnd(text, at) : at + 1;
  }
  return at;
}

/** What the string that starts at `start` says. */
export const keyAt = (text: string, start: number): string => JSON.parse(text.slice(start, stringEnd(text, start)));

/** The member between two offsets of valid JSON, at each of which stands a comma or a bracket. */
export function memberBetween(text: string, before: number, after: number, keyed: boolean): JsonMember {
  const start = skipSpace(text, before + 1);
  const keyEnd = keyed ? stringEnd(text, start) : start;
  const valueStart = keyed ? skipSpace(text, skipSpace(text, keyEnd) + 1) : start;
  return { name: keyed ? keyAt(text, start) : '', start, keyEnd, valueStart, end: skipSpaceBack(text, after) };
}

/** The members of the value at `offset`, which must be valid JSON. */
export function scanMembers(text: string, offset: number): JsonMember[] {
  const members: JsonMember[] = [];
  if (!opens(text.charCodeAt(offset))) return members;
  const keyed = text[offset] === '{';
  for (let start = skipSpace(text, offset + 1); !closes(text.charCodeAt(start)); ) {
    const keyEnd = keyed ? stringEnd(text, start) : start;
    const valueStart = keyed ? skipSpace(text, skipSpace(text, keyEnd) + 1) : start;
    const end = valueEnd(text, valueStart);
    willAllocate(bytesPerObject);
    members.push({ name: keyed ? JSON.parse(text.slice(start, keyEnd)) : '', start, keyEnd, valueStart, end });
    start = skipSpace(text, end);
    if (text.charCodeAt(start) === COMMA) start = skipSpace(text, start + 1);
  }
  return members;
}
