import { WikiError } from '../errors.js';
import { foldText } from './words.js';

/** Folded words that must stand together, in this order. */
export interface Term {
  readonly words: readonly string[];
  /** Whether the last word may go on. */
  readonly isPrefix: boolean;
}

const longestQuery = 1000;
const mostTerms = 32;

/** Reads what someone typed. No text is an error: a mark that means nothing here only parts two words. */
export function parseTerms(text: string): Term[] {
  const refuse = (limit: number, unit: string): WikiError =>
    new WikiError('too_large', `A search may have ${limit} ${unit}.`, { limit });
  if (text.length > longestQuery) throw refuse(longestQuery, 'characters');
  const terms = (text.match(/["“„][^"“”]*["“”]\*?|[^\s"“”„,、，]+/g) ?? []).flatMap((typed) => {
    const folded = foldText(typed);
    return folded === '' ? [] : [{ words: folded.split(' '), isPrefix: typed.endsWith('*') }];
  });
  if (terms.length > mostTerms) throw refuse(mostTerms, 'words or phrases');
  return terms;
}

/** Whether the term stands in text that `foldText` has made. */
export const occursIn = (folded: string, { words, isPrefix }: Term): boolean =>
  ` ${folded} `.includes(` ${words.join(' ')}${isPrefix ? '' : ' '}`);
