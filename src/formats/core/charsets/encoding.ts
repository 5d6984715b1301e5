import { isUtf8 } from 'node:buffer';
import { bisect } from '../../../bisect.js';
import { WikiError } from '../../../errors.js';
import type { SourceProblem } from '../node.js';
import { Source } from '../source.js';
import type { Range } from '../splice.js';
import type { Charset } from './charset.js';
import { guessCharset, isUtf8ByChance } from './guess-charset.js';
import type { IrregularBytes } from './irregular-bytes.js';
import { utf8Charset, utf16be, utf16le } from './unicode.js';
import { windows1252 } from './windows-1252.js';

/** All that it takes to turn a file's text into its very bytes again. */
export interface Encoding {
  readonly charset: Charset;
  /** The byte-order mark, or no bytes. */
  readonly mark: Buffer;
  /** In the order of the text. */
  readonly irregulars: readonly IrregularBytes[];
  /** Why the charset may be the wrong one, as the rest of a sentence that starts with "The text". */
  readonly doubt?: string;
}

export interface Decoded {
  readonly text: string;
  readonly encoding: Encoding;
}

const noMark = Buffer.alloc(0);
const marks = new Map([
  [utf8Charset, Buffer.of(0xef, 0xbb, 0xbf)],
  [utf16le, Buffer.of(0xff, 0xfe)],
  [utf16be, Buffer.of(0xfe, 0xff)],
]);

export const utf8: Encoding = { charset: utf8Charset, mark: noMark, irregulars: [] };

/** The encoding of a new file. Other programs know UTF-16 only by its byte-order mark. */
export function newEncoding(charset = utf8Charset): Encoding {
  return { charset, mark: (charset !== utf8Charset && marks.get(charset)) || noMark, irregulars: [] };
}

/** ISO-2022-JP is all ASCII, and switches to kanji with these bytes. */
const kanjiEscape = '\x1b$B';
/** Text in a code page is valid UTF-8 by chance only while it has very few characters beyond ASCII. */
const fewCharacters = /^(?:[\0-\x7f]*[^\0-\x7f]){0,3}[\0-\x7f]*$/;

function detect(bytes: Buffer, declared: Charset | undefined): Omit<Encoding, 'irregulars'> {
  for (const [charset, mark] of marks) {
    if (bytes[0] !== mark[0] || !mark.equals(bytes.subarray(0, mark.length))) continue;
    if (charset !== utf8Charset || isUtf8(bytes)) return { charset, mark };
    // A program that knows nothing of the mark has written to the file.
    return { ...detect(bytes.subarray(mark.length), declared), mark };
  }
  if (declared) {
    const isContradicted = !marks.has(declared) && isUtf8(bytes) && !fewCharacters.test(bytes.toString('utf8'));
    const doubt = isContradicted ? `is declared to be ${declared.name}, but seems to be UTF-8` : undefined;
    return { charset: declared, mark: noMark, doubt };
  }
  if (isUtf8(bytes)) {
    if (isUtf8ByChance(bytes)) return { ...utf8, doubt: 'may be UTF-8 only by chance, and seems to be in gbk' };
    if (!bytes.includes(0x1b) || !bytes.includes(kanjiEscape)) return utf8;
    return { ...utf8, doubt: 'seems to be ISO-2022-JP, which has to be converted to be read' };
  }
  const { charset, isInDoubt } = guessCharset(bytes);
  if (!isInDoubt) return { charset, mark: noMark };
  const doubt =
    charset === windows1252
      ? 'is neither UTF-8 nor Western, and may be in a code page such as windows-1251, shift_jis, gbk, big5 or euc-kr'
      : `is not UTF-8, and ${charset.name} is only a guess`;
  return { charset, mark: noMark, doubt };
}

/**
 * Reads any bytes, such that `encode` gives the same bytes back. The text is always well formed.
 * @param declared the charset that someone has named. Only a byte-order mark overrules it.
 */
export function decode(bytes: Buffer, declared?: Charset): Decoded {
  const detected = detect(bytes, declared);
  if (detected === utf8) return { text: bytes.toString('utf8'), encoding: utf8 };
  const { text, irregulars } = detected.charset.read(bytes.subarray(detected.mark.length));
  return { text, encoding: { ...detected, irregulars } };
}

/** @throws WikiError `unrepresentable` if the charset cannot hold a character of the text */
export function encode(text: string, { charset, mark, irregulars }: Encoding): Buffer {
  const write = (start: number, end: number): Buffer => {
    const bytes = charset.write(text.slice(start, end));
    if (!bytes) throw cannotHold(text, { start, end }, charset);
    return bytes;
  };
  if (mark.length === 0 && irregulars.length === 0) return write(0, text.length);
  const parts = [mark];
  let done = 0;
  for (const { start, end, bytes } of irregulars) {
    if (start > done) parts.push(write(done, start));
    parts.push(Buffer.from(bytes, 'latin1'));
    done = end;
  }
  parts.push(write(done, text.length));
  return Buffer.concat(parts);
}

function cannotHold(text: string, { start, end }: Range, charset: Charset): WikiError {
  const char = [...new Set(text.slice(start, end))].find((candidate) => !charset.write(candidate)) ?? '';
  const name = `U+${(char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  const [detail, offset] = char.isWellFormed()
    ? [
        `The page is stored as ${charset.name}, which cannot hold "${char}" (${name}). Save the file as UTF-8 first.`,
        text.indexOf(char, start),
      ]
    : [`${name} is half of a surrogate pair, which ${charset.name} cannot hold.`, text.search(/\p{Cs}/u)];
  return new WikiError('unrepresentable', detail, new Source(text, 0).position(offset));
}

/**
 * Why a range of a decoded text may be misread, if it may: the first stray byte in it, or its first character that
 * depends on a charset which is in doubt.
 * @param mend a sentence that says where to name the encoding
 */
export function encodingProblem(
  { text, encoding: { charset, irregulars, doubt } }: Decoded,
  mend: string,
  { start, end }: Range = { start: 0, end: text.length },
): SourceProblem | undefined {
  if (doubt) {
    const range = text.slice(start, end);
    const index =
      charset === utf8Charset && text.includes(kanjiEscape) ? range.indexOf(kanjiEscape) : range.search(/\P{ASCII}/u);
    return index < 0 ? undefined : { code: 'invalid', detail: `The text ${doubt}. ${mend}`, offset: start + index };
  }
  const firstFrom = (offset: number): number =>
    bisect(irregulars.length, (index) => (irregulars[index] as IrregularBytes).start < offset);
  const [stray, ...others] = irregulars.slice(firstFrom(start), firstFrom(end)).filter(({ isStray }) => isStray);
  if (!stray) return undefined;
  const hex = Buffer.from(stray.bytes, 'latin1').toString('hex').toUpperCase();
  const detail = [
    `The stray byte 0x${hex} is not ${charset.name}, and reads as "${text.slice(stray.start, stray.end)}".`,
    ...(others.length > 0 ? [`It is the first of ${others.length + 1}.`] : []),
    `Mend it, unless the whole text is in another encoding. ${mend}`,
  ];
  return { code: 'invalid', detail: detail.join(' '), offset: stray.start };
}
