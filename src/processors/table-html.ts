import type { Problem } from '../errors.js';
import { getKey, isNumeric } from '../formats/core/data.js';
import { background } from '../render/core/background.js';
import { attributes, type Fragment, type Html, html, inlineError } from '../render/core/html.js';
import { dataHtml } from '../render/data/data-html.js';
import { inlineHtml } from '../render/wiki/inline.js';
import { type TableColumn, type TableResult, type TableRow, textOf } from '../tables/index.js';
import { type Fill, fillTemplates } from './table-template.js';

type Attributes = Parameters<typeof attributes>[0];

/** How a page with controls adds them to a table. `at` is the row's place in `rows`. */
export interface TableDecor {
  header?(column: TableColumn): { content?: Fragment; attributes?: Attributes };
  cell?(column: TableColumn, row: TableRow, at: number): { content?: Fragment; attributes?: Attributes };
  /** The content of one more cell at the end of each row. */
  tools?(row: TableRow, at: number): Fragment;
}

const mostProblemsShown = 10;
const mostNestedShown = 20;

/** A table as a page shows it: its rows, its summary, how many rows there are beyond these, and its problems. */
export async function tableHtml(result: TableResult): Promise<Html> {
  const { rows, total, view } = result;
  const [first, last, all] = [view.offset + 1, view.offset + rows.length, total].map((it) => it.toLocaleString('en'));
  const extent = rows.length === 0 ? `No rows shown of ${all}` : `Rows ${first} to ${last} of ${all}`;
  const more = rows.length < total && html`<p class="more">${extent}</p>`;
  return html`${await rowsHtml(result)}${summaryHtml(result)}${more}${problemsHtml(result.problems)}`;
}

/** The rows alone: through the table's templates if it has any, and otherwise as a grid. */
export async function rowsHtml(result: TableResult, decor: TableDecor = {}): Promise<Html> {
  const { header = '', record, footer = '' } = result.view.templates;
  if (!record && !header && !footer) return gridHtml(result, decor);
  const around: Fill = (name) => aroundSlot(result, name);
  const records = record
    ? result.rows.map((row, at) => [`${record}\n`, (name: string) => recordSlot(result, row, at, name)] as const)
    : [['%(grid)s', () => gridHtml(result, decor)] as const];
  return fillTemplates([[header, around], ...records, [footer, around]]);
}

function recordSlot({ view }: TableResult, row: TableRow, at: number, name: string): string | undefined {
  return view.textAt(at, name) ?? (name === 'id' || name === 'record_id' ? row.id : undefined);
}

/** In a header or footer, a slot is a figure of the summary, a column's label, or the number of rows. */
function aroundSlot({ summary = {}, total, view }: TableResult, name: string): string | undefined {
  if (Object.hasOwn(summary, name)) return textOf(summary[name]);
  return view.allColumns.find((column) => column.name === name)?.label ?? (name === 'total' ? `${total}` : undefined);
}

export function gridHtml(result: TableResult, decor: TableDecor = {}): Html {
  const { columns, rows } = result;
  const headers = columns.map((column) => {
    const { content = column.label, attributes: more } = decor.header?.(column) ?? {};
    return html`<th scope="col"${attributes({ class: classOf(column), ...more })}>${content}</th>`;
  });
  const lines = rows.map((row, at) => {
    const cells = columns.map((column) => {
      const { content = cellHtml(result, at, column.name), attributes: more } = decor.cell?.(column, row, at) ?? {};
      const color = Object.hasOwn(row.colors, column.name) ? row.colors[column.name] : undefined;
      return html`<td${attributes({ class: classOf(column), ...more })}${background(color)}>${content}</td>`;
    });
    return html`<tr>${cells}${decor.tools && html`<td class="row-tools">${decor.tools(row, at)}</td>`}</tr>\n`;
  });
  const head = html`<thead><tr>${headers}${decor.tools && html`<td></td>`}</tr></thead>`;
  return html`<div class="scroll"><table>${head}<tbody>\n${lines}</tbody></table></div>`;
}

const classOf = ({ type }: TableColumn): string | undefined => (type === 'Number' ? 'number' : undefined);

/** A cell's value: with its links and emphasis where it is wiki markup. */
function cellHtml({ rows, view }: TableResult, at: number, column: string): Fragment {
  const value = getKey(rows[at]?.data ?? {}, column);
  if (value === undefined || value === null || isNumeric(value)) return textOf(value);
  const page = view.markupPage(at);
  if (page === undefined || typeof value !== 'string') return dataHtml(value, { limit: mostNestedShown });
  const lines = value.split('\n').map((line, index) => [index > 0 && '\n', inlineHtml(line, page)]);
  return lines.length > 1 ? html`<span class="lines">${lines}</span>` : lines;
}

export function summaryHtml({ summary, view }: TableResult): Fragment {
  if (!summary) return '';
  const figures = view.figures.map(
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
