import { counted } from '../../../counted.js';
import type { Difference } from '../../../items/index.js';
import { attributes, type Fragment, type Html, html } from '../../../render/core/html.js';
import type { TableAction } from '../../../tables/index.js';
import { isByPosition } from '../item-words.js';
import { actionUrl } from '../urls.js';
import { timeTag } from '../widgets.js';
import { outcomeHtml, subjectWords } from './change-words.js';
import type { RevisionFacts } from './revision-facts.js';

export const revisionUrl = (rev: number): string => actionUrl('', 'revision', { rev });

const revisionLink = (rev: number): Html => html`<a href="${revisionUrl(rev)}">revision ${rev}</a>`;

export function whenAndWho({ time, author, origin }: RevisionFacts): Html {
  return html`${timeTag(time)} ${origin === 'disk' ? 'on disk' : author && `by ${author}`}`;
}

const actionWords: Readonly<Record<TableAction['action'], string>> = {
  add_record: 'Added a record',
  edit_record: 'Changed a record',
  remove_record: 'Removed a record',
  save_all: 'Changed records',
  edit_where: 'Changed the records that pass a filter',
  remove_where: 'Removed the records that pass a filter',
  import: 'Imported records',
  add_column: 'Added a column',
  edit_column: 'Renamed a column',
  remove_column: 'Removed a column',
};

/** A revision's message. That of a table's action is the action's name, unless its author gave one. */
export const reasonWords = (message: string): string =>
  Object.hasOwn(actionWords, message) ? actionWords[message as TableAction['action']] : message;

export function byline(facts: RevisionFacts): Html {
  return html`<p class="byline">${facts.message && html`<strong>${reasonWords(facts.message)}</strong> `}
    <span>${whenAndWho(facts)} · ${revisionLink(facts.rev)}</span></p>`;
}

/** One line for each difference, up to `most`. Each item links to its own history. */
export function differenceList(differences: readonly Difference[], most: number): Fragment {
  const lines = differences.slice(0, most).map((difference) => {
    const { resource } = difference;
    const subject = subjectWords(difference);
    // A position that a row had then may be another row's by now.
    const name = isByPosition(resource) ? subject : html`<a href="${actionUrl(resource, 'history')}">${subject}</a>`;
    return html`<li>${name}: ${outcomeHtml(difference)}</li>`;
  });
  const rest = differences.length - lines.length;
  const more = rest > 0 && html`<li class="hint">and ${counted(rest, 'more change')}</li>`;
  return lines.length > 0 && html`<ul class="differences">${lines}${more}</ul>`;
}

/** Folds a text diff away where the values above it say all that it does. */
export function foldedDiff(diff: Fragment, differences: readonly Difference[]): Fragment {
  const isSaid = ({ action, before, after, column }: Difference): boolean =>
    before !== undefined || after !== undefined || column !== undefined || action === 'renamed' || action === 'moved';
  const open = differences.length === 0 || !differences.every(isSaid);
  return (
    diff && html`<details class="text-diff"${attributes({ open })}><summary>Text changes</summary>${diff}</details>`
  );
}
