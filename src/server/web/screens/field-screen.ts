import { errorStatus, WikiError } from '../../../errors.js';
import { type Html, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { damagedForm } from '../form.js';
import { nameWords, placeWords } from '../item-words.js';
import { columnFor, fieldDraft, fieldForm, fieldUrl, visitToTable } from '../record/field-form.js';
import { saveField } from '../record/save-field.js';
import { isRecordItem, type ShownRecord, showRecord } from '../record/shown-record.js';
import { readLines } from '../table/forms/list-lines.js';
import { editAction } from '../table/forms/record-forms.js';
import { RowDraft } from '../table/forms/row-draft.js';
import { type RowsSaved, rowWords, saveRows } from '../table/forms/save-rows.js';
import type { Action, Screen, Visit } from '../visit.js';
import { screenHead } from '../widgets.js';
import { screenWithForm } from './item-screen.js';

/** Shows a record with a form in the place of one field's value. With `part`, the script gets that form alone. */
export const editField: Action = {
  needs: 'write',
  async get(visit) {
    const { searchParams } = visit.url;
    const name = searchParams.get('column') ?? '';
    const record = await recordAt(visit, visit.resource);
    const { item, tabled } = record;
    const isPart = searchParams.has('part');
    if (isPart && searchParams.get('version') !== item.version) {
      throw new WikiError('stale', 'This record has changed since it was shown.');
    }
    const edit = { resource: item.resource, table: tabled?.table.resource, column: columnFor(record, name) };
    const form = await fieldForm(visit, { ...edit, draft: fieldDraft(record, name) });
    return isPart ? { part: form } : fieldScreen(visit, record, name, form);
  },
  async post(visit) {
    const [draft] = RowDraft.allIn(visit.form) as [RowDraft];
    const [name] = draft.original.keys();
    if (name === undefined || !draft.identity) throw damagedForm();
    readLines(draft, visit.form);
    if (draft.changes.length === 0) return { redirect: fieldUrl(visit.resource, name), notice: 'Nothing changed.' };

    const table = visit.url.searchParams.get('table') ?? undefined;
    const saved = table === undefined ? await saveField(visit, draft, name) : await saveInTable(visit, table, draft);
    // A row may have moved, and a new key gives it another address.
    const resource = saved.result?.resource ?? draft.identity.resource;
    if (!saved.status) {
      const text = saved.message.replace(`Changed ${rowWords(resource)}.`, () => `Saved ${nameWords(name)}.`);
      return { redirect: fieldUrl(resource, name), notice: { text, revision: saved.revision } };
    }
    // What was typed is shown again even if the record is gone.
    const record = await recordAt(visit, resource).catch((error) => {
      if (error instanceof WikiError) return undefined;
      throw error;
    });
    const fault = draft.errors.has(name) ? undefined : (draft.errors.get('') ?? saved.message);
    const form = await fieldForm(visit, { resource, table, column: columnFor(record, name), draft, fault });
    return { ...(await fieldScreen(visit, record, name, form)), status: saved.status };
  },
};

async function recordAt(visit: Visit, resource: string): Promise<ShownRecord> {
  const item = await visit.wiki.item(resource);
  if (!isRecordItem(item)) throw new WikiError('invalid', `${item.resource} is not a record of names and values.`);
  return showRecord(visit, item, 'wait');
}

async function saveInTable(visit: Visit, table: string, draft: RowDraft): Promise<RowsSaved> {
  try {
    return await saveRows(visitToTable(visit, table), [draft], () => editAction(draft));
  } catch (error) {
    if (!(error instanceof WikiError)) throw error;
    return { message: `Not saved. ${error.message}`, status: errorStatus[error.code] };
  }
}

/** The form in its record, or by itself if the record has no place for it. */
async function fieldScreen(visit: Visit, record: ShownRecord | undefined, name: string, form: Html): Promise<Screen> {
  const inPlace = record && (await screenWithForm(visit, record, name, form));
  const title = `Edit ${nameWords(name)}`;
  return (
    inPlace ?? { title, body: html`${screenHead(title, placeWords(visit.resource), wikiUrl(visit.resource))}${form}` }
  );
}
