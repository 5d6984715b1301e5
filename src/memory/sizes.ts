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
  const slot = members === value || members.length <= mostFastKeys ? 8 : 56;
  let bytes = 56;
  for (const member of members) bytes += slot + sizeOfData(member);
  return bytes;
}

/** What a page's text shows of the items in it, and what one such item takes once it has been looked into. */
const itemSigns: readonly [sign: RegExp, bytes: number][] = [
  // A row of a table is only an offset, and an entry in an index or two.
  [/^[ \t]*\|\|/gm, 64],
  // A heading, a definition, or name=value.
  [/^[ \t]*(?:[=;#]|[^\s|=]{1,80}[ \t]?=)/gm, 700],
  // A member of a YAML block.
  [/^[ \t]*(?:- )+|^[ \t-]{0,80}[^\s|:;"][^\n|:]{0,40}:(?=\s)/gm, 1300],
  // A member between brackets. A comma before a space and a word is taken for prose.
  [/[{[]|,(?! [a-z]+ )/gi, 1000],
];

const [samples, sampleLength] = [32, 512];

/**
 * The size of a parsed page without its bytes. A page is parsed only as far as it is looked into, and grows without
 * its cache being told, so this is the size once every item has been visited. A long text is judged by samples, which
 * keeps the cost of an edit from growing with its page.
 */
export function sizeOfParsed(text: string): number {
  const sample = text.length <= samples * sampleLength ? text : sampleOf(text);
  let items = 0;
  for (const [sign, bytes] of itemSigns) items += (sample.match(sign)?.length ?? 0) * bytes;
  return 2048 + sizeOfText(text) + (items && (items * text.length) / sample.length);
}

function sampleOf(text: string): string {
  const step = Math.floor(text.length / samples);
  return Array.from({ length: samples }, (_, at) => text.slice(at * step, at * step + sampleLength)).join('');
}
