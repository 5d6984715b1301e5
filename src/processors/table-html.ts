import type { Problem } from '../errors.js';
import { getKey, isNumeric } from '../formats/core/data.js';
import type { Wiki } from '../items/index.js';
import { background } from '../render/core/background-color.js';
import { attributes, type Fragment, Html, html, inlineError } from '../render/core/html.js';
import type { ValueScope } from '../render/core/renderer.js';
import { dataHtml } from '../render/data/data-html.js';
import { rendererForProse } from '../render/renderers.js';
import { type ProseOrigin, type TableColumn, type TableResult, type TableRow, textOf } from '../tables/index.js';
import { TimeSlice } from '../time-slice.js';
import { type Fill, fillTemplates } from './table-template.js';

type Attributes = Parameters<typeof attributes>[0];

/** How a page with controls adds them to a table. `index` is the row's position in `rows`. */
export interface TableDecor {
  header?(column: TableColumn): { content?: Fragment; attributes?: Attributes };
  cell?(column: TableColumn, row: TableRow, index: number): { content?: Fragment; attributes?: Attributes };
  /** The content of one more cell at the end of each row. */
  tools?(row: TableRow, index: number): Fragment;
}

/** What the links in cells can lead to. */
type KnownPages = Pick<ValueScope, 'pages' | 'exists'>;

const mostProblemsShown = 10;
const mostNestedShown = 20;

/**
 * A table as a page shows it: its rows, its summary, how many rows there are beyond these, and its
 * problems.
 */
export async function tableHtml(result: TableResult, wiki: Wiki): Promise<Html> {
  const { rows, total, view } = result;
  const first = (view.offset + 1).toLocaleString('en');
  const last = (view.offset + rows.length).toLocaleString('en');
  const all = total.toLocaleString('en');
  const extent = rows.length === 0 ? `No rows shown of ${all}` : `Rows ${first} to ${last} of ${all}`;
  const more = rows.length < total && html`<p class="more">${extent}</p>`;
  const needsPageNames = rows.some((_, index) => {
    const origin = view.proseOrigin(index);
    return origin && rendererForProse(origin.syntax).needsPageNames;
  });
  const pages = needsPageNames ? await wiki.pages() : [];
  return html`${await chartHtml(result)}${await rowsHtml(result, { pages })}${summaryHtml(result)}${more}${problemsHtml(result.problems)}`;
}

/** Few tables have a chart, so the code that draws one is loaded when it is first needed. */
export async function chartHtml({ view }: TableResult): Promise<Fragment> {
  if (!view.chart) return '';
  const { chartSvg } = await import('../render/charts/chart-svg.js');
  return html`<figure class="chart">${chartSvg(view.chart)}</figure>`;
}

/** The rows alone: through the table's templates if it has any, and otherwise as a grid. */
export async function rowsHtml(result: TableResult, known: KnownPages, decor: TableDecor = {}): Promise<Html> {
  const { header = '', record, footer = '' } = result.view.templates;
  if (!record && !header && !footer) return plainGridHtml(result, known, decor);

  const fillAround: Fill = (name) => aroundSlot(result, name);
  const parts: [template: string, fill: Fill][] = [[header, fillAround]];
  if (record) {
    for (const [index, row] of result.rows.entries()) {
      parts.push([`${record}\n`, (name) => recordSlot(result, row, index, name)]);
    }
  } else {
    const grid = await plainGridHtml(result, known, decor);
    parts.push(['%(grid)s', () => grid]);
  }
  parts.push([footer, fillAround]);
  return fillTemplates(parts);
}

/** In the record template, a slot is a cell of the row, or the row's id. */
function recordSlot({ view }: TableResult, row: TableRow, index: number, name: string): string | undefined {
  return view.textAt(index, name) ?? (name === 'id' || name === 'record_id' ? row.id : undefined);
}

/**
 * In a header or footer, a slot is a figure of the summary, a column's label, or the number of
 * rows.
 */
function aroundSlot({ summary = {}, total, view }: TableResult, name: string): string | undefined {
  if (Object.hasOwn(summary, name)) return textOf(summary[name]);
  const column = view.allColumns.find((candidate) => candidate.name === name);
  if (column) return column.label;
  return name === 'total' ? `${total}` : undefined;
}

async function plainGridHtml(result: TableResult, known: KnownPages, decor: TableDecor): Promise<Html> {
  const { columns, rows } = result;
  const headers = columns.map((column) => {
    const { content = column.label, attributes: extra } = decor.header?.(column) ?? {};
    return html`<th scope="col"${attributes({ class: classOf(column), ...extra })}>${content}</th>`;
  });
  const timeSlice = new TimeSlice();
  let lines = '';
  for (const [index, row] of rows.entries()) {
    const cells = columns.map((column) => {
      const { content = cellHtml(result, index, column.name, known), attributes: extra } =
        decor.cell?.(column, row, index) ?? {};
      const color = Object.hasOwn(row.colors, column.name) ? row.colors[column.name] : undefined;
      return html`<td${attributes({ class: classOf(column), ...extra })}${background(color)}>${content}</td>`;
    });
    lines += html`<tr>${cells}${decor.tools && html`<td class="row-tools">${decor.tools(row, index)}</td>`}</tr>\n`;
    if (timeSlice.isUsedUp) await timeSlice.yield();
  }
  const head = html`<thead><tr>${headers}${decor.tools && html`<td></td>`}</tr></thead>`;
  return html`<div class="scroll"><table>${head}<tbody>\n${Html.trusted(lines)}</tbody></table></div>`;
}

const classOf = ({ type }: TableColumn): string | undefined =>
  type === 'Number' || type === 'Date' ? type.toLowerCase() : undefined;

/** A cell's value: with its links and emphasis where it is prose. */
function cellHtml({ rows, view }: TableResult, index: number, column: string, known: KnownPages): Fragment {
  const value = getKey(rows[index]?.data ?? {}, column);
  if (value === undefined || value === null || isNumeric(value)) return textOf(value);
  const origin = view.proseOrigin(index);
  return dataHtml(value, { limit: mostNestedShown, text: origin && ((text) => proseHtml(text, origin, known)) });
}

function proseHtml(text: string, origin: ProseOrigin, known: KnownPages): Fragment {
  const renderer = rendererForProse(origin.syntax);
  const scope = { ...origin, ...known };
  const lines = text.split('\n').map((line, index) => [index > 0 && '\n', renderer.valueHtml?.(line, scope) ?? line]);
  return lines.length > 1 ? html`<span class="lines">${lines}</span>` : lines;
}

/**
 * The figures over all rows. Under groups, `first` and `last` are left out: each is the value of a single row, and
 * "PASS" under a grid with failures would read as a verdict on them all.
 */
export function summaryHtml({ summary, view }: TableResult): Fragment {
  const isGrouped = view.groupBy.length > 0;
  const shown = view.figures.filter(({ operation }) => !(isGrouped && (operation === 'first' || operation === 'last')));
  if (!summary || shown.length === 0) return '';
  const figures = shown.map(
    ({ name, label }) => html`<div><dt>${label}</dt><dd>${textOf(getKey(summary, name))}</dd></div>`,
  );
  return html`<dl class="record summary">${figures}</dl>`;
}

export function problemsHtml(problems: readonly Problem[]): Fragment {
  const shown = problems.slice(0, mostProblemsShown).map(({ resource, line, detail }) => {
    const place = [resource, line && `line ${line}`].filter(Boolean).join(', ');
    return html`<p>${inlineError(place ? `${place}: ${detail}` : detail)}</p>`;
  });
  const rest = problems.length - shown.length;
  return [shown, rest > 0 && html`<p class="more">and ${rest.toLocaleString('en')} more problems</p>`];
}
