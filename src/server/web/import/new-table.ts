/*
 * A spreadsheet becomes two pages. Its rows go into a CSV page, which can hold any value, also one that is typed later.
 * A page with a Table block shows them, and keeps what was said about the columns.
 */

import { counted } from '../../../counted.js';
import { errorStatus, quote, WikiError } from '../../../errors.js';
import { formatForPageName } from '../../../formats/registry.js';
import type { Edit, Item } from '../../../items/index.js';
import { html } from '../../../render/core/html.js';
import { pageResource, resourceOfPage } from '../../../resource/resource.js';
import { type CsvSurvey, isNamePattern, sheetAsPage } from '../../../tables/index.js';
import { nameField } from '../files/name-field.js';
import { folderUrl, freeName, pageUrl, plainFileName, requireFreeName } from '../files/page-names.js';
import { actionUrl } from '../urls.js';
import type { Action, Redirect, Screen, Visit } from '../visit.js';
import { optionsHtml } from '../widgets.js';
import { columnQuestion, layoutDoubts, misfitNotes } from './doubts.js';
import { chooseFileScreen, type ImportFrame, previewScreen } from './import-screens.js';
import { Upload } from './upload.js';

type Rows = NonNullable<CsvSurvey['sheet']>;

const rowsEnding = '.csv';

const notationSettings = {
  '.': 'decimal=.',
  ',': 'decimal=,',
  day: 'date_format=%d/%m/%Y',
  month: 'date_format=%m/%d/%Y',
};

export const importTable: Action = {
  needs: 'write',
  get: (visit) => chooseFileScreen(frameOf(visit)),
  async post(visit) {
    let upload: Upload | undefined;
    try {
      upload = await Upload.read(visit);
      const { sheet } = upload;
      return sheet && upload.isAgreed ? await createTable(visit, upload, sheet) : await preview(visit, upload);
    } catch (error) {
      if (!(error instanceof WikiError)) throw error;
      const screen = upload ? await preview(visit, upload, error) : chooseFileScreen(frameOf(visit), error.message);
      return { ...screen, status: errorStatus[error.code] };
    }
  },
};

const folderIn = ({ url }: Visit): string => url.searchParams.get('folder') ?? '';

function frameOf(visit: Visit): ImportFrame {
  const folder = folderIn(visit);
  return {
    title: 'Import a spreadsheet',
    url: actionUrl('', 'import', { folder: folder || undefined }),
    back: folderUrl(folder),
    backLabel: folder || 'Pages',
    hint: 'It becomes a table on a new page.',
  };
}

const isKeptAsText = (upload: Upload, at: number): boolean => upload.form.get(upload.fieldFor('type', at)) === 'Text';

const needsAnswer = (upload: Upload, at: number): boolean =>
  upload.survey.columns[at]?.ambiguous !== undefined && !isKeptAsText(upload, at);

async function preview(visit: Visit, upload: Upload, refusal?: WikiError): Promise<Screen> {
  const { columns } = upload.survey;
  const stem = plainFileName(upload.fileName).stem.replaceAll('.', '-');
  const name = visit.form.get('name') ?? (await freeName(visit.wiki, folderIn(visit) + stem, ['', rowsEnding]));
  const nameError = refusal?.facts.field === 'name' ? refusal.message : undefined;
  const hint = `The table gets a page of this name. Its rows are kept beside it, in a file that ends in ${rowsEnding}.`;
  return previewScreen(frameOf(visit), upload, {
    sheet: upload.sheet,
    error: refusal && !nameError ? `Nothing was stored. ${refusal.message}` : undefined,
    doubts: [
      layoutDoubts(upload),
      columns.map((_, at) => needsAnswer(upload, at) && columnQuestion(upload, at)),
      misfitNotes(upload),
    ],
    typeOf(at) {
      const { label, verdict } = columns[at] ?? {};
      if (verdict?.type !== 'Number' && verdict?.type !== 'Date') return undefined;
      const options = optionsHtml(
        [
          ['', verdict.type],
          ['Text', 'Text'],
        ],
        isKeptAsText(upload, at) ? 'Text' : '',
      );
      return html`<select name="${upload.fieldFor('type', at)}" aria-label="Type of ${label}" data-refresh>${options}</select>`;
    },
    fields: nameField('Name', name, hint, nameError, false),
    button: 'Create the table',
  });
}

async function createTable(visit: Visit, upload: Upload, sheet: Rows): Promise<Redirect> {
  const { wiki, caller } = visit;
  const open = upload.survey.columns.find((_, at) => needsAnswer(upload, at) && !upload.notationOf(at));
  if (open) throw new WikiError('invalid', `Answer the question about ${quote(open.label)} first.`);
  const name = await checkedName(visit);

  const rowsPage = name + rowsEnding;
  const storeRows: Edit = {
    op: 'set',
    resource: pageResource(rowsPage),
    bytes: Buffer.from(sheetAsPage(sheet)),
    createOnly: true,
  };
  const [stored] = (await wiki.write([storeRows], { dryRun: true })).items;
  requireSameValues(stored as Item, sheet);

  const fields = (stored?.columns ?? []).flatMap((column, at) => {
    const notation = needsAnswer(upload, at) && upload.notationOf(at);
    if (isKeptAsText(upload, at)) return [`field=${column.name}`, 'type=Text'];
    return notation ? [`field=${column.name}`, notationSettings[notation]] : [];
  });
  const content = ['{{{#!Table:Rows', `source_spec=${resourceOfPage(rowsPage)}`, ...fields, '}}}', ''].join('\n');
  const storePage: Edit = { op: 'set', resource: pageResource(name), content, createOnly: true };
  const message = `Imported ${upload.fileName}`;
  const { revision } = await wiki.write([storeRows, storePage], { author: caller?.name, message });
  return {
    redirect: pageUrl(name),
    notice: { text: `Imported ${counted(sheet.rows.length, 'row')} as ${name}.`, revision },
  };
}

async function checkedName({ wiki, form }: Visit): Promise<string> {
  const name = (form.get('name') ?? '').trim().replace(/\.[ct]sv$/i, '');
  try {
    if (isNamePattern(name + rowsEnding))
      throw new WikiError('invalid', 'The name of a table cannot have any of * ? | ^ $ [ { in it.');
    if (formatForPageName(name))
      throw new WikiError('invalid', `${quote(name)} would be read as another kind of page. Leave out its ending.`);
    await requireFreeName(wiki, name);
    await requireFreeName(wiki, name + rowsEnding);
    return name;
  } catch (error) {
    throw error instanceof WikiError ? error.withFacts({ field: 'name' }) : error;
  }
}

/** The wiki's settings can give a name another format or encoding, so the page is read back before it is stored. */
function requireSameValues(page: Item, { header, rows }: Rows): void {
  const names = page.columns?.map(({ name }) => name) ?? [];
  const records = names.length === header.cells.length ? (page.body.data() as Record<string, string>[]) : [];
  const differing = rows.find(({ cells }, row) => cells.some((cell, at) => records[row]?.[names[at] ?? ''] !== cell));
  if (!differing && names.length === header.cells.length && records.length === rows.length) return;
  const line = differing?.line ?? header.line;
  throw new WikiError('unrepresentable', `In ${page.pageName}, line ${line} would not read as it does in your file.`);
}
