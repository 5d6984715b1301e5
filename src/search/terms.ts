import { WikiError } from '../errors.js';
import { foldText } from './words.js';

/** Folded words that must stand together, in this order. */
export interface Term {
  readonly words: readonly string[];
  /** Whether the last word also matches longer words that start with it. */
  readonly isPrefix: boolean;
  /** Whether it is one plain word, which also matches its other English forms. */
  readonly isStemmed: boolean;
  /** Those forms, as far as the index has them. */
  readonly otherForms: readonly string[];
}

const longestQuery = 1000;
const mostTerms = 32;

/** A phrase in straight or curly quotes, or else a run of text up to a space or a comma. */
const typedTerm = /["“„][^"“”]*["“”]\*?|[^\s"“”„,、，]+/g;

/** Letters from A to Z. Quotes, a star, a digit, or `_` as in an identifier, ask for the exact form. */
const plainWord = /^[('‘]*[a-z]{2,}[)'’.:;!?]*$/i;

/** Reads what someone typed. There are no syntax errors: other punctuation only separates words. */
export function parseTerms(text: string): Term[] {
  const refuse = (limit: number, unit: string): WikiError =>
    new WikiError('too_large', `A search may have ${limit} ${unit}.`, { limit });
  if (text.length > longestQuery) throw refuse(longestQuery, 'characters');
  const terms: Term[] = [];
  for (const typed of text.match(typedTerm) ?? []) {
    const folded = foldText(typed);
    if (folded === '') continue;
    const words = folded.split(' ');
    terms.push({ words, isPrefix: typed.endsWith('*'), isStemmed: plainWord.test(typed), otherForms: [] });
  }
  if (terms.length > mostTerms) throw refuse(mostTerms, 'words or phrases');
  return terms;
}

/** Whether the term stands in text that `foldText` has made. */
export function occursIn(folded: string, { words, isPrefix, otherForms }: Term): boolean {
  const padded = ` ${folded} `;
  if (padded.includes(` ${words.join(' ')}${isPrefix ? '' : ' '}`)) return true;
  return otherForms.some((form) => padded.includes(` ${form} `));
}
