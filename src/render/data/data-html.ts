import { finish, type Steps } from '../../formats/core/chunks/steps.js';
import { type Data, type DataRecord, getKey, isRecord, scalarText } from '../../formats/core/data.js';
import type { DataPath } from '../../formats/core/data-path.js';
import { type Fragment, type Html, html } from '../core/html.js';
import { HtmlBuilder } from '../core/html-builder.js';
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
export function* writeDataHtml(out: HtmlBuilder, data: Data, options: DataOptions, path: DataPath = []): Steps {
  if (Array.isArray(data)) yield* writeList(out, data, options, path);
  else if (isRecord(data)) yield* writeRecord(out, data, options, path);
  else out.add(dataHtml(data, options));
  yield;
}

/** What `writeDataHtml` writes, made in one go. */
export function dataHtml(data: Data, options: DataOptions = {}): Fragment {
  if (Array.isArray(data) || isRecord(data)) {
    const out = new HtmlBuilder();
    finish(writeDataHtml(out, data, options));
    return out.toHtml();
  }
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

function* writeRecord(out: HtmlBuilder, record: DataRecord, options: DataOptions, path: DataPath): Steps {
  const keys = Object.keys(record);
  if (keys.length === 0) return out.add(literal('{}'));
  const shown = keys.slice(0, options.limit);
  out.add(html`<dl class="record">`);
  for (const key of shown) {
    const value = record[key] as Data;
    const inner = childPath(options, path, key);
    const { term = key, content, tools, following } = options.field?.(inner) ?? {};
    out.add(html`<div><dt>${term}${options.tools?.(inner, value)}</dt><dd>`);
    if (content === undefined) yield* writeDataHtml(out, value, options, inner);
    out.add(html`${content}${tools}</dd></div>\n${following}`);
  }
  out.add(html`</dl>${notShown(keys.length, shown.length)}`);
}

function* writeList(out: HtmlBuilder, list: readonly Data[], options: DataOptions, path: DataPath): Steps {
  if (list.length === 0) return out.add(literal('[]'));
  const shown = list.slice(0, options.limit);
  const columns = yield* tableColumnsOf(shown);
  if (columns) {
    yield* writeTable(out, shown as DataRecord[], columns, options, path);
  } else {
    out.add(html`<ul class="values">`);
    for (const [index, value] of shown.entries()) {
      const inner = childPath(options, path, index);
      out.add(html`<li>`);
      yield* writeDataHtml(out, value, options, inner);
      out.add(html`${options.tools?.(inner, value)}</li>\n`);
    }
    out.add(html`</ul>`);
  }
  out.add(notShown(list.length, shown.length));
}

const holdsRecords = (data: Data): boolean => isRecord(data) || (Array.isArray(data) && data.some(isRecord));

/** The columns of a list of records, or undefined if it is anything else, or too sparse or too nested for a table. */
function* tableColumnsOf(list: readonly Data[]): Steps<string[] | undefined> {
  const columns = new Set<string>();
  let valueCount = 0;
  for (const record of list) {
    if (!isRecord(record)) return undefined;
    for (const [key, value] of Object.entries(record)) {
      if (holdsRecords(value)) return undefined;
      columns.add(key);
      valueCount += 1;
    }
    yield;
  }
  const isSparse = columns.size * list.length > valueCount * mostCellsPerValue;
  return columns.size === 0 || isSparse ? undefined : [...columns];
}

function* writeTable(
  out: HtmlBuilder,
  records: readonly DataRecord[],
  columns: readonly string[],
  { tools, limit, text }: DataOptions,
  path: DataPath,
): Steps {
  const cell = (value: Data | undefined): Html =>
    html`<td>${value !== undefined && dataHtml(value, { limit, text })}</td>`;
  const headers = columns.map((column) => html`<th scope="col">${column}</th>`);
  out.add(html`<div class="scroll"><table><thead><tr>${headers}${tools && html`<td></td>`}</tr></thead><tbody>`);
  for (const [index, record] of records.entries()) {
    const cells = columns.map((column) => cell(getKey(record, column)));
    const toolsCell = tools && html`<td class="row-tools">${tools([...path, index], record)}</td>`;
    out.add(html`<tr>${cells}${toolsCell}</tr>\n`);
    yield;
  }
  out.add(html`</tbody></table></div>`);
}
