import type { Item } from '../../../../items/index.js';
import { rowsHtml, type TableDecor } from '../../../../processors/table-html.js';
import { type Fragment, type Html, html } from '../../../../render/core/html.js';
import { wikiUrl } from '../../../../render/core/item-urls.js';
import { rendererForProse } from '../../../../render/renderers.js';
import {
  offeredSortType,
  printSort,
  type TableColumn,
  type TableResult,
  type TableRow,
} from '../../../../tables/index.js';
import type { Visit } from '../../visit.js';
import { copyLink, iconLink } from '../../widgets.js';
import { type TableAddress, tableUrl } from '../table-address.js';
import type { TableState } from './table-state.js';

interface Grid {
  readonly address: TableAddress;
  readonly state: TableState;
  /** The block or list that stands for the table on its page. */
  readonly item: Item | undefined;
  readonly exists: (page: string) => boolean;
}

/** Where each row is a page, this column comes first and links to it. Its empty name cannot clash with a real one. */
const pageColumn: TableColumn = { name: '', label: 'Page', type: 'Text', possible_values: [] };

/** The rows, with headers that sort, and each row's controls. */
export async function tableRowsHtml({ canEdit, wiki }: Visit, grid: Grid, result: TableResult): Promise<Html> {
  const { address, state, exists } = grid;
  const { view, columns } = result;
  const isGrouped = view.groupBy.length > 0;
  const canWrite = canEdit && result.writable;
  const back = state.urlWith();
  const rowUrl = (action: string, { id, version, resource }: TableRow): string =>
    tableUrl(address, action, back, { id, version, row: resource });
  const rowTools = (row: TableRow): Fragment => {
    const controls = canWrite && [
      iconLink('remove', `Remove ${row.resource}`, rowUrl('remove_record', row)),
      iconLink('edit', `Edit ${row.resource}`, rowUrl('edit_record', row)),
    ];
    return html`<span class="tools">${copyLink(row.resource)}${controls}</span>`;
  };

  const decor: TableDecor = {
    header: (column) => (column === pageColumn ? {} : sortingHeader(column, result, grid)),
    cell(column, row, at) {
      if (column === pageColumn) {
        return { content: html`<a href="${wikiUrl(row.resource)}">${row.resource}</a>`, attributes: { class: 'page' } };
      }
      return { attributes: { 'data-column': column.name, 'data-resource': view.cellResource(at, column.name) } };
    },
    tools: isGrouped ? undefined : rowTools,
  };
  const shown = view.rowsArePages && !isGrouped ? { ...result, columns: [pageColumn, ...columns] } : result;
  return rowsHtml(shown, { pages: await wiki.pages(), exists }, decor);
}

function sortingHeader(
  column: TableColumn,
  { view }: TableResult,
  grid: Grid,
): ReturnType<NonNullable<TableDecor['header']>> {
  const [first] = view.sort;
  const key = first?.column === column.name ? first : undefined;
  const type = key ? key.type : offeredSortType(column);
  const sortby = printSort([{ column: column.name, type, descending: key?.descending === false }]);
  // A label is written as the rows are, or else as the table's own text is, or else as wiki markup.
  const syntax = grid.item?.definition.valueProse ?? 'wiki';
  const origin = view.proseOrigin(0) ?? { syntax, page: '', holder: grid.item };
  const scope = { ...origin, pages: [], unlinked: true };
  const label = rendererForProse(origin.syntax).valueHtml?.(column.label, scope) ?? column.label;
  return {
    content: html`<a class="sort" href="${grid.state.urlWith({ sortby, offset: undefined })}">${column.label ? label : column.name}</a>`,
    attributes: { 'aria-sort': key && (key.descending ? 'descending' : 'ascending') },
  };
}
