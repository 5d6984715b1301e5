import { WikiError } from '../../../../errors.js';
import { foldName } from '../../../../formats/core/names.js';
import { fillTemplate } from '../../../../processors/table-template.js';
import { type Fragment, type Html, html } from '../../../../render/core/html.js';
import { wikiUrl } from '../../../../render/core/item-urls.js';
import type { TableAction, TableColumn, TableRow } from '../../../../tables/index.js';
import { nameWords, rowName } from '../../item-words.js';
import type { Notice } from '../../notice.js';
import type { Action, Screen, WebReply } from '../../visit.js';
import { alertBox, formButtons, hiddenField, screenHead } from '../../widgets.js';
import { sourceOf, TableVisit, tableTargetOf } from '../table-address.js';
import { columnsOf, fieldHtml, inputHtml } from './inputs.js';
import { readLines } from './list-lines.js';
import { formFacts, pickersFor, type ReferencePicker } from './reference-picker.js';
import { RowDraft } from './row-draft.js';
import { type FoundRow, type RowsSaved, rowFinder, saveRows } from './save-rows.js';

/** The row that a link names, wherever it has moved since the link was made. */
async function linkedRow(table: TableVisit): Promise<FoundRow> {
  const { visit, address } = table;
  const [id, version, resource] = ['id', 'version', 'row'].map((name) => visit.url.searchParams.get(name));
  if (!id || !version || !resource) {
    return { row: await visit.tables.row(tableTargetOf(address), id ?? '', sourceOf(address)), isCertain: true };
  }
  const found = await rowFinder(table)({ id, version, resource });
  if (!found) throw new WikiError('not_found', 'This record has been removed or renamed.');
  return found;
}

async function writableColumns(table: TableVisit): Promise<{ columns: TableColumn[]; rowsArePages: boolean }> {
  const { writable, view } = await table.queryPlain();
  if (!writable) throw new WikiError('read_only', 'This table is read-only.');
  return { columns: view.allColumns.filter(({ computed }) => !computed), rowsArePages: view.rowsArePages };
}

const draftOf = async (table: TableVisit, row: Partial<TableRow>): Promise<RowDraft> =>
  RowDraft.of(0, row, (await writableColumns(table)).columns);

/** Saves the form's one row, or shows the form again with what was typed. */
async function submit(
  table: TableVisit,
  action: (draft: RowDraft) => TableAction,
  screen: (table: TableVisit, draft: RowDraft, saved: RowsSaved) => Screen | Promise<Screen>,
): Promise<WebReply> {
  const [draft] = RowDraft.allIn(table.visit.form) as [RowDraft];
  readLines(draft, table.visit.form);
  const saved = await saveRows(table, [draft], () => action(draft));
  return saved.status ? screen(table, draft, saved) : { redirect: table.back, notice: noticeOf(saved) };
}

/** The message links to the record, unless that was removed. */
function noticeOf({ message, revision, result }: RowsSaved): Notice {
  const resource = result?.resource;
  if (resource === undefined) return { text: message, revision };
  return { text: message, revision, link: { label: 'Open the record', href: wikiUrl(resource) } };
}

export const addRecord: Action = {
  needs: 'write',
  async get(visit) {
    const table = new TableVisit(visit);
    const { columns, rowsArePages } = await writableColumns(table);
    // A new page starts from its template, and a dry run tells what that holds.
    const trial = rowsArePages
      ? await table.act({ action: 'add_record', data: {} }, true, true).catch(() => undefined)
      : undefined;
    const draft = RowDraft.of(0, { data: trial?.data }, columns);
    // A record that is added to a filtered view is expected to show in it.
    for (const [column, value] of (await formFacts(table)).filterValues) {
      if (draft.original.has(column)) draft.typed.set(column, value);
    }
    return recordScreen(table, draft, undefined, trial?.resource);
  },
  post(visit) {
    const page = visit.form.get('page')?.trim() || undefined;
    return submit(new TableVisit(visit), ({ data }) => ({ action: 'add_record', data, page }), recordScreen);
  },
};

export const editRecord: Action = {
  needs: 'write',
  async get(visit) {
    const table = new TableVisit(visit);
    return recordScreen(table, await draftOf(table, (await linkedRow(table)).row));
  },
  post: (visit) => submit(new TableVisit(visit), editAction, recordScreen),
};

export const editAction = ({ identity, data, cells }: RowDraft): TableAction => ({
  action: 'edit_record',
  id: identity?.id ?? '',
  version: identity?.version,
  data,
  cells,
});

export const removeRecord: Action = {
  needs: 'write',
  async get(visit) {
    const table = new TableVisit(visit);
    return removalScreen(table, await draftOf(table, (await linkedRow(table)).row));
  },
  post: (visit) =>
    submit(
      new TableVisit(visit),
      ({ identity }) => ({ action: 'remove_record', id: identity?.id ?? '', version: identity?.version }),
      removalScreen,
    ),
};

function placeOfRow({ title }: TableVisit, { identity }: RowDraft): string {
  const name = identity && rowName(identity.resource);
  return name === undefined ? title : `${title} / ${name}`;
}

const faults = (draft: RowDraft, saved: RowsSaved | undefined): Fragment =>
  alertBox(saved && `${saved.message} ${draft.errors.get('') ?? ''}`);

async function recordScreen(table: TableVisit, draft: RowDraft, saved?: RowsSaved, nextPage?: string): Promise<Screen> {
  const { visit, address, back } = table;
  const kind = draft.identity ? 'edit' : 'add';
  const target = tableTargetOf(address);
  // What was typed is shown again even if the table can no longer be read.
  const about = await writableColumns(table).catch(() => undefined);
  const template = about && target !== undefined ? await visit.tables.form(target, kind) : undefined;
  const columns = columnsOf(draft, about?.columns ?? []);
  const pickers = about ? await pickersFor(table) : new Map<string, ReferencePicker>();
  const [firstFault = columns[0]?.name] = draft.errors.keys();
  const pageField =
    kind === 'add' &&
    about?.rowsArePages &&
    html`<div class="field"><label for="tb-page">Page name <span class="hint">optional</span></label>
      <input id="tb-page" name="page" value="${visit.form.get('page')}" placeholder="${nextPage ?? 'The next number'}"></div>`;
  const fields =
    template === undefined
      ? [
          columns.map((column) =>
            fieldHtml(draft, column, { autofocus: column.name === firstFault, picker: pickers.get(column.name) }),
          ),
          pageField,
          formButtons('Save', back),
        ]
      : await ownForm(template, draft, columns, pickers, back);
  const title = kind === 'add' ? 'Add record' : 'Edit record';
  const body = html`${screenHead(title, placeOfRow(table, draft), back)}${faults(draft, saved)}
    <form class="record-form" method="post" action="${table.url(`${kind}_record`)}" data-guard="${saved ? 'dirty' : 'clean'}">${draft.hidden}${fields}</form>`;
  return { title, body, status: saved?.status };
}

/** Fills a table's own `add_form` or `edit_form`. The usual buttons are added if it has no Save button. */
async function ownForm(
  template: string,
  draft: RowDraft,
  columns: readonly TableColumn[],
  pickers: ReadonlyMap<string, ReferencePicker>,
  back: string,
): Promise<Html> {
  const byName = new Map(columns.map((column) => [foldName(column.name), column]));
  const unasked = new Map(draft.changes);
  const filled = await fillTemplate(template, (slot) => {
    if (slot === 'SaveButton') return html`<button class="primary">Save</button>`;
    if (slot === 'CancelButton') return html`<a class="button" href="${back}">Cancel</a>`;
    // The slot `name` shows a column's value, and the slot `nameField` gives its input.
    const shown = byName.get(foldName(slot));
    if (shown) return draft.textOf(shown.name);
    const edited = byName.get(foldName(slot).replace(/Field$/, ''));
    if (edited) unasked.delete(edited.name);
    return edited && inputHtml(draft, edited, { label: edited.label, picker: pickers.get(edited.name) });
  });
  // A filter's value is sent even if the form has no input for its column.
  const hidden = [...unasked].map(([column, text]) => hiddenField(draft.inputName(column), text));
  return html`${hidden}<div class="content own-form">${filled}</div>${!template.includes('(SaveButton)s') && formButtons('Save', back)}`;
}

function removalScreen(table: TableVisit, draft: RowDraft, saved?: RowsSaved): Screen {
  const isPage = draft.identity?.resource.includes('#') === false;
  const cells = [...draft.original].map(
    ([column, text]) => html`<div><dt>${nameWords(column)}</dt><dd class="lines">${text}</dd></div>`,
  );
  const body = html`${screenHead('Remove this record?', placeOfRow(table, draft), table.back)}${faults(draft, saved)}
    <form method="post" action="${table.url('remove_record')}">${draft.hidden}${hiddenField('remove', 0)}
      <div class="content"><dl class="record">${cells}</dl></div>
      <p class="hint">${isPage ? 'Its page is deleted' : 'Its row is taken out'}. History can bring it back.</p>
      ${formButtons('Remove', table.back, 'danger')}
    </form>`;
  return { title: 'Remove record', body, status: saved?.status };
}
