import type { Item } from '../../../items/index.js';
import { readInSlices } from '../../../memory/heap-guard.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import { itemUrl } from '../../../render/core/item-urls.js';
import { Rendering } from '../../../render/rendering.js';
import { contentsHtml } from '../../../render/table-of-contents.js';
import { findTitle, titleOf } from '../../../search/titles.js';
import { isEditable } from '../editor/editor.js';
import { pageButtons } from '../files/page-buttons.js';
import { packageFiles } from '../fuego/package-files.js';
import { itemControls } from '../item-controls.js';
import { isMissingPage, pageExistsIn } from '../page-exists.js';
import { RecordFields } from '../record/record-fields.js';
import { placeOf, tableNote } from '../record/record-notes.js';
import { referrersPlaceholder } from '../record/referrers.js';
import { isRecordItem, type ShownRecord, showRecord } from '../record/shown-record.js';
import { PageTables } from '../table/view/page-tables.js';
import { actionUrl, urlFromPath } from '../urls.js';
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

/** A record with one of its fields as a form. Undefined if the screen has no place for that field. */
export async function screenWithForm(
  visit: Visit,
  record: ShownRecord,
  column: string,
  form: Html,
): Promise<Screen | undefined> {
  const fields = await RecordFields.of(visit, record, { column, form });
  const screen = await draw(visit, record.item, 'as written', fields);
  return fields.hasShownForm ? screen : undefined;
}

async function itemScreen(visit: Visit, item: Item, revision: number, manner: Manner): Promise<Screen> {
  const isRecord = manner === 'as written' && isRecordItem(item);
  const patience = visit.url.searchParams.has('wait') ? 'wait' : 'hurry';
  const fields = isRecord ? await RecordFields.of(visit, await showRecord(visit, item, patience)) : undefined;
  return { ...(await draw(visit, item, manner, fields)), revision };
}

async function draw(visit: Visit, item: Item, manner: Manner, fields: RecordFields | undefined): Promise<Screen> {
  const { wiki } = visit;
  const exists = pageExistsIn(await wiki.pages());
  const tables = new PageTables(
    fields?.isEditing ? { ...visit, url: urlFromPath(actionUrl(item.resource, 'show')) } : visit,
    exists,
  );
  const registry = tables.over(visit.registry);
  const controls = itemControls(visit);
  const tools = (part: Item): Fragment => {
    const link = fields?.sectionLink(part);
    const others = (link ? itemControls({ ...visit, canEdit: false }) : controls).tools?.(part);
    return [link && html`<span class="tools">${link}</span>`, others];
  };
  const decor = { ...controls, tools, exists, field: fields?.decor, list: (list: Item) => tables.forList(list) };
  const content =
    manner === 'as a table' ? await tables.draw(item) : await new Rendering(wiki, registry, decor).html(item);

  const contents = item.kind === 'page' ? await contentsHtml(item, contentsDepth) : undefined;
  // A page keeps its title, so the later calls of `titleOf` do not read it again.
  if (fields) await readInSlices(findTitle(item));
  const isEmpty = !item.isBinary && item.node.outer.start === item.node.outer.end;
  const body = html`${await head(visit, item, fields?.record)}
    ${!item.body.broken && item.body.shape !== 'list' && problemList(item.problems)}
    ${await packageFiles(wiki, item)}
    ${contents && html`<details class="contents"><summary>On this page</summary>${contents}</details>`}
    <article class="content">${isEmpty ? html`<p class="empty">This page is empty.</p>` : content}</article>
    ${fields && referrersPlaceholder(item)}`;
  const name = fields ? titleOf(item) : item.kind === 'page' ? item.pageName : placeOf(item);
  const title = name === item.pageName ? name : `${name} · ${item.pageName}`;
  return { title, body, contents };
}

async function head(visit: Visit, item: Item, record: ShownRecord | undefined): Promise<Html> {
  const { canEdit } = visit;
  const { resource, kind, definition } = item;
  let editable = item;
  while (!isEditable(editable)) editable = editable.parent ?? item.page;
  return html`<header class="${record ? 'head record-head' : 'head'}">
    <div>${crumbs(item)}<h1>${(record && summaryOf(item)) ?? placeOf(item)}</h1>
      <p class="address"><code>${resource}</code>${copyLink(resource)} <span>${kind === 'page' ? definition.label : kind}</span></p>
      ${record && tableNote(record)}</div>
    <div class="buttons">
      <a class="button" href="${actionUrl(resource, 'history')}">History</a>
      ${await pageButtons(visit, item)}
      ${canEdit && !item.isBinary && html`<a class="button primary" href="${actionUrl(editable.resource, 'edit')}">Edit${editable !== item && ` ${editable.kind}`}</a>`}
    </div>
  </header>`;
}

/** A record's title, as search shows it, unless that is only the page's name or the heading that its text has too. */
function summaryOf(item: Item): string | undefined {
  const title = titleOf(item);
  const section = item.definition.prose ? item.children().find(({ kind }) => kind === 'section') : undefined;
  return title === item.pageName || (section && titleOf(section) === title) ? undefined : title;
}

function crumbs(item: Item): Fragment {
  const links: Html[] = [];
  for (let outer = item.parent; outer; outer = outer.parent) {
    links.unshift(html`<a href="${itemUrl(outer)}">${outer.kind === 'page' ? outer.name : placeOf(outer)}</a> / `);
  }
  const folder = item.kind === 'page' ? item.pageName.slice(0, item.pageName.lastIndexOf('/') + 1) : '';
  if (folder) links.push(html`<a href="${actionUrl('', 'view', { name: folder })}">${folder}</a>`);
  return links.length > 0 && html`<p class="crumbs">${links}</p>`;
}
