import { isUtf8 } from 'node:buffer';
import { WikiError } from '../../errors.js';
import { Source } from './source.js';

export interface Encoding {
  readonly charset: 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'Windows-1252';
  /** The byte-order mark, or no bytes. */
  readonly mark: Buffer;
}

const noMark = Buffer.alloc(0);
const utf8Mark = Buffer.of(0xef, 0xbb, 0xbf);
const littleEndianMark = Buffer.of(0xff, 0xfe);
const bigEndianMark = Buffer.of(0xfe, 0xff);

export const utf8: Encoding = { charset: 'UTF-8', mark: noMark };

/**
 * Bytes 0x80 to 0x9F of Windows-1252; the rest is Latin-1. The five unassigned bytes stand for themselves, so that
 * any file survives. Node 20's TextDecoder reads this range as Latin-1, and iconv-lite loses those five.
 */
const windowsHigh = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

function detect(bytes: Buffer): Encoding {
  const mark = [utf8Mark, littleEndianMark, bigEndianMark].find((known) =>
    known.equals(bytes.subarray(0, known.length)),
  );
  if (mark === littleEndianMark && bytes.length % 2 === 0) return { charset: 'UTF-16LE', mark };
  if (mark === bigEndianMark && bytes.length % 2 === 0) return { charset: 'UTF-16BE', mark };
  if (mark === utf8Mark) return { charset: isUtf8(bytes) ? 'UTF-8' : 'Windows-1252', mark };
  return isUtf8(bytes) ? utf8 : { charset: 'Windows-1252', mark: noMark };
}

/** Reads any bytes, such that `encode` gives the same bytes back. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const encoding = detect(bytes);
  const body = bytes.subarray(encoding.mark.length);
  switch (encoding.charset) {
    case 'UTF-8':
      return { text: body.toString('utf8'), encoding };
    case 'UTF-16LE':
      return { text: body.toString('utf16le'), encoding };
    case 'UTF-16BE':
      return { text: Buffer.from(body).swap16().toString('utf16le'), encoding };
    case 'Windows-1252':
      return { text: fromWindows1252(body), encoding };
  }
}

export const fromWindows1252 = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => windowsHigh.charAt(char.charCodeAt(0) - 0x80));

/** @throws WikiError `unrepresentable` unless `decode` would read the same text from the result */
export function encode(text: string, encoding: Encoding): Buffer {
  const body = encodeBody(text, encoding.charset);
  const bytes = encoding.mark.length ? Buffer.concat([encoding.mark, body]) : body;
  // Without a mark the encoding is inferred, and these two can make other bytes look like UTF-8 or like a mark.
  const mayBeMisread = encoding.charset === 'Windows-1252' || text.startsWith('\uFEFF');
  if (mayBeMisread && decode(bytes).text !== text) {
    throw new WikiError(
      'unrepresentable',
      `Stored as ${encoding.charset}, this text would be taken for another encoding and read back differently.`,
    );
  }
  return bytes;
}

function encodeBody(text: string, charset: Encoding['charset']): Buffer {
  switch (charset) {
    case 'UTF-8':
      if (!text.isWellFormed()) throw cannotHold(text, text.search(/\p{Cs}/u), charset);
      return Buffer.from(text, 'utf8');
    case 'UTF-16LE':
      return Buffer.from(text, 'utf16le');
    case 'UTF-16BE':
      return Buffer.from(text, 'utf16le').swap16();
    case 'Windows-1252':
      return Buffer.from(text.replace(/[^\0-\x7f\xa0-\xff]/gu, toWindowsHigh), 'latin1');
  }
}

function toWindowsHigh(char: string, offset: number, text: string): string {
  const index = windowsHigh.indexOf(char);
  if (index < 0) throw cannotHold(text, offset, 'Windows-1252');
  return String.fromCharCode(0x80 + index);
}

function cannotHold(text: string, offset: number, charset: Encoding['charset']): WikiError {
  const char = String.fromCodePoint(text.codePointAt(offset) ?? 0);
  const name = `U+${(char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  return new WikiError(
    'unrepresentable',
    char.isWellFormed()
      ? `The page is stored as ${charset}, which cannot hold "${char}" (${name}). Save the file as UTF-8 first.`
      : `${name} is half of a surrogate pair, which ${charset} cannot hold.`,
    new Source(text, 0).position(offset),
  );
}
