import { quote, WikiError } from '../../../errors.js';
import { type Data, isNumeric } from '../../../formats/core/data.js';
import { type Html, html } from '../../../render/core/html.js';
import { wikiUrl } from '../../../render/core/item-urls.js';
import { type TableColumn, valueIn } from '../../../tables/index.js';
import { messageWords, nameWords } from '../item-words.js';
import { inputHtml } from '../table/forms/inputs.js';
import { pickersFor } from '../table/forms/reference-picker.js';
import { RowDraft } from '../table/forms/row-draft.js';
import { TableVisit } from '../table/table-address.js';
import { actionUrl, urlFromPath } from '../urls.js';
import type { Visit } from '../visit.js';
import { formButtons } from '../widgets.js';
import { editLinkId, isOneValue } from './record-fields.js';
import type { ShownRecord } from './shown-record.js';

export const visitToTable = (visit: Visit, table: string): TableVisit =>
  new TableVisit({ ...visit, resource: table, url: urlFromPath(wikiUrl(table)) });

/** The record's screen, with the focus on a field's Edit link. */
export const fieldUrl = (resource: string, column: string): string => `${wikiUrl(resource)}#${editLinkId(column)}`;

/** A draft of one field, as the record has it now. */
export function fieldDraft({ item, data, tabled }: ShownRecord, name: string): RowDraft {
  const value = valueIn(data, name);
  const column = tabled?.columns.find((candidate) => candidate.name === name);
  if (column?.computed) throw new WikiError('invalid', `${quote(name)} is computed, so it cannot be edited.`);
  if ((value === undefined && !column) || !isOneValue(value)) {
    throw new WikiError('not_found', `${item.resource} has no field ${quote(name)} with a value of its own.`);
  }
  return RowDraft.of(0, tabled?.row ?? { id: '', version: item.version, resource: item.resource, data }, [{ name }]);
}

/** The column that gives a field its input: the one that its table declares, or else one that fits its value. */
export function columnFor(record: ShownRecord | undefined, name: string): TableColumn {
  const value = record && valueIn(record.data, name);
  const known = record?.tabled?.columns.find((column) => column.name === name);
  // A section can hold paragraphs, however short its text is now.
  const isSection =
    record?.item.definition.prose &&
    record.item.children().some((child) => child.kind === 'section' && child.name === name);
  if (known?.type === 'Text' && isSection) return { ...known, type: 'TextArea' };
  if (known && record?.tabled?.declared.has(name) && known.type !== 'Text') return known;
  // A guess from other records must not narrow the input: a number input would turn a typed 6.1.2 into 6.12.
  if (known && typeof value !== 'boolean' && !isNumeric(value)) {
    return known.type === 'Number' ? { ...known, type: 'Text' } : known;
  }
  return { name, label: name, possible_values: [], ...known, ...typeOf(value) };
}

function typeOf(value: Data | undefined): Pick<TableColumn, 'type' | 'states'> {
  if (typeof value === 'boolean') return { type: 'Checkbox', states: ['true', 'false'] };
  return { type: isNumeric(value) ? 'Number' : 'Text' };
}

export interface FieldEdit {
  readonly resource: string;
  readonly column: TableColumn;
  readonly draft: RowDraft;
  /** The table through which the field is saved, if there is one. */
  readonly table: string | undefined;
  /** Why the last save was refused, unless that stands beside the input. */
  readonly fault?: string;
}

export async function fieldForm(visit: Visit, { resource, column, draft, table, fault }: FieldEdit): Promise<Html> {
  const { name, label } = column;
  const pickers = await (table === undefined ? undefined : pickersFor(visitToTable(visit, table)))?.catch((error) => {
    // What was typed is shown again even if the table can no longer be read.
    if (!(error instanceof WikiError)) throw error;
  });
  const input = inputHtml(draft, column, {
    label: nameWords(label || name),
    autofocus: true,
    picker: pickers?.get(name),
  });
  const action = actionUrl(resource, 'edit_field', { table });
  return html`<form class="field-editor" method="post" action="${action}" data-guard="${draft.typed.size > 0 ? 'dirty' : 'clean'}">
    ${draft.hidden}<div class="field">${input}</div>
    ${fault && html`<p class="field-error" role="alert">${messageWords(fault)}</p>`}
    ${formButtons('Save', fieldUrl(resource, name))}
  </form>`;
}
