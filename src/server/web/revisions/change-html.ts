import { counted } from '../../../counted.js';
import type { Difference } from '../../../items/index.js';
import { attributes, type Fragment, type Html, html } from '../../../render/core/html.js';
import { actionUrl } from '../urls.js';
import { timeTag } from '../widgets.js';
import { outcomeHtml, splitResource, subjectWords } from './change-words.js';
import type { RevisionFacts } from './revision-facts.js';

export const revisionUrl = (rev: number): string => actionUrl('', 'revision', { rev });

export const revisionLink = (rev: number): Html => html`<a href="${revisionUrl(rev)}">revision ${rev}</a>`;

export function whenAndWho({ time, author, origin }: RevisionFacts): Html {
  return html`${timeTag(time)} ${origin === 'disk' ? 'on disk' : author && `by ${author}`}`;
}

export function byline(facts: RevisionFacts): Html {
  return html`<p class="byline">${facts.message && html`<strong>${facts.message}</strong> `}
    <span>${whenAndWho(facts)} · ${revisionLink(facts.rev)}</span></p>`;
}

/** One line for each difference, up to `most`. Each item links to its own history. */
export function differenceList(differences: readonly Difference[], most: number): Fragment {
  const lines = differences.slice(0, most).map((difference) => {
    const { resource } = difference;
    const subject = subjectWords(difference);
    // A position that a row had then may be another row's by now.
    const isLasting = splitResource(resource).path.every(({ type }) => type !== 'position');
    const name = isLasting ? html`<a href="${actionUrl(resource, 'history')}">${subject}</a>` : subject;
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
