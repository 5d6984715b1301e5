import { quote } from '../../errors.js';
import { checkOneLine, refuse } from '../core/text-value.js';

/** Throws unless text can stand inside one line of Markdown, whose other readers end a line at a lone CR too. */
export function checkInline(text: string, what: string): void {
  checkOneLine(text, what);
  if (text.includes('\r')) throw refuse(`${what} holds one line, but ${quote(text)} has a carriage return.`);
}

/** Whether text is sure to be plain at the start of a line. Other text may open a heading, a list or a quote there. */
export const canOpenLine = (text: string): boolean => /^(?:\p{L}|\d+(?![\d.)]))/u.test(text);
