import { WikiError } from '../../../../errors.js';
import type { Wiki } from '../../../../items/index.js';
import { html } from '../../../../render/core/html.js';
import { titleFields, titleOf } from '../../../../search/titles.js';
import { actionUrl } from '../../urls.js';
import type { Action } from '../../visit.js';
import { sourceOf, TableVisit, tableTargetOf } from '../table-address.js';

/** What the input of a column with `refers_to` offers. */
export interface ReferencePicker {
  /** Where the script asks for the rows that match what is typed. */
  readonly url: string;
  /** For a browser without scripts. */
  readonly firstNames: readonly string[];
}

const mostFirstNames = 200;
const mostChoices = 20;

export async function formFacts({ visit, address }: TableVisit) {
  return (await visit.tables.singleRecords()).formFacts(tableTargetOf(address), address.query);
}

async function findChoices({ visit, address }: TableVisit, column: string, typed: string, limit: number) {
  const search = { column, typed, limit, titleFields: [...titleFields, 'name'] };
  return (await visit.tables.singleRecords()).choices(tableTargetOf(address), address.query, search);
}

/** The picker of each column that has a `refers_to`. */
export async function pickersFor(table: TableVisit): Promise<Map<string, ReferencePicker>> {
  const { address } = table;
  const pickers = new Map<string, ReferencePicker>();
  for (const column of (await formFacts(table)).referring) {
    const found = await findChoices(table, column, '', mostFirstNames);
    pickers.set(column, {
      url: actionUrl(address.resource, 'choices', { ...sourceOf(address), query: address.query.query, column }),
      firstNames: found.choices.map(({ name }) => name),
    });
  }
  return pickers;
}

/** The title of the row that a name refers to, if it says more than that name. */
export async function titleBeside(name: string, resource: string, wiki: Wiki): Promise<string | undefined> {
  try {
    const item = await wiki.item(resource);
    const title = titleOf(item);
    return title === name || title === item.pageName ? undefined : title;
  } catch (error) {
    // A scanned row need not be an item, and any row may have just been removed.
    if (error instanceof WikiError) return undefined;
    throw error;
  }
}

/** The list that the picker's script shows for what has been typed. */
export const choices: Action = {
  needs: 'write',
  async get(visit) {
    const { searchParams } = visit.url;
    const [column, typed] = [searchParams.get('column') ?? '', searchParams.get('typed') ?? ''];
    const found = await findChoices(new TableVisit(visit), column, typed, mostChoices);
    const options = await Promise.all(
      found.choices.map(async ({ name, resource }, index) => {
        const title = await titleBeside(name, resource, visit.wiki);
        return html`<li role="option" id="tb-choice-${index}" data-name="${name}">${name} <span>${title}</span></li>`;
      }),
    );
    const rest = found.total - options.length;
    const note =
      found.total === 0
        ? 'No record matches.'
        : rest > 0 && `${rest.toLocaleString('en')} more. Type to narrow the list.`;
    const list = html`<ul role="listbox" id="tb-choices" aria-label="Matching records">${options}</ul>`;
    return { part: html`<div class="reference-choices">${list}${note && html`<p role="status">${note}</p>`}</div>` };
  },
};
