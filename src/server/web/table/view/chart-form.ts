import { type Html, html } from '../../../../render/core/html.js';
import type { TableColumn, TableResult } from '../../../../tables/index.js';
import type { Option } from '../../widgets.js';
import type { TableAddress } from '../table-address.js';
import { labelOf } from './filter-text.js';
import { choice, countOfRecords, viewForm } from './query-form.js';
import type { TableState } from './table-state.js';

const kinds: readonly Option[] = [
  ['', 'None'],
  ['bar', 'Bars'],
  ['line', 'Lines'],
];

const optionOf = (column: TableColumn): Option => [column.name, labelOf(column)];

/** Without a chart, the form suggests one: numbers over time if the table has both, and otherwise a count. */
export function chartForm(address: TableAddress, state: TableState, { view, columns }: TableResult): Html {
  const { chart, groupBy } = view;
  const isGrouped = groupBy.length > 0;
  const along = isGrouped ? columns.filter(({ name }) => groupBy.includes(name)) : view.allColumns;
  const numbers = isGrouped
    ? columns.filter(({ name }) => !groupBy.includes(name))
    : view.allColumns.filter(({ type }) => type === 'Number');
  const other: Option = isGrouped ? ['', 'All figures'] : [countOfRecords, 'Number of records'];
  const dates = along.find(({ type }) => type === 'Date');

  // A block's own `x` and `y` are known only by the labels of the chart's axes.
  const named = (label: string | undefined): string | undefined =>
    [...along, ...numbers].find((column) => column.label === label)?.name;
  const x = (chart && (address.query.x ?? named(chart.x.label))) ?? (dates ?? along[0])?.name ?? '';
  const y = chart
    ? (address.query.y ?? named(chart.y.label) ?? '')
    : (!isGrouped && numbers.find(({ name }) => name !== x)?.name) || other[0];
  const kind = chart?.kind ?? (dates ? 'line' : 'bar');
  const shown = (value: string): string => (chart ? value : '');

  const controls = html`<div class="choices">
      ${choice('chart', 'Kind', kind, kinds, shown(kind))}
      ${choice('x', 'Along', x, along.map(optionOf), shown(x))}
      ${choice('y', 'Numbers', y, [...numbers.map(optionOf), other], shown(y))}
      ${!isGrouped && choice('series_by', 'A series for each', address.query.series_by ?? '', [['', 'As it is'], ...along.map(optionOf)])}
    </div>
    <div class="buttons"><button class="primary">Draw</button></div>`;
  return html`<details class="query chart-menu"><summary>Chart</summary>${viewForm(address, state, controls)}</details>`;
}
