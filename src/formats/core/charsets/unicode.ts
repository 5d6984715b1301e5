import { isUtf8 } from 'node:buffer';
import type { Charset } from './charset.js';
import type { IrregularBytes } from './irregular-bytes.js';
import { asWindows1252 } from './windows-1252.js';

/** One character of several bytes, in bytes that were read as Latin-1. This is the grammar of RFC 3629. */
export const utf8Sequence = [
  String.raw`[\xc2-\xdf][\x80-\xbf]`,
  String.raw`(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]`,
  String.raw`(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}`,
].join('|');

const sequenceOrStray = new RegExp(String.raw`${utf8Sequence}|[\x80-\xff]`, 'g');

/**
 * A stray byte reads as it does in Windows-1252. That is what most such bytes mean, and the page then
 * reads the same if an edit removes its last character of several bytes.
 */
function readWithStrays(bytes: Buffer): ReturnType<Charset['read']> {
  const irregulars: IrregularBytes[] = [];
  let text = '';
  let done = 0;
  for (const { 0: found, index } of bytes.toString('latin1').matchAll(sequenceOrStray)) {
    if (found.length > 1) continue;
    text += bytes.toString('utf8', done, index) + asWindows1252(found);
    irregulars.push({ start: text.length - 1, end: text.length, bytes: found, isStray: true });
    done = index + 1;
  }
  return { text: text + bytes.toString('utf8', done), irregulars };
}

export const utf8Charset: Charset = {
  name: 'UTF-8',
  read: (bytes) => (isUtf8(bytes) ? { text: bytes.toString('utf8'), irregulars: [] } : readWithStrays(bytes)),
  write: (text) => (text.isWellFormed() ? Buffer.from(text, 'utf8') : undefined),
};

/** @param reorder turns little-endian bytes into this charset's order, and back */
function utf16(name: string, reorder: (bytes: Buffer) => Buffer): Charset {
  return {
    name,
    read(bytes) {
      const evenLength = bytes.length - (bytes.length % 2);
      const units = reorder(bytes.subarray(0, evenLength)).toString('utf16le');
      const strayAt = (start: number): IrregularBytes => ({
        start,
        end: start + 1,
        bytes: bytes.toString('latin1', 2 * start, 2 * start + 2),
        isStray: true,
      });
      const irregulars = units.isWellFormed() ? [] : [...units.matchAll(/\p{Cs}/gu)].map(({ index }) => strayAt(index));
      if (evenLength === bytes.length) return { text: units.toWellFormed(), irregulars };
      return { text: `${units.toWellFormed()}\uFFFD`, irregulars: [...irregulars, strayAt(units.length)] };
    },
    write: (text) => (text.isWellFormed() ? reorder(Buffer.from(text, 'utf16le')) : undefined),
  };
}

export const utf16le = utf16('UTF-16LE', (bytes) => bytes);
export const utf16be = utf16('UTF-16BE', (bytes) => Buffer.from(bytes).swap16());
