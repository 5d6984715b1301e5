import { quote, WikiError } from '../../errors.js';
import { type Data, type DataRecord, setKey } from '../../formats/core/data.js';
import { TimeSlice } from '../../time-slice.js';
import type { ColumnValues } from '../records/column-values.js';
import type { TableSchema } from '../records/table-schema.js';
import type { Figure } from '../table-types.js';
import { DecimalSum, exactNumber } from '../values/decimals.js';
import { partsAroundColumns } from './column-list.js';
import { reportDoubts } from './reading-doubts.js';
import { comparerFor } from './sort.js';

const operations = ['count', 'sum', 'avg', 'min', 'max'] as const;
const operationOf = (word: string): Figure['operation'] | undefined =>
  operations.find((operation) => operation === word.trim().toLowerCase());

export const rowCount: Figure = { name: 'count', label: 'count', operation: 'count', column: undefined };

/** Reads `count,ms:sum`. `sum:ms` and `sum(ms)` say the same. */
export function parseSummary(summary: string, schema: TableSchema): Figure[] {
  const figures = partsAroundColumns(summary, schema).map((part) => parseFigure(part, schema));
  return [...new Map(figures.map((figure) => [figure.name, figure])).values()];
}

function parseFigure(part: string, schema: TableSchema): Figure {
  if (/^count(?:\(\*?\)|:\*)?$/i.test(part)) return rowCount;
  const [, column = '', after = ''] = /^(.+):([^:]+)$/.exec(part) ?? [];
  const [, before = '', named, inParentheses] = /^(\w+)(?::(.+)|\((.+)\))$/.exec(part) ?? [];
  const last = operationOf(after);
  const first = operationOf(before);
  if (last && (!first || schema.find(column) !== undefined)) return figureOf(last, column, schema);
  if (first) return figureOf(first, named ?? inParentheses ?? '', schema);
  const forms = `Write count, or column:operation with one of ${operations.join(', ')}.`;
  throw new WikiError('bad_request', `${quote(part)} is no summary. ${forms}`);
}

function figureOf(operation: Figure['operation'], written: string, schema: TableSchema): Figure {
  const { name, label } = schema.describe(schema.resolve(written.trim()));
  return { name: `${operation}_${name}`, label: `${operation} of ${label}`, operation, column: name };
}

type Calculate = (positions: readonly number[]) => Data | Promise<Data>;

/** A function that gives the figures over any set of records. Blanks count for nothing. */
export async function summariser(
  figures: readonly Figure[],
  schema: TableSchema,
): Promise<(positions: readonly number[]) => Promise<DataRecord>> {
  const calculations = new Map<string, Calculate>();
  for (const figure of figures) calculations.set(figure.name, await calculationOf(figure, schema));
  return async (positions) => {
    const summary: DataRecord = {};
    for (const [name, calculate] of calculations) setKey(summary, name, await calculate(positions));
    return summary;
  };
}

/** A sum or an average takes the numbers of any column. Other figures take a column as what it is. */
const valuesFor = (operation: Figure['operation'], column: string, schema: TableSchema): Promise<ColumnValues> =>
  schema.valuesOf(column, operation === 'sum' || operation === 'avg' ? 'number' : undefined);

async function calculationOf({ operation, column }: Figure, schema: TableSchema): Promise<Calculate> {
  if (column === undefined) return (positions) => positions.length;
  const values = await valuesFor(operation, column, schema);
  if (operation === 'count') return (positions) => positions.filter((position) => !values.isBlankAt(position)).length;
  if (operation === 'sum') return async (positions) => (await sumOf(values, positions)).total;
  if (operation === 'avg') return async (positions) => (await sumOf(values, positions)).average;
  const compare = await comparerFor({ column, type: undefined, descending: operation === 'max' }, schema);
  return (positions) => {
    const candidates = positions.filter((position) => !values.isBlankAt(position) && !values.isPassedOverAt(position));
    if (candidates.length === 0) return null;
    const value = values.valueAt(
      candidates.reduce((best, position) => (compare(position, best) < 0 ? position : best)),
    );
    const digits = values.reading.kind === 'number' ? values.reading.digitsOf(value) : undefined;
    return digits === undefined ? (value ?? null) : exactNumber(digits);
  };
}

async function sumOf(values: ColumnValues, positions: readonly number[]): Promise<DecimalSum> {
  const sum = new DecimalSum();
  const timeSlice = new TimeSlice();
  for (const position of positions) {
    const digits = values.digitsAt(position);
    if (digits === undefined) continue;
    sum.add(digits);
    if (sum.count % 1024 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return sum;
}

/** Reports the values that the figures over these records leave out, or may have misread. */
export async function reportSummaryDoubts(
  figures: readonly Figure[],
  positions: readonly number[],
  schema: TableSchema,
): Promise<void> {
  for (const { operation, column } of figures) {
    if (column === undefined || operation === 'count') continue;
    reportDoubts(await valuesFor(operation, column, schema), positions, schema);
  }
}
