import type { Hit } from './search-result.js';
import type { Term } from './terms.js';
import { type Word, wordsOf } from './words.js';

/** The share of a snippet that comes before the first word that was found. */
const lead = 1 / 4;
/** How far a cut may move to fall between two words. */
const slack = 20;
const mostOccurrences = 200;

interface Occurrence {
  readonly term: Term;
  /** False for another form of the word that was typed. */
  readonly isExact: boolean;
  readonly start: number;
  readonly end: number;
}

function occurrencesIn(text: string, terms: readonly Term[]): Occurrence[] {
  const occurrences: Occurrence[] = [];
  const words: Word[] = [];
  for (const word of wordsOf(text)) {
    words.push(word);
    const exact = terms.find((candidate) => endsWith(words, candidate));
    const term = exact ?? terms.find(({ otherForms }) => otherForms.includes(word.folded));
    if (!term) continue;
    const start = words.at(-term.words.length)?.start ?? 0;
    occurrences.push({ term, isExact: exact !== undefined, start, end: word.end });
    if (occurrences.length === mostOccurrences) break;
  }
  return occurrences;
}

/** Whether the last words that were read are the term. */
const endsWith = (text: readonly Word[], { words, isPrefix }: Term): boolean =>
  words.every((wanted, index) => {
    const actual = text.at(index - words.length)?.folded;
    return isPrefix && index === words.length - 1 ? actual?.startsWith(wanted) : actual === wanted;
  });

const termCount = (occurrences: readonly Occurrence[]): number => new Set(occurrences.map(({ term }) => term)).size;

/** The first occurrence after which the most terms follow closely. Exact forms break a tie. */
function bestStart(occurrences: readonly Occurrence[], reach: number): number {
  const scores = occurrences.map(({ start }) => {
    const near = occurrences.filter((occurrence) => occurrence.start >= start && occurrence.end <= start + reach);
    return termCount(near) + termCount(near.filter(({ isExact }) => isExact)) / mostOccurrences;
  });
  return occurrences[scores.indexOf(Math.max(...scores))]?.start ?? 0;
}

/** The nearest start of a word at or shortly before `offset`; failing that, of a character. */
function boundary(text: string, offset: number): number {
  if (offset <= 0 || offset >= text.length) return Math.min(Math.max(offset, 0), text.length);
  const space = text.lastIndexOf(' ', offset);
  if (space >= 0 && space >= offset - slack) return space + 1;
  return /[\udc00-\udfff]/.test(text.charAt(offset)) ? offset - 1 : offset;
}

/** The stretch of a text that best shows the terms. */
export function snippetOf(whole: string, terms: readonly Term[], length = 160): Pick<Hit, 'snippet' | 'marks'> {
  const text = whole.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const occurrences = occurrencesIn(text, terms);
  const idealStart = bestStart(occurrences, length * (1 - lead)) - length * lead;
  const from = boundary(text, Math.min(idealStart, text.length - length));
  const to = boundary(text, from + length + slack);
  const opening = from > 0 ? '…' : '';
  const closing = to < text.length ? '…' : '';
  const shown = text.slice(from, to).trimEnd();

  const shift = opening.length - from;
  const marks: Hit['marks'] = [];
  for (const occurrence of occurrences) {
    if (occurrence.start < from || occurrence.end > from + shown.length) continue;
    // Phrases may overlap, but marks must not.
    const start = Math.max(occurrence.start + shift, marks.at(-1)?.[1] ?? 0);
    marks.push([start, occurrence.end + shift]);
  }
  return { snippet: opening + shown + closing, marks };
}
