import type { Problem } from '../../errors.js';
import { isTotal } from '../../formats/spreadsheet.js';
import { forEachInSlices } from '../../memory/heap-guard.js';
import type { CsvRow, PackedSheet } from './read-csv.js';

/** Lines that are imported as they stand, but may not be the data that they seem. Each kind is told once. */
export async function doubtsAbout({ header, rows, doubt: ofLayout }: PackedSheet): Promise<Problem[]> {
  const doubt = (row: CsvRow | undefined, cause: (row: CsvRow) => string): Problem[] =>
    row ? [{ code: 'invalid', detail: `Line ${row.line} of the CSV ${cause(row)}.`, line: row.line }] : [];
  const last = rows.at(rows.length - 1);
  const isHeader = ({ cells }: CsvRow): boolean => cells.every((cell, at) => cell === header.cells[at]);
  let repeatedHeader: CsvRow | undefined;
  let shortRow: CsvRow | undefined;
  await forEachInSlices(rows, (row) => {
    if (isHeader(row)) repeatedHeader ??= row;
    if (row.isShort) shortRow ??= row;
  });
  return [
    ...(ofLayout ? [ofLayout] : []),
    ...doubt(last && isTotal(last.cells) ? last : undefined, () => 'looks like a total, and was taken as a record'),
    ...doubt(repeatedHeader, () => 'repeats the header, and was taken as a record'),
    ...doubt(shortRow, () => 'has fewer cells than the header, and the rest were left empty'),
  ];
}
