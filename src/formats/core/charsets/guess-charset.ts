import { isAscii } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import type { Charset } from './charset.js';
import { charsetNamed } from './code-pages.js';
import { otherLatinCodePage } from './latin-code-pages.js';
import { utf8Charset, utf8Sequence } from './unicode.js';
import { asWindows1252, windows1252 } from './windows-1252.js';

/*
 * Bytes that are not UTF-8 are one of three things: UTF-8 with some strays, Western text, or text in another code
 * page. The patterns here tell those apart. Only the third kind goes to chardet, which on a line or two of text can
 * rank code pages, but cannot be trusted to tell whether the text is Western.
 */

/** A word that has a byte above ASCII, in bytes that were read as Latin-1. A long word is cut into several. */
const wordPattern = /[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,200}/g;
/** So many words decide. */
const mostWords = 2000;

const sequences = new RegExp(utf8Sequence, 'g');
/** A character that was cut short counts as one stray. */
const strays = /[\xe0-\xf4][\x80-\xbf]{1,2}|[\x80-\xff]/g;
/** An accented letter before punctuation happens to be UTF-8, as in „Gruß“, «café » and “IRMÃ”. */
const chanceSequence =
  /^(?:[\xc6-\xef][\x85\x91-\x94\x96\x97\x99\xa0\xab\xae\xb0\xb2\xb4\xbb]+|\xc3[\x85\x92\x94\xbb])$/;

const accented = 'À-ÖØ-öø-ÿŠšŒœŽžŸ';
const letter = `A-Za-z${accented}`;

/** What Western words do not have, and what other scripts are full of when they are read as Windows-1252. */
const foreignSign = new RegExp(
  [
    // A byte that Windows-1252 leaves unassigned.
    String.raw`[\x81\x8d\x8f\x90\x9d]`,
    // Four accented letters in a row, or a word of nothing else.
    `[${accented}]{4}`,
    `(?<![${letter}])[${accented}]{2,}(?![${letter}])`,
    // An accented capital after a small letter.
    '[a-zà-öø-ÿ][À-ÖØ-ÞŠŒŽŸ]',
    // A rare sign that touches a letter or another sign.
    `[ƒ†‡ˆ‰˜¤¦¨¬¯¸][${letter}¡-¿]`,
    `[${accented}¡-¿][ƒˆ˜¤¦¨¬¯¸]`,
    // A sign that goes with numbers or after a word, and here starts a word or stands inside one.
    `[¢£¥§©®°±²³µ¶¹º¼½¾×÷][${accented}]`,
    `[${accented}][¢£¥§±¶¼½¾×÷¡¿]`,
    '[¼½¾¿][¡-ª°-¹]|[¢-©°-¹][¡-¨¼-¿]',
    '[¶¹¼½¾][@-~][¢-©¶¹¼-¿]',
    // Two Chinese characters in GBK, which read as a run of letters and signs.
    `(?=[°-¿]{0,3}[${accented}])(?=[${accented}]{0,3}[°-º¼-¿])[°-÷][¡-þ][°-÷][¡-þ]`,
    `^·[${accented}]$`,
    // The low quote is the first byte of every hiragana in Shift_JIS.
    '‚.‚',
  ].join('|'),
);

/**
 * Two or more kanji or kana of Shift_JIS, whose first bytes are mostly quotes and dashes, and not one letter in quotes.
 */
const shiftJisWord = /^(?![\x82\x84\x8b\x91\x93].[\x91-\x94\x9b])[A-Za-z]*(?:[\x81-\x9f][@-~\x80-\xfc]){2,}(?:\|\|)?$/;
const signs = /[¡-ª¬-º¼-¿×÷]/g;
/** The signs that do crowd together, in units and after names. */
const unitSigns = /^(?:[·²³¹µ°±×]+|[©®]+|[¡¿]+)$/;

function hasManySigns(word: string): boolean {
  const found = word.match(signs) ?? [];
  return found.length >= 3 && !unitSigns.test(found.join(''));
}

/** Real words and lists of one language's letters, such as "þú" and "äöüß", which say nothing either way. */
const westernLetters =
  /^(?:[äöüß]+|[æøåäö]+|[áéíóúñü]+|[àâçéèêëù]{3,}|çà|[àèéìòù]+|[ãõçáé]+|[õäöü]+|þ?[áæéíóúýö]{1,2}ð?)$/i;

/** Whether most of the bytes above ASCII stand in words that no Western language would have. */
function looksForeign(words: readonly string[]): boolean {
  let balance = 0;
  for (const word of words) {
    // A character that is repeated draws a line, or is a long vowel.
    const text = asWindows1252(word).replace(/([^\0-\x7f])\1+/g, '$1');
    const high = text.replace(/[\0-\x7f]/g, '');
    const isOdd = foreignSign.test(text) || hasManySigns(text) || shiftJisWord.test(word);
    if (!isOdd) balance -= 1;
    else if (!westernLetters.test(high)) balance += high.length;
  }
  return balance > 0;
}

function wordsOf(latin1: string): string[] {
  const words: string[] = [];
  for (const [word] of latin1.matchAll(wordPattern)) {
    if (words.push(word) === mostWords) break;
  }
  return words;
}

/** The code pages that are worth a guess, by chardet's names for them. */
const guessable = /^(?:Shift_JIS|EUC-|GB18030|Big5|KOI8-R|windows-(?:125[1356]|874)|ISO-8859-[5-8])/;

/** ASCII words are left out of the sample, so that an edit of those cannot change the guess. */
function likeliestCodePage(words: readonly string[]): Charset | undefined {
  const chardet: typeof Chardet = createRequire(import.meta.url)('chardet');
  const sample = Buffer.from(` ${words.join(' ')} `, 'latin1');
  const best = chardet.analyse(sample).find(({ name }) => guessable.test(name));
  // A confidence of 10 only says that the bytes are possible in a code page.
  return best && best.confidence > 10 ? charsetNamed(best.name) : undefined;
}

/**
 * The charset of bytes that are not valid UTF-8. Where `isInDoubt` is set, they are not Western text,
 * and the charset is the likeliest code page, or Windows-1252 for want of any.
 */
export function guessCharset(bytes: Buffer): { charset: Charset; isInDoubt: boolean } {
  let characters = 0;
  const latin1 = bytes.toString('latin1');
  const rest = latin1.replace(sequences, (sequence) => {
    if (chanceSequence.test(sequence)) return sequence;
    characters += 1;
    return 'x';
  });
  let strayCount = 0;
  for (const _ of rest.replace(sequences, 'x').matchAll(strays)) {
    if (++strayCount > characters) break;
  }
  if (characters >= strayCount) return { charset: utf8Charset, isInDoubt: false };
  const words = wordsOf(rest);
  if (looksForeign(words)) return { charset: likeliestCodePage(wordsOf(latin1)) ?? windows1252, isInDoubt: true };
  if (characters > 0) return { charset: utf8Charset, isInDoubt: false };
  const latin = charsetNamed(otherLatinCodePage(words.map(asWindows1252)) ?? '');
  return { charset: latin ?? windows1252, isInDoubt: latin !== undefined };
}

/** Letters and marks that hardly any text has: of phonetics, of Coptic and old Greek, and of chanted Hebrew. */
const rareCharacter = String.raw`[\u013f\u01a2-\u01ae\u01b1-\u01bf\u01e1-\u01ff\u0221-\u02ba\u02bd-\u02ff\u0329-\u037f\u03e1-\u03ff\u05a1-\u05af]`;
const rarePair = new RegExp(String.raw`${rareCharacter}[^\0-\x7f]|[^\0-\x7f]${rareCharacter}`);

/**
 * Whether valid UTF-8 is more likely a few Chinese words in GBK, as "系统" is, which reads as "ϵͳ". Every character
 * then has two bytes that GBK allows, and a rare one stands beside another.
 */
export function isUtf8ByChance(bytes: Buffer): boolean {
  if (isAscii(bytes)) return false;
  const latin1 = bytes.toString('latin1');
  return !/[\x80-\xa0\xe0-\xff]/.test(latin1) && rarePair.test(bytes.toString('utf8'));
}
