// This file decides what a word is, and when two words are the same, for the index, for queries
// and for snippets alike.

/**
 * Scripts that put no spaces between words, or join particles to them. Each of their letters counts
 * as a word.
 */
const unspaced = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => String.raw`\p{sc=${script}}`)
  .join('');
/** A longer run is cut, since the regular expression engine has only so much stack. */
const longestWord = 256;
const word = new RegExp(
  String.raw`[${unspaced}ーｰ][\p{M}ﾞﾟ]{0,8}|(?:(?![${unspaced}ーｰ])[\p{L}\p{N}\p{M}]){1,${longestWord}}`,
  'gu',
);
const asciiWord = new RegExp(`[a-z0-9]{1,${longestWord}}`, 'gi');

/**
 * The accents of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. Other marks
 * are letters.
 */
const accents = /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]|\p{Variation_Selector}|[^\p{L}\p{N}\p{M}]/gu;
/** How people type the letters that their keyboard lacks and that Unicode does not decompose. */
const typedAs: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};
const untypable = new RegExp(`[${Object.keys(typedAs).join('')}]`, 'g');

const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

function fold(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  const bare = text.normalize('NFKD').toLowerCase().replace(accents, '');
  return bare.replace(untypable, (letter) => typedAs[letter] ?? letter);
}

export interface Word {
  /** Without case and accents. */
  readonly folded: string;
  readonly start: number;
  readonly end: number;
}

export function* wordsOf(text: string): Generator<Word> {
  for (const { 0: written, index } of text.matchAll(isAscii(text) ? asciiWord : word)) {
    const folded = fold(written);
    if (folded !== '') yield { folded, start: index, end: index + written.length };
  }
}

/** The folded words, with one space between each two. */
export function foldText(text: string): string {
  if (isAscii(text)) return text.toLowerCase().match(asciiWord)?.join(' ') ?? '';
  return Array.from(wordsOf(text), ({ folded }) => folded).join(' ');
}
