import { isRecord } from '../../formats/core/data.js';
import type { Item } from '../../items/index.js';
import { type Fragment, type Html, html } from '../../render/core/html.js';
import { anchorOf, wikiUrl } from '../../render/core/item-urls.js';
import type { Decor } from '../../render/core/render-context.js';
import { childResource } from '../../resource/resource.js';
import { actionUrl } from './urls.js';
import type { Visit } from './visit.js';
import { copyLink, iconLink } from './widgets.js';

/** More rows than this are left to a table with paging, or to the item's own screen. */
export const longestList = 500;

/** The controls that stand beside each item of a page. */
export function itemControls({ canEdit }: Visit): Decor {
  return {
    limit: longestList,
    tools: (item) => html`<span class="tools">${toolsOf(item, canEdit)}</span>`,
    dataTools(item, path, value) {
      const resource = path.reduce<string>((parent, step) => childResource(parent, String(step)), item.resource);
      const isRecords = Array.isArray(value) && isRecord(value[0]);
      return html`<span class="tools">${copyLink(resource)}${isRecords && tableLink(resource)}</span>`;
    },
    hidden: (block) => hiddenBlock(block, canEdit),
  };
}

const tableLink = (resource: string): Html => iconLink('table', 'Open as a table', actionUrl(resource, 'table'));

function toolsOf(item: Item, canEdit: boolean): Fragment {
  const { resource, kind } = item;
  if (kind === 'field') return copyLink(resource);
  const name = item.node.name || (item.columns ? 'this table' : 'this block');
  return [
    canEdit && iconLink('edit', `Edit ${name}`, actionUrl(resource, 'edit')),
    item.columns && tableLink(resource),
    iconLink('history', `History of ${name}`, actionUrl(resource, 'history')),
    copyLink(resource),
  ];
}

/** The note for a hidden block. The style sheet shows it only to someone who followed a link to the block. */
const hiddenBlock = (block: Item, canEdit: boolean): Html =>
  html`<p class="hidden-block" id="${anchorOf(block)}">The block <code>${block.name}</code> is here, but hidden.
    <a href="${wikiUrl(block.resource)}">Show it</a>
    ${canEdit && html` · <a href="${actionUrl(block.resource, 'edit')}">Edit it</a>`}</p>`;
