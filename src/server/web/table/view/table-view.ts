import { counted } from '../../../../counted.js';
import { hasCode } from '../../../../errors.js';
import type { Item } from '../../../../items/index.js';
import { chartHtml, summaryHtml } from '../../../../processors/table-html.js';
import { type Fragment, type Html, html } from '../../../../render/core/html.js';
import { wikiUrl } from '../../../../render/core/item-urls.js';
import type { TableQuery, TableResult } from '../../../../tables/index.js';
import { actionUrl } from '../../urls.js';
import type { Visit } from '../../visit.js';
import { alertBox, copyLink, pager, problemList } from '../../widgets.js';
import { mostRows, type TableAddress, tableTargetOf, tableUrl } from '../table-address.js';
import { chartForm } from './chart-form.js';
import { filterChips, searchBox } from './find-controls.js';
import { queryForm } from './query-form.js';
import { tableRowsHtml } from './table-rows.js';
import type { TableState } from './table-state.js';
import { viewUrl } from './view-visit.js';

export interface ShownTable {
  /** The table as its page describes it, without what the user chose. */
  readonly address: TableAddress;
  readonly state: TableState;
  /** The block or list that stands for it on the page; a macro has none. */
  readonly item: Item | undefined;
  readonly exists: (page: string) => boolean;
}

const usualRows = 100;

/** A table with its controls. The parts marked `data-live` are those that the script refreshes. */
export async function tableView(visit: Visit, table: ShownTable): Promise<Html> {
  const { state } = table;
  const { result, query, fault } = await run(visit, table);
  const { total, view } = result;
  const address = { ...table.address, query };
  const paging = { offset: view.offset, limit: view.limit, total };
  const none = view.filters.length > 0 || view.search ? 'No record passes the filters.' : 'There are no records yet.';
  return html`<section class="table" id="${state.id}" aria-label="${`Table ${table.item?.node.name ?? ''}`.trim()}">
    <div class="table-bar">
      ${searchBox(state)}
      <span class="count" data-live>${counted(total, view.groupBy.length > 0 ? 'group' : 'record')}${query.rev !== undefined && ` as of revision ${query.rev}`}</span>
      <div class="view-controls" data-live>
        ${queryForm(address, state, result)}
        ${result.columns.length > 0 && chartForm(address, state, result)}
        ${actions(visit, table, address, result)}
      </div>
    </div>
    <div data-live>${alertBox(fault)}${filterChips(state, fault ? undefined : view)}</div>
    <div class="rows" data-live>
      ${await chartHtml(result)}
      ${result.columns.length > 0 && (await tableRowsHtml(visit, table, result))}
      ${total === 0 && html`<p class="empty">${none}</p>`}
      ${summaryHtml(result)}
      ${pager(paging, (offset) => state.urlWith({ offset }))}
      ${problemList(result.problems)}
    </div>
  </section>`;
}

/** If what the user chose is at fault, the table shows without it, so that the choice can be mended. */
async function run(
  visit: Visit,
  table: ShownTable,
): Promise<{ result: TableResult; query: TableQuery; fault?: string }> {
  const { address, state, item } = table;
  const ask = async (query: TableQuery): Promise<TableResult> => {
    const result = await visit.tables.query(item ?? tableTargetOf(address), query);
    // Nobody chose a limit, and the default of the API is too long for a page.
    if (query.limit !== undefined || result.view.limit !== mostRows) return result;
    return { ...result, rows: result.rows.slice(0, usualRows), view: { ...result.view, limit: usualRows } };
  };
  const query = state.over(address.query);
  try {
    return { result: await ask(query), query };
  } catch (error) {
    if (!state.isChanged || !hasCode(error, 'bad_request', 'invalid', 'too_large', 'not_found')) throw error;
    return { result: await ask(address.query), query: address.query, fault: error.message };
  }
}

const link = (label: string, href: string): Html => html`<a href="${href}">${label}</a>`;

function actions({ canEdit }: Visit, table: ShownTable, address: TableAddress, result: TableResult): Html {
  const back = table.state.urlWith();
  const canWrite = canEdit && result.writable;
  const { limit, offset } = result.view;
  const canSave = canEdit && address.query.rev === undefined;
  const entries = [
    canSave &&
      html`<a href="${viewUrl(table.address, table.state, 'save_view')}" data-panel="dialog">Save this view</a>`,
    canWrite && link('Edit all rows', tableUrl(address, 'edit_table', back, { limit, offset })),
    canWrite && link('Columns', viewUrl(table.address, table.state, 'columns')),
    link('Download CSV', actionUrl(address.resource, 'csv', { ...address.query })),
    canWrite && link('Upload CSV', tableUrl(table.address, 'import', back)),
    sourceLink(table, result),
    table.item && itemLinks(table.item, canEdit),
  ];
  return html`${canWrite && html`<a class="add" href="${tableUrl(table.address, 'add_record', back, { filter: address.query.filter })}">Add record</a>`}
    <details class="menu"><summary>More</summary><div>${entries}</div></details>`;
}

/** Rows that are kept elsewhere, perhaps in a hidden block, have their text and their history there. */
function sourceLink({ item }: ShownTable, { rows, writable, view }: TableResult): Fragment {
  const row = writable && !view.rowsArePages ? rows[0]?.resource : undefined;
  const list = row?.slice(0, Math.max(row.lastIndexOf('/'), row.lastIndexOf('#')));
  return list && list !== item?.resource && link('Go to the source', wikiUrl(list));
}

const itemLinks = ({ resource, node }: Item, canEdit: boolean): Fragment => [
  html`<hr>`,
  canEdit && link(node.fence?.processor === 'Table' ? 'Edit the block' : 'Edit as text', actionUrl(resource, 'edit')),
  link('History', actionUrl(resource, 'history')),
  copyLink(resource, 'text'),
];
