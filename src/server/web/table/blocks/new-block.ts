/* Makes a Table block over the rows of another table, on the page that shows that table or on a new one. */

import { WikiError } from '../../../../errors.js';
import type { Edit, Item } from '../../../../items/index.js';
import { attributes, type Html, html } from '../../../../render/core/html.js';
import { anchorOf } from '../../../../render/core/item-urls.js';
import { rendererOf } from '../../../../render/renderers.js';
import { configurationIn, printSettings, type SettingLine } from '../../../../tables/index.js';
import { urlFromPath } from '../../urls.js';
import { tableTargetOf } from '../table-address.js';
import type { ViewVisit } from '../view/view-visit.js';

/** What stands for the table; undefined for one that a `source_spec` alone describes. */
export async function tableItem(table: ViewVisit): Promise<Item | undefined> {
  if (tableTargetOf(table.address) === undefined) return undefined;
  const { resource } = (await table.queryPlain()).view;
  return resource === undefined ? undefined : table.visit.wiki.item(resource);
}

/** The page that shows the table, if it can hold a block. */
async function shownPage({ visit, back }: ViewVisit): Promise<Item | undefined> {
  const path = urlFromPath(back).pathname.slice('/wiki/'.length);
  const page = await visit.wiki.item(decodeURIComponent(path)).then((item) => item.page);
  return page.definition.prose ? page : undefined;
}

export const blockNameField = ({ visit }: ViewVisit): Html =>
  html`<div class="field"><label for="tb-block">Name of the block</label>
    <input id="tb-block" name="block" value="${visit.form.get('block')}" required></div>`;

function blockName({ visit }: ViewVisit): string {
  const name = visit.form.get('block')?.trim();
  if (!name) throw new WikiError('invalid', 'The block needs a name.');
  return name;
}

/**
 * The table's item, if it is a bare `||` table that can move into a Table block and look the same. Unnamed tables go by
 * their numbers, which the move would change, so none moves while a page refers to one of them.
 */
export async function bareTable(table: ViewVisit): Promise<Item | undefined> {
  const item = await tableItem(table);
  if (item?.kind !== 'block' || item.node.fence || !item.getContent().startsWith('||')) return undefined;
  if (item.page.definition.prose !== 'wiki' || rendererOf(item).hasLayout?.(item)) return undefined;
  const { links, total, problems } = await table.visit.links.to(item.page.resource);
  const isComplete = links.length === total && !problems;
  return isComplete && !links.some(({ target }) => /[#/]__table\d/.test(target)) ? item : undefined;
}

/** The edits that put a Table block with these settings in the place of a `bareTable`, with its rows in it. */
export function enclosingEdits(table: ViewVisit, bare: Item, settings: readonly SettingLine[]): Edit[] {
  const { resource, version } = bare;
  const content = printSettings(settings) + bare.getContent();
  const block = { kind: 'block', processor: 'Table', name: blockName(table), content } as const;
  return [
    { op: 'add', resource: bare.parent?.resource ?? bare.page.resource, ...block, after: resource },
    { op: 'remove', resource, ifMatch: version },
  ];
}

/** The fields that name a new block and choose its page, with what was last sent in them. */
export async function placeFields(table: ViewVisit): Promise<Html> {
  const { form } = table.visit;
  const page = await shownPage(table);
  const isNew = form.get('place') === 'new';
  const radio = (value: string, label: string, checked: boolean): Html =>
    html`<label><input type="radio" name="place"${attributes({ value, checked })}> ${label}</label>`;
  const places = html`<fieldset class="field radios"><legend>Put it on</legend>
    ${radio('here', 'This page', !isNew)}${radio('new', 'A new page', isNew)}</fieldset>`;
  return html`${blockNameField(table)}${page && places}
    <div class="field new-page"><label for="tb-page">Name of the new page</label>
      <input id="tb-page" name="page" value="${form.get('page')}"${attributes({ required: !page })}></div>`;
}

/** The edits that make the block which `placeFields` asked for. The last of them gives the block. */
export async function newBlockEdits(table: ViewVisit, settings: readonly SettingLine[]): Promise<Edit[]> {
  const { form, wiki } = table.visit;
  const name = blockName(table);
  const here = form.get('place') === 'new' ? undefined : await shownPage(table);
  const page = here?.resource ?? form.get('page')?.trim();
  if (!page) throw new WikiError('invalid', 'The new page needs a name.');
  if (!here && (await wiki.page(page))) {
    throw new WikiError('invalid', `There is a page ${page} already. Choose another name.`);
  }

  const item = await tableItem(table);
  const isBeside = item?.kind === 'block' && item.page.resource === page && anchorOf(item) !== undefined;
  const content = printSettings([...sourceSettings(table, item, page), ...settings]);
  const after = isBeside ? item.resource : undefined;
  const add: Edit = { op: 'add', resource: page, kind: 'block', processor: 'Table', name, content, after };
  return here ? [add] : [{ op: 'set', resource: page, content: '', createOnly: true }, add];
}

/** A block builds on another through `conf`, and so keeps its columns' types, colours and formulas. */
function sourceSettings({ address: { query } }: ViewVisit, item: Item | undefined, page: string): SettingLine[] {
  const lines = (['source_spec', 'match_spec', 'record_start', 'query'] as const).flatMap((name): SettingLine[] => {
    const value = query[name];
    return value === undefined ? [] : [[name, value]];
  });
  if (!item) return lines;
  const resource = lastingAddressOf(item);
  const isRelative = resource.startsWith(`${page}#`) && !resource.includes(':');
  return [
    [configurationIn(item) ? 'conf' : 'source_spec', isRelative ? resource.slice(page.length) : resource],
    ...lines,
  ];
}

/**
 * A table without fences goes by its number, which another table takes when one is put above it anywhere on the page.
 * As a source, a section means its first table, so that table is named by its heading.
 */
function lastingAddressOf(table: Item): string {
  const { parent, resource } = table;
  const isBareInSection = table.kind === 'block' && !table.node.fence && parent?.kind === 'section';
  return isBareInSection && parent.tables()[0]?.resource === resource ? parent.resource : resource;
}
