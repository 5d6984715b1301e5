/* A sheet as CSV again, in a spelling that leaves no doubt about its header, its delimiter or its spaces. */

import { guard } from '../../formats/spreadsheet.js';
import { parseDate } from '../values/dates.js';
import { type DecimalMark, parseNumber } from '../values/numbers.js';
import type { Sheet } from './read-csv.js';

const quoted = (value: string): string => `"${guard(value).replaceAll('"', '""')}"`;

const needsNoQuotes = /^(?:(?:[\p{L}\p{N}]|-[\d.]+$)[^",;|\t\r\n]*(?<!\s))?$/u;

/** The text of a new CSV page. */
export function sheetAsPage({ header, rows }: Sheet): string {
  const cellOf = (value: string): string =>
    header.cells.length > 1 && needsNoQuotes.test(value) && guard(value) === value ? value : quoted(value);
  const lines = rows.map(({ cells }) => `${cells.map(cellOf).join(',')}\n`);
  return `${header.cells.map(quoted).join(',')}\n${lines.join('')}`;
}

/**
 * The text for the action `import`. Each row stays on its line, so that a refusal names the line of the user's file.
 */
export function sheetAsUpload({ header, rows, delimiter }: Sheet): string {
  const mark = /[,;\t|]/.test(delimiter) ? delimiter : ',';
  let text = '';
  let next = 1;
  for (const { line, cells } of [header, ...rows]) {
    const gap = Math.max(0, line - next);
    const written = cells.map(quoted).join(mark);
    text += `${'\n'.repeat(gap)}${written}\n`;
    next += gap + written.split(/[\r\n]/).length;
  }
  return text;
}

/**
 * Rewrites a column so that a table reads it as it is meant: numbers with the table's decimal mark, and dates with the
 * year first. A value that does not read that way stays as it is.
 */
export function respellColumn(
  sheet: Sheet,
  at: number,
  meant: DecimalMark | 'day' | 'month',
  tableMark: DecimalMark,
): Sheet {
  const respell = (text: string): string => {
    if (meant === 'day' || meant === 'month') {
      const year = new Date(parseDate(text)?.[meant]?.start ?? Number.NaN).getUTCFullYear();
      if (Number.isNaN(year)) return text;
      return text.replace(
        /^\s*(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)/,
        (_, first: string, next: string, written: string) => {
          const [day, month] = meant === 'day' ? [first, next] : [next, first];
          return `${written.length === 4 ? written : year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
        },
      );
    }
    if (parseNumber(text)?.digits[meant] === undefined) return text;
    return text.replace(/[.,](?=\d)/g, (mark) => (mark === meant ? tableMark : ''));
  };
  return {
    ...sheet,
    rows: sheet.rows.map((row) => ({ ...row, cells: row.cells.with(at, respell(row.cells[at] ?? '')) })),
  };
}
