import { counted } from '../../../../counted.js';
import { WikiError } from '../../../../errors.js';
import { attributes, type Html, html } from '../../../../render/core/html.js';
import type { TableColumn } from '../../../../tables/index.js';
import { placeWords } from '../../item-words.js';
import type { Action, Screen } from '../../visit.js';
import { alertBox, formButtons, screenHead } from '../../widgets.js';
import { TableVisit } from '../table-address.js';
import { columnsOf, inputHtml } from './inputs.js';
import { RowDraft } from './row-draft.js';
import { type RowsSaved, saveRows } from './save-rows.js';

const blankRows = 3;

/** The rows that a table shows as one form, saved all or none. */
export const editTable: Action = {
  needs: 'write',
  async get(visit) {
    const table = new TableVisit(visit);
    const { rows, columns: shown, total, writable } = await table.query();
    const columns = shown.filter(({ computed }) => !computed);
    if (!writable) throw new WikiError('read_only', 'This table is read-only.');
    const drafts = [...rows, ...Array.from({ length: blankRows }, () => ({}))].map((row, index) =>
      RowDraft.of(index, row, columns),
    );
    const extent =
      rows.length < total
        ? `These are the ${counted(rows.length, 'row')} that were shown, of ${total.toLocaleString('en')}. `
        : '';
    return gridScreen(table, drafts, columns, extent);
  },
  async post(visit) {
    const table = new TableVisit(visit);
    const drafts = RowDraft.allIn(visit.form);
    const touched = drafts.filter(({ remove, changes }) => remove || changes.length > 0);
    if (touched.length === 0) return { redirect: table.back, notice: 'Nothing changed.' };
    const saved = await saveRows(table, touched, () => ({
      action: 'save_all',
      rows: touched.map((draft) => draft.toSavedRow()),
    }));
    if (!saved.status) return { redirect: table.back, notice: { text: saved.message, revision: saved.revision } };
    // What was typed is shown again even if the table can no longer be read.
    const known = await table.query({ limit: 0 }).catch(() => undefined);
    return gridScreen(table, drafts, columnsOf(drafts[0] as RowDraft, known?.columns ?? []), '', saved);
  },
};

function gridScreen(
  table: TableVisit,
  drafts: readonly RowDraft[],
  columns: readonly TableColumn[],
  extent: string,
  saved?: RowsSaved,
): Screen {
  const firstFault = drafts.find(({ errors }) => errors.size > 0);
  const headers = columns.map(({ name, label }) => html`<th scope="col">${label || name}</th>`);
  const body = html`${screenHead('Edit all rows', table.title, table.back)}${alertBox(saved?.message)}
    <form class="grid-form" method="post" action="${table.url('edit_table')}" data-guard="${saved ? 'dirty' : 'clean'}">
      <p class="hint">${extent}Fill in a blank row to add a record.</p>
      <div class="content"><div class="scroll"><table>
        <thead><tr><td></td>${headers}<th scope="col">Remove</th></tr></thead>
        <tbody>${drafts.map((draft) => rowHtml(draft, columns, draft === firstFault))}</tbody>
      </table></div></div>
      ${formButtons('Save all', table.back)}
    </form>`;
  return { title: `Edit ${table.title}`, body, status: saved?.status };
}

function rowHtml(draft: RowDraft, columns: readonly TableColumn[], hasFocus: boolean): Html {
  const { index, identity, errors } = draft;
  const name = identity && !identity.resource.includes('#') ? placeWords(identity.resource) : `row ${index + 1}`;
  const cells = columns.map((column) => {
    const options = {
      label: `${column.label} of ${name}`,
      compact: true,
      autofocus: hasFocus && errors.has(column.name),
    };
    return html`<td>${inputHtml(draft, column, options)}</td>`;
  });
  const box = attributes({ value: index, checked: draft.remove, 'aria-label': `Remove ${name}` });
  const fault =
    errors.has('') &&
    html`<tr><td colspan="${columns.length + 2}"><p class="field-error">${errors.get('')}</p></td></tr>`;
  return html`<tr><th scope="row">${draft.hidden}${identity ? name.replace('row ', '') : 'New'}</th>${cells}
    <td>${identity && html`<input type="checkbox" name="remove"${box}>`}</td></tr>${fault}\n`;
}
