import type { Item } from '../../../../items/index.js';
import { rowsHtml, type TableDecor } from '../../../../processors/table-html.js';
import { attributes, type Fragment, type Html, html } from '../../../../render/core/html.js';
import { wikiUrl } from '../../../../render/core/item-urls.js';
import { rendererForProse } from '../../../../render/renderers.js';
import {
  offeredSortType,
  printSort,
  type TableColumn,
  type TableResult,
  type TableRow,
} from '../../../../tables/index.js';
import { placeWords, rowName } from '../../item-words.js';
import { actionUrl } from '../../urls.js';
import type { Visit } from '../../visit.js';
import { copyLink, iconLink } from '../../widgets.js';
import { textIn } from '../forms/row-draft.js';
import { type TableAddress, tableUrl } from '../table-address.js';
import { groupLinks, pickerLink } from './find-controls.js';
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

/** Longer text may wrap in its cell. */
const longestShortText = 40;
/** On a phone, a table with more columns than this shows each row as a card. */
const mostColumnsOnPhone = 3;
const fieldsOnCard = 5;

/** The rows, with headers that sort, each row's controls, and what the page's script needs to edit the cells. */
export async function tableRowsHtml({ canEdit, wiki }: Visit, grid: Grid, result: TableResult): Promise<Html> {
  const { address, state, exists } = grid;
  const { view, columns } = result;
  const isGrouped = view.groupBy.length > 0;
  const canWrite = canEdit && result.writable;
  const back = state.urlWith();
  const rowUrl = (action: string, { id, version, resource }: TableRow): string =>
    tableUrl(address, action, back, { id, version, row: resource });
  const hasCards = !isGrouped && columns.length + Number(view.rowsArePages) > mostColumnsOnPhone;
  const minor = minorColumns(result);
  const rowTools = (row: TableRow, at: number): Fragment => {
    const { id, version, resource } = row;
    const name = (result.writable && rowName(resource)) || `row ${view.offset + at + 1}`;
    const more =
      hasCards && minor.size > 0 && html`<details class="row-more"><summary>${minor.size} more</summary></details>`;
    const history = result.writable && iconLink('history', `History of ${name}`, actionUrl(resource, 'history'));
    const identity = attributes({ 'data-id': id, 'data-version': version, 'data-row': resource });
    const controls = canWrite && [
      iconLink('remove', `Remove ${name}`, rowUrl('remove_record', row)),
      iconLink('edit', `Edit ${name}`, rowUrl('edit_record', row)),
    ];
    return html`${more}<span class="tools"${identity}>${copyLink(resource)}${history}${controls}</span>`;
  };

  const decor: TableDecor = {
    header: (column) => (column === pageColumn ? {} : sortingHeader(column, result, grid)),
    cell(column, row, at) {
      if (column === pageColumn) {
        return {
          content: html`<a href="${wikiUrl(row.resource)}">${placeWords(row.resource)}</a>`,
          attributes: { class: 'page' },
        };
      }
      const { name, label } = column;
      const text = textIn(row.data, name);
      return {
        attributes: {
          'data-column': name,
          'data-resource': view.cellResource(at, name),
          'data-text': text,
          'data-version': row.cells?.[name]?.version,
          'data-label': hasCards && (label || name),
          'data-minor': hasCards && minor.has(column),
          'data-long': text.length > longestShortText,
        },
      };
    },
    tools: isGrouped ? groupLinks(state, result) : rowTools,
  };
  const shown = view.rowsArePages && !isGrouped ? { ...result, columns: [pageColumn, ...columns] } : result;
  const rows = await rowsHtml(shown, { pages: await wiki.pages(), exists }, decor);
  if (view.templates.record) return rows;
  const settings = attributes({
    class: hasCards ? 'grid cards' : 'grid',
    'data-columns': JSON.stringify(columns),
    'data-offset': view.offset,
    'data-total': result.total,
    'data-save': canWrite && actionUrl(address.resource, 'edit_cell', { ...address.query }),
  });
  return html`<div${settings}>${rows}</div>`;
}

/** The columns that a row's card folds away. It keeps the first, then those that name or classify a record. */
function minorColumns({ columns, rows }: TableResult): Set<TableColumn> {
  const rank = (column: TableColumn): number => {
    if (column === columns[0]) return 0;
    if (/^(?:summary|title|name|status|state)$/i.test(column.name)) return 1;
    const isColored = rows.some(({ colors }) => Object.hasOwn(colors, column.name));
    if (isColored || column.required || column.possible_values.length > 0) return 2;
    return column.type === 'TextArea' ? 4 : 3;
  };
  const ranked = columns.map((column) => ({ column, rank: rank(column) })).sort((a, b) => a.rank - b.rank);
  return new Set(ranked.slice(fieldsOnCard).map(({ column }) => column));
}

function sortingHeader(
  column: TableColumn,
  result: TableResult,
  grid: Grid,
): ReturnType<NonNullable<TableDecor['header']>> {
  const { view } = result;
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
    content: html`<a class="sort" href="${grid.state.urlWith({ sortby, offset: undefined })}">${column.label ? label : column.name}</a>${pickerLink(grid, column, result)}`,
    attributes: { 'aria-sort': key && (key.descending ? 'descending' : 'ascending') },
  };
}
