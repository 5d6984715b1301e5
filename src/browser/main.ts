/* Every screen can be read, and every form sent, without this script. It adds what a form cannot do. */

import { sendDroppedFiles } from './files/drop.js';
import { refreshImportPreview } from './files/import-preview.js';
import { openPanels } from './find/panels.js';
import { searchAsYouType } from './find/search-box.js';
import { copyOnClick } from './page/copy.js';
import { guardForms } from './page/forms.js';
import { closeMenus } from './page/menus.js';
import { followResourceInHash } from './page/resource-in-hash.js';
import { showLocalTimes } from './page/times.js';
import { enhanceRecords } from './record/enhance-records.js';
import { editCells } from './table/cells.js';
import { keepTablesLive } from './table/live.js';
import { offerUndo } from './undo/undo.js';

copyOnClick();
offerUndo();
guardForms();
closeMenus();
sendDroppedFiles();
refreshImportPreview();
openPanels();
searchAsYouType();
showLocalTimes();
followResourceInHash();
enhanceRecords();
if (document.querySelector('.table')) {
  editCells();
  keepTablesLive();
}
const editorForm = document.querySelector<HTMLFormElement>('form.editor');
if (editorForm) void import('./editor/start-editor.js').then(({ startEditor }) => startEditor(editorForm));
