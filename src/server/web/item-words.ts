/* Names items as people would: "status of bbb in Data". A screen shows a resource string only for copying. */

import { parseResource, type Resource } from '../../resource/resource.js';
import { type Segment, unescapeText } from '../../resource/segment.js';

/** Splits a resource string as replies spell it, where only `#` ends the name of the page. */
export function splitResource(resource: string): Resource {
  const [first] = parseResource(resource.includes('#') ? resource : `${resource}#`);
  return first ?? { page: resource, path: [] };
}

/** Whether an address reaches its item through a position, which another row may have had before. */
export const isByPosition = (resource: string): boolean =>
  splitResource(resource).path.some(({ type }) => type === 'position');

/** The name that an item without one of its own is given in its address, such as `__table1`. */
const numberedName = /^__([a-z]+)(\d+)$/;

/** A name as an address has it, less the marks that number unnamed items and namesakes. */
export const nameWords = (name: string): string => name.replace(numberedName, '$1 $2').replace(/___(\d+)$/, ' ($1)');

export function stepWords(segment: Segment): string {
  // A number may be a name, such as a year. Only `row:` in front shows that it is a position, which counts from 0.
  if (segment.type === 'position') return segment.kind === 'row' ? `row ${segment.index + 1}` : String(segment.index);
  if (segment.type === 'key') return segment.value || `the row with no ${nameWords(segment.column)}`;
  return nameWords(segment.name);
}

/** An item's name within its page: "status of bbb in Data". A page has its own name. */
export function itemWords(resource: string): string {
  const { page, path } = splitResource(resource);
  // A key says enough about its row where the table has no name.
  const told = path.filter(
    (step, at) => !(step.type === 'name' && numberedName.test(step.name) && path[at + 1]?.type === 'key'),
  );
  const words = told.map((step, at) => {
    const isRow = step.type === 'key' || step.kind === 'row';
    return at === 0 ? stepWords(step) : `${stepWords(step)} ${isRow ? 'in' : 'of'}`;
  });
  return words.reverse().join(' ') || page;
}

/** An item's name with that of its page. */
export function placeWords(resource: string): string {
  const { page, path } = splitResource(resource);
  return path.length === 0 ? page : `${itemWords(resource)} on ${page}`;
}

/** What a table's row goes by: its page or its key. Undefined for one that has only a position. */
export function rowName(resource: string): string | undefined {
  const { page, path } = splitResource(resource);
  const last = path.at(-1);
  if (!last) return page;
  return last.type === 'position' ? undefined : stepWords(last);
}

const columnTypes: Readonly<Record<string, string>> = { TextArea: 'Long text', Select: 'Choice', Radio: 'Choice' };

export const typeWords = (type: string): string => columnTypes[type] ?? type;

/**
 * Rewords a message that was written for programs too, and so may name formats and items as the API does. What it
 * quotes is a user's text, and stays as it is.
 */
export function messageWords(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|[^\s"]+/g, (word) => {
    if (word.startsWith('"')) return word;
    if (/^tb(?:markup|wikidb)\b/.test(word)) return word.replace(/^\w+/, 'wiki markup');
    if (/^tbattr\b/.test(word)) return word.replace(/^\w+/, 'name=value text');
    if (!/[#/]__[a-z]+\d|___\d|.~(?:23|2F|3D|3A|7E)/.test(word)) return word;
    const [, resource = '', punctuation] = /^(.*?)([.,:;)]?)$/s.exec(word) ?? [];
    const [page = '', path] = resource.split('#');
    const steps = [page, ...(path?.split('/') ?? [])].map((step) => nameWords(unescapeText(step)));
    return steps.join(' / ') + punctuation;
  });
}
