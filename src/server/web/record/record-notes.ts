import type { Item } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemUrl, wikiUrl } from '../../../render/core/item-urls.js';
import { messageWords, nameWords, rowName } from '../item-words.js';
import { actionUrl } from '../urls.js';
import type { ShownRecord } from './shown-record.js';

/** An item's name without its folder, or what it is if it has no name. */
export function placeOf(item: Item): string {
  if (item.kind === 'page') return item.pageName.slice(item.pageName.lastIndexOf('/') + 1);
  if (item.kind === 'row') return `Row ${rowName(item.resource) ?? (item.position.indexes.at(-1) ?? 0) + 1}`;
  if (item.node.name !== '' || item.kind !== 'block') return nameWords(item.name);
  return item.columns || item.node.fence?.processor === 'Table' ? 'Table' : 'Block';
}

/** Says which table a record belongs to. While that is not known, the script follows the link by itself. */
export function tableNote({ item, tabled, problems, isPending }: ShownRecord): Html {
  const pending = html`<a data-pending href="${actionUrl(item.resource, 'show', { wait: 1 })}">Show the fields of its table</a>`;
  // The way to a row's own list is among the crumbs.
  const table = tabled?.table.resource === item.parent?.resource ? undefined : tabled?.table;
  const faults = problems.map(
    ({ resource = '', detail }) =>
      html`<p class="problems">The rules of <a href="${wikiUrl(resource)}">a table</a> that may have this record are not applied, since it cannot be read. ${messageWords(detail)}</p>`,
  );
  return html`<div class="table-note">${isPending && html`<p class="hint">${pending}</p>`}${table && tableLink(table)}${faults}</div>`;
}

function tableLink(table: Item): Fragment {
  const isShown = table.kind !== 'page' && table.node.name !== '' && !table.node.fence?.hidden;
  const href = isShown ? itemUrl(table) : wikiUrl(table.page.resource);
  return html`<p class="hint">A record of <a href="${href}">${table.pageName}${isShown && ` / ${table.name}`}</a></p>`;
}
