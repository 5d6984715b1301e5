import { requireNoConflictAmong } from '../../../../formats/core/conflict-markers.js';
import { attributes, html } from '../../../../render/core/html.js';
import { toCsv } from '../../../../tables/index.js';
import type { Action, Screen } from '../../visit.js';
import { formButtons, screenHead } from '../../widgets.js';
import { TableVisit } from '../table-address.js';
import { writableColumns } from './record-forms.js';
import { submitAction } from './submit-action.js';

/** Every row that passes the filters, in the order and with the columns that are shown. */
export const downloadCsv: Action = {
  needs: 'read',
  async get(visit) {
    const table = new TableVisit(visit);
    const result = await table.query({ offset: 0, limit: Infinity });
    requireNoConflictAmong(result.problems);
    return { fileName: `${table.name.replace(/[_.*]+$/, '').slice(0, 100)}.csv`, csv: toCsv(result, { bom: true }) };
  },
};

export const importCsv: Action = {
  needs: 'write',
  get: (visit) => uploadScreen(new TableVisit(visit)),
  async post(visit) {
    const table = new TableVisit(visit);
    const file = visit.form.file('csv');
    if (!file?.size) return { ...(await uploadScreen(table, 'Choose a file that has something in it.')), status: 400 };
    const csv = new Uint8Array(await file.arrayBuffer());
    const key = visit.form.get('key') || undefined;
    const encoding = visit.form.get('encoding')?.trim() || undefined;
    return submitAction(table, { action: 'import', csv, key, encoding }, table.back, ({ message }) =>
      uploadScreen(table, `Nothing was stored. ${message}`),
    );
  },
};

async function uploadScreen(table: TableVisit, error?: string): Promise<Screen> {
  const { columns } = await writableColumns(table);
  const keys = columns.map(({ name, label }) => {
    const option = attributes({ value: name, selected: name === table.visit.form.get('key') });
    return html`<option${option}>Update the record with the same ${label}, or else add one</option>`;
  });
  const body = html`${screenHead('Upload CSV', table.name, table.back)}
    <form class="record-form" method="post" enctype="multipart/form-data" action="${table.url('import')}">
      <div class="field"><label for="tb-csv">CSV file</label>
        <input id="tb-csv" type="file" name="csv" accept=".csv,.tsv,.txt,text/csv" required aria-describedby="tb-csv-help"${error && html` aria-invalid="true"`}>
        ${error && html`<p class="field-error" role="alert">${error}</p>`}
        <p class="hint" id="tb-csv-help">Its header names the columns: ${columns.map(({ name }) => name).join(', ')}.</p></div>
      <div class="field"><label for="tb-key">For each line</label>
        <select id="tb-key" name="key"><option value="">Add a record</option>${keys}</select></div>
      <div class="field"><label for="tb-encoding">Encoding</label>
        <input id="tb-encoding" name="encoding" value="${table.visit.form.get('encoding') ?? ''}" aria-describedby="tb-encoding-help">
        <p class="hint" id="tb-encoding-help">Leave it empty for Unicode and Western text. Others are windows-1251, shift_jis, gbk, big5 or euc-kr.</p></div>
      ${formButtons('Upload', table.back)}
    </form>`;
  return { title: 'Upload CSV', body };
}
