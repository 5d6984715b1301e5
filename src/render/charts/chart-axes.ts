/* Where the values of a chart lie in its picture, and which of them are labelled. */

import { type ScaleLinear, scaleLinear, scaleUtc } from 'd3-scale';
import type { TableChart } from '../../tables/index.js';
import { shortened, widthOf } from './chart-labels.js';

export type AxisRange = readonly [from: number, to: number];

export interface Axis {
  /** The coordinate of a value. */
  place(value: number): number;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  /** Set where the labels only fit at an angle. */
  readonly isSlanted?: boolean;
}

const day = 86_400_000;
const longestCategory = 20;
/** The room that a slanted label takes along its axis. */
const slantedWidth = 22;
const labelGap = 12;

const extentOf = (values: readonly number[]): AxisRange => [
  values.reduce((least, value) => Math.min(least, value)),
  values.reduce((greatest, value) => Math.max(greatest, value)),
];

/** A bar is as long as its number, so its axis starts at 0. A line's axis spans just its numbers. */
export function yAxisOf({ kind, series }: TableChart, range: AxisRange): Axis {
  const values = series.flatMap(({ points }) => points.map(({ y }) => y));
  let [least, greatest] = extentOf(values);
  if (kind === 'bar' || least === greatest) [least, greatest] = [Math.min(least, 0), Math.max(greatest, 0)];
  const scale = scaleLinear([least, least === greatest ? 1 : greatest], range).nice(5);
  return { place: scale, ticks: numberTicks(scale, values, 5) };
}

export function xAxisOf({ x, series }: TableChart, range: AxisRange): Axis {
  if (x.scale === 'category') return categoryAxis(x.categories, range);
  const values = series.flatMap(({ points }) => points.map((point) => point.x));
  const inner = [range[0] + labelGap, range[1] - labelGap];
  const scale = scaleLinear(extentOf(values), inner);
  const ticks = x.scale === 'time' ? timeTicks(values) : numberTicks(scale, values, 7);
  const widest = Math.max(...ticks.map(({ label }) => widthOf(label)));
  return { place: scale, ticks: thinned(ticks, widest + labelGap, range) };
}

function numberTicks(scale: ScaleLinear<number, number>, values: readonly number[], count: number): Axis['ticks'] {
  const magnitude = Math.max(...scale.domain().map(Math.abs));
  const isExtreme = magnitude >= 1e12 || (magnitude > 0 && magnitude < 1e-5);
  // Four digits need no thousands mark, and may be a year.
  const format = scale.tickFormat(count, isExtreme ? '~e' : `${magnitude < 10_000 ? '' : ','}~f`);
  const areWhole = values.every(Number.isInteger);
  const ticks = scale.ticks(count).filter((value) => !areWhole || Number.isInteger(value));
  return ticks.map((value) => ({ value, label: ticks.length === 1 ? String(value) : format(value) }));
}

/** Times are labelled as in ISO 8601, in UTC, down to the smallest part in which the ticks differ. */
function timeTicks(values: readonly number[]): Axis['ticks'] {
  const areDays = values.every((value) => value % day === 0);
  const extent = extentOf(values);
  const round = scaleUtc()
    .domain(extent)
    .ticks(6)
    .filter((date) => !areDays || date.getTime() % day === 0);
  const dates = round.length > 0 ? round : [new Date(extent[0])];
  const texts = dates.map((date) => date.toISOString().slice(0, -1).replace('T', ' '));
  const endings = ['-01-01 00:00:00.000', '-01 00:00:00.000'].filter(() => dates.length > 1);
  const unneeded = [...endings, ' 00:00:00.000', ':00.000', '.000'].find((ending) =>
    texts.every((text) => text.endsWith(ending)),
  );
  return texts.map((text, index) => ({
    value: Number(dates[index]),
    label: text.slice(0, text.length - (unneeded?.length ?? 0)),
  }));
}

function categoryAxis(categories: readonly string[], range: AxisRange): Axis {
  const place = scaleLinear([-0.5, categories.length - 0.5], range);
  const all = categories.map((category, value) => ({ value, label: category }));
  const ticks = thinned(all, slantedWidth, range).map(({ value, label }) => ({
    value,
    label: shortened(label, longestCategory),
  }));
  const room = (range[1] - range[0]) / ticks.length;
  return { place, ticks, isSlanted: ticks.some(({ label }) => widthOf(label) + labelGap / 2 > room) };
}

/** Keeps every tick, every second one and so on, so that each has this much room. */
function thinned(ticks: Axis['ticks'], room: number, [from, to]: AxisRange): Axis['ticks'] {
  const step = Math.ceil((ticks.length * room) / (to - from));
  return ticks.filter((_, index) => index % step === 0);
}
