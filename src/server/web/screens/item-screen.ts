import type { Item } from '../../../items/index.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemUrl } from '../../../render/core/item-urls.js';
import { Rendering } from '../../../render/rendering.js';
import { contentsHtml } from '../../../render/table-of-contents.js';
import { isEditable } from '../editor/editor.js';
import { pageButtons } from '../files/page-buttons.js';
import { packageFiles } from '../fuego/package-files.js';
import { itemControls } from '../item-controls.js';
import { isMissingPage, pageExistsIn } from '../page-exists.js';
import { PageTables } from '../table/view/page-tables.js';
import { actionUrl } from '../urls.js';
import type { Action, Screen, Visit } from '../visit.js';
import { copyLink, problemList } from '../widgets.js';
import { folderList, missingPageScreen } from './page-screens.js';

const contentsDepth = 3;

type Manner = 'as written' | 'as a table';

/** Redirects to an item's anchor on its page if it has one, and otherwise shows the item by itself. */
export const view: Action = {
  needs: 'read',
  async get(visit) {
    if (/^[^#:]+\/$/.test(visit.resource)) return folderList(visit.resource);
    try {
      const revision = await visit.wiki.revision();
      const item = await visit.wiki.item(visit.resource);
      const url = itemUrl(item);
      return url.includes('#') ? { redirect: url } : await itemScreen(visit, item, revision, 'as written');
    } catch (error) {
      if (isMissingPage(error)) return missingPageScreen(visit, error);
      throw error;
    }
  },
};

const alone = (manner: Manner): Action => ({
  needs: 'read',
  async get(visit) {
    const revision = await visit.wiki.revision();
    return itemScreen(visit, await visit.wiki.item(visit.resource), revision, manner);
  },
});

export const show = alone('as written');
export const showTable = alone('as a table');

async function itemScreen(visit: Visit, item: Item, revision: number, manner: Manner): Promise<Screen> {
  const { wiki } = visit;
  const exists = pageExistsIn(await wiki.pages());
  const tables = new PageTables(visit, exists);
  const registry = tables.over(visit.registry);
  const decor = { ...itemControls(visit), exists, list: (list: Item) => tables.forList(list) };
  const content =
    manner === 'as a table' ? await tables.draw(item) : await new Rendering(wiki, registry, decor).html(item);

  const contents = item.kind === 'page' ? contentsHtml(item, contentsDepth) : undefined;
  const isEmpty = !item.isBinary && item.node.outer.start === item.node.outer.end;
  const body = html`${await head(visit, item)}
    ${!item.body.broken && item.body.shape !== 'list' && problemList(item.problems)}
    ${await packageFiles(wiki, item)}
    ${contents && html`<details class="contents"><summary>On this page</summary>${contents}</details>`}
    <article class="content">${isEmpty ? html`<p class="empty">This page is empty.</p>` : content}</article>`;
  return { title: item.resource, body, contents, revision };
}

async function head(visit: Visit, item: Item): Promise<Html> {
  const { canEdit } = visit;
  const { resource, kind, format } = item;
  let editable = item;
  while (!isEditable(editable)) editable = editable.parent ?? item.page;
  const title = kind === 'page' ? item.pageName.slice(item.pageName.lastIndexOf('/') + 1) : item.name;
  return html`<header class="head">
    <div>${crumbs(item)}<h1>${kind === 'row' ? `Row ${title}` : title}</h1>
      <p class="address"><code>${resource}</code>${copyLink(resource)} <span>${kind} · ${format}</span></p></div>
    <div class="buttons">
      <a class="button" href="${actionUrl(resource, 'history')}">History</a>
      ${await pageButtons(visit, item)}
      ${canEdit && !item.isBinary && html`<a class="button primary" href="${actionUrl(editable.resource, 'edit')}">Edit${editable !== item && ` ${editable.kind}`}</a>`}
    </div>
  </header>`;
}

function crumbs(item: Item): Fragment {
  const links: Html[] = [];
  for (let outer = item.parent; outer; outer = outer.parent) {
    links.unshift(html`<a href="${itemUrl(outer)}">${outer.name}</a> / `);
  }
  const folder = item.kind === 'page' ? item.pageName.slice(0, item.pageName.lastIndexOf('/') + 1) : '';
  if (folder) links.push(html`<a href="${actionUrl('', 'view', { name: folder })}">${folder}</a>`);
  return links.length > 0 && html`<p class="crumbs">${links}</p>`;
}
