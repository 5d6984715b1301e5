import { type Data, type DataRecord, getKey, isRecord, scalarText } from '../../formats/core/data.js';
import { type Fragment, type Html, html } from '../core/html.js';

/** A list of records is a table unless most of its cells would be empty, which also keeps its size linear. */
const sparsestTable = 4;

export type Path = readonly (string | number)[];

export interface DataOptions {
  /** How many elements of each list, and keys of each record, to show. All by default. */
  readonly limit?: number;
  /** Shows a string. By default it is plain text, or a link if it is a URL. */
  readonly text?: (value: string) => Fragment;
  /** What to show beside the key or element at this path. */
  readonly tools?: (path: Path, value: Data) => Fragment;
}

/** Data as people read it: a record as a list of definitions, a list of flat records as a table. */
export function dataHtml(data: Data, options: DataOptions = {}, path: Path = []): Fragment {
  if (Array.isArray(data)) return data.length === 0 ? literal('[]') : listHtml(data, options, path);
  if (isRecord(data)) return recordHtml(data, options, path);
  if (typeof data === 'string') return (options.text ?? textHtml)(data);
  return literal(data === null ? 'null' : scalarText(data));
}

const literal = (text: string | undefined): Html => html`<span class="literal">${text}</span>`;

function textHtml(value: string): Fragment {
  if (/^https?:\/\/\S+$/.test(value)) return html`<a href="${value}" class="external" rel="noreferrer">${value}</a>`;
  return value.includes('\n') ? html`<span class="lines">${value}</span>` : value;
}

export const notShown = (total: number, shown: number): Fragment =>
  total > shown && html`<p class="more">and ${(total - shown).toLocaleString('en')} more</p>`;

/** Paths are built only for those who ask, as they cost their depth each. */
const step = (options: DataOptions, path: Path, key: string | number): Path => (options.tools ? [...path, key] : path);

function recordHtml(record: DataRecord, options: DataOptions, path: Path): Html {
  const entries = Object.entries(record);
  if (entries.length === 0) return literal('{}');
  const shown = entries.slice(0, options.limit).map(([key, value]) => {
    const inner = step(options, path, key);
    return html`<div><dt>${key}${options.tools?.(inner, value)}</dt><dd>${dataHtml(value, options, inner)}</dd></div>\n`;
  });
  return html`<dl class="record">${shown}</dl>${notShown(entries.length, shown.length)}`;
}

function listHtml(list: readonly Data[], options: DataOptions, path: Path): Html {
  const shown = list.slice(0, options.limit);
  const element = (value: Data, index: number): Html => {
    const inner = step(options, path, index);
    return html`<li>${dataHtml(value, options, inner)}${options.tools?.(inner, value)}</li>\n`;
  };
  const table = shown.every(isRecord) ? tableHtml(shown, options, path) : undefined;
  return html`${table ?? html`<ul class="values">${shown.map(element)}</ul>`}${notShown(list.length, shown.length)}`;
}

const holdsRecords = (data: Data): boolean => isRecord(data) || (Array.isArray(data) && data.some(isRecord));

function tableHtml(records: readonly DataRecord[], options: DataOptions, path: Path): Html | undefined {
  const values = records.flatMap((record) => Object.values(record));
  const columns = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const sparse = columns.length * records.length > values.length * sparsestTable;
  if (columns.length === 0 || sparse || values.some(holdsRecords)) return undefined;

  const { tools, ...inCell } = options;
  const cell = (value: Data | undefined): Html => html`<td>${value !== undefined && dataHtml(value, inCell)}</td>`;
  const rows = records.map((record, index) => {
    const cells = columns.map((column) => cell(getKey(record, column)));
    return html`<tr>${cells}${tools && html`<td class="row-tools">${tools([...path, index], record)}</td>`}</tr>\n`;
  });
  const head = html`${columns.map((column) => html`<th scope="col">${column}</th>`)}${tools && html`<td></td>`}`;
  return html`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${rows}</tbody></table></div>`;
}
