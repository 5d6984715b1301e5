import { textWidth } from '../../formats/core/text-width.js';

export const fontSize = 12;
/** The server has no fonts to measure, so this is a generous width for a letter. */
const letterWidth = 7;

export const widthOf = (text: string): number => textWidth(text) * letterWidth;

/** XML has no spelling for most control characters, and a single one would keep the whole picture from showing. */
const printable = (text: string): string => text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, ' ');

/** Users' text, fit for XML and cut to this many characters. */
export function shortened(text: string, length: number): string {
  const characters = Array.from(printable(text.slice(0, 2 * length + 2)));
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

/** A coordinate, without the digits that no screen shows. */
export const rounded = (coordinate: number): number => Math.round(coordinate * 100) / 100;
