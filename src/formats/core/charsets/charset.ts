import type { IrregularBytes } from './irregular-bytes.js';

/** A way to store characters as bytes. */
export interface Charset {
  /** As messages and media types spell it. */
  readonly name: string;
  /** Reads any bytes. The text and its irregular characters together give the same bytes back. */
  read(bytes: Buffer): { text: string; irregulars: readonly IrregularBytes[] };
  /** Answers `undefined` if the charset cannot hold a character of the text. */
  write(text: string): Buffer | undefined;
}
