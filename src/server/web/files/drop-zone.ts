/* The page's script sends a form that is marked `data-drop` with whatever file is dropped or pasted on the screen. */

import { attributes, type Html, html } from '../../../render/core/html.js';

/** Workbooks can be chosen too, so that their owners learn what to do with them. */
export const spreadsheetTypes = '.csv,.tsv,.txt,.xlsx,.xls,.ods,text/csv,text/tab-separated-values';

export const dropZone = (label: string, options: { multiple?: boolean; accept?: string }): Html =>
  html`<div class="drop-zone"><label for="tb-file">${label}</label>
    <input id="tb-file" type="file" name="file" required${attributes(options)}>
    <p class="hint needs-script">or drop it anywhere on this screen</p></div>`;

/**
 * A form for a screen that takes a dropped file, but has no room to ask for one.
 * @param invitation what is shown while a file is held over the screen
 */
export const hiddenDropForm = (url: string, invitation: string, multiple: boolean): Html =>
  html`<form hidden method="post" enctype="multipart/form-data" action="${url}" data-drop="${invitation}">
    <input type="file" name="file"${attributes({ multiple })}></form>`;
