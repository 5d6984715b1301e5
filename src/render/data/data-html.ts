import { type Data, type DataRecord, getKey, isRecord, scalarText } from '../../formats/core/data.js';
import type { DataPath } from '../../formats/core/data-path.js';
import { type Fragment, type Html, html } from '../core/html.js';
import { webLinkTag } from '../core/item-urls.js';
import type { FieldDecor } from '../core/render-context.js';

/**
 * A list of records is shown as a table only if that has at most this many cells for each value.
 * A sparser table would be hard to read, and its size could grow quadratically.
 */
const mostCellsPerValue = 4;

export interface DataOptions {
  /** How many elements of each list, and keys of each record, to show. All by default. */
  readonly limit?: number;
  /** Shows a string. By default it is plain text, or a link if it is a URL. */
  readonly text?: (value: string) => Fragment;
  /** What to show beside the key or element at this path. */
  readonly tools?: (path: DataPath, value: Data) => Fragment;
  /** How to show the key of a record at this path. */
  readonly field?: (path: DataPath) => FieldDecor | undefined;
}

/** Data as people read it: a record as a list of definitions, a list of flat records as a table. */
export function dataHtml(data: Data, options: DataOptions = {}, path: DataPath = []): Fragment {
  if (Array.isArray(data)) return data.length === 0 ? literal('[]') : listHtml(data, options, path);
  if (isRecord(data)) return recordHtml(data, options, path);
  if (typeof data === 'string') return (options.text ?? textHtml)(data);
  return literal(data === null ? 'null' : scalarText(data));
}

const literal = (text: string | undefined): Html => html`<span class="literal">${text}</span>`;

function textHtml(value: string): Fragment {
  if (/^https?:\/\/\S+$/.test(value)) return html`${webLinkTag(value)}${value}</a>`;
  return value.includes('\n') ? html`<span class="lines">${value}</span>` : value;
}

/** The note under a list that was cut short. */
export const notShown = (total: number, shown: number): Fragment =>
  total > shown && html`<p class="more">and ${(total - shown).toLocaleString('en')} more</p>`;

/** Only `tools` and `field` need the path, so without them no array is copied for each value. */
const childPath = (options: DataOptions, path: DataPath, key: string | number): DataPath =>
  options.tools || options.field ? [...path, key] : path;

function recordHtml(record: DataRecord, options: DataOptions, path: DataPath): Html {
  const entries = Object.entries(record);
  if (entries.length === 0) return literal('{}');
  const shown = entries.slice(0, options.limit).map(([key, value]) => {
    const inner = childPath(options, path, key);
    const term = html`<dt>${key}${options.tools?.(inner, value)}</dt>`;
    const { content = dataHtml(value, options, inner), tools, following } = options.field?.(inner) ?? {};
    return html`<div>${term}<dd>${content}${tools}</dd></div>\n${following}`;
  });
  return html`<dl class="record">${shown}</dl>${notShown(entries.length, shown.length)}`;
}

function listHtml(list: readonly Data[], options: DataOptions, path: DataPath): Html {
  const shown = list.slice(0, options.limit);
  const element = (value: Data, index: number): Html => {
    const inner = childPath(options, path, index);
    return html`<li>${dataHtml(value, options, inner)}${options.tools?.(inner, value)}</li>\n`;
  };
  const table = shown.every(isRecord) ? tableHtml(shown, options, path) : undefined;
  const content = table ?? html`<ul class="values">${shown.map(element)}</ul>`;
  return html`${content}${notShown(list.length, shown.length)}`;
}

const holdsRecords = (data: Data): boolean => isRecord(data) || (Array.isArray(data) && data.some(isRecord));

/** The records as a table, or undefined if they are too isSparse or too nested for one. */
function tableHtml(records: readonly DataRecord[], options: DataOptions, path: DataPath): Html | undefined {
  const values = records.flatMap((record) => Object.values(record));
  const columns = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const isSparse = columns.length * records.length > values.length * mostCellsPerValue;
  if (columns.length === 0 || isSparse || values.some(holdsRecords)) return undefined;

  const { tools, limit, text } = options;
  const cell = (value: Data | undefined): Html =>
    html`<td>${value !== undefined && dataHtml(value, { limit, text })}</td>`;
  const rows = records.map((record, index) => {
    const cells = columns.map((column) => cell(getKey(record, column)));
    const toolsCell = tools && html`<td class="row-tools">${tools([...path, index], record)}</td>`;
    return html`<tr>${cells}${toolsCell}</tr>\n`;
  });
  const headers = columns.map((column) => html`<th scope="col">${column}</th>`);
  const head = html`<thead><tr>${headers}${tools && html`<td></td>`}</tr></thead>`;
  return html`<div class="scroll"><table>${head}<tbody>${rows}</tbody></table></div>`;
}
