import { hasCode } from '../../errors.js';
import type { Item } from '../../items/item.js';
import { summaryHtml } from '../../processors/table-html.js';
import { dialectOf } from '../../render/dialect.js';
import { type Fragment, type Html, html } from '../../render/html.js';
import type { TableQuery, TableResult } from '../../tables/types.js';
import { actionUrl } from '../urls.js';
import type { Visit } from '../visit.js';
import { alertBox, copyLink, counted, pager, problemList } from '../widgets.js';
import { filtersOf, mostRows, type TableAddress, tableUrl, targetOf } from './address.js';
import { gridHtml } from './grid.js';
import { filterChips, queryForm } from './query-form.js';
import type { TableState } from './state.js';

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
  const moin = table.item !== undefined && dialectOf(table.item.source).moin;
  const paging = { offset: view.offset, limit: view.limit, total };
  const none = view.filters.length > 0 ? 'No record passes the filters.' : 'There are no records yet.';
  return html`<section class="table" id="${state.id}" aria-label="Table ${table.item?.node.name}">
    <div class="table-bar">
      <span class="count" data-live>${counted(total, view.groupBy.length > 0 ? 'group' : 'record')}</span>
      ${queryForm(address, state, result)}
      ${actions(visit, table, address, result)}
    </div>
    ${alertBox(fault)}${filterChips(state)}
    <div class="rows" data-live>
      ${result.columns.length > 0 && (await gridHtml(visit, { ...table, moin }, result))}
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
    const result = await visit.tables.query(item ?? targetOf(address), query);
    // Nobody chose a limit, and the default of the API is too long for a page.
    if (query.limit !== undefined || result.view.limit !== mostRows) return result;
    return { ...result, rows: result.rows.slice(0, usualRows), view: { ...result.view, limit: usualRows } };
  };
  const query = { ...address.query, ...state.view, filter: [...filtersOf(address.query), ...filtersOf(state.view)] };
  try {
    return { result: await ask(query), query };
  } catch (error) {
    if (!state.isChanged || !hasCode(error, 'bad_request', 'invalid', 'too_large')) throw error;
    return { result: await ask(address.query), query: address.query, fault: error.message };
  }
}

function actions({ canEdit }: Visit, table: ShownTable, address: TableAddress, result: TableResult): Html {
  const { item, state } = table;
  const back = state.urlWith();
  const canWrite = canEdit && result.writable;
  const link = (label: string, href: string): Html => html`<a href="${href}">${label}</a>`;
  const own = (label: string, action: string): Fragment =>
    canWrite && link(label, tableUrl(table.address, action, back));
  const { limit, offset } = result.view;
  return html`${canWrite && html`<a class="add" href="${tableUrl(table.address, 'add_record', back)}">Add record</a>`}
    <details class="menu"><summary>More</summary><div>
      ${canWrite && link('Edit all rows', tableUrl(address, 'edit_table', back, { limit, offset }))}
      ${own('Columns', 'columns')}
      ${link('Download CSV', actionUrl(address.resource, 'csv', { ...address.query }))}
      ${own('Upload CSV', 'import')}
      ${
        item && [
          html`<hr>`,
          canEdit &&
            link(
              item.node.fence?.processor === 'Table' ? 'Edit the block' : 'Edit as text',
              actionUrl(item.resource, 'edit'),
            ),
          link('History', actionUrl(item.resource, 'history')),
          copyLink(item.resource, 'text'),
        ]
      }
    </div></details>`;
}
