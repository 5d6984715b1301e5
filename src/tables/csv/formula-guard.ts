import { numberOf } from '../values/cell-values.js';

/** What a spreadsheet would run, behind any number of the apostrophes that stop it. */
const formula = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

/** An apostrophe in front keeps a cell from being run. A negative number is left as the number that it is. */
export function guard(text: string): string {
  const isNegativeNumber = text.startsWith('-') && !Number.isNaN(numberOf(text));
  return formula.test(text) && !isNegativeNumber ? `'${text}` : text;
}

/** Undoes `guard`. */
export const unguard = (text: string): string => (text.startsWith("'") && formula.test(text) ? text.slice(1) : text);
