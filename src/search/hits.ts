import type { Item } from '../items/index.js';
import { readInSlices } from '../memory/heap-guard.js';
import type { Passage } from '../render/core/renderer.js';
import { rendererOf } from '../render/renderers.js';
import { TimeSlice } from '../time-slice.js';
import { passagesOf, piecesOf } from './passages.js';
import type { Hit } from './search-result.js';
import { snippetOf } from './snippet.js';
import { occursIn, type Term } from './terms.js';
import { findTitle } from './titles.js';
import type { IndexMatch } from './word-index.js';
import { foldText } from './words.js';

/** How much text is shown around each term when the terms are in different passages. */
const excerptLength = 60;

/** The hit for each of a page's matches, or undefined where the page has changed and lost it. */
export async function hitsIn(
  page: Item,
  matches: readonly IndexMatch[],
  terms: readonly Term[],
): Promise<(Hit | undefined)[]> {
  const timeSlice = new TimeSlice();
  const positions = new Set(matches.map(({ passage }) => passage));
  if (positions.has(null)) return [await spreadHit(page, terms, timeSlice)];

  const passages = new Map<number | null, Passage>();
  let position = 0;
  for (const passage of passagesOf(page)) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (!passage) continue;
    if (positions.has(position)) passages.set(position, passage);
    if (passages.size === positions.size) break;
    position += 1;
  }

  const hits: (Hit | undefined)[] = [];
  for (const match of matches) {
    const passage = passages.get(match.passage);
    hits.push(passage && match.passage !== null ? await passageHit(passage, match.piece, terms) : undefined);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return hits;
}

async function passageHit(
  { title, text, item }: Passage,
  piece: number,
  terms: readonly Term[],
): Promise<Hit | undefined> {
  const pieceText = piecesOf(text())[piece] ?? '';
  if (termsIn(title, pieceText, terms).length < terms.length) return undefined;
  const isInTitleOnly = termsIn('', pieceText, terms).length === 0;
  return toHit(item(), isInTitleOnly ? withTitle(title, pieceText) : pieceText, terms);
}

/**
 * The hit for terms that no single passage holds: the smallest section or block that has them all
 * somewhere in it. Its snippet shows the first occurrence of each.
 */
async function spreadHit(item: Item, terms: readonly Term[], timeSlice: TimeSlice): Promise<Hit | undefined> {
  const missing = new Set(terms);
  const excerpts: string[] = [];
  for (const passage of passagesOf(item)) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    if (!passage) continue;
    const { title, text } = passage;
    for (const piece of piecesOf(text())) {
      const present = termsIn(title, piece, [...missing]);
      if (present.length > 0) {
        excerpts.push(snippetOf(withTitle(title, piece), present, excerptLength).snippet);
      }
      for (const term of present) missing.delete(term);
      if (timeSlice.isUsedUp) await timeSlice.yield();
    }
    if (missing.size === 0) break;
  }
  if (missing.size > 0) return undefined;

  const parts = rendererOf(item).parts?.(item);
  for (const part of parts ? await readInSlices(parts) : []) {
    const smaller = await spreadHit(part, terms, timeSlice);
    if (smaller) return smaller;
  }
  // An excerpt may start or end with an ellipsis of its own, and one between each two is enough.
  return toHit(item, excerpts.join(' … ').replace(/…? … …?/g, ' … '), terms);
}

const withTitle = (title: string, text: string): string => [title, text.trim()].filter(Boolean).join(': ');

function termsIn(title: string, text: string, terms: readonly Term[]): Term[] {
  const foldedTitle = foldText(title);
  const foldedText = foldText(text);
  return terms.filter((term) => occursIn(foldedTitle, term) || occursIn(foldedText, term));
}

async function toHit(item: Item, text: string, terms: readonly Term[]): Promise<Hit> {
  // A row is named by its first cell if no other row has the same.
  const keys = item.parent?.body.columns?.indexAhead(0);
  if (keys) await readInSlices(keys);
  const pageTitle = await readInSlices(findTitle(item.page));
  const title = await readInSlices(findTitle(item));
  return { resource: item.resource, kind: item.kind, title, pageTitle, ...snippetOf(text, terms) };
}
