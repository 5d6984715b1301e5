/* The screen that sets one column's attributes, or adds a computed column. The page's script shows it as a dialog. */

import { counted } from '../../../../counted.js';
import { errorStatus, quote, WikiError } from '../../../../errors.js';
import { rowsHtml } from '../../../../processors/table-html.js';
import { type Fragment, type Html, html } from '../../../../render/core/html.js';
import { printName, type TableColumn } from '../../../../tables/index.js';
import { messageWords, nameWords } from '../../item-words.js';
import type { Action, Redirect, Screen } from '../../visit.js';
import { alertBox, hiddenField, screenHead } from '../../widgets.js';
import { labelOf, settingName } from '../view/filter-text.js';
import { ViewVisit } from '../view/view-visit.js';
import { type ColumnDraft, planColumnChange, settingsBlock, storedAttributes } from './column-change.js';
import { attributesIn, formulaField, valueFields } from './column-fields.js';
import { bareTable, blockNameField, placeFields } from './new-block.js';

const mostSuggestedPages = 500;

export const columnDialog: Action = {
  needs: 'write',
  get: (visit) => dialogScreen(new ViewVisit(visit)),
  async post(visit) {
    const table = new ViewVisit(visit);
    const isCheck = visit.form.get('check') !== undefined;
    try {
      const column = await columnName(table);
      const change = await planColumnChange(table, column);
      if (!isCheck) return await save(table, column, change);
      return await dialogScreen(table, await previewHtml(change), visit.form.get('shown'));
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      // Once the user has been told of someone else's change, a second save replaces it.
      const shown = error.code === 'stale' && !isCheck ? undefined : visit.form.get('shown');
      return { ...(await dialogScreen(table, alertBox(error.message), shown)), status: errorStatus[error.code] };
    }
  },
};

/** Undefined where the dialog adds a column. */
async function existingColumn(table: ViewVisit): Promise<TableColumn | undefined> {
  const name = table.visit.url.searchParams.get('name');
  return name === null ? undefined : (await table.queryPlain({ cols: settingName(name) })).columns[0];
}

async function columnName(table: ViewVisit): Promise<string> {
  const { form } = table.visit;
  if (form.get('formula')?.trim() === '') throw new WikiError('invalid', 'A computed column needs a formula.');
  const column = await existingColumn(table);
  if (column) return column.name;
  const name = form.get('new_name')?.trim();
  if (!name) throw new WikiError('invalid', 'A column needs a name.');
  const { allColumns } = (await table.queryPlain()).view;
  if (allColumns.some((other) => other.name.toLowerCase() === name.toLowerCase())) {
    throw new WikiError('invalid', `The table already has a column ${quote(name)}.`);
  }
  return name;
}

async function save(table: ViewVisit, column: string, { edits, newBlockUrl }: ColumnDraft): Promise<Redirect> {
  const { wiki, caller } = table.visit;
  const { revision } = await wiki.write(edits, {
    author: caller?.name,
    message: `Set up the column ${nameWords(column)}`,
  });
  const text = revision === null ? 'Nothing was changed.' : `Saved the column ${nameWords(column)}.`;
  return { redirect: newBlockUrl ?? table.back, notice: { text, revision } };
}

async function previewHtml({ sample, warnings }: ColumnDraft): Promise<Html> {
  const grid = await rowsHtml({ ...sample, view: { ...sample.view, templates: {} } }, { pages: [] });
  const [first, ...others] = warnings;
  const more = others.length > 0 && ` And ${counted(others.length, 'more problem')}.`;
  return html`${first && html`<p class="problems">${messageWords(first)}${more}</p>`}<div class="content">${grid}</div>`;
}

/** @param shown the attributes that the form started from, if it has been sent and they still count */
async function dialogScreen(table: ViewVisit, preview?: Fragment, shown?: string): Promise<Screen> {
  const { form, wiki } = table.visit;
  const column = await existingColumn(table);
  const { view, writable } = await table.queryPlain();
  const block = await settingsBlock(table);
  const stored = await storedAttributes(table, column && block, column?.name ?? '');
  const values = form.get('shown') === undefined ? stored : attributesIn(form);
  const others = view.allColumns.flatMap(({ name }) => (name === column?.name ? [] : printName(name)));
  const siblings = (block?.page.outline().items ?? []).filter(({ kind }) => kind === 'block');
  const tables = [
    ...siblings.flatMap(({ resource }) => (resource.includes('__') ? [] : resource)),
    ...(await wiki.pages()).slice(0, mostSuggestedPages),
  ];

  const nameField = html`<div class="field"><label for="tb-column-name">Name</label>
    <input id="tb-column-name" name="new_name" value="${form.get('new_name')}" required></div>`;
  const title = column ? `Column ${labelOf(column)}` : 'Add a computed column';
  const body = html`${screenHead(title, table.title, table.back)}
    <div class="panel" data-title="${title}">
      ${column && writable && renameForm(table, column)}
      <form class="column-settings" method="post" action="${table.url('column', { name: column?.name })}" data-guard>
        ${hiddenField('shown', shown ?? JSON.stringify(stored))}
        ${!block && (await blockOffer(table))}
        ${!column && nameField}
        ${(!column || stored.formula !== '') && formulaField(values.formula, others)}
        ${valueFields(values, column, tables)}
        <div class="outcome"><div data-preview aria-live="polite">${preview}</div>
          <div class="buttons"><button class="primary">Save</button>
            <button name="check">Preview</button> <a class="button" href="${table.back}">Cancel</a></div></div>
      </form>
    </div>`;
  return { title, body };
}

async function blockOffer(table: ViewVisit): Promise<Html> {
  const isBare = (await bareTable(table)) !== undefined;
  const outcome = isBare
    ? 'Saving puts one around the rows, and its name becomes part of their address.'
    : 'Saving makes one that shows the same rows, which stay where they are.';
  return html`<p class="offer">These settings live in a Table block, and this table has none. ${outcome}</p>
    ${isBare ? blockNameField(table) : await placeFields(table)}`;
}

const renameForm = (table: ViewVisit, { name }: TableColumn): Html =>
  html`<form class="inline rename" method="post" action="${table.url('edit_column', { next: 'table' })}">
    ${hiddenField('name', name)}<input name="to" value="${name.replace(/___\d+$/, '')}" aria-label="Name of the column" required>
    <button>Rename</button>
    <a class="danger" href="${table.url('remove_column', { name, next: 'table' })}" data-panel="dialog">Remove</a>
  </form>`;
