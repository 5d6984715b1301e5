import { errorStatus, WikiError } from '../../../../errors.js';
import { attributes, type Fragment, html } from '../../../../render/core/html.js';
import type { TableAction, TableColumn } from '../../../../tables/index.js';
import { messageWords, nameWords, typeWords } from '../../item-words.js';
import type { Action, Screen, Visit, WebReply } from '../../visit.js';
import { alertBox, formButtons, hiddenField, problemWords, screenHead } from '../../widgets.js';
import { ViewVisit } from '../view/view-visit.js';

/** A refused action, to be shown beside the form that it came from. */
interface Refusal {
  readonly action: TableAction;
  readonly error: WikiError;
}

export const columns: Action = { needs: 'write', get: (visit) => columnsScreen(new ViewVisit(visit)) };

/** The column dialog returns to the table, and the list of columns to itself. */
const nextUrl = (table: ViewVisit): string =>
  table.visit.url.searchParams.get('next') === 'table' ? table.back : table.url('columns');

async function submit(visit: Visit, action: TableAction): Promise<WebReply> {
  const table = new ViewVisit(visit);
  try {
    const { message, revision } = await table.act(action);
    return { redirect: nextUrl(await withValidView(table)), notice: { text: messageWords(message), revision } };
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    return { ...(await columnsScreen(table, { action, error })), status: errorStatus[error.code] };
  }
}

/** What the user chose for the table is reset if it names a column that is gone. */
async function withValidView(table: ViewVisit): Promise<ViewVisit> {
  try {
    await table.queryView({ limit: 0 });
    return table;
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    const url = new URL(table.visit.url);
    url.searchParams.set('back', table.state.resetUrl);
    return new ViewVisit({ ...table.visit, url });
  }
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
  async get(visit) {
    const table = new ViewVisit(visit);
    const name = visit.url.searchParams.get('name') ?? '';
    const next = visit.url.searchParams.get('next') ?? undefined;
    const title = `Remove the column ${nameWords(name)}?`;
    const body = html`${screenHead(title, table.title, table.back)}
      <form class="panel" data-title="${title}" method="post" action="${table.url('remove_column', { next })}">
        ${hiddenField('name', name)}${await removalOutcome(table, name)}
      </form>`;
    return { title: 'Remove column', body };
  },
  post: (visit) => submit(visit, { action: 'remove_column', name: visit.form.get('name') ?? '' }),
};

/** Tries the removal out, to say beforehand what it would break, or why it cannot be made. */
async function removalOutcome(table: ViewVisit, name: string): Promise<Fragment> {
  try {
    const { problems } = await table.act({ action: 'remove_column', name }, true);
    const broken = problems.map((problem) => html`<li>${problemWords(problem)}</li>`);
    return html`<p>Its value is removed from every record. History can bring them back.</p>
      ${broken.length > 0 && html`<div class="problems"><p>These tables would break:</p><ul>${broken}</ul></div>`}
      ${formButtons('Remove column', nextUrl(table), 'danger')}`;
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    return html`${alertBox(error.message)}<a class="button" href="${nextUrl(table)}">Cancel</a>`;
  }
}

const invalid = attributes({ 'aria-invalid': 'true', 'aria-describedby': 'tb-error', autofocus: true });

async function columnsScreen(table: ViewVisit, refusal?: Refusal): Promise<Screen> {
  const { writable, view } = await table.queryPlain();
  if (!writable) throw new WikiError('read_only', 'This table is read-only.');
  const columns = view.allColumns;
  const fault =
    refusal && html`<p class="field-error" id="tb-error" role="alert">${messageWords(refusal.error.message)}</p>`;
  const added = refusal?.action.action === 'add_column' ? refusal.action : undefined;
  const renamed = refusal?.action.action === 'edit_column' ? refusal.action : undefined;
  const isBesideField = added || columns.some(({ name }) => name === renamed?.name);

  const entry = ({ name, label, type }: TableColumn): Fragment => {
    const words = nameWords(name);
    const own = renamed?.name === name ? renamed : undefined;
    return html`<li><form class="inline" method="post" action="${table.url('edit_column')}">${hiddenField('name', name)}
      <input name="to" value="${own?.to ?? label}" aria-label="Name of ${words}" required${own && invalid}>
      <span class="tag">${typeWords(type)}</span>
      <button aria-label="Rename ${words}">Rename</button>
 <a href="${table.url('column', { name })}" data-panel="dialog" aria-label="Settings of ${words}">Settings</a>
      <a class="danger" href="${table.url('remove_column', { name })}" data-panel="dialog" aria-label="Remove ${words}">Remove</a>
    </form>${own && fault}</li>`;
  };
  const body = html`${screenHead('Columns', table.title, table.back)}${!isBesideField && alertBox(refusal?.error.message)}
    <ul class="columns">${columns.map(entry)}</ul>
    <form class="record-form" method="post" action="${table.url('add_column')}">
      <h2>Add a column</h2>
      <div class="field"><label for="tb-name">Name</label>
        <input id="tb-name" name="name" value="${added?.name}" required${added && invalid}>${added && fault}</div>
      <div class="field"><label for="tb-value">Value in every record <span class="hint">optional</span></label>
        <input id="tb-value" name="value" value="${table.visit.form.get('value')}"></div>
      <div class="buttons"><button class="primary">Add column</button>
        <a class="button" href="${table.url('column')}" data-panel="dialog">Add a computed column</a> <a class="button" href="${table.back}">Back to the table</a></div>
    </form>`;
  return { title: `Columns of ${table.title}`, body };
}
