/* The small controls that narrow a table: its search box, its chips, and the links in its headers and groups. */

import { getKey } from '../../../../formats/core/data.js';
import { type Fragment, type Html, html } from '../../../../render/core/html.js';
import { type TableColumn, type TableResult, type TableRow, textOf } from '../../../../tables/index.js';
import { urlFromPath } from '../../urls.js';
import { hiddenField } from '../../widgets.js';
import { filtersOf, type TableAddress } from '../table-address.js';
import { filterInWords, groupsFilter, labelOf, valueInWords } from './filter-text.js';
import type { TableState } from './table-state.js';
import { viewUrl } from './view-visit.js';

/** A form that is sent with GET replaces the query of its URL, so that goes into hidden fields. */
export function getForm(target: string, className: string, controls: Fragment): Html {
  const { pathname, searchParams, hash } = urlFromPath(target);
  const kept = Array.from(searchParams, ([name, value]) => hiddenField(name, value));
  return html`<form class="${className}" action="${pathname + hash}">${kept}${controls}</form>`;
}

export function searchBox(state: TableState): Html {
  const box = html`<input type="search" name="${state.key}.search" value="${state.view.search}"
    placeholder="Search rows" aria-label="Search rows" autocomplete="off">`;
  return getForm(state.urlWith({ search: undefined, offset: undefined }), 'table-search', box);
}

/** @param view is left out where the user's choices are at fault, and so have not been read */
export function filterChips(state: TableState, view?: TableResult['view']): Fragment {
  const chip = (words: string, without: string): Html =>
    html`<a class="chip" href="${without}" aria-label="Remove the filter: ${words}">${words}</a>`;
  const filters = filtersOf(state.view);
  const chips = filters.map((filter, at) => {
    const parts = view?.filters.includes(filter) ? view.filterParts(filter) : undefined;
    const without = state.urlWith({ filter: filters.toSpliced(at, 1), offset: undefined });
    return chip(parts ? filterInWords(parts) : filter, without);
  });
  const { search } = state.view;
  if (search) chips.push(chip(`Any column has ${search}`, state.urlWith({ search: undefined, offset: undefined })));
  return state.isChanged && html`<p class="chips">${chips} <a href="${state.resetUrl}">Reset view</a></p>`;
}

/** The link in a header that opens the column's picker. The figures of groups cannot be filtered. */
export function pickerLink(
  { address, state }: { readonly address: TableAddress; readonly state: TableState },
  column: TableColumn,
  { view }: TableResult,
): Fragment {
  if (view.groupBy.length > 0 && !view.groupBy.includes(column.name)) return false;
  const name = view.groupBy.length > 0 ? column.name.replace(/\.\*$/, '') : column.name;
  const isActive = filtersOf(state.view).some(
    (filter) => view.filters.includes(filter) && view.filterParts(filter)?.column.name === name,
  );
  const label = `Filter by ${labelOf(column)}`;
  return html`<a class="icon icon-filter${isActive && ' active'}" href="${viewUrl(address, state, 'filter', { name })}"
    data-panel="menu" title="${label}" aria-label="${label}"></a>`;
}

/** Makes the link that opens a group into its rows. */
export function groupLinks(state: TableState, { view, columns, rows, total }: TableResult): (group: TableRow) => Html {
  const keys = columns
    .filter(({ name }) => view.groupBy.includes(name))
    .map((column) => {
      const hasNoLists = rows.length === total && !rows.some(({ data }) => Array.isArray(getKey(data, column.name)));
      const isEqualExact = hasNoLists && !column.name.endsWith('.*') && !['List', 'Date'].includes(column.type);
      return { column, isEqualExact };
    });
  // Where the table's own settings make the groups, its order and its columns may name their figures.
  const ofRows = state.view.group_by ? { sortby: undefined } : { sortby: '', cols: '*' };
  const ungrouped = { group_by: '', pivot: '', summary: '', chart: '', x: undefined, y: undefined, offset: undefined };

  return ({ data }) => {
    const textIn = ({ name }: TableColumn): string => textOf(getKey(data, name));
    const filters = keys.map(({ column, isEqualExact }) => groupsFilter(column.name, [textIn(column)], isEqualExact));
    const filter = [...new Set([...filtersOf(state.view), ...filters])];
    const name = keys.map(({ column }) => valueInWords(column, textIn(column))).join(', ');
    return html`<a class="open-group" href="${state.urlWith({ ...ungrouped, ...ofRows, filter })}"
      aria-label="Show rows of ${name}">Show rows</a>`;
  };
}
