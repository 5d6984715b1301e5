import { counted } from '../../../../counted.js';
import { errorStatus, WikiError } from '../../../../errors.js';
import { requireNoConflictAmong } from '../../../../formats/core/conflict-markers.js';
import { type Fragment, html } from '../../../../render/core/html.js';
import {
  type ActionResult,
  csvLines,
  respellColumn,
  sheetAsUpload,
  type TableColumn,
} from '../../../../tables/index.js';
import { choiceField, columnQuestion, layoutDoubts, misfitNotes } from '../../import/doubts.js';
import { chooseFileScreen, type ImportFrame, previewScreen } from '../../import/import-screens.js';
import { Upload } from '../../import/upload.js';
import type { Action, WebReply } from '../../visit.js';
import { TableVisit } from '../table-address.js';

/** Every row that passes the filters, in the order and with the columns that are shown. */
export const downloadCsv: Action = {
  needs: 'read',
  async get(visit) {
    const table = new TableVisit(visit);
    const result = await table.query({ offset: 0, limit: Infinity });
    requireNoConflictAmong(result.problems);
    return { fileName: `${table.title.replace(/[_.*]+$/, '').slice(0, 100)}.csv`, csv: csvLines(result, true) };
  },
};

/** Adds a file's rows to a table. A dry run makes the preview, and nothing is stored before that is agreed to. */
export const importCsv: Action = {
  needs: 'write',
  async get(visit) {
    const table = new TableVisit(visit);
    return chooseFileScreen(frameOf(table, (await table.queryPlain()).columns));
  },
  async post(visit) {
    const table = new TableVisit(visit);
    const { columns } = await table.queryPlain();
    try {
      const upload = await Upload.read(visit, {
        isColumn: (cell) => columnFor(cell, columns) !== undefined,
        keepsSpaces: false,
      });
      return await previewOrImport(table, columns, upload);
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      return { ...chooseFileScreen(frameOf(table, columns), error.message), status: errorStatus[error.code] };
    }
  },
};

const frameOf = (table: TableVisit, columns: readonly TableColumn[]): ImportFrame => ({
  title: 'Upload CSV',
  backLabel: table.title,
  back: table.back,
  url: table.url('import'),
  hint: columns.length > 0 ? `Its header names the columns: ${columns.map(({ label }) => label).join(', ')}.` : '',
});

const loosely = (name: string): string =>
  name
    .toLowerCase()
    .trim()
    .replace(/[\s_-]+/g, '_');

const columnFor = (cell: string, columns: readonly TableColumn[]): TableColumn | undefined =>
  columns.find(({ name }) => loosely(name) === loosely(cell)) ??
  columns.find(({ label }) => loosely(label) === loosely(cell));

async function previewOrImport(table: TableVisit, columns: readonly TableColumn[], upload: Upload): Promise<WebReply> {
  const { form } = table.visit;
  const targets = upload.survey.columns.map(({ label }) => columnFor(label, columns));
  const questions: Fragment[] = [];
  let { sheet } = upload;
  for (const [at, column] of upload.survey.columns.entries()) {
    const tableMark = targets[at]?.decimal ?? '.';
    const { kind, dateOrder, decimal = tableMark } = column.verdict;
    const isOtherMark = kind === 'number' && targets[at]?.type === 'Number' && decimal !== tableMark;
    // The table may put day and month the other way round, or not show which comes first.
    const hasOwnOrder = kind === 'date' && targets[at]?.type === 'Date' && dateOrder !== undefined;
    if (column.ambiguous === undefined && !isOtherMark && !hasOwnOrder) continue;
    const meant = upload.notationOf(at);
    questions.push(columnQuestion(upload, at, 'Store them as they are written'));
    if (sheet && meant) sheet = respellColumn(sheet, at, meant, tableMark);
  }

  const keys = targets.flatMap((column) => column ?? []);
  const key = keys.find(({ name }) => name === form.get('key'))?.name;
  let result: ActionResult | undefined;
  let refusal: WikiError | undefined;
  if (sheet) {
    try {
      result = await table.act({ action: 'import', csv: sheetAsUpload(sheet), key }, !upload.isAgreed);
      if (upload.isAgreed) return { redirect: table.back, notice: { text: result.message, revision: result.revision } };
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      refusal = error;
    }
  }

  const ways = keys.map(
    ({ name, label }) => [name, `Update the record with the same ${label}, or else add one`] as const,
  );
  // The preview asks in its own words about lines that may be no records, and about the file's own notation.
  const ownDoubts = /looks like a total|repeats the header|is taken for/;
  const notes = (result?.problems ?? []).filter(({ detail }) => !ownDoubts.test(detail));
  const screen = previewScreen(frameOf(table, columns), upload, {
    sheet,
    error: refusal && `Nothing was stored. ${refusal.message}`,
    doubts: [
      layoutDoubts(upload),
      questions,
      result
        ? notes.map(({ detail }) => html`<li>${detail.replace(/; \w+ under field=.*/s, '.')}</li>`)
        : misfitNotes(upload),
    ],
    typeOf: (at) => targets[at]?.type,
    fields: html`${choiceField('key', 'For each line', [['', 'Add a record'], ...ways], key)}
      ${result && html`<p role="status">This will add ${counted(result.added, 'record')} and change ${result.changed.toLocaleString('en')}.</p>`}`,
    button: 'Upload',
  });
  return refusal ? { ...screen, status: errorStatus[refusal.code] } : screen;
}
