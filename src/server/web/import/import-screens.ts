/* The two screens of an import, which a new table and an existing one share. */

import { counted } from '../../../counted.js';
import { type Fragment, type Html, html } from '../../../render/core/html.js';
import type { CsvSurvey, TableColumn } from '../../../tables/index.js';
import { dropZone, spreadsheetTypes } from '../files/drop-zone.js';
import { typeWords } from '../item-words.js';
import type { Screen } from '../visit.js';
import { alertBox, formButtons, hiddenField, screenHead } from '../widgets.js';
import { readingFields, shortened } from './doubts.js';
import type { Upload } from './upload.js';

export interface ImportFrame {
  readonly title: string;
  /** Where the forms are posted. */
  readonly url: string;
  readonly back: string;
  readonly backLabel: string;
  /** What to know before choosing a file. */
  readonly hint: string;
}

interface Preview {
  /** The rows as they will be stored. */
  readonly sheet: CsvSurvey['sheet'];
  readonly error?: string;
  /** List items. */
  readonly doubts: Fragment;
  /** A column's type, or a control that chooses it. Without either, it is the type that its values have. */
  typeOf(at: number): TableColumn['type'] | Html | undefined;
  /** What stands above the buttons. */
  readonly fields: Fragment;
  readonly button: string;
}

const shownRows = 8;
const longestValue = 200;

export function chooseFileScreen({ title, url, back, backLabel, hint }: ImportFrame, error?: string): Screen {
  const body = html`${screenHead(title, backLabel, back)}
    <form class="record-form" method="post" enctype="multipart/form-data" action="${url}" data-drop="Drop to see a preview">
      ${alertBox(error)}${dropZone('CSV file', { accept: spreadsheetTypes })}
      <p class="hint">${hint} A TSV file works too; save an Excel workbook as CSV first. You see a preview before anything is stored.</p>
      ${formButtons('Preview', back)}
    </form>`;
  return { title, body };
}

export function previewScreen({ title, url, back, backLabel }: ImportFrame, upload: Upload, preview: Preview): Screen {
  const { sheet, fields, button } = preview;
  const doubts = html`${preview.doubts}`;
  const size = sheet && ` has ${counted(sheet.rows.length, 'row')} in ${counted(sheet.header.cells.length, 'column')}`;
  let error = preview.error ?? upload.survey.fault;
  if (upload.isSubmitted && !upload.isAgreed) {
    error ??= upload.lacksEncoding
      ? 'Choose the encoding first.'
      : `Your choices have changed the preview. Check it, and press “${button}” again.`;
  }
  const body = html`${screenHead(title, backLabel, back)}
    <form class="import" method="post" enctype="multipart/form-data" action="${url}">
      ${hiddenField('file_name', upload.fileName)}${hiddenField('packed', upload.packed)}${hiddenField('previewed', upload.mark)}
      <p><b>${upload.fileName}</b>${size}. Nothing is stored yet.</p>
      ${alertBox(error)}${readingFields(upload)}
      ${String(doubts) !== '' && html`<section class="doubt"><h2>Please check</h2><ul>${doubts}</ul></section>`}
      ${sheet && rowsHtml(sheet, upload, preview)}
      <div class="record-form">${fields}</div>
      <div class="buttons">${sheet && html`<button class="primary" name="store" value="1">${button}</button>`}
        <button name="refresh" value="1" formnovalidate>Update the preview</button>
        <a class="button" href="${url}">Choose another file</a> <a class="button" href="${back}">Cancel</a></div>
    </form>`;
  return { title, body };
}

function rowsHtml(
  { rows }: NonNullable<CsvSurvey['sheet']>,
  { survey: { columns } }: Upload,
  { typeOf }: Preview,
): Html {
  const heads = columns.map(({ label, verdict }, at) => {
    const type = typeOf(at) ?? verdict.type;
    return html`<th scope="col">${label}<div class="hint">${typeof type === 'string' ? typeWords(type) : type}</div></th>`;
  });
  const lines = rows
    .slice(0, shownRows)
    .map(({ cells }) => html`<tr>${cells.map((cell) => html`<td>${shortened(cell, longestValue)}</td>`)}</tr>`);
  return html`<div class="scroll" role="region" aria-label="The first rows" tabindex="0">
      <table><thead><tr>${heads}</tr></thead><tbody>${lines}</tbody></table></div>
    ${rows.length > shownRows && html`<p class="hint">And ${counted(rows.length - shownRows, 'more row')}.</p>`}`;
}
