import type { WikiError } from '../../../../errors.js';
import { attributes, type Fragment, html } from '../../../../render/core/html.js';
import type { TableAction, TableColumn } from '../../../../tables/index.js';
import type { Action, Screen, Visit, WebReply } from '../../visit.js';
import { alertBox, formButtons, hiddenField, screenHead } from '../../widgets.js';
import { TableVisit } from '../table-address.js';
import { writableColumns } from './record-forms.js';
import { submitAction } from './submit-action.js';

/** A refused action, to be shown beside the form that it came from. */
interface Refusal {
  readonly action: TableAction;
  readonly error: WikiError;
}

export const columns: Action = { needs: 'write', get: (visit) => columnsScreen(new TableVisit(visit)) };

function submit(visit: Visit, action: TableAction): Promise<WebReply> {
  const table = new TableVisit(visit);
  return submitAction(table, action, table.url('columns'), (error) => columnsScreen(table, { action, error }));
}

export const addColumn: Action = {
  needs: 'write',
  post: (visit) =>
    submit(visit, { action: 'add_column', name: visit.form.get('name') ?? '', value: visit.form.get('value') }),
};

export const renameColumn: Action = {
  needs: 'write',
  post: (visit) =>
    submit(visit, { action: 'edit_column', name: visit.form.get('name') ?? '', to: visit.form.get('to') ?? '' }),
};

export const removeColumn: Action = {
  needs: 'write',
  get(visit) {
    const table = new TableVisit(visit);
    const name = visit.url.searchParams.get('name') ?? '';
    const body = html`${screenHead(`Remove the column ${name}?`, table.name, table.back)}
      <form method="post" action="${table.url('remove_column')}">${hiddenField('name', name)}
        <p>Its value is removed from every record. History can bring them back.</p>
        ${formButtons('Remove column', table.url('columns'), 'danger')}
      </form>`;
    return { title: 'Remove column', body };
  },
  post: (visit) => submit(visit, { action: 'remove_column', name: visit.form.get('name') ?? '' }),
};

const invalid = attributes({ 'aria-invalid': 'true', 'aria-describedby': 'tb-error', autofocus: true });

async function columnsScreen(table: TableVisit, refusal?: Refusal): Promise<Screen> {
  const { columns } = await writableColumns(table);
  const fault = refusal && html`<p class="field-error" id="tb-error" role="alert">${refusal.error.message}</p>`;
  const added = refusal?.action.action === 'add_column' ? refusal.action : undefined;
  const renamed = refusal?.action.action === 'edit_column' ? refusal.action : undefined;
  const isBesideField = added || columns.some(({ name }) => name === renamed?.name);

  const entry = ({ name, label, type }: TableColumn): Fragment => {
    const own = renamed?.name === name ? renamed : undefined;
    return html`<li><form class="inline" method="post" action="${table.url('edit_column')}">${hiddenField('name', name)}
      <input name="to" value="${own?.to ?? label}" aria-label="Name of ${name}" required${own && invalid}>
      <span class="tag">${type}</span>
      <button aria-label="Rename ${name}">Rename</button>
      <a class="danger" href="${table.url('remove_column', { name })}" aria-label="Remove ${name}">Remove</a>
    </form>${own && fault}</li>`;
  };
  const body = html`${screenHead('Columns', table.name, table.back)}${!isBesideField && alertBox(refusal?.error.message)}
    <ul class="columns">${columns.map(entry)}</ul>
    <form class="record-form" method="post" action="${table.url('add_column')}">
      <h2>Add a column</h2>
      <div class="field"><label for="tb-name">Name</label>
        <input id="tb-name" name="name" value="${added?.name}" required${added && invalid}>${added && fault}</div>
      <div class="field"><label for="tb-value">Value in every record <span class="hint">optional</span></label>
        <input id="tb-value" name="value" value="${table.visit.form.get('value')}"></div>
      <div class="buttons"><button class="primary">Add column</button> <a class="button" href="${table.back}">Back to the table</a></div>
    </form>`;
  return { title: `Columns of ${table.name}`, body };
}
