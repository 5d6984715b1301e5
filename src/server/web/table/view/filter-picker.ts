/* The screen that filters by one column. The page's script shows it as a menu under the column's header. */

import { counted } from '../../../../counted.js';
import { attributes, type Fragment, type Html, html } from '../../../../render/core/html.js';
import { type TableColumn, type TableQuery, textOf } from '../../../../tables/index.js';
import type { Action, Screen } from '../../visit.js';
import { screenHead } from '../../widgets.js';
import { filtersOf } from '../table-address.js';
import { comparisonFilter, labelOf, settingName, valueInWords } from './filter-text.js';
import { getForm } from './find-controls.js';
import { countValues, type ValueCounts } from './value-counts.js';
import { ViewVisit } from './view-visit.js';

/** One column of a view, with the user's filters on it. */
interface Picker {
  readonly table: ViewVisit;
  readonly column: TableColumn;
  /** The view without its groups and chart. */
  readonly rows: TableQuery;
  readonly filters: readonly { line: string; operator: string; values: readonly string[] }[];
}

/** The fields of the picker's form, with the operators of the filters that they make. */
const operatorByField = { from: '>=', to: '<=', part: '~' } as const;
/** A list of this many values is short enough to need no box that narrows it. */
const fewValues = 8;

export const filterPicker: Action = {
  needs: 'read',
  async get(visit) {
    const picker = await pickerFor(new ViewVisit(visit));
    const fields = visit.url.searchParams;
    if (!fields.has('apply')) return pickerScreen(picker);
    const sent = Object.entries(operatorByField).filter(([field]) => fields.has(field));
    const made = sent.flatMap(([field, operator]) => {
      const value = fields.get(field)?.trim();
      return value ? comparisonFilter(picker.column.name, operator, value) : [];
    });
    const replaced = picker.filters.filter(({ operator }) => sent.some(([, own]) => own === operator));
    return { redirect: urlReplacing(picker, replaced, made) };
  },
};

async function pickerFor(table: ViewVisit): Promise<Picker> {
  const ungrouped = { group_by: '', summary: '', pivot: '', chart: '', sortby: '', offset: 0 };
  const name = table.visit.url.searchParams.get('name') ?? '';
  const { view, columns } = await table.queryView({ limit: 0, chart: '' });
  // A search covers the columns that are shown, so the counts must be taken with the same ones.
  const cols = view.groupBy.length > 0 ? '*' : columns.map((shown) => settingName(shown.name)).join('\n');
  const column = view.filterParts(`${settingName(name)} in []`)?.column as TableColumn;
  const filters = filtersOf(table.state.view).flatMap((line) => {
    const parts = view.filters.includes(line) ? view.filterParts(line) : undefined;
    return parts?.column.name === column.name ? { ...parts, line } : [];
  });
  return { table, column, rows: { ...ungrouped, cols }, filters };
}

const filtersWithout = ({ table }: Picker, dropped: Picker['filters']): string[] =>
  filtersOf(table.state.view).filter((filter) => !dropped.some(({ line }) => line === filter));

const urlReplacing = (picker: Picker, dropped: Picker['filters'], added: readonly string[]): string =>
  picker.table.state.urlWith({ filter: [...filtersWithout(picker, dropped), ...added], offset: undefined });

const operandOf = ({ filters }: Picker, wanted: string): string =>
  filters.findLast(({ operator }) => operator === wanted)?.values[0] ?? '';

async function pickerScreen(picker: Picker): Promise<Screen> {
  const { table, column, filters } = picker;
  const { name, type } = column;
  const own = filters.filter(({ operator }) => operator === 'in').slice(-1);
  const part = table.visit.url.searchParams.get('part')?.trim() ?? operandOf(picker, '~');
  const replaced = [...own, ...filters.filter(({ operator }) => operator === '~')];
  const rows = { ...picker.rows, filter: filtersWithout(picker, replaced) };
  const values = await countValues(table, { column, rows, chosen: own[0]?.values ?? [], part });

  const hasRange = type === 'Number' || type === 'Date';
  const hasChoices = type === 'Checkbox' || column.possible_values.length > 0;
  const hasPartBox = part !== '' || (!hasRange && (!hasChoices || values.counts.size > fewValues));
  const partBox = html`<input type="search" name="part" value="${part}" placeholder="Contains…" autocomplete="off"
    aria-label="Contains"> <button name="apply">Apply</button>`;
  const title = `Filter by ${labelOf(column)}`;
  const body = html`${screenHead(title, table.title, table.back)}
    <div class="panel picker" data-title="${title}">
      ${hasRange && (await rangeForm(picker))}
      ${hasPartBox && getForm(table.url('filter', { name }), 'part', partBox)}
      <div data-preview>${valueList(picker, own, values)}</div>
      <p class="picker-links">
        ${filters.length > 0 && html`<a href="${urlReplacing(picker, filters, [])}" data-view>Clear</a>`}
        ${table.visit.canEdit && html`<a href="${table.url('column', { name })}" data-panel="dialog">Column settings</a>`}
      </p>
    </div>`;
  return { title, body };
}

function valueList(picker: Picker, own: Picker['filters'], { counts, omitted, filterFor }: ValueCounts): Fragment {
  const chosen = own[0]?.values ?? [];
  const entries = Array.from(counts, ([value, count]) => {
    const isChosen = chosen.includes(value);
    const next = isChosen ? chosen.filter((other) => other !== value) : [...chosen, value];
    const href = urlReplacing(picker, own, next.length > 0 ? [filterFor(next)] : []);
    return html`<li><a${attributes({ href, 'data-view': value, 'aria-current': isChosen && 'true' })}>
      <span${attributes({ class: value === '' && 'blank' })}>${valueInWords(picker.column, value)}</span>
      <span class="tally">${count.toLocaleString('en')}</span></a></li>`;
  });
  if (entries.length === 0) return html`<p class="hint">No values.</p>`;
  return html`<ul class="value-counts">${entries}</ul>
    ${omitted > 0 && html`<p class="hint">and ${counted(omitted, 'more value')}</p>`}`;
}

async function rangeForm(picker: Picker): Promise<Html> {
  const { table, column, rows } = picker;
  const name = settingName(column.name);
  const filter = filtersWithout(picker, picker.filters);
  const { summary = {} } = await table.queryView({ ...rows, filter, summary: `${name}:min\n${name}:max`, limit: 0 });
  const [least, greatest] = Object.values(summary).map((value) => textOf(value ?? ''));
  const input = (field: 'from' | 'to', label: string): Html => {
    const value = operandOf(picker, operatorByField[field]);
    // A typed input would drop a bound that is spelled in another way, such as `2024-03` or `4,50`.
    const shape = column.type === 'Date' ? /^(?:\d{4}-\d\d-\d\d)?$/ : /^(?:-?\d+(?:\.\d+)?)?$/;
    const type = shape.test(value) && !column.decimal ? column.type.toLowerCase() : 'text';
    return html`<label>${label} <input${attributes({ type, name: field, value, step: type === 'number' && 'any' })}></label>`;
  };
  const extent = least && html`<span class="hint">The rows have ${least} to ${greatest} ${column.unit}</span>`;
  const controls = html`${input('from', 'From')}${input('to', 'To')}
    ${extent} <button name="apply">Apply</button>`;
  return getForm(table.url('filter', { name: column.name }), 'range', controls);
}
