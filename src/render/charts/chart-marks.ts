/* The lines and bars of a chart, and the legend that names them. */

import { line } from 'd3-shape';
import type { ChartPoint, TableChart } from '../../tables/index.js';
import { type Html, html } from '../core/html.js';
import type { Axis } from './chart-axes.js';
import { rounded, shortened, widthOf } from './chart-labels.js';

/** Each has a contrast of at least 3:1 with both the light and the dark page. */
export const seriesColors = ['#3b82d6', '#d9730d', '#2a9d68', '#d6455d', '#9467d6', '#1a9bb0', '#a68a0d', '#cf5fae'];
/** Once the colours are used up, lines differ in their dashes, and bars in how solid they are. */
const dashes = ['none', '7 4', '2 3', '9 3 2 3'];
const opacities = [1, 0.55, 0.25, 0];

const longestTitle = 100;
const longestLegend = 40;
const widestBar = 56;
const legendLine = 20;
const swatchWidth = 18;

const colorOf = (index: number): string | undefined => seriesColors[index % seriesColors.length];
const variantOf = (index: number): number => Math.floor(index / seriesColors.length) % dashes.length;

const linePaint = (index: number): Html =>
  html`fill="none" stroke="${colorOf(index)}" stroke-width="2" stroke-dasharray="${dashes[variantOf(index)]}"`;

const barPaint = (index: number): Html =>
  html`fill="${colorOf(index)}" fill-opacity="${opacities[variantOf(index)]}" stroke="${colorOf(index)}"`;

/** A browser shows this when the pointer rests on the point. */
function titleOf(series: string, { xText, yText }: ChartPoint): Html {
  const [name, x, y] = [series, xText, yText].map((text) => shortened(text, longestTitle));
  return html`<title>${name}, ${x}: ${y}</title>`;
}

export function linesSvg({ series }: TableChart, x: Axis, y: Axis): Html[] {
  const xOf = (point: ChartPoint): number => rounded(x.place(point.x));
  const yOf = (point: ChartPoint): number => rounded(y.place(point.y));
  return series.map(({ label, points }, index) => {
    const radius = points.length > 80 ? 1.5 : 3;
    const dots = points.map(
      (point) => html`<circle cx="${xOf(point)}" cy="${yOf(point)}" r="${radius}">${titleOf(label, point)}</circle>`,
    );
    // The unseen outline makes a dot easier to point at.
    return html`<path d="${line(xOf, yOf)(points)}" ${linePaint(index)} stroke-linejoin="round"/>
<g fill="${colorOf(index)}" stroke="transparent" stroke-width="8">${dots}</g>\n`;
  });
}

export function barsSvg({ series }: TableChart, x: Axis, y: Axis): Html[] {
  const slot = Math.min((0.8 * (x.place(1) - x.place(0))) / series.length, widestBar);
  const width = rounded(Math.max(slot - 3, slot / 2, 0.01));
  return series.map(({ label, points }, index) => {
    const offset = (index - (series.length - 1) / 2) * slot - width / 2;
    const bars = points.map((point) => {
      const top = rounded(y.place(Math.max(point.y, 0)));
      // A bar of 0 is a sliver, which tells it from a missing one.
      const height = rounded(Math.max(Math.abs(y.place(point.y) - y.place(0)), 0.5));
      const left = rounded(x.place(point.x) + offset);
      return html`<rect x="${left}" y="${top}" width="${width}" height="${height}">${titleOf(label, point)}</rect>`;
    });
    return html`<g ${barPaint(index)}>${bars}</g>\n`;
  });
}

/** Lays out the names of the series in lines between `left` and `right`, and says where those lines end. */
export function legendSvg(
  { kind, series }: TableChart,
  { left, right, top }: { left: number; right: number; top: number },
): { svg: Html[]; bottom: number } {
  let x = left;
  let y = top;
  const svg = series.map(({ label }, index) => {
    const text = shortened(label, longestLegend);
    const width = swatchWidth + 6 + widthOf(text);
    if (x > left && x + width > right) [x, y] = [left, y + legendLine];
    const swatch =
      kind === 'line'
        ? html`<line x2="${swatchWidth}" y1="10" y2="10" ${linePaint(index)}/>`
        : html`<rect x="6" y="4" width="12" height="12" ${barPaint(index)}/>`;
    const name = html`<text x="${swatchWidth + 6}" y="14">${text}</text>`;
    const entry = html`<g transform="translate(${x} ${y})">${swatch}${name}</g>`;
    x += width + 14;
    return entry;
  });
  return { svg, bottom: y + legendLine };
}
