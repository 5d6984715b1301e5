/* A file spells numbers and dates in its own way, which need not be that of the table that it goes into. */

import { type Problem, quote } from '../../errors.js';
import { TimeSlice } from '../../time-slice.js';
import type { CsvRow, PackedSheet } from '../csv/read-csv.js';
import type { TableSchema } from '../records/table-schema.js';
import { Tally, type Verdict } from '../records/tally.js';
import { isAmbiguousText } from '../values/numbers.js';
import { plainReading, Reading } from '../values/reading.js';
import { storedDigits, storesNumbers } from './action-values.js';

export interface ImportedColumn {
  readonly name: string;
  /** The text to store for a row. A number for a column of JSON's or YAML's numbers is in JSON's spelling. */
  textOf(row: CsvRow): string;
  /** The first value that will not read as it may be meant, among those that `textOf` was asked for. */
  readonly problem?: Problem;
}

/** @param names the table's column for each cell of a row */
export async function importedColumns(
  sheet: PackedSheet,
  names: readonly string[],
  schema: TableSchema,
): Promise<ImportedColumn[]> {
  const timeSlice = new TimeSlice();
  const tallies = names.map(() => new Tally());
  for (const { cells } of sheet.rows) {
    for (const [cellIndex, tally] of tallies.entries()) tally.count(cells[cellIndex], 1);
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  return names.map((name, cellIndex) => importedColumn(sheet, cellIndex, name, tallies[cellIndex] as Tally, schema));
}

function importedColumn(
  sheet: PackedSheet,
  cellIndex: number,
  name: string,
  tally: Tally,
  schema: TableSchema,
): ImportedColumn {
  const { inFile, inTable } = readingsOf(tally.verdict, name, schema);
  const converts = storesNumbers(name, schema);
  const lacksDecimal = inFile.kind === 'number' && tally.verdict.lacksDecimal && !schema.rulesOf(name)?.decimal;

  const doubtAbout = (cell: string, digits: string | undefined): string | undefined => {
    if (cell === '' || (inTable.kind !== 'number' && inTable.kind !== 'date')) return undefined;
    const among = `has ${quote(cell)} among the ${inTable.kind}s of ${quote(name)}`;
    const advice = `${inTable.kind === 'date' ? 'date_format' : 'decimal'} under field=${name} says how they are written`;
    if (converts && digits === undefined) return `${among}, and it is stored as text; ${advice}`;
    const measure = inTable.measure(digits ?? cell);
    if (Number.isNaN(measure)) return `${among}, and it does not read as one; ${advice}`;
    if (!converts && measure !== inFile.measure(cell))
      return `${among}, where it does not mean what it does in the file; ${advice}`;
    // Commas part the cells where the decimal mark is the point, so there `1.234` is what it seems.
    const isPlain = sheet.delimiter === ',' && measure === Number(cell);
    return lacksDecimal && !isPlain && isAmbiguousText(cell)
      ? `${among}, and it is taken for ${measure}; ${advice}`
      : undefined;
  };

  let problem: Problem | undefined;
  return {
    name,
    textOf({ cells, line }) {
      const cell = cells[cellIndex] ?? '';
      const digits = converts ? storedDigits(cell, inFile) : undefined;
      const doubt = problem ? undefined : doubtAbout(cell, digits);
      if (doubt) problem = { code: 'invalid', detail: `Line ${line} of the CSV ${doubt}.`, line };
      return digits ?? cell;
    },
    get problem() {
      return problem;
    },
  };
}

/** How the file means its values, and how the table will read what is stored. Each settles what the other leaves open. */
function readingsOf(file: Verdict, name: string, schema: TableSchema): { inFile: Reading; inTable: Reading } {
  const table = schema.readingOf(name).notation;
  const hasValues = schema.records.tally(name)?.hasValues === true;
  const kind = hasValues || table.isDeclared ? table.kind : file.kind;
  const common = { kind, unit: hasValues ? table.unit : file.unit, dateFormat: table.dateFormat };
  const inFile = new Reading({
    ...common,
    decimal: file.decimal ?? table.decimal,
    dateOrder: file.dateOrder ?? table.dateOrder,
  });
  if (storesNumbers(name, schema)) return { inFile, inTable: plainReading };
  const inTable = new Reading({
    ...common,
    decimal: table.decimal ?? file.decimal,
    dateOrder: table.dateOrder ?? file.dateOrder,
  });
  return { inFile, inTable };
}
