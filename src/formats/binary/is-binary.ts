import { isUtf8 } from 'node:buffer';
import { mediaTypeBySignature } from './signatures.js';

/*
 * One NUL does not make a file binary: UTF-16 is full of them, a serial console drops some into its log, and a power
 * cut leaves a long run. Bytes above 127 prove nothing either, since legacy code pages are made of them. What no text
 * has is many control codes that no terminal uses.
 */

/** Only the start counts, so that nothing which is appended to a long log can turn it into a binary page. */
const sampleLength = 8192;

const binaryName =
  /\.(?:bin|img|iso|rom|dtbo?|s?o|a|ko|exe|dll|class|pyc|der|png|jpe?g|gif|ico|zip|t?gz|xz|7z|mp[34]|wav|woff2?|ttf)$/i;

/** Whether a page is not text in any encoding. Under a name such as `a.png`, only clean UTF-8 is text. */
export function isBinary(bytes: Buffer, pageName: string): boolean {
  if (mediaTypeBySignature(bytes)) return true;
  if (!binaryName.test(pageName) && !strayControl.test(bytes.toString('latin1', 0, sampleLength))) return false;
  // A log that was truncated while it was being written starts with a hole.
  let start = 0;
  while (start < bytes.length && bytes[start] === 0) start += 1;
  const sample = bytes.subarray(start, start + sampleLength);
  const { controls, ascii, length } = countBytes(sample);
  const hasControls = controls > 0 || start > 0;
  if (binaryName.test(pageName)) return hasControls || !isUtf8(bytes);
  if (!hasControls || isUtf16(bytes)) return false;

  const isMostlyNuls = length * 2 < start + sample.length;
  if (isMostlyNuls && !sample.includes(0x0a)) return true;
  if (ascii >= length * 0.8 && sample.includes(0x0a)) return false;
  // Compressed or random bytes are never UTF-8, and one in thirteen of them is a stray control code.
  if (isUtf8(withoutCutCharacter(sample))) return controls >= 3 && controls > length * 0.25;
  return controls > length * (controls >= 3 ? 0.02 : 0.15);
}

/** Bell to shift-in, the end mark of DOS, and escape are what terminals and printers are sent. */
const isStrayControl = (code: number): boolean => code < 7 || (code > 15 && code < 32 && code !== 26 && code !== 27);

/** The same codes, for the search that settles nearly every page. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: Control codes are what it looks for.
const strayControl = /[\0-\x06\x10-\x19\x1c-\x1f]/;

/** A run of NULs counts as one byte. */
function countBytes(sample: Buffer): { controls: number; ascii: number; length: number } {
  let controls = 0;
  let ascii = 0;
  let length = 0;
  for (let index = 0; index < sample.length; index += 1) {
    const byte = sample[index] as number;
    if (byte === 0 && index > 0 && sample[index - 1] === 0) continue;
    length += 1;
    if (isStrayControl(byte)) controls += 1;
    else if (byte < 128) ascii += 1;
  }
  return { controls, ascii, length };
}

/** A full sample may end in the middle of a character. */
function withoutCutCharacter(sample: Buffer): Buffer {
  if (sample.length < sampleLength) return sample;
  const lastStart = sample.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
  return sample.subarray(0, Math.max(lastStart, sample.length - 4));
}

function isUtf16(bytes: Buffer): boolean {
  const littleEndian = bytes.subarray(0, Math.min(sampleLength, bytes.length - (bytes.length % 2)));
  return [littleEndian, Buffer.from(littleEndian).swap16()].some((units) => {
    const text = units.toString('utf16le');
    let controls = 0;
    let ascii = 0;
    for (let index = 0; index < text.length; index += 1) {
      const code = text.charCodeAt(index);
      if (isStrayControl(code)) controls += 1;
      else if (code < 128) ascii += 1;
    }
    // One in thirty random units is half of a surrogate pair. A text may have one where it was cut.
    const halves = text.match(/\p{Cs}/gu)?.length ?? 0;
    if (halves > 1 + text.length * 0.01) return false;
    if (text.startsWith('\uFEFF')) return controls <= text.length * 0.25;
    // Without a byte-order mark, the spaces, digits and line ends that text in any script has must show.
    return controls <= text.length * 0.01 && ascii > text.length * 0.05;
  });
}
