import { attributes, type Fragment, type Html, html } from '../../../../render/core/html.js';
import { wikiUrl } from '../../../../render/core/item-urls.js';
import {
  offeredSortType,
  printSort,
  printSummary,
  type TableColumn,
  type TableQuery,
  type TableResult,
} from '../../../../tables/index.js';
import { backUrl, urlFromPath } from '../../urls.js';
import type { Action } from '../../visit.js';
import { hiddenField, type Option, optionsHtml } from '../../widgets.js';
import { filtersOf, type TableAddress } from '../table-address.js';
import { comparisonFilter } from './filter-text.js';
import { TableState } from './table-state.js';

const operators: readonly Option[] = [
  ['~', 'contains'],
  ['=', 'is'],
  ['!=', 'is not'],
  ['<', 'is less than'],
  ['<=', 'is at most'],
  ['>', 'is more than'],
  ['>=', 'is at least'],
  ['=~', 'matches pattern'],
];

const operations = {
  sum: 'Sum',
  avg: 'Average',
  min: 'Least',
  max: 'Greatest',
  median: 'Median',
  p95: '95th percentile',
  stddev: 'Standard deviation',
};

/** A hidden field repeats the value that was shown, so that only what the user changes gets into the URL. */
export function choice(name: string, label: string, chosen: string, options: readonly Option[], shown = chosen): Html {
  const all = options.some(([value]) => value === chosen) ? options : [...options, [chosen, chosen] as const];
  return html`<label>${label} <select name="${name}">${optionsHtml(all, chosen)}</select></label>${hiddenField(`shown_${name}`, shown)}`;
}

/** A form that `applyQuery` answers. */
export const viewForm = (address: TableAddress, state: TableState, controls: Fragment): Html =>
  html`<form action="${wikiUrl(address.resource)}">
    ${hiddenField('action', 'query')}${hiddenField('key', state.key)}${hiddenField('back', state.urlWith())}${controls}</form>`;

/** As the `y` of a chart of records, this asks for their number in each value of `x`. No column can be named so. */
export const countOfRecords = '*';

export function queryForm(address: TableAddress, state: TableState, result: TableResult): Html {
  const { view, columns } = result;
  const isGrouped = view.groupBy.length > 0;
  const nested = isGrouped ? [] : columns.filter(({ name }) => !view.allColumns.some((column) => column.name === name));
  const all = [...view.allColumns, ...nested];
  const named = all.map(({ name, label }): Option => [name, label || name]);
  const isList = ({ name, type }: TableColumn): boolean =>
    type === 'List' || view.groupBy.includes(`${name}.*`) || result.rows.some(({ data }) => Array.isArray(data[name]));
  const elements = all.filter(isList).map(({ name, label }): Option => [`${name}.*`, `Each of ${label || name}`]);
  const orders = (isGrouped ? columns : all).flatMap((offered): Option[] => {
    const { name, label } = offered;
    const key = view.sort.find(({ column }) => column === name);
    const type = key ? key.type : offeredSortType(offered);
    return [
      [printSort([{ column: name, type, descending: false }]), `${label || name}, ascending`],
      [printSort([{ column: name, type, descending: true }]), `${label || name}, descending`],
    ];
  });
  // A pivot has room for one figure only.
  const countBeside = view.pivot === undefined ? 'count,' : '';
  const figures = all
    .filter(({ type }) => type === 'Number')
    .flatMap(({ name, label }) =>
      Object.entries(operations).map(
        ([operation, word]): Option => [`${countBeside}${name}:${operation}`, `${word} of ${label}`],
      ),
    );
  const shown = new Set(columns.map(({ name }) => name));
  // Those that are shown come first, so that they keep their order.
  const boxes = [...columns, ...all.filter(({ name }) => !shown.has(name))].map(
    ({ name, label }) =>
      html`<label><input type="checkbox" name="cols"${attributes({ value: name, checked: shown.has(name) })}> ${label || name}</label>`,
  );

  const controls = html`<fieldset class="condition"><legend>Show records where</legend>
        <select name="column" aria-label="Column">${optionsHtml(named)}</select>
        <select name="operator" aria-label="Comparison">${optionsHtml(operators)}</select>
        <input name="value" aria-label="Value" placeholder="Value">
      </fieldset>
      <div class="choices">
        ${choice('sortby', 'Sort by', printSort(view.sort), [['', 'Source order'], ...orders])}
        ${choice('group_by', 'Group by', view.groupBy.join(','), [['', 'Nothing'], ...named, ...elements])}
        ${isGrouped && choice('pivot', 'Pivot on', view.pivot ?? '', [['', 'Nothing'], ...named])}
        ${choice('summary', 'Summary', printSummary(view.figures), [['', 'None'], ['count', 'Count'], ...figures])}
        ${choice(
          'limit',
          'Rows at once',
          `${view.limit}`,
          ['25', '100', '500', '1000'].map((limit) => [limit, limit]),
        )}
      </div>
      ${!isGrouped && html`<fieldset class="boxes"><legend>Columns</legend>${boxes}${hiddenField('shown_cols', [...shown].join(','))}</fieldset>`}
      <div class="buttons"><button class="primary">Apply</button></div>`;
  return html`<details class="query"><summary>Query</summary>${viewForm(address, state, controls)}</details>`;
}

const choiceNames = ['sortby', 'group_by', 'summary', 'pivot', 'limit', 'cols', 'chart', 'x', 'y', 'series_by'];

/** Turns the query form or the chart form into the URL of its page. */
export const applyQuery: Action = {
  needs: 'read',
  get({ url, resource }) {
    const fields = url.searchParams;
    const state = new TableState(urlFromPath(backUrl(url, wikiUrl(resource))), fields.get('key') ?? '');
    const [column = '', operator = '', value = ''] = ['column', 'operator', 'value'].map((name) =>
      fields.get(name)?.trim(),
    );
    // Only "is" and "is not" mean something with no value: that the cell is blank, or is not.
    const isBuilt = column !== '' && (value !== '' || operator === '=' || operator === '!=');
    const filter = [...filtersOf(state.view), ...(isBuilt ? [comparisonFilter(column, operator, value)] : [])];
    const changed = choiceNames
      .map((name) => [name, fields.getAll(name).join(',')] as const)
      .filter(([name, chosen]) => chosen !== (fields.get(`shown_${name}`) ?? ''));
    const changes: TableQuery = { ...Object.fromEntries(changed), filter, offset: undefined };
    // Groups have other columns than records, so a change of grouping drops the sort order and the chart's axes.
    const isRegrouped = changes.group_by !== undefined || changes.pivot !== undefined;
    if (isRegrouped) Object.assign(changes, { sortby: undefined, chart: undefined, x: undefined });
    if (isRegrouped || (changes.summary !== undefined && fields.get('shown_group_by'))) changes.y = undefined;
    if (changes.group_by === '' && fields.get('shown_pivot')) changes.pivot = '';
    if (fields.get('chart') === '') return { redirect: state.urlWith({ chart: '', x: undefined, y: undefined }) };
    if (changes.y === countOfRecords) {
      const group_by = [fields.get('x'), fields.get('series_by')].filter(Boolean).join(',');
      Object.assign(changes, { group_by, summary: 'count', y: '', sortby: undefined, series_by: undefined });
    }
    return { redirect: state.urlWith(changes) };
  },
};
