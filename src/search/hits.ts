import type { Item } from '../items/index.js';
import { TimeSlice } from '../time-slice.js';
import { type Passage, partsOf, passagesOf, piecesOf } from './passages.js';
import type { Hit } from './search-result.js';
import { snippetOf } from './snippet.js';
import { occursIn, type Term } from './terms.js';
import type { Match } from './word-index.js';
import { foldText } from './words.js';

/** The hit for each of a page's matches; undefined where the page has changed and no longer bears one out. */
export async function hitsIn(
  page: Item,
  matches: readonly Match[],
  terms: readonly Term[],
): Promise<(Hit | undefined)[]> {
  const timeSlice = new TimeSlice();
  const passages = new Map<number | null, Passage | undefined>(matches.map(({ passage }) => [passage, undefined]));
  if (passages.has(null)) return [await spreadHit(page, terms, timeSlice)];
  let [position, missing] = [0, passages.size];
  for (const passage of passagesOf(page)) {
    if (passages.has(position)) {
      passages.set(position, passage);
      if (--missing === 0) break;
    }
    position += 1;
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const hits: (Hit | undefined)[] = [];
  for (const match of matches) {
    const passage = passages.get(match.passage);
    hits.push(passage && match.passage !== null ? passageHit(passage, match.piece, terms) : undefined);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return hits;
}

function passageHit({ title, text, item }: Passage, piece: number, terms: readonly Term[]): Hit | undefined {
  const words = piecesOf(text())[piece] ?? '';
  if (termsIn(title, words, terms).length < terms.length) return undefined;
  return toHit(item(), termsIn('', words, terms).length > 0 ? words : titled(title, words), terms);
}

/** The smallest section or block that has all the terms somewhere in it, shown by the first find of each. */
async function spreadHit(item: Item, terms: readonly Term[], timeSlice: TimeSlice): Promise<Hit | undefined> {
  const missing = new Set(terms);
  const excerpts: string[] = [];
  for (const { title, text } of passagesOf(item)) {
    for (const piece of piecesOf(text())) {
      const found = termsIn(title, piece, [...missing]);
      if (found.length > 0) excerpts.push(snippetOf(titled(title, piece), found, excerptLength).snippet);
      for (const term of found) missing.delete(term);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    if (missing.size === 0) break;
  }
  if (missing.size > 0) return undefined;
  for (const part of partsOf(item)) {
    const smaller = await spreadHit(part, terms, timeSlice);
    if (smaller) return smaller;
  }
  return toHit(item, excerpts.join(' … ').replace(/…? … …?/g, ' … '), terms);
}

const excerptLength = 60;

const titled = (title: string, text: string): string => [title, text.trim()].filter(Boolean).join(': ');

function termsIn(title: string, text: string, terms: readonly Term[]): Term[] {
  const folded = [foldText(title), foldText(text)];
  return terms.filter((term) => folded.some((it) => occursIn(it, term)));
}

const toHit = ({ resource, kind }: Item, text: string, terms: readonly Term[]): Hit => ({
  resource,
  kind,
  ...snippetOf(text, terms),
});
