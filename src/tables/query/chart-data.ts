/* Works out the points of a table's chart. Drawing them is left to render/charts/. */

import { counted } from '../../counted.js';
import { quote, WikiError } from '../../errors.js';
import { TimeSlice } from '../../time-slice.js';
import type { Settings } from '../config/block-settings.js';
import { errorInSetting, readSetting, type Setting, settingLocation } from '../config/setting.js';
import type { ColumnValues } from '../records/column-values.js';
import type { TableSchema } from '../records/table-schema.js';
import { type ChartPoint, chartKinds, type TableChart } from '../table-types.js';
import { textOf } from '../values/cell-values.js';
import { parseColumnList } from './column-list.js';
import { parseGroupKeys, partition } from './grouping/partition.js';
import { reportDoubts } from './reading-doubts.js';
import type { Selection } from './select.js';
import { parseSort } from './sort.js';

const mostPoints = 20_000;
const mostSeries = 100;

/** Columns of the selection: of the records, or of their groups. */
interface Axes {
  readonly x: string;
  readonly y: readonly string[];
  readonly seriesBy: readonly string[];
}

/**
 * The chart of all selected rows, if the settings ask for one. Its doubts become problems of `source`.
 * A chart that is too large is such a problem too, so that a table which grows still gives its rows.
 */
export async function chartOf(
  settings: Settings,
  selection: Selection,
  source: TableSchema,
): Promise<TableChart | undefined> {
  const { chart } = settings;
  if (!chart?.value || isRegrouped(settings, selection)) return undefined;
  const kind = readSetting(chart, parseKind);
  const axes = axesOf(settings, selection);
  if (!axes) {
    const detail = 'A chart needs x, the column along it, and y, the column of its numbers.';
    if (!chart.location) throw errorInSetting(chart, new WikiError('bad_request', detail));
    source.problems.push({ code: 'invalid', detail, ...settingLocation(chart) });
    return undefined;
  }
  try {
    return await plot(kind, axes, selection);
  } catch (error) {
    if (!(error instanceof WikiError) || error.code !== 'too_large') throw error;
    source.problems.push({ code: error.code, detail: error.message, ...settingLocation(chart) });
    return undefined;
  } finally {
    if (selection.schema !== source) source.problems.push(...selection.schema.problems);
  }
}

function parseKind(word: string): TableChart['kind'] {
  const kind = chartKinds.find((known) => known === word.trim().toLowerCase());
  if (!kind) throw new WikiError('bad_request', `${quote(word)} is no kind of chart. Write line or bar.`);
  return kind;
}

/** A query that groups a block's rows in its own way has other columns than the block's chart names. */
function isRegrouped({ chart, x, y, group_by, pivot, summary }: Settings, { groupBy }: Selection): boolean {
  const isFromQuery = (setting: Setting | undefined): boolean => setting !== undefined && !setting.location;
  const grouping = groupBy.length > 0 ? [group_by, pivot, summary] : [group_by];
  return grouping.some(isFromQuery) && ![chart, x, y].some(isFromQuery);
}

function axesOf(settings: Settings, { schema, groupBy }: Selection): Axes | undefined {
  const read = <T>(setting: Setting | undefined, parse: (value: string, schema: TableSchema) => T): T | undefined =>
    setting?.value ? readSetting(setting, (value) => parse(value, schema)) : undefined;
  const isGrouped = groupBy.length > 0;
  const x =
    read(settings.x, (name) => schema.resolve(name.trim())) ??
    groupBy[0] ??
    read(settings.series_order, parseSort)?.[0]?.column;
  const figures = isGrouped ? schema.names.filter((name) => !groupBy.includes(name)) : undefined;
  const y = read(settings.y, parseColumnList) ?? figures;
  if (x === undefined || y === undefined) return undefined;
  const seriesBy = isGrouped ? groupBy : (read(settings.series_by, parseGroupKeys)?.map(({ column }) => column) ?? []);
  return { x, y, seriesBy: seriesBy.filter((name) => name !== x) };
}

async function plot(kind: TableChart['kind'], axes: Axes, selection: Selection): Promise<TableChart> {
  const { schema, positions, pivot, figures } = selection;
  if (axes.y.length > mostSeries) throw tooMany(mostSeries, 'series');
  const xValues = await schema.valuesOf(axes.x);
  const yColumns = await Promise.all(axes.y.map((column) => schema.valuesOf(column, 'number')));
  for (const values of [xValues, ...yColumns]) reportDoubts(values, positions, schema);
  const drawn = await drawnPositions(xValues, yColumns, selection);
  const { x, placeAt } = xAxisOf(kind, xValues, drawn, schema);

  const keys = axes.seriesBy.map((name) => ({ name, column: name, byElement: false }));
  const series: TableChart['series'] = [];
  for (const { values, members } of (await partition(drawn, keys, schema, Infinity)).values()) {
    for (const yValues of yColumns) {
      const names = values.map((value) => textOf(value) || '(blank)');
      if (yColumns.length > 1 || names.length === 0 || pivot) names.push(schema.describe(yValues.name).label);
      const points = members
        .filter((position) => hasNumberAt(yValues, position))
        .map(
          (position): ChartPoint => ({
            x: placeAt(position),
            y: yValues.measureAt(position),
            xText: labelAt(xValues, position),
            yText: labelAt(yValues, position),
          }),
        );
      if (points.length > 0) series.push({ label: names.join(' / '), points: points.sort((a, b) => a.x - b.x) });
      if (series.length > mostSeries) throw tooMany(mostSeries, 'series');
    }
  }
  // In order of name, a series keeps its colour when the rows are sorted in another way.
  if (keys.length > 0) series.sort((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true }));
  if (kind === 'bar') reportHiddenBars(series, schema);

  const labels = (pivot ? figures : axes.y.map((name) => schema.describe(name))).map(({ label }) => label);
  const { unit } = yColumns[0]?.reading.notation ?? {};
  const hasOneUnit = unit && yColumns.every(({ reading }) => reading.notation.unit === unit);
  return { kind, x, y: { label: labels.join(', ') + (hasOneUnit ? ` (${unit})` : '') }, series };
}

const hasNumberAt = (values: ColumnValues, position: number): boolean => Number.isFinite(values.measureAt(position));
const hasScale = ({ reading }: ColumnValues): boolean => reading.kind === 'number' || reading.kind === 'date';
const labelAt = (values: ColumnValues, position: number): string => textOf(values.valueAt(position)) || '(blank)';

const tooMany = (limit: number, things: string): WikiError =>
  new WikiError(
    'too_large',
    `The chart is not drawn, as it has more than ${limit.toLocaleString('en')} ${things}. Add a filter, or a group_by.`,
    { limit },
  );

/** The rows that have a number to draw, and a place for it. */
async function drawnPositions(
  xValues: ColumnValues,
  yColumns: readonly ColumnValues[],
  { positions, schema }: Selection,
): Promise<number[]> {
  const drawn: number[] = [];
  const unplaced: number[] = [];
  const timeSlice = new TimeSlice();
  let points = 0;
  for (const position of positions) {
    if (timeSlice.isUsedUp) await timeSlice.yield();
    const numbers = yColumns.filter((values) => hasNumberAt(values, position)).length;
    if (numbers === 0) continue;
    if (hasScale(xValues) && !hasNumberAt(xValues, position)) {
      unplaced.push(position);
      continue;
    }
    drawn.push(position);
    points += numbers;
    if (points > mostPoints) throw tooMany(mostPoints, 'points');
  }
  if (unplaced.length > 0) {
    const rows = counted(unplaced.length, 'row');
    const detail = `The chart leaves out ${rows}, as ${quote(xValues.name)} is blank or not read there.`;
    schema.report('unplaced points', detail, unplaced[0]);
  }
  return drawn;
}

/** A line runs along a scale of times or numbers. Bars, and values that are text, stand side by side. */
function xAxisOf(
  kind: TableChart['kind'],
  values: ColumnValues,
  positions: readonly number[],
  schema: TableSchema,
): { x: TableChart['x']; placeAt: (position: number) => number } {
  const { label } = schema.describe(values.name);
  if (kind === 'line' && hasScale(values)) {
    const scale = values.reading.kind === 'date' ? 'time' : 'number';
    return { x: { label, scale, categories: [] }, placeAt: (position) => values.measureAt(position) };
  }
  const inOrder = hasScale(values)
    ? positions.toSorted((a, b) => values.measureAt(a) - values.measureAt(b))
    : positions;
  const categories: string[] = [];
  const places = new Map<string, number>();
  for (const position of inOrder) {
    const key = values.keyAt(position);
    if (!places.has(key)) places.set(key, categories.push(labelAt(values, position)) - 1);
  }
  const placeAt = (position: number): number => places.get(values.keyAt(position)) as number;
  return { x: { label, scale: 'category', categories }, placeAt };
}

function reportHiddenBars(series: TableChart['series'], schema: TableSchema): void {
  for (const { label, points } of series) {
    const repeat = points.find(({ x }, index) => x === points[index - 1]?.x);
    if (!repeat) continue;
    const detail = `Several bars of ${quote(label)} stand at ${quote(repeat.xText)}, and hide each other.`;
    schema.report('hidden bars', `${detail} Tell them apart with series_by, or sum them up with group_by.`);
  }
}
