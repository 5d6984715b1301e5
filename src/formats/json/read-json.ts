import { LosslessNumber } from 'lossless-json';
import { willAllocate } from '../core/allocation.js';
import type { Data } from '../core/data.js';
import type { SourceProblem } from '../core/node.js';
import { applySplices, type Range, replace } from '../core/splice.js';
import { tooDeep } from '../structured/rules.js';
import { survey } from './scan-members.js';
import { findSyntaxProblem } from './syntax-problem.js';

/** `native` is what `JSON.parse` gives, in which the `respelled` numbers have lost their digits. */
export type JsonReading =
  | { readonly problem: SourceProblem }
  | { readonly problem?: undefined; readonly native: Data; readonly respelled: readonly Range[] };

export function readJson(text: string, nesting: number): JsonReading {
  const { tooDeepAt, respelled } = survey(text, nesting);
  if (tooDeepAt !== undefined) return { problem: tooDeep(tooDeepAt, nesting) };
  willParse(text);
  try {
    return { native: JSON.parse(text), respelled };
  } catch {
    return { problem: findSyntaxProblem(text) };
  }
}

/**
 * The most that the native parser makes of each mark: an object or an array, a key's entry, a string, a list's slot.
 */
const bytesByMark = new Uint8Array(128);
for (const [mark, bytes] of Object.entries({ '{': 64, '[': 56, ':': 64, '"': 12, ',': 24 })) {
  bytesByMark[mark.charCodeAt(0)] = bytes;
}

/** The native parser cannot be stopped, so the room for a long text's data is asked for in advance. */
function willParse(text: string): void {
  if (text.length < 256 * 1024) return;
  let bytes = text.length;
  for (let at = 0; at < text.length; at += 1) bytes += bytesByMark[text.charCodeAt(at) & 127] as number;
  willAllocate(bytes);
}

export function isJson(text: string): boolean {
  willParse(text);
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Its splice, its mark in two texts, and its object. */
const bytesPerMarkedNumber = 400;

/**
 * Reads valid JSON without changing the digits of the `respelled` numbers.
 *
 * `JSON.parse` in Node 20 does not show a reviver the text of a number. So each such number is
 * turned into a string that starts with a mark, and the reviver turns it back. The mark is random so
 * that no string in the text can pass for one.
 *
 * The parser of lossless-json needs no marks, but it refuses repeated keys and is three times slower:
 * 260 ms against 90 ms for 5 MB of rows, one in ten of which has such a number.
 */
export function parseExactly(text: string, respelled: readonly Range[]): Data {
  willParse(text);
  if (respelled.length === 0) return JSON.parse(text);
  willAllocate(bytesPerMarkedNumber * respelled.length);
  const mark = crypto.randomUUID();
  const marked = respelled.map((range) => replace(range, `"${mark}${text.slice(range.start, range.end)}"`));
  return JSON.parse(applySplices(text, marked), (_key, value: Data) =>
    typeof value === 'string' && value.startsWith(mark) ? new LosslessNumber(value.slice(mark.length)) : value,
  );
}
