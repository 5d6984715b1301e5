import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import type { Charset } from './charset.js';
import type { IrregularBytes } from './irregular-bytes.js';
import { utf8Charset, utf16be, utf16le } from './unicode.js';
import { windows1252 } from './windows-1252.js';

/** By their names in lower case, without punctuation. The code pages join as they are asked for. */
const charsets = new Map<string, Charset>([
  ['utf8', utf8Charset],
  ['utf16', utf16le],
  ['utf16le', utf16le],
  ['utf16be', utf16be],
  ['windows1252', windows1252],
  ['cp1252', windows1252],
]);

/** A code page must store these as ASCII does. That leaves out UTF-7, UTF-32, hex and base64. */
const asciiSample = 'Az09 +=|\r\n';
/** No code page takes more bytes for a character. */
const longestCharacter = 4;

/** The charset of a name such as `shift_jis` or `CP1251`. Only a code page that is not built in loads iconv-lite. */
export function charsetNamed(name: string): Charset | undefined {
  if (!/^[\w-]+$/.test(name)) return undefined;
  const key = name.toLowerCase().replace(/[_-]/g, '');
  const known = charsets.get(key);
  if (known) return known;
  const iconv: typeof Iconv = createRequire(import.meta.url)('iconv-lite');
  if (!iconv.encodingExists(key) || iconv.encode(asciiSample, key).toString('latin1') !== asciiSample) return undefined;
  const charset = codePage(
    name.toLowerCase(),
    (bytes) => iconv.decode(bytes, key, { stripBOM: false }),
    (text) => iconv.encode(text, key),
  );
  charsets.set(key, charset);
  return charset;
}

function codePage(name: string, toText: (bytes: Buffer) => string, toBytes: (text: string) => Buffer): Charset {
  /** The character that some bytes start with. A byte that starts none is a stray, and spoils only itself. */
  const firstCharacter = (bytes: Buffer): { text: string; length: number; isRegular: boolean } => {
    for (let length = 1; length <= bytes.length; length += 1) {
      const own = bytes.subarray(0, length);
      const text = toText(own);
      if (!text.includes('\uFFFD')) return { text, length, isRegular: toBytes(text).equals(own) };
    }
    return { text: '\uFFFD', length: 1, isRegular: false };
  };

  const readByCharacter = (bytes: Buffer): ReturnType<Charset['read']> => {
    const latin1 = bytes.toString('latin1');
    const known = new Map<string, ReturnType<typeof firstCharacter>>();
    const irregulars: IrregularBytes[] = [];
    const nonAscii = /[\x80-\xff]/g;
    let text = '';
    let done = 0;
    while (nonAscii.test(latin1)) {
      const start = nonAscii.lastIndex - 1;
      const pair = latin1.slice(start, start + 2);
      const ahead = latin1.slice(start, start + longestCharacter);
      const character = known.get(pair) ?? known.get(ahead) ?? firstCharacter(Buffer.from(ahead, 'latin1'));
      const isStray = character.text === '\uFFFD';
      known.set(isStray || character.length > 2 ? ahead : pair, character);
      text += latin1.slice(done, start) + character.text;
      done = start + character.length;
      nonAscii.lastIndex = done;
      if (character.isRegular) continue;
      const end = text.length;
      irregulars.push({ start: end - character.text.length, end, bytes: latin1.slice(start, done), isStray });
    }
    return { text: text + latin1.slice(done), irregulars };
  };

  return {
    name,
    read(bytes) {
      const text = toText(bytes);
      const isRegular = !text.includes('\uFFFD') && toBytes(text).equals(bytes);
      return isRegular ? { text, irregulars: [] } : readByCharacter(bytes);
    },
    write(text) {
      // For a character that the code page lacks, iconv-lite writes a question mark or a lookalike.
      const bytes = toBytes(text);
      return !text.includes('\uFFFD') && text.isWellFormed() && toText(bytes) === text ? bytes : undefined;
    },
  };
}
