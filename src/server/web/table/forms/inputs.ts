import { attributes, type Fragment, type Html, html } from '../../../../render/core/html.js';
import type { TableColumn } from '../../../../tables/index.js';
import { messageWords } from '../../item-words.js';
import { hiddenField } from '../../widgets.js';
import { linesMarker, linesOf } from './list-lines.js';
import type { ReferencePicker } from './reference-picker.js';
import type { RowDraft } from './row-draft.js';

export interface InputOptions {
  /** Names the input where no `<label>` does. */
  readonly label?: string;
  /** For a cell, where radio buttons have no room. */
  readonly compact?: boolean;
  readonly autofocus?: boolean;
  /** For a column with `refers_to`. */
  readonly picker?: ReferencePicker;
}

const idOf = (draft: RowDraft, column: string): string =>
  `tb-field-${encodeURIComponent(draft.inputName(column).toWellFormed())}`;

/** The input for a column's type, with its error. A value that such an input would lose gets a plainer one. */
export function inputHtml(draft: RowDraft, column: TableColumn, options: InputOptions = {}): Html {
  const id = idOf(draft, column.name);
  const error = draft.errors.get(column.name);
  // The browser must not demand a value of a grid's spare rows, of a row that had none, or of a box that may be
  // unticked.
  const isDemanded = !options.compact && !column.states && (!draft.identity || draft.original.get(column.name) !== '');
  const common = attributes({
    id,
    name: draft.inputName(column.name),
    autofocus: options.autofocus,
    required: column.required && isDemanded,
    'aria-label': options.label,
    'aria-invalid': error !== undefined && 'true',
    'aria-describedby': error !== undefined && `${id}-error`,
  });
  const message = error && html`<p class="field-error" id="${id}-error">${messageWords(error)}</p>`;
  return html`${control(draft, column, common, options)}${message}`;
}

function control(draft: RowDraft, column: TableColumn, common: Html, options: InputOptions): Fragment {
  const { compact, label, picker } = options;
  const { name, type, possible_values: values, states } = column;
  const text = draft.textOf(name);
  const lines = compact ? undefined : linesOf(text);
  if (lines) {
    const rows = Math.min(14, lines.length + 2);
    return html`<textarea${common}${attributes({ rows, 'data-choices': picker?.url })}>\n${lines.join('\n')}</textarea>
      ${linesMarker(draft, name)}<p class="hint">One on each line.</p>`;
  }
  if (picker && values.length === 0 && !text.includes('\n')) {
    // The script searches all rows. Without it, the browser suggests the first of them.
    const list = `${idOf(draft, name)}-names`;
    const more = attributes({ list, 'data-choices': picker.url, 'data-several': type === 'List' });
    return html`<input type="text"${common} value="${text}"${more} autocomplete="off" placeholder="Type to search">
      <datalist id="${list}">${picker.firstNames.map((value) => html`<option value="${value}"></option>`)}</datalist>`;
  }
  if (text.includes('\n') || type === 'TextArea' || (!compact && text.length > 120)) {
    const rows = Math.min(14, Math.max(compact ? 2 : 4, text.split('\n', 14).length + 1));
    return html`<textarea${common} rows="${rows}">\n${text}</textarea>`;
  }
  if (states && (text === '' || states.includes(text))) {
    // An unticked box sends nothing, so a hidden field sends its value. A blank cell stays blank.
    const off = hiddenField(draft.inputName(name), draft.original.get(name) === '' ? '' : states[1]);
    return html`${off}<input type="checkbox"${common}${attributes({ value: states[0], checked: text === states[0] })}>`;
  }
  if (values.length === 0 || type === 'List') {
    // A cell gets a text input even for a number, since its type may be only a guess from other cells,
    // and a number input would turn a typed 6.1.2 into 6.12.
    const kind = compact && type === 'Number' ? 'text' : textInputType(column, text);
    return html`<input type="${kind}"${common} value="${text}"${kind === 'number' && html` step="any"`}>`;
  }

  const choices = [...new Set([...values, ...(text === '' ? [] : [text])])];
  if (type === 'Radio' && !compact) {
    const radio = (value: string): Html =>
      html`<label><input type="radio"${attributes({ name: draft.inputName(name), value, checked: value === text })}> ${value}</label>`;
    return html`<span class="radios" role="radiogroup" aria-label="${label ?? column.label}">${choices.map(radio)}</span>`;
  }
  const option = (value: string): Html =>
    html`<option${attributes({ value, selected: value === text })}>${value}</option>`;
  return html`<select${common}>${['', ...choices].map(option)}</select>`;
}

function textInputType({ type, decimal, unit, mixed }: TableColumn, text: string): string {
  // A browser's inputs for numbers and dates could not spell this column's other values.
  if (decimal || unit || mixed) return 'text';
  if (type === 'Number' && /^(?:-?\d{1,15}(?:\.\d{1,15})?)?$/.test(text)) return 'number';
  const isDay = /^[1-9]\d{3}-\d\d-\d\d$/.test(text) && new Date(text).getUTCDate() === Number(text.slice(8));
  return type === 'Date' && (text === '' || isDay) ? 'date' : 'text';
}

export const fieldHtml = (draft: RowDraft, column: TableColumn, options: InputOptions): Html =>
  html`<div class="field"><label for="${idOf(draft, column.name)}">${column.label || column.name}</label>${inputHtml(draft, column, options)}</div>`;

/** The columns of a draft, described as far as the table still has them. */
export function columnsOf(draft: RowDraft, known: readonly TableColumn[]): TableColumn[] {
  const byName = new Map(known.map((column) => [column.name, column]));
  return [...draft.original.keys()].map(
    (name) => byName.get(name) ?? { name, label: name, type: 'Text', possible_values: [] },
  );
}
