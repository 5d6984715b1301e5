/** How a kind of binary file starts. */
interface Signature {
  /** It is tested on the first bytes, read as Latin-1. No sentence in a text page may fit it. */
  readonly pattern: RegExp;
  /** Where the pattern starts, if not at the first byte. */
  readonly offset?: number;
  readonly mediaType: string;
}

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: The signatures are made of control codes.
const signatures: readonly Signature[] = [
  { pattern: /^\x89PNG\r\n\x1a\n/, mediaType: 'image/png' },
  { pattern: /^\xff\xd8\xff/, mediaType: 'image/jpeg' },
  { pattern: /^GIF8[79]a.{0,6}[\0-\x08]/s, mediaType: 'image/gif' },
  { pattern: /^RIFF.{4}WEBPVP8/s, mediaType: 'image/webp' },
  { pattern: /^\0\0\0.ftypavi[fs]/s, mediaType: 'image/avif' },
  { pattern: /^BM.{4}\0{4}.{2}\0\0/s, mediaType: 'image/bmp' },
  // A PDF may be all ASCII, but it holds byte offsets, which any edit of its text would spoil.
  { pattern: /^%PDF-\d\.\d *[\r\n]/, mediaType: 'application/pdf' },
  { pattern: /^PK(?:\x03\x04|\x05\x06)/, mediaType: 'application/zip' },
  { pattern: /^\x1f\x8b\x08/, mediaType: 'application/gzip' },
  { pattern: /^BZh[1-9]1AY&SY/, mediaType: 'application/x-bzip2' },
  { pattern: /^\xfd7zXZ\0/, mediaType: 'application/x-xz' },
  { pattern: /^\x28\xb5\x2f\xfd/, mediaType: 'application/zstd' },
  { pattern: /^ustar(?:\0| {2}\0)/, offset: 257, mediaType: 'application/x-tar' },
  { pattern: /^SQLite format 3\0/, mediaType: 'application/vnd.sqlite3' },
  // Programs, libraries, device trees and compiled translations, all of which can be rich in text.
  { pattern: /^(?:\x7fELF|\0asm|!<arch>\n|\xd0\x0d\xfe\xed|\xde\x12\x04\x95)/, mediaType: 'application/octet-stream' },
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: The signatures end here.

/** The mark of a tar archive is the one that ends last. */
const headLength = 265;

/** The media type that the first bytes of a binary file declare. */
export function mediaTypeBySignature(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, headLength);
  return signatures.find(({ pattern, offset }) => pattern.test(offset ? head.slice(offset) : head))?.mediaType;
}
