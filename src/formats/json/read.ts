import { LosslessNumber } from 'lossless-json';
import type { Data } from '../core/data.js';
import type { SourceProblem } from '../core/node.js';
import { applySplices, type Range, replace } from '../core/splice.js';
import { tooDeep } from '../structured/rules.js';
import { findFault } from './fault.js';
import { survey } from './scan.js';

/** `native` is the data, but with the `respelled` numbers rounded. */
export type JsonReading =
  | { readonly problem: SourceProblem }
  | { readonly problem?: undefined; readonly native: Data; readonly respelled: readonly Range[] };

export function readJson(text: string, nesting: number): JsonReading {
  const { tooDeepAt, respelled } = survey(text, nesting);
  if (tooDeepAt !== undefined) return { problem: tooDeep(tooDeepAt, nesting) };
  try {
    return { native: JSON.parse(text), respelled };
  } catch {
    return { problem: findFault(text) };
  }
}

/** The data of valid JSON. The `respelled` numbers pass the native parser as strings with an unguessable mark. */
export function parseExactly(text: string, respelled: readonly Range[]): Data {
  if (respelled.length === 0) return JSON.parse(text);
  const mark = crypto.randomUUID();
  const marked = respelled.map((range) => replace(range, `"${mark}${text.slice(range.start, range.end)}"`));
  return JSON.parse(applySplices(text, marked), (_key, value: Data) =>
    typeof value === 'string' && value.startsWith(mark) ? new LosslessNumber(value.slice(mark.length)) : value,
  );
}
