import { LosslessNumber } from 'lossless-json';
import { setKey } from '../formats/core/data.js';

/** V8 copies a shorter part of a string, and makes a longer one point into the whole. */
const shortestSlice = 13;

/**
 * A copy of plain data whose strings stand alone. V8 keeps a whole text alive for as long as any slice of it lives, so
 * one short value that outlasts its page would otherwise cost as much as the page.
 */
export function detached<T>(value: T): T {
  if (typeof value === 'string') return copyOfText(value) as T;
  return typeof value === 'object' ? (copyOf(value, new Map()) as T) : value;
}

/** JSON.parse also stores a string at one byte a character where it can, whatever else its page held. */
const copyOfText = (text: string): string => (text.length < shortestSlice ? text : JSON.parse(JSON.stringify(text)));

/** @param copies the strings that have been copied, so that one which YAML aliases repeat is still stored once */
function copyOf(value: unknown, copies: Map<string, string>): unknown {
  if (typeof value === 'string' && value.length >= shortestSlice) {
    const copy = copies.get(value) ?? copyOfText(value);
    copies.set(value, copy);
    return copy;
  }
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((element) => copyOf(element, copies));
  if (value instanceof LosslessNumber) return new LosslessNumber(copyOfText(value.value));
  const copy: Record<string, unknown> = { ...value };
  for (const key of Object.keys(copy)) setKey(copy, key, copyOf(copy[key], copies));
  return copy;
}
