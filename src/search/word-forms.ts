import { stem } from 'porter2';
import type { Term } from './terms.js';
import type { WordIndex } from './word-index.js';

/** The ends of a stem that some of its forms lack, as in `dying`, `capability`, `hoping` and `happy`. */
const changingEnd = /(?:ie|(?<=b)le?|[eiy])$/;

/**
 * Gives a term the other forms of its word that the index has, such as `rattles` for `rattle`.
 * The index keeps words as they are written, so phrases and prefixes need no second one.
 */
export async function withOtherForms(term: Term, index: WordIndex): Promise<Term> {
  const [word] = term.words;
  if (!term.isStemmed || word === undefined) return term;
  const wordStem = stem(word);
  const sharedStart = wordStem.replace(changingEnd, '');
  // Reading all the words that start with one letter would take too long.
  const candidates = await index.wordsStartingWith(sharedStart.length > 1 ? sharedStart : wordStem);
  return { ...term, otherForms: candidates.filter((other) => other !== word && stem(other) === wordStem) };
}
