import type { Problem } from '../../errors.js';
import { isTotal } from '../../formats/spreadsheet.js';
import type { CsvRow, Sheet } from './read-csv.js';

/** Lines that are imported as they stand, but may not be the data that they seem. Each kind is told once. */
export function doubtsAbout({ header, rows, doubt: ofLayout }: Sheet): Problem[] {
  const doubt = (row: CsvRow | undefined, cause: (row: CsvRow) => string): Problem[] =>
    row ? [{ code: 'invalid', detail: `Line ${row.line} of the CSV ${cause(row)}.`, line: row.line }] : [];
  const last = rows.at(-1);
  const isHeader = ({ cells }: CsvRow): boolean => cells.every((cell, at) => cell === header.cells[at]);
  return [
    ...(ofLayout ? [ofLayout] : []),
    ...doubt(last && isTotal(last.cells) ? last : undefined, () => 'looks like a total, and was taken as a record'),
    ...doubt(rows.find(isHeader), () => 'repeats the header, and was taken as a record'),
    ...doubt(
      rows.find((row) => row.isShort),
      () => 'has fewer cells than the header, and the rest were left empty',
    ),
  ];
}
