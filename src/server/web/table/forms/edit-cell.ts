import { WikiError } from '../../../../errors.js';
import { html } from '../../../../render/core/html.js';
import { noticeHtml } from '../../notice.js';
import type { Action, HtmlPart } from '../../visit.js';
import { TableVisit } from '../table-address.js';
import { columnsOf, inputHtml } from './inputs.js';
import { editAction, linkedRow } from './record-forms.js';
import { RowDraft } from './row-draft.js';
import { type RowsSaved, saveRows } from './save-rows.js';

/** The form that the script lays over a cell. A success answers with its message, and a refusal with the form again. */
export const editCell: Action = {
  needs: 'write',
  async get(visit) {
    const table = new TableVisit(visit);
    const { row, isCertain } = await linkedRow(table);
    if (!isCertain) throw new WikiError('stale', 'This row has just changed. Try again.');
    const name = visit.url.searchParams.get('column') ?? '';
    return cellForm(table, RowDraft.of(0, row, [{ name }]));
  },
  async post(visit) {
    const table = new TableVisit(visit);
    const [draft] = RowDraft.allIn(visit.form) as [RowDraft];
    const saved = await saveRows(table, [draft], () => editAction(draft));
    return saved.status ? cellForm(table, draft, saved) : { part: noticeHtml({ text: saved.message }) };
  },
};

async function cellForm(table: TableVisit, draft: RowDraft, saved?: RowsSaved): Promise<HtmlPart> {
  const [name = ''] = draft.original.keys();
  const { allColumns } = (await table.queryPlain()).view;
  // A nested column is described only when it is asked for.
  const columns = allColumns.some((column) => column.name === name)
    ? allColumns
    : (await table.queryPlain({ cols: name })).columns;
  if (columns.some((column) => column.name === name && column.computed)) {
    return { part: noticeHtml({ text: `${name} is computed, so it cannot be edited.` }) };
  }
  const inputs = columnsOf(draft, columns).map((column) =>
    inputHtml(draft, column, { label: column.label || name, compact: true }),
  );
  const fault = saved && !draft.errors.has(name) && (draft.errors.get('') ?? saved.message);
  const part = html`<form class="cell-editor" method="post" action="${table.url('edit_cell')}">${draft.hidden}${inputs}
    ${fault && html`<p class="field-error">${fault}</p>`}
    <div class="buttons"><button class="primary">Save</button> <button type="reset">Cancel</button></div>
  </form>`;
  return { part, status: saved?.status };
}
