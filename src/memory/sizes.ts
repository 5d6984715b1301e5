import { definitions } from '../formats/registry.js';

/*
 * Estimates of what values take in the memory of 64-bit V8, in bytes. test/items/memory.test.ts holds them against
 * what a process really uses.
 */

/** One character past Latin-1 makes V8 store all of a string at two bytes a character. */
export const sizeOfText = (text: string): number => 24 + text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1);

/** V8 turns an object that is given more keys than this into a hash table. */
const mostFastKeys = 16;

/** The size of plain data, such as a record or a list of problems. */
export function sizeOfData(value: unknown): number {
  if (typeof value === 'string') return sizeOfText(value);
  if (typeof value === 'number') return Number.isInteger(value) ? 0 : 16;
  if (typeof value !== 'object' || value === null) return 0;
  const members = Array.isArray(value) ? value : Object.values(value);
  const slot = Array.isArray(value) || members.length <= mostFastKeys ? 8 : 56;
  let bytes = 56;
  for (const member of members) bytes += slot + sizeOfData(member);
  return bytes;
}

/** A page's blocks can be in any format, so the signs of all formats are sought in each page. */
const itemSigns = definitions.flatMap((definition) => definition.itemSigns ?? []);

const samples = 32;
const sampleLength = 512;

/**
 * The size of a parsed page without its bytes. A page is parsed only as far as it is looked into, and grows without
 * its cache being told, so this is the size once every item has been visited. A long text is judged by samples, which
 * keeps the cost of an edit from growing with its page.
 */
export function sizeOfParsed(text: string): number {
  const sample = text.length <= samples * sampleLength ? text : sampleOf(text);
  let items = 0;
  for (const { pattern, bytes } of itemSigns) items += (sample.match(pattern)?.length ?? 0) * bytes;
  return 2048 + sizeOfText(text) + (items && (items * text.length) / sample.length);
}

function sampleOf(text: string): string {
  const step = Math.floor(text.length / samples);
  return Array.from({ length: samples }, (_, at) => text.slice(at * step, at * step + sampleLength)).join('');
}
