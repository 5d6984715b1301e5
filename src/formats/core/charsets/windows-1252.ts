import type { Charset } from './charset.js';

/**
 * Bytes 0x80 to 0x9F of Windows-1252; the rest is Latin-1. The five unassigned bytes stand for themselves, so that
 * any file survives. Node 20's TextDecoder reads this range as Latin-1, and iconv-lite loses those five.
 */
const windowsHigh = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** @param latin1 one character for each byte */
export const asWindows1252 = (latin1: string): string =>
  latin1.replace(/[\x80-\x9f]/g, (char) => windowsHigh.charAt(char.charCodeAt(0) - 0x80));

export const windows1252: Charset = {
  name: 'Windows-1252',
  read: (bytes) => ({ text: asWindows1252(bytes.toString('latin1')), irregulars: [] }),
  write(text) {
    let isHeld = true;
    const latin1 = text.replace(/[^\0-\x7f\xa0-\xff]/g, (char) => {
      const index = windowsHigh.indexOf(char);
      isHeld &&= index >= 0;
      return String.fromCharCode(0x80 + index);
    });
    return isHeld ? Buffer.from(latin1, 'latin1') : undefined;
  },
};
