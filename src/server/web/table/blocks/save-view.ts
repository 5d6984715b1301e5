/* Saves what the user chose for a table as a Table block. */

import { isDeepStrictEqual } from 'node:util';
import { errorStatus, WikiError } from '../../../../errors.js';
import type { Item } from '../../../../items/index.js';
import { html } from '../../../../render/core/html.js';
import { itemUrl } from '../../../../render/core/item-urls.js';
import { printSort, type SettingLine, type TableQuery, type TableResult } from '../../../../tables/index.js';
import type { Action, Redirect, Screen } from '../../visit.js';
import { alertBox, formButtons, screenHead } from '../../widgets.js';
import { ViewVisit } from '../view/view-visit.js';
import { newBlockEdits, placeFields } from './new-block.js';

export const saveView: Action = {
  needs: 'write',
  get: (visit) => saveScreen(new ViewVisit(visit)),
  async post(visit) {
    const table = new ViewVisit(visit);
    try {
      return await save(table);
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return { ...(await saveScreen(table, error.message)), status: errorStatus[error.code] };
    }
  },
};

async function saveScreen(table: ViewVisit, fault?: string): Promise<Screen> {
  const title = 'Save this view';
  const body = html`${screenHead(title, table.title, table.back)}
    <form class="panel" data-title="${title}" method="post" action="${table.url('save_view')}">
      ${alertBox(fault)}
      <p class="hint">A new Table block keeps the search, filters, order, columns, groups and chart.
        The rows stay where they are.</p>
      ${await placeFields(table)}
      ${formButtons('Save', table.back)}
    </form>`;
  return { title, body };
}

async function save(table: ViewVisit): Promise<Redirect> {
  const { wiki, tables, caller } = table.visit;
  // The page of rows that the user has turned to is no part of the view.
  const query = table.state.over(table.address.query, { offset: table.address.query.offset });
  if (query.rev !== undefined) throw new WikiError('invalid', 'A view of an earlier revision cannot be saved.');
  const shown = await table.query(query);
  const edits = await newBlockEdits(table, settingsFor(query, shown));

  const draft = (await wiki.write(edits, { dryRun: true })).items.at(-1) as Item;
  if (!isDeepStrictEqual(outlineOf(await tables.query(draft)), outlineOf(shown))) {
    const cause = 'The block would not show the same rows as this view, or the table has just changed.';
    throw new WikiError('invalid', `Nothing was saved. ${cause}`);
  }
  const { items, revision } = await wiki.write(edits, { author: caller?.name, message: 'Save a view' });
  const block = items.at(-1) as Item;
  const href = itemUrl(block);
  return {
    redirect: href,
    notice: { text: `Saved the view as ${block.name}.`, revision, link: { label: 'Show it', href } },
  };
}

const outlineOf = ({ columns, rows, total, view }: TableResult): unknown => ({
  columns: columns.map(({ name }) => name),
  rows: rows.map(({ id }) => id),
  total,
  chart: view.chart,
});

const copied = [
  'cols',
  'sortby',
  'group_by',
  'summary',
  'pivot',
  'series_by',
  'series_order',
  'chart',
  'x',
  'y',
  'limit',
  'offset',
] as const;

/** A block's settings replace those that it builds on, where a query's may add to them or cancel them. */
function settingsFor(query: TableQuery, { view }: TableResult): SettingLine[] {
  const own: TableQuery = { ...query };
  const isRegrouped = (query.group_by ?? query.pivot ?? query.summary) !== undefined;
  if (isRegrouped && !view.chart) own.chart = '';
  // Groups follow only a `sortby` that stands in the same block as their `group_by`.
  if (view.groupBy.length > 0 && (query.group_by ?? query.sortby) !== undefined) {
    own.group_by ??= view.groupBy.join(',');
    own.sortby = printSort(view.sort);
  }
  const lines = (name: string, values: readonly string[]): SettingLine[] => values.map((value) => [name, value]);
  return [
    ...lines('compute', [query.compute ?? []].flat()),
    ...lines('filter', query.filter?.length ? view.filters : []),
    ...lines('search', query.search && view.search ? [view.search] : []),
    ...copied.flatMap((name) => lines(name, own[name] === undefined ? [] : [String(own[name])])),
  ];
}
