import { type Problem, quote, WikiError } from '../../errors.js';
import { type Data, type DataRecord, setKey, toNumber } from '../../formats/core/data.js';
import type { IndexedValue } from '../records/column-index.js';
import type { TableSchema } from '../records/table-schema.js';
import type { Figure } from '../table-types.js';
import { commaSeparated } from './column-list.js';
import { comparerFor } from './sort.js';

const operations = ['count', 'sum', 'avg', 'min', 'max'] as const;
const operationOf = (word: string): Figure['operation'] | undefined =>
  operations.find((operation) => operation === word.trim().toLowerCase());

export const rowCount: Figure = { name: 'count', label: 'count', operation: 'count', column: undefined };

/** Reads `count,ms:sum`. `sum:ms` and `sum(ms)` say the same. */
export function parseSummary(summary: string, schema: TableSchema): Figure[] {
  const figures = commaSeparated(summary).map((part) => parseFigure(part, schema));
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

type Calculate = (positions: readonly number[]) => Data;

/** A function that gives the figures over any set of records. Blanks count for nothing. */
export async function summariser(
  figures: readonly Figure[],
  schema: TableSchema,
): Promise<(positions: readonly number[]) => DataRecord> {
  const calculations = new Map<string, Calculate>();
  for (const figure of figures) calculations.set(figure.name, await calculationOf(figure, schema));
  return (positions) => {
    const summary: DataRecord = {};
    for (const [name, calculate] of calculations) setKey(summary, name, calculate(positions));
    return summary;
  };
}

async function calculationOf({ operation, column }: Figure, schema: TableSchema): Promise<Calculate> {
  if (column === undefined) return (positions) => positions.length;
  const index = await schema.indexOf(column);
  const filled = (positions: readonly number[]): number[] =>
    positions.filter((position) => index.cellAt(position).text !== '');
  const numbers = (positions: readonly number[]): IndexedValue[] =>
    positions.map((position) => index.cellAt(position)).filter((cell) => Number.isFinite(cell.number));
  if (operation === 'count') return (positions) => filled(positions).length;
  if (operation === 'sum') return (positions) => sum(numbers(positions));
  if (operation === 'avg') return (positions) => average(numbers(positions));
  // One "n/a" in a column of numbers must not make "9" its largest value.
  const isNumeric = schema.records.tally(column)?.isMostlyNumbers;
  const key = { column, type: isNumeric ? 'float' : undefined, descending: operation === 'max' };
  const compare = await comparerFor(key, schema);
  return (positions) => {
    const candidates = filled(positions);
    if (candidates.length === 0) return null;
    const cell = index.cellAt(candidates.reduce((best, position) => (compare(position, best) < 0 ? position : best)));
    return isNumeric && Number.isFinite(cell.number) ? exactNumber(cell) : (cell.value ?? null);
  };
}

const isInteger = ({ text }: IndexedValue): boolean => /^-?\d{1,100}$/.test(text);

const exactNumber = (cell: IndexedValue): Data => (isInteger(cell) ? toNumber(String(BigInt(cell.text))) : cell.number);

/** Rounds to 15 digits, since a double's last digits are noise: 0.1 + 0.2 should give 0.3. */
const rounded = (number: number): Data => (Number.isFinite(number) ? Number(number.toPrecision(15)) : null);

/** Kahan and Babuska's summation, whose error does not grow with the number of rows. */
function total(cells: readonly IndexedValue[]): number {
  let running = 0;
  let lost = 0;
  for (const { number } of cells) {
    const next = running + number;
    lost += Math.abs(running) >= Math.abs(number) ? running - next + number : number - next + running;
    running = next;
  }
  return running + lost;
}

function sum(cells: readonly IndexedValue[]): Data {
  const approximate = total(cells);
  const isLong = Math.abs(approximate) >= 1e15 || cells.some(({ number }) => Math.abs(number) >= 1e15);
  if (!isLong || !cells.every(isInteger)) return rounded(approximate);
  return toNumber(String(cells.reduce((exact, { text }) => exact + BigInt(text), 0n)));
}

const average = (cells: readonly IndexedValue[]): Data => rounded(total(cells) / cells.length);

/**
 * Reports the values that a sum or an average left out because they are not numbers. Without this
 * problem, the figure would look complete.
 */
export async function uncountedValues(
  figures: readonly Figure[],
  positions: readonly number[],
  schema: TableSchema,
): Promise<Problem[]> {
  const added = figures.filter(({ operation }) => operation === 'sum' || operation === 'avg');
  const problems: Problem[] = [];
  for (const column of new Set(added.map(({ column = '' }) => column))) {
    const index = await schema.indexOf(column);
    const nonNumbers = positions.filter(
      (position) => index.cellAt(position).text !== '' && !Number.isFinite(index.cellAt(position).number),
    );
    const [first] = nonNumbers;
    if (first === undefined) continue;
    const which = `${nonNumbers.length} in all, such as ${quote(index.cellAt(first).text)}`;
    const detail = `The summary of ${quote(column)} leaves out values that are not numbers (${which}).`;
    problems.push({ code: 'invalid', detail, resource: schema.records.list[first]?.resource });
  }
  return problems;
}
