import { quote, WikiError } from '../../errors.js';
import { mayAct } from '../auth/access.js';
import { requireRole } from '../auth/guard.js';
import { checkDraft, edit } from './editor/editor.js';
import { suggestPages } from './editor/suggest-pages.js';
import { attach } from './files/attachments.js';
import { newPage } from './files/new-page.js';
import { pageList } from './files/page-list.js';
import { removePage } from './files/remove-page.js';
import { renamePage } from './files/rename-page.js';
import { fuegoList } from './fuego/list-screen.js';
import { importTable } from './import/new-table.js';
import { referrers } from './record/referrers.js';
import { revision } from './revisions/revision-screen.js';
import { undo } from './revisions/undo-action.js';
import { editField } from './screens/field-screen.js';
import { history, revert } from './screens/history-screen.js';
import { show, showTable, view } from './screens/item-screen.js';
import { recent } from './screens/recent-screen.js';
import { search } from './screens/search-screen.js';
import { signIn, signInScreen, signOut } from './screens/sign-in-screen.js';
import { columnDialog } from './table/blocks/column-dialog.js';
import { addColumn, columns, removeColumn, renameColumn } from './table/blocks/column-forms.js';
import { saveView } from './table/blocks/save-view.js';
import { downloadCsv, importCsv } from './table/forms/csv-transfer.js';
import { editCell } from './table/forms/edit-cell.js';
import { editTable } from './table/forms/edit-table.js';
import { addRecord, editRecord, removeRecord } from './table/forms/record-forms.js';
import { choices } from './table/forms/reference-picker.js';
import { filterPicker } from './table/view/filter-picker.js';
import { applyQuery } from './table/view/query-form.js';
import { relativeUrl } from './urls.js';
import type { Action, Visit, WebReply } from './visit.js';

/** The actions at `/wiki/`. */
export const wikiActions: Readonly<Record<string, Action>> = {
  view: pageList,
  new: newPage,
  import: importTable,
  rename: renamePage,
  recent,
  revision,
  undo,
  search,
  fuego: fuegoList,
  sign_in: signIn,
  sign_out: signOut,
};

/** The actions at `/wiki/<resource>`. */
export const itemActions: Readonly<Record<string, Action>> = {
  view,
  show,
  edit,
  check_draft: checkDraft,
  suggest_pages: suggestPages,
  history,
  revert,
  remove: removePage,
  rename: renamePage,
  attach,
  table: showTable,
  query: applyQuery,
  filter: filterPicker,
  save_view: saveView,
  csv: downloadCsv,
  import: importCsv,
  add_record: addRecord,
  edit_record: editRecord,
  remove_record: removeRecord,
  edit_field: editField,
  referrers,
  choices,
  edit_cell: editCell,
  edit_table: editTable,
  columns,
  column: columnDialog,
  add_column: addColumn,
  edit_column: renameColumn,
  remove_column: removeColumn,
};

/** Finds the action, checks the caller's role, and runs it. */
export async function dispatch(visit: Visit, method: 'get' | 'post'): Promise<WebReply> {
  const { url, caller, resource } = visit;
  const name = url.searchParams.get('action') ?? 'view';
  const actions = resource === '' ? wikiActions : itemActions;
  const action = Object.hasOwn(actions, name) ? actions[name] : undefined;
  const handler = action?.[method];
  if (!action || !handler) throw new WikiError('bad_request', `There is no action ${quote(name)} to ${method} here.`);
  if (action.needs === 'nothing') return handler(visit);

  const role = method === 'post' ? 'write' : action.needs;
  if (caller?.name === undefined && !mayAct(caller, role)) return signInScreen(relativeUrl(url), visit.form);
  requireRole(caller, role);
  return handler(visit);
}
