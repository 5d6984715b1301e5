import type { Hit } from './search-result.js';
import type { Term } from './terms.js';
import { type Word, wordsOf } from './words.js';

/** The share of a snippet that comes before the first word that was found. */
const lead = 1 / 4;
/** How far a cut may move to fall between two words. */
const slack = 20;
const mostFinds = 200;

interface Find {
  readonly term: Term;
  readonly start: number;
  readonly end: number;
}

function findTerms(text: string, terms: readonly Term[]): Find[] {
  const finds: Find[] = [];
  const words: Word[] = [];
  for (const word of wordsOf(text)) {
    words.push(word);
    const term = terms.find((it) => endsWith(words, it));
    if (term) finds.push({ term, start: words.at(-term.words.length)?.start ?? 0, end: word.end });
    if (finds.length === mostFinds) break;
  }
  return finds;
}

const endsWith = (text: readonly Word[], { words, isPrefix }: Term): boolean =>
  words.every((wanted, at) => {
    const found = text.at(at - words.length)?.folded;
    return isPrefix && at === words.length - 1 ? found?.startsWith(wanted) : found === wanted;
  });

/** The first find after which the most terms follow closely. */
function bestStart(finds: readonly Find[], reach: number): number {
  const richness = finds.map(({ start }) => {
    const near = finds.filter((find) => find.start >= start && find.end <= start + reach);
    return new Set(near.map(({ term }) => term)).size;
  });
  return finds[richness.indexOf(Math.max(...richness))]?.start ?? 0;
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
  const finds = findTerms(text, terms);
  const from = boundary(text, Math.min(bestStart(finds, length * (1 - lead)) - length * lead, text.length - length));
  const to = boundary(text, from + length + slack);
  const [opening, shown] = [from > 0 ? '…' : '', text.slice(from, to).trimEnd()];
  const marks: Hit['marks'] = [];
  for (const find of finds) {
    const shift = opening.length - from;
    const start = Math.max(find.start + shift, marks.at(-1)?.[1] ?? 0);
    if (find.start >= from && find.end <= from + shown.length) marks.push([start, find.end + shift]);
  }
  return { snippet: opening + shown + (to < text.length ? '…' : ''), marks };
}
