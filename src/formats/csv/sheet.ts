import type { Source } from '../core/source.js';
import type { Header } from '../grid/header.js';
import { guard } from './formula-guard.js';

/** What the rows of one table have in common. */
export interface CsvSheet {
  readonly source: Source;
  /** Where the table's text ends. */
  readonly end: number;
  readonly delimiter: string;
  readonly header: Header;
  /** Where the rows end from which the layout is found. */
  readonly sampleEnd: number;
  /**
   * Set unless the header is the first line and only this delimiter splits it. Values then have a say in the layout.
   */
  readonly isLayoutFragile: boolean;
}

/**
 * Whether a value needs quotes, apart from the delimiter. Text that starts like a git conflict marker gets them too.
 */
const special = /["\r\n]|^\s|\s$|^[<>|]{7}/;

/** A spreadsheet that splits at another delimiter would find a formula here. */
const formulaAfterDelimiter = /[,;\t] *[=+@]/;

/**
 * A value as it is written in a cell, with the guard and the quotes that it needs.
 * @param quotesAnyDelimiter whether an unquoted delimiter of another kind could change how the file is read
 */
export function cellToken(value: string, delimiter: string, isQuoted: boolean, quotesAnyDelimiter: boolean): string {
  const text = guard(value);
  const hasDelimiter = text.includes(delimiter) || (quotesAnyDelimiter && /[,;\t|]/.test(text));
  const needsQuotes = isQuoted || hasDelimiter || special.test(text) || formulaAfterDelimiter.test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A row's text from its cells. A row without values gets the quotes that tell it from a gap. */
export function joinCells(tokens: readonly string[], delimiter: string): string {
  const hasValue = tokens.some((token) => token.trim() !== '' && token.trim() !== '""');
  return hasValue ? tokens.join(delimiter) : `""${delimiter.repeat(tokens.length - 1)}`;
}
