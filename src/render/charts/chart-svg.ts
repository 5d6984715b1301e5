/*
 * Draws a table's chart as SVG. It has no styles, scripts or ids: it needs nothing of a content
 * security policy, and a page can hold several.
 */

import { counted } from '../../counted.js';
import { type Problem, WikiError } from '../../errors.js';
import { requireNoConflictAmong } from '../../formats/core/conflict-markers.js';
import type { ChartPoint, TableChart } from '../../tables/index.js';
import { type Fragment, type Html, html } from '../core/html.js';
import { type Axis, type AxisRange, xAxisOf, yAxisOf } from './chart-axes.js';
import { fontSize, rounded, shortened, widthOf } from './chart-labels.js';
import { barsSvg, legendSvg, linesSvg } from './chart-marks.js';

const width = 720;
const plotTop = 34;
const plotBottom = 274;
const plotRight = width - 36;
const lineHeight = 18;
const slant = 35;
const longestLine = 100;
/** This grey reads on both light and dark. A page's style sheet replaces it with the colour of its own text. */
const textColor = '#757b82';

/** A table's chart as a file of its own. Where the table has none, this throws the reason. */
export function standaloneSvg(chart: TableChart | undefined, problems: readonly Problem[]): string {
  requireNoConflictAmong(problems);
  if (chart) return `${chartSvg(chart, problems)}\n`;
  const excess = problems.find(({ code }) => code === 'too_large');
  if (excess) throw new WikiError('too_large', excess.detail);
  throw new WikiError('bad_request', 'This table has no chart. Give chart=line or chart=bar, with x and y.');
}

/** @param problems are noted under the chart, for a picture that is shown without its table */
export function chartSvg(chart: TableChart, problems: readonly Problem[] = []): Html {
  const [yLabel, xLabel] = [chart.y.label, chart.x.label].map((label) => shortened(label, longestLine));
  const title = `${chart.kind === 'line' ? 'Line' : 'Bar'} chart of ${yLabel} by ${xLabel}`;
  const empty = { svg: html`<text y="20">${title}: there are no numbers to draw.</text>`, bottom: 28 };
  const { svg, bottom } = chart.series.length > 0 ? plotSvg(chart) : empty;
  const notes = notesOn(problems).map(
    (note, index) => html`<text x="4" y="${bottom + (index + 1) * lineHeight}">${note}</text>`,
  );
  const height = bottom + notes.length * lineHeight + 6;
  return html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}"
 role="img" color="${textColor}" fill="currentColor" font-family="system-ui, sans-serif" font-size="${fontSize}">
<title>${title}</title>
<desc>${chart.series.map(described).join(' ')}</desc>
${svg}${notes}</svg>`;
}

function plotSvg(chart: TableChart): { svg: Html; bottom: number } {
  const y = yAxisOf(chart, [plotBottom, plotTop]);
  const left = Math.max(40, ...y.ticks.map(({ label }) => widthOf(label) + 12));
  let range: AxisRange = [left, plotRight];
  let x = xAxisOf(chart, range);
  const widest = Math.max(0, ...x.ticks.map(({ label }) => widthOf(label)));
  const radians = (slant * Math.PI) / 180;
  if (x.isSlanted) {
    // The first slanted label reaches out to the left of the plot.
    range = [Math.max(left, Math.ceil(widthOf(x.ticks[0]?.label ?? '') * Math.cos(radians))), plotRight];
    x = xAxisOf(chart, range);
  }
  const xLabelLine = plotBottom + 40 + (x.isSlanted ? Math.ceil(widest * Math.sin(radians)) : 0);
  const legend = legendSvg(chart, { left: range[0], right: width, top: xLabelLine + 8 });
  const svg = html`<text x="4" y="16" font-weight="600">${shortened(chart.y.label, longestLine)}</text>
${gridSvg(y, range)}
${xTicksSvg(x)}
<text x="${(range[0] + range[1]) / 2}" y="${xLabelLine}" text-anchor="middle" font-weight="600">${shortened(chart.x.label, longestLine)}</text>
${(chart.kind === 'line' ? linesSvg : barsSvg)(chart, x, y)}${legend.svg}\n`;
  return { svg, bottom: legend.bottom };
}

function gridSvg({ ticks, place }: Axis, [left, right]: AxisRange): Fragment {
  const rule = (y: number, opacity: number): Html =>
    html`<line x1="${left}" x2="${right}" y1="${y}" y2="${y}" stroke="currentColor" stroke-opacity="${opacity}"/>`;
  const lines = ticks.map(({ value, label }) => {
    const y = rounded(place(value));
    const text = html`<text x="${left - 8}" y="${y}" dy="4" text-anchor="end">${label}</text>`;
    return [rule(y, value === 0 ? 0.6 : 0.2), text];
  });
  return [lines, rule(plotBottom, 0.4)];
}

function xTicksSvg({ ticks, place, isSlanted }: Axis): Fragment {
  return ticks.map(({ value, label }) => {
    const text = isSlanted
      ? html`<text transform="translate(3 16) rotate(${-slant})" text-anchor="end">${label}</text>`
      : html`<text y="19" text-anchor="middle">${label}</text>`;
    const mark = html`<line y2="5" stroke="currentColor" stroke-opacity="0.6"/>`;
    return html`<g transform="translate(${rounded(place(value))} ${plotBottom})">${mark}${text}</g>`;
  });
}

/** A series in words, for those who cannot see it. */
function described({ label, points }: TableChart['series'][number]): string {
  const spell = (point: ChartPoint | undefined): string =>
    `${shortened(point?.yText ?? '', longestLine)} at ${shortened(point?.xText ?? '', longestLine)}`;
  const name = shortened(label, longestLine);
  if (points.length <= 4) return `${name}: ${points.map(spell).join(', ')}.`;
  const byY = points.toSorted((a, b) => a.y - b.y);
  const course = `${points.length} values from ${spell(points[0])} to ${spell(points.at(-1))}`;
  return `${name}: ${course}; the least is ${spell(byY[0])}, and the greatest ${spell(byY.at(-1))}.`;
}

function notesOn(problems: readonly Problem[]): string[] {
  const [first] = problems;
  if (!first) return [];
  const note = shortened(`The table has ${counted(problems.length, 'problem')}. ${first.detail}`, 3 * longestLine);
  return note.match(new RegExp(`\\S.{0,${longestLine}}(?= |$)|\\S{1,${longestLine}}`, 'gu')) ?? [];
}
