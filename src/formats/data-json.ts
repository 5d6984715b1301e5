import { LosslessNumber } from 'lossless-json';
import { WikiError } from '../errors.js';
import type { Data } from './core/data.js';
import { Source } from './core/source.js';
import { parseExactly, readJson } from './json/read-json.js';

/** Like `JSON.parse`, but numbers keep every digit. Throws `bad_request` or `too_large`, with line and column. */
export function parseJson(text: string, nesting: number): Data {
  const reading = readJson(text, nesting);
  if (!reading.problem) return reading.respelled.length > 0 ? parseExactly(text, reading.respelled) : reading.native;
  const { code, detail, offset, limit } = reading.problem;
  const { line, column } = new Source(text, nesting).position(offset);
  if (code === 'too_large') throw new WikiError(code, detail, { line, column, limit });
  throw new WikiError('bad_request', `Invalid JSON at line ${line}, column ${column}. ${detail}`, { line, column });
}

/** Like `JSON.stringify`, but a `LosslessNumber` or a bigint is written as its bare digits. */
export function stringifyJson(value: unknown, indent?: string | number): string {
  if (!mayHoldDigits(value)) return JSON.stringify(value, undefined, indent) ?? 'null';
  // JSON.stringify cannot write bare digits, so each such number is written as a string that starts
  // with a mark, and the mark and the quotes are then removed. The mark is random so that no text of
  // a user can be taken for it. On 5 MB this took 76 ms, against 233 ms for lossless-json's
  // stringify and 106 ms for a bare recursive printer.
  const mark = crypto.randomUUID();
  const marked = JSON.stringify(
    value,
    (_key, member: unknown) => (isDigits(member) ? `${mark}${member}` : member),
    indent,
  );
  return marked.replace(new RegExp(`"${mark}([^"]+)"`, 'g'), '$1');
}

const isDigits = (value: unknown): boolean => typeof value === 'bigint' || value instanceof LosslessNumber;

function mayHoldDigits(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint';
  if (Array.isArray(value)) return value.some(mayHoldDigits);
  return value instanceof LosslessNumber || 'toJSON' in value || Object.values(value).some(mayHoldDigits);
}
