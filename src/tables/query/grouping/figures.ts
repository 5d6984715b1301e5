/* Calculates the figures of a summary. Blanks count for nothing in any of them. */

import { counted } from '../../../counted.js';
import { quote } from '../../../errors.js';
import { type Data, type DataRecord, setKey } from '../../../formats/core/data.js';
import { TimeSlice } from '../../../time-slice.js';
import type { ColumnValues } from '../../records/column-values.js';
import type { TableSchema } from '../../records/table-schema.js';
import type { Figure, SortKey } from '../../table-types.js';
import { DecimalSum, exactNumber } from '../../values/decimals.js';
import { percentile, StandardDeviation } from '../../values/statistics.js';
import { reportDoubts, reportNotation } from '../reading-doubts.js';
import { comparerFor, placeTest, reportSortDoubts, sortedPositions } from '../sort.js';

type Operation = Figure['operation'];
type Positions = readonly number[];
type Calculate = (positions: Positions) => Data | Promise<Data>;

/** These take the numbers of any column. The other operations take a column as what it is. */
const numericOperations = new Set<Operation>(['sum', 'avg', 'median', 'p95', 'stddev']);

export const followsSeriesOrder = ({ operation }: Figure): boolean => operation === 'first' || operation === 'last';

/**
 * Makes a function that gives the figures over any set of records.
 * @param seriesOrder what `first` and `last` follow; without keys they follow the source
 */
export async function summariser(
  figures: readonly Figure[],
  seriesOrder: readonly SortKey[],
  schema: TableSchema,
): Promise<(positions: Positions) => Promise<DataRecord>> {
  const calculations = new Map<string, Calculate>();
  for (const figure of figures) calculations.set(figure.name, await calculationOf(figure, seriesOrder, schema));
  return async (positions) => {
    const summary: DataRecord = {};
    for (const [name, calculate] of calculations) setKey(summary, name, await calculate(positions));
    return summary;
  };
}

const valuesFor = (operation: Operation, column: string, schema: TableSchema): Promise<ColumnValues> =>
  schema.valuesOf(column, numericOperations.has(operation) ? 'number' : undefined);

async function calculationOf(
  { operation, column }: Figure,
  seriesOrder: readonly SortKey[],
  schema: TableSchema,
): Promise<Calculate> {
  if (column === undefined) return (positions) => positions.length;
  const values = await valuesFor(operation, column, schema);
  const filled = (positions: Positions): Positions => positions.filter((position) => !values.isBlankAt(position));
  switch (operation) {
    case 'count':
      return (positions) => filled(positions).length;
    case 'distinct':
      return (positions) => countDistinct(values, filled(positions));
    case 'sum':
      return async (positions) => (await addUp(new DecimalSum(), values, positions)).total;
    case 'avg':
      return async (positions) => (await addUp(new DecimalSum(), values, positions)).average;
    case 'stddev':
      return async (positions) => (await addUp(new StandardDeviation(), values, positions)).value;
    case 'median':
    case 'p95':
      return percentileOf(operation === 'median' ? 50 : 95, values, schema);
    case 'min':
    case 'max':
      return extremeOf(operation, values, schema);
    case 'first':
    case 'last':
      return endOfSeries(operation, values, seriesOrder, schema);
  }
}

async function countDistinct(values: ColumnValues, positions: Positions): Promise<number> {
  const keys = new Set<string>();
  const timeSlice = new TimeSlice();
  for (const [index, position] of positions.entries()) {
    keys.add(values.keyAt(position));
    if (index % 256 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return keys.size;
}

async function addUp<Total extends { add(value: string | number): void }>(
  total: Total,
  values: ColumnValues,
  positions: Positions,
): Promise<Total> {
  const timeSlice = new TimeSlice();
  for (let index = 0; index < positions.length; index += 1) {
    const value = values.exactAt(positions[index] as number);
    if (value !== undefined) total.add(value);
    if (index % 1024 === 0 && timeSlice.isUsedUp) await timeSlice.yield();
  }
  return total;
}

/** The positions of all records in sorted order, and for each position its rank in that order. */
async function ranked(keys: readonly SortKey[], schema: TableSchema): Promise<[order: Int32Array, ranks: Int32Array]> {
  const order = await sortedPositions(keys, schema);
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank += 1) ranks[order[rank] as number] = rank;
  return [order, ranks];
}

/** The column's sort order is kept between queries, so each group only has to sort integers. */
async function percentileOf(percent: number, values: ColumnValues, schema: TableSchema): Promise<Calculate> {
  const [order, ranks] = await ranked([{ column: values.name, type: 'float', descending: false }], schema);
  return (positions) => {
    const numbers = positions.filter((position) => !Number.isNaN(values.measureAt(position)));
    const sorted = new Int32Array(numbers.map((position) => ranks[position] as number)).sort();
    return percentile(percent, sorted.length, (at) => values.digitsAt(order[sorted[at] as number] as number) as string);
  };
}

async function extremeOf(operation: 'min' | 'max', values: ColumnValues, schema: TableSchema): Promise<Calculate> {
  const compare = await comparerFor({ column: values.name, type: undefined, descending: operation === 'max' }, schema);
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

async function endOfSeries(
  end: 'first' | 'last',
  values: ColumnValues,
  seriesOrder: readonly SortKey[],
  schema: TableSchema,
): Promise<Calculate> {
  const [, ranks] = await ranked(seriesOrder, schema);
  const hasPlace = await placeTest(seriesOrder, schema);
  const direction = end === 'first' ? -1 : 1;
  const isBeyond = (a: number, b: number): boolean => direction * ((ranks[a] as number) - (ranks[b] as number)) > 0;
  return (positions) => {
    const candidates = positions.filter((position) => !values.isBlankAt(position) && hasPlace(position));
    if (candidates.length === 0) return null;
    return values.valueAt(candidates.reduce((best, position) => (isBeyond(position, best) ? position : best))) ?? null;
  };
}

/** Reports the values that the figures over these records leave out, or may have misread. */
export async function reportSummaryDoubts(
  figures: readonly Figure[],
  seriesOrder: readonly SortKey[],
  positions: Positions,
  schema: TableSchema,
): Promise<void> {
  for (const figure of figures) {
    const { operation, column } = figure;
    if (column === undefined || operation === 'count' || followsSeriesOrder(figure)) continue;
    const values = await valuesFor(operation, column, schema);
    const leavesNothingOut = operation === 'distinct' && values.reading.kind !== 'date';
    (leavesNothingOut ? reportNotation : reportDoubts)(values, positions, schema);
  }
  const [key] = seriesOrder;
  if (!key || !figures.some(followsSeriesOrder)) return;
  await reportSortDoubts(seriesOrder, Int32Array.from(positions), schema);
  const hasPlace = await placeTest(seriesOrder, schema);
  const unplaced = positions.filter((position) => !hasPlace(position));
  if (unplaced.length === 0) return;
  const rows = `${counted(unplaced.length, 'row')} that series_order cannot place`;
  const detail = `The figures first and last pass over ${rows}, as ${quote(key.column)} is blank or not read there.`;
  schema.report('unplaced rows', detail, unplaced[0]);
}
