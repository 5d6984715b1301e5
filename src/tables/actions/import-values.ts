/* A file spells numbers and dates in its own way, which need not be that of the table that it goes into. */

import { type Problem, quote } from '../../errors.js';
import { forEachInSlices } from '../../memory/heap-guard.js';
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
  /** Set if the row's value will not read as it may be meant. */
  problemIn(row: CsvRow): Problem | undefined;
}

/** @param names the table's column for each cell of a row */
export async function importedColumns(
  sheet: PackedSheet,
  names: readonly string[],
  schema: TableSchema,
): Promise<ImportedColumn[]> {
  const tallies = names.map(() => new Tally());
  await forEachInSlices(sheet.rows, ({ cells }) => {
    for (const [cellIndex, tally] of tallies.entries()) tally.count(cells[cellIndex], 1);
  });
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

  const doubtAbout = (cell: string): string | undefined => {
    const digits = converts ? storedDigits(cell, inFile) : undefined;
    if (converts && digits === undefined) return 'and it is stored as text';
    const measure = inTable.measure(digits ?? cell);
    if (Number.isNaN(measure)) return 'and it does not read as one';
    if (!converts && measure !== inFile.measure(cell)) return 'where it does not mean what it does in the file';
    // Commas part the cells where the decimal mark is the point, so there `1.234` is what it seems.
    const isPlain = sheet.delimiter === ',' && measure === Number(cell);
    return lacksDecimal && !isPlain && isAmbiguousText(cell) ? `and it is taken for ${measure}` : undefined;
  };

  return {
    name,
    textOf({ cells }) {
      const cell = cells[cellIndex] ?? '';
      return (converts ? storedDigits(cell, inFile) : undefined) ?? cell;
    },
    problemIn({ cells, line }) {
      const cell = cells[cellIndex] ?? '';
      const { kind } = inTable;
      const doubt = cell !== '' && (kind === 'number' || kind === 'date') && doubtAbout(cell);
      if (!doubt) return undefined;
      const among = `has ${quote(cell)} among the ${kind}s of ${quote(name)}`;
      const advice = `${kind === 'date' ? 'date_format' : 'decimal'} under field=${name} says how they are written`;
      return { code: 'invalid', detail: `Line ${line} of the CSV ${among}, ${doubt}; ${advice}.`, line };
    },
  };
}

/**
 * How the file means its values, and how the table will read what is stored. Each settles what the other leaves open.
 */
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
